import type { Summary } from "../core/calls.generated";
import { plural } from "../core/format";
import { usePrinting } from "../core/printing";
import { Details } from "../widgets/page";
import { kindOf } from "./kinds";

const MOST_SHOWN = 8;

/** The report's appendix. */
export function FileHashes({ summary }: { summary: Summary }) {
  const isPrinting = usePrinting();
  const files = [
    ...summary.manifests.map(({ jurisdiction, file, sha256, ballots, batches }) => [
      `Manifest${jurisdiction && `, ${jurisdiction}`}: ${file}, ${plural(ballots, "ballot")} in ${plural(batches, "batch", "batches")}`,
      sha256,
    ]),
    ...summary.files.map(({ file, sha256 }) => [
      `${kindOf(summary).machine?.label}: ${file}`,
      sha256,
    ]),
  ];
  if (!files.length) return null;
  const list = (
    <ul class="file-hashes">
      {files.map(([name, sha256], index) => (
        <li key={index}>
          {name} <code>{sha256}</code>
        </li>
      ))}
    </ul>
  );
  return (
    <>
      <h3>Appendix: the files used</h3>
      <p class="hint">
        The code under each file is its SHA-256 hash, which any change to the file would alter.
      </p>
      {files.length > MOST_SHOWN && !isPrinting ? (
        <Details summary={plural(files.length, "file")}>{list}</Details>
      ) : (
        list
      )}
    </>
  );
}
