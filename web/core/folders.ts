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

/** Browsers list a folder in no set order. */
function inOrder(files: File[]): File[] {
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function chosenFiles(list: FileList): Promise<File[]> {
  const files = [...list];
  checkCount(files.length);
  return inOrder(files.map((file) => atPath(file, file.webkitRelativePath || file.name)));
}

type Item = DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemHandle | null> };

/** Call it during the drop event: the browser empties the transfer afterwards. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const sources = [...transfer.items].map((item: Item) => {
    const entry = item.webkitGetAsEntry();
    if (!entry?.isDirectory) return [item.getAsFile() ?? []].flat();
    return inFolder(entry, item.getAsFileSystemHandle?.());
  });
  const files: File[] = [];
  for (const source of sources) for await (const file of source) checkCount(files.push(file));
  return inOrder(files);
}

/** Chromium reads no entries for a page opened from disk, and other browsers have no handles. */
async function* inFolder(entry: FileSystemEntry, offered?: Promise<FileSystemHandle | null>) {
  try {
    const handle = await offered?.catch(() => null);
    yield* handle ? underHandle(handle, handle.name) : underEntry(entry);
  } catch {
    throw new Refusal(`${entry.name} cannot be read. Try “Choose a folder” instead.`);
  }
}

async function* underHandle(handle: FileSystemHandle, path: string): AsyncGenerator<File> {
  if (handle instanceof FileSystemFileHandle) return yield atPath(await handle.getFile(), path);
  for await (const [name, inner] of handle as FileSystemDirectoryHandle) {
    yield* underHandle(inner, `${path}/${name}`);
  }
}

async function* underEntry(entry: FileSystemEntry): AsyncGenerator<File> {
  if (entry.isFile) {
    const file = new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail));
    return yield atPath(await file, entry.fullPath.replace(/^\//, ""));
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder's entries come a hundred or so at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((done, fail) =>
      reader.readEntries(done, fail),
    );
    if (!some.length) return;
    for (const inner of some) yield* underEntry(inner);
  }
}
