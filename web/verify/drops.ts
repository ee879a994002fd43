// What a new drop does to the files given before, where their names clash.
import type { VerifiedAudit } from "../core/calls.generated";

export interface Added {
  files: File[];
  replaced: string[];
  /** Where the new files were put, if both were kept. */
  folder: string | null;
  ifReplaced: File[];
}

/** The file or folder that was dropped. */
function top(path: string): string | undefined {
  return path.split("/")[0];
}

/**
 * A drop that only corrects supporting files replaces them. Any other clash keeps both, so that
 * one audit never pushes out another. `audits` are those found so far, if that is known.
 */
export function added(old: File[], dropped: File[], audits?: VerifiedAudit[]): Added {
  const names = new Set(dropped.map(({ name }) => name));
  const replaced = old.map(({ name }) => name).filter((name) => names.has(name));
  const ifReplaced = [...old.filter(({ name }) => !names.has(name)), ...dropped];
  const tops = new Set(dropped.map(({ name }) => top(name)));
  const meetsAudit = (audits?.map(({ file }) => file) ?? old.map(({ name }) => name)).some((path) =>
    tops.has(top(path)),
  );
  const isCorrection = (audits?.length ?? 0) < 2 && replaced.length === dropped.length;
  if (!meetsAudit && (!replaced.length || isCorrection)) {
    return { files: ifReplaced, replaced, folder: null, ifReplaced };
  }
  let number = 2;
  while (old.some(({ name }) => top(name) === `drop ${number}`)) number++;
  const folder = `drop ${number}`;
  const moved = dropped.map((file) => new File([file], `${folder}/${file.name}`));
  return { files: [...old, ...moved], replaced: [], folder, ifReplaced };
}
