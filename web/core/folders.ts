// A file from a folder is named by its path, such as "general/round1/contest.csv".
import { Refusal } from "./engine";
import { count } from "./format";

const MOST_FILES = 5000;

function atPath(file: File, path: string): File {
  return new File([file], path, { lastModified: file.lastModified });
}

function checkCount(files: number): void {
  if (files > MOST_FILES) {
    throw new Refusal(`That is more than ${count(MOST_FILES)} files. Choose a smaller folder.`);
  }
}

export async function chosenFiles(list: FileList): Promise<File[]> {
  const files = [...list];
  checkCount(files.length);
  return files.map((file) => atPath(file, file.webkitRelativePath || file.name));
}

/** Call it during the drop event: the browser empties the transfer afterwards. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const items = [...transfer.items].map((item) => [item.webkitGetAsEntry(), item] as const);
  const folders = items.flatMap(([entry]) => (entry?.isDirectory ? [entry] : []));
  const files = items.flatMap(([entry, item]) =>
    entry?.isDirectory ? [] : item.getAsFile() || [],
  );
  for (const folder of folders) await collect(folder, files);
  return files;
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  const path = entry.fullPath.replace(/^\//, "");
  const read = <T>(start: (done: (value: T) => void, fail: () => void) => void) =>
    new Promise<T>((resolve, reject) =>
      start(resolve, () =>
        reject(new Refusal(`${path} cannot be read. Choose its folder with the button instead.`)),
      ),
    );
  if (entry.isFile) {
    const file = await read<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail));
    return checkCount(files.push(atPath(file, path)));
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder's entries come a hundred or so at a time.
  for (;;) {
    const entries = await read<FileSystemEntry[]>((done, fail) => reader.readEntries(done, fail));
    if (!entries.length) return;
    for (const inner of entries) await collect(inner, files);
  }
}
