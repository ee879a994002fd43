import type { ComponentChildren } from "preact";
import type { CallName } from "../core/calls";
import type { Progress } from "../core/engine";
import type { Task } from "../core/task";
import { Button } from "./button";

const TITLES = { error: "There is a problem", warning: "Take care", info: "Note", success: "Done" };

interface Props {
  kind: keyof typeof TITLES;
  title?: string;
  children: ComponentChildren;
}

export function Notice({ kind, title, children }: Props) {
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : "status"}>
      <strong>{title ?? TITLES[kind]}</strong>
      <div>{children}</div>
    </div>
  );
}

export function Warnings({ items, title }: { items: string[]; title?: string }) {
  if (!items.length) return null;
  return (
    <Notice kind="warning" title={title}>
      {items.length === 1 ? items[0] : <Bullets items={items} />}
    </Notice>
  );
}

export function Bullets({ items }: { items: string[] }) {
  return (
    <ul>
      {items.map((item, index) => (
        <li key={index}>{item}</li>
      ))}
    </ul>
  );
}

export function ProgressBar({ progress, onCancel }: { progress: Progress; onCancel?: () => void }) {
  return (
    <div class="working no-print">
      <label>
        {progress.task}… <progress value={progress.fraction || undefined} />
      </label>
      {onCancel && <Button onClick={onCancel}>Cancel</Button>}
    </div>
  );
}

/** A task's progress and cancel button; with `errors`, also why it failed. */
export function Working({
  task,
  errors,
}: {
  task: Pick<Task<CallName>, "progress" | "error" | "cancelled" | "cancel">;
  errors?: boolean;
}) {
  if (task.progress) return <ProgressBar progress={task.progress} onCancel={task.cancel} />;
  if (task.cancelled) return <p role="status">Cancelled.</p>;
  return errors && task.error ? <Notice kind="error">{task.error.message}</Notice> : null;
}
