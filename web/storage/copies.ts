// How far an audit has moved on from the last file known to hold it.
import type { AuditEvent } from "../core/calls.generated";
import { plural } from "../core/format";
import { type Header, loadEvents, readNote, writeNote } from "./database";

/** Part of an audit's note. Losing it can only overstate what needs downloading. */
export interface CopyNote {
  exportedHash?: string;
}

const NOT_ENTRIES = ["seed", "round", "members", "boards", "respelling"];

/** In words; null if the file holds everything. */
export function notDownloaded(
  header: Header,
  events: AuditEvent[],
  { exportedHash }: CopyNote,
): string | null {
  if (exportedHash === header.lastHash) return null;
  let entries = 0;
  for (let index = events.length - 1; index >= 0; index--) {
    const { hash, type } = events[index] as AuditEvent;
    if (hash === exportedHash) break;
    if (!NOT_ENTRIES.includes(type)) entries++;
  }
  if (!entries) return exportedHash ? "Changed since your last download." : "Not downloaded yet.";
  // A board counts its entries against its list, so an undo is not called one.
  const [one, many] = events[0]?.type === "members" ? ["change", "changes"] : ["entry", "entries"];
  return exportedHash
    ? `${plural(entries, `${one} is`, `${many} are`)} newer than your last download.`
    : `${plural(entries, `${one} has`, `${many} have`)} not been downloaded yet.`;
}

export async function storedNotDownloaded(header: Header): Promise<string | null> {
  const note = (await readNote<CopyNote>(header.id)) ?? {};
  return notDownloaded(header, await loadEvents(header.id), note);
}

/** The user has just opened a file that holds the audit up to this hash. */
export async function noteCopy(id: string, exportedHash: string): Promise<void> {
  await writeNote(id, { ...(await readNote<CopyNote>(id)), exportedHash });
}
