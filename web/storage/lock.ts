const HANDOVER_MS = 1500;

/**
 * Takes the right to write to one audit. Resolves to a function that gives it up, or to null
 * if another tab keeps it. A reloading tab may take a moment to let go.
 */
export function lockAudit(
  id: string,
  steal: boolean,
  onLost: () => void,
): Promise<(() => void) | null> {
  return new Promise((resolve) => {
    // Without locks, `saveAudit` still refuses to overwrite.
    const unlocked = () => resolve(() => {});
    if (!navigator.locks) return unlocked();
    let isHeld = false;
    const options = steal ? { steal } : { signal: AbortSignal.timeout(HANDOVER_MS) };
    navigator.locks
      .request(`tallycheck-audit-${id}`, options, () => {
        isHeld = true;
        return new Promise<void>((release) => resolve(release));
      })
      .catch((error: Error) => {
        if (isHeld) onLost();
        else if (error.name === "SecurityError") unlocked();
        else resolve(null);
      });
  });
}
