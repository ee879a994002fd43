// What has been typed but not yet submitted. It is written at once, so a reload cannot outrun it.
import { useRedraw } from "../core/observable";

const PREFIX = "tallycheck-typed/";
/** What storage refused, which then lasts until the tab closes. */
const refused = new Map<string, string>();

function read<T>(key: string, initial: T): T {
  try {
    const text = refused.get(key) ?? localStorage.getItem(key);
    return text === null ? initial : JSON.parse(text);
  } catch {
    return initial;
  }
}

function write(key: string, value: unknown): void {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    refused.delete(key);
  } catch {
    refused.set(key, JSON.stringify(value));
  }
}

/** For a view that redraws itself. Otherwise as `useKept`. */
export function kept<T>(scope: string, name: string, initial: T): [T, (value: T) => void] {
  const key = `${PREFIX}${scope}/${name}`;
  return [read(key, initial), (value) => write(key, value)];
}

/** As `useState`, but the value outlasts Back, a reload and leaving, until `forget(scope)`. */
export function useKept<T>(scope: string, name: string, initial: T): [T, (value: T) => void] {
  const [current, store] = kept(scope, name, initial);
  const redraw = useRedraw();
  function keep(value: T): void {
    store(value);
    redraw();
  }
  return [current, keep];
}

/** A page cannot hold on to a file, so what was said of it returns when it is chosen again. */
export function saidOf<T>(topic: string, files: File[], initial: T): [T, (value: T) => void] {
  const identity = files.map(({ name, size, lastModified }) => `${name} ${size} ${lastModified}`);
  const key = `${PREFIX}files/${topic}`;
  const [earlier, value] = read<[string, T]>(key, ["", initial]);
  const keep = (said: T) => write(key, [identity.join(), said]);
  return [earlier === identity.join() ? value : initial, keep];
}

/** An audit's scopes begin with its id, so the id forgets them all. */
export function forget(scope: string): void {
  const isInScope = (key: string) => key.startsWith(`${PREFIX}${scope}/`);
  for (const key of [...refused.keys()].filter(isInScope)) refused.delete(key);
  try {
    for (const key of Object.keys(localStorage).filter(isInScope)) localStorage.removeItem(key);
  } catch {
    // Blocked storage holds nothing.
  }
}
