import { useId, useState } from "preact/hooks";
import { Button } from "./button";
import { Details } from "./page";

interface Props {
  label: string;
  hint: string;
  multiple?: boolean;
  /** Offers a box to paste rows into. */
  paste?: boolean;
  onFiles: (files: File[]) => void;
}

export function FileDrop({ label, hint, multiple, paste, onFiles }: Props) {
  const id = useId();
  const [isOver, setOver] = useState(false);
  const [text, setText] = useState("");
  function take(list: FileList | null | undefined): void {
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
        take(event.dataTransfer?.files);
      }}
      onPaste={(event) => take(event.clipboardData?.files)}
    >
      <label for={id}>{label}</label>
      <p class="hint" id={`${id}-hint`}>
        {hint} Choose or drop {multiple ? "files" : "a file"} here.
      </p>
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
