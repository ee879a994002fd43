import { useId, useRef, useState } from "preact/hooks";
import { chosenFiles, droppedFiles } from "../core/folders";
import { asRefusal } from "../core/task";
import { useKept } from "../storage/kept";
import { Button } from "./button";
import { Details } from "./page";

interface Props {
  label: string;
  hint: string;
  multiple?: boolean;
  /** Takes several files and whole folders. A file in a folder is named by its path. */
  folders?: boolean;
  /** Offers a box to paste rows into. */
  paste?: boolean;
  onFiles: (files: File[]) => void;
}

export function FileDrop({ label, hint, folders, multiple = folders, paste, onFiles }: Props) {
  const id = useId();
  const [isOver, setOver] = useState(false);
  const [text, setText] = useKept("pasted", label, "");
  const [problem, setProblem] = useState("");
  const folderInput = useRef<HTMLInputElement>(null);
  // Reading a folder takes time, in which the owner's state may move on.
  const deliver = useRef(onFiles);
  deliver.current = onFiles;
  function takeFolders(reading: Promise<File[]>): void {
    setProblem("");
    reading.then(
      (files) => (files.length ? deliver.current(files) : setProblem("No files were found there.")),
      (error) => setProblem(asRefusal(error).message),
    );
  }
  function take(list: FileList | null | undefined): void {
    setProblem("");
    if (list?.length) onFiles([...list].slice(0, multiple ? undefined : 1));
  }
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: dropping is an extra way to use the input
    <div
      class={`drop no-print ${isOver ? "over" : ""}`}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        if (folders && event.dataTransfer?.types.includes("Files"))
          takeFolders(droppedFiles(event.dataTransfer));
        else take(event.dataTransfer?.files);
      }}
      onPaste={(event) => take(event.clipboardData?.files)}
    >
      <label for={id}>{label}</label>
      <p class="hint" id={`${id}-hint`}>
        {hint} Choose or drop {multiple ? "files" : "a file"}
        {folders && " or folders"} here.
      </p>
      {problem && (
        <p class="field-error" role="alert">
          {problem}
        </p>
      )}
      <input
        id={id}
        type="file"
        multiple={multiple}
        aria-describedby={`${id}-hint`}
        onChange={(event) => {
          take(event.currentTarget.files);
          event.currentTarget.value = "";
        }}
      />
      {folders && (
        <>
          <input
            ref={folderInput}
            type="file"
            hidden
            aria-label={`${label}, as a folder`}
            {...{ webkitdirectory: true }}
            onChange={({ currentTarget: input }) => {
              if (input.files) takeFolders(chosenFiles(input.files));
              input.value = "";
            }}
          />
          <p>
            <Button onClick={() => folderInput.current?.click()}>Choose a folder</Button>
          </p>
        </>
      )}
      {paste && (
        <Details summary="Or paste the rows">
          <label for={`${id}-text`}>Pasted rows</label>
          <textarea
            id={`${id}-text`}
            rows={6}
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
          <Button onClick={() => onFiles([new File([text], "pasted text")])}>
            Read these rows
          </Button>
        </Details>
      )}
    </div>
  );
}
