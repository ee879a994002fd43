// What has been typed but not yet submitted. It is written at once, so a reload cannot outrun it.
import { useReducer } from "preact/hooks";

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

/** As `useState`, but the value outlasts Back, a reload and leaving, until `forget(scope)`. */
export function useKept<T>(scope: string, name: string, initial: T): [T, (value: T) => void] {
  const key = `${PREFIX}${scope}/${name}`;
  const [, redraw] = useReducer<number, void>((version) => version + 1, 0);
  function write(value: T): void {
    try {
      localStorage.setItem(key, JSON.stringify(value));
      refused.delete(key);
    } catch {
      refused.set(key, JSON.stringify(value));
    }
    redraw();
  }
  return [read(key, initial), write];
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
