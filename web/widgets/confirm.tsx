import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Actions, Button } from "./button";

interface Props {
  title: string;
  action: string;
  danger?: boolean;
  onConfirm: () => void;
  onClose: () => void;
  children: ComponentChildren;
}

/** Asks before anything that cannot be undone. The focus starts on the safe answer. */
export function Confirm({ title, action, danger, onConfirm, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = () => dialog.current?.close();
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
      <Actions>
        <Button onClick={close}>Go back</Button>
        <Button
          kind={danger ? "danger" : "primary"}
          onClick={() => {
            close();
            onConfirm();
          }}
        >
          {action}
        </Button>
      </Actions>
    </dialog>
  );
}
