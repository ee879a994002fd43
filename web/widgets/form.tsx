// Form controls: each has a visible label and a hint, and shows its own error.
import { type ComponentChildren, createContext } from "preact";
import { useContext, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Refusal } from "../core/engine";
import { Notice } from "./notice";

const Problem = createContext<Refusal | null>(null);

interface FormProps {
  error?: Refusal | null;
  /** Without it the form is live, and an error does not take the focus. */
  onSubmit?: () => void;
  children: ComponentChildren;
}

export function Form({ error = null, onSubmit, children }: FormProps) {
  const form = useRef<HTMLFormElement>(null);
  const [isPlaced, setPlaced] = useState(true);
  const takesFocus = Boolean(onSubmit);
  // The focus moves as the error appears. A frame later, it could be taken from someone typing.
  useLayoutEffect(() => {
    const field = error && form.current?.querySelector<HTMLElement>("[data-invalid]");
    setPlaced(!error || Boolean(field));
    if (!error || !takesFocus) return;
    if (field) (field.querySelector("input") ?? field).focus();
    else form.current?.scrollIntoView({ block: "start" });
  }, [error, takesFocus]);
  return (
    <form
      ref={form}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        const unfinished = event.currentTarget.querySelector<HTMLElement>("[data-unfinished]");
        if (!unfinished) return onSubmit?.();
        unfinished.hidden = false;
        unfinished.focus();
      }}
    >
      {!isPlaced && error && <Notice kind="error">{error.message}</Notice>}
      <Problem.Provider value={error}>{children}</Problem.Provider>
    </form>
  );
}

interface Labelled {
  label: string;
  /** The name by which the core reports an error in it. */
  name?: string;
  hint?: ComponentChildren;
}

function useDescription({ name, hint }: Labelled) {
  const id = useId();
  const problem = useContext(Problem);
  const error = name && problem?.field === name ? problem.message : null;
  const description = (
    <div id={`${id}-about`}>
      {hint && <p class="hint">{hint}</p>}
      {error && (
        <p class="field-error" role="alert">
          {error}
        </p>
      )}
    </div>
  );
  const control = {
    id,
    "aria-describedby": `${id}-about`,
    "aria-invalid": error ? true : undefined,
  };
  return { id, description, control, invalid: error ? "" : undefined };
}

interface Valued extends Labelled {
  value: string;
  onChange: (value: string) => void;
}

export function Field(props: Valued & { short?: boolean; numeric?: boolean; code?: boolean }) {
  const { id, description, control, invalid } = useDescription(props);
  return (
    <div class={`field ${props.short || props.numeric ? "short" : ""}`} data-invalid={invalid}>
      <label for={id}>{props.label}</label>
      {description}
      <input
        {...control}
        type="text"
        class={props.code ? "code" : undefined}
        inputMode={props.numeric ? "numeric" : undefined}
        autocomplete="off"
        spellcheck={false}
        value={props.value}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </div>
  );
}

export function Lines(props: Valued) {
  const { id, description, control, invalid } = useDescription(props);
  return (
    <div class="field" data-invalid={invalid}>
      <label for={id}>{props.label}</label>
      {description}
      <textarea
        {...control}
        rows={4}
        spellcheck={false}
        value={props.value}
        onInput={(event) => props.onChange(event.currentTarget.value)}
      />
    </div>
  );
}

export type Option = [value: string, label: string, hint?: string];

export function Select(props: Valued & { options: Option[] }) {
  const { id, description, control, invalid } = useDescription(props);
  return (
    <div class="field" data-invalid={invalid}>
      <label for={id}>{props.label}</label>
      {description}
      <select
        {...control}
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value)}
      >
        {props.options.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Group(props: Labelled & { children: ComponentChildren; boxed?: boolean }) {
  const { id, description, invalid } = useDescription(props);
  return (
    <fieldset
      class={props.boxed ? "panel" : undefined}
      aria-describedby={`${id}-about`}
      data-invalid={invalid}
    >
      <legend>{props.label}</legend>
      {description}
      {props.children}
    </fieldset>
  );
}

interface CheckProps {
  label: string;
  hint?: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
  radioGroup?: string;
}

export function Check({ label, hint, checked, onChange, radioGroup }: CheckProps) {
  const id = useId();
  const shared = {
    id,
    checked,
    "aria-describedby": hint ? `${id}-hint` : undefined,
    onChange: (event: { currentTarget: HTMLInputElement }) => onChange(event.currentTarget.checked),
  };
  return (
    <div class="check">
      {radioGroup ? (
        <input {...shared} type="radio" name={radioGroup} />
      ) : (
        <input {...shared} type="checkbox" />
      )}
      <label for={id}>{label}</label>
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

export function Radios(props: Valued & { options: Option[] }) {
  const group = useId();
  return (
    <Group label={props.label} name={props.name} hint={props.hint}>
      {props.options.map(([value, label, hint]) => (
        <Check
          key={value}
          radioGroup={group}
          label={label}
          hint={hint}
          checked={props.value === value}
          onChange={() => props.onChange(value)}
        />
      ))}
    </Group>
  );
}

/** Gives `bind("risk")`, the props that tie a field to that key of the state. */
export function binder<T extends object>(state: T, change: (state: T) => void, prefix = "") {
  return (key: keyof T & string) => ({
    name: prefix + key,
    value: String(state[key]),
    onChange: (value: string) => change({ ...state, [key]: value }),
  });
}
