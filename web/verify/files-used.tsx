import type { FileUse } from "../core/calls.generated";
import { plural } from "../core/format";
import { usePrinting } from "../core/printing";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";

const FEW = 6;

export function FilesUsed({ files }: { files: FileUse[] }) {
  if (!files.length) return null;
  const used = files.filter((file) => file.used);
  const unused = files.filter((file) => !file.used);
  return (
    <>
      <h3>The files</h3>
      {files.length > FEW && (
        <p>
          {plural(used.length, "file")} used, and {plural(unused.length, "file")} not used.
        </p>
      )}
      <Files caption="Files used" about="Taken for" files={used} />
      <Files caption="Files not used" about="Why not" files={unused} />
    </>
  );
}

function Files({ caption, about, files }: { caption: string; about: string; files: FileUse[] }) {
  const isPrinting = usePrinting();
  if (!files.length) return null;
  const table = (
    <Table
      class="files"
      caption={caption}
      head={["File and its SHA-256", about]}
      rows={files.map((file) => [
        <>
          {file.name}
          <code>{file.sha256}</code>
        </>,
        file.role,
      ])}
    />
  );
  return files.length <= FEW || isPrinting ? table : <Details summary={caption}>{table}</Details>;
}
