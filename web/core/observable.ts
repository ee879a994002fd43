import { useLayoutEffect, useReducer } from "preact/hooks";

/** State that lives outside the views, and tells them when it changes. */
export class Observable {
  private listeners = new Set<() => void>();

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  protected changed(): void {
    for (const listener of this.listeners) listener();
  }
}

export const useRedraw = () => useReducer<number, void>((version) => version + 1, 0)[1];

export function useObserved<T extends Observable>(source: T): T {
  const redraw = useRedraw();
  useLayoutEffect(() => {
    redraw();
    return source.subscribe(redraw);
  }, [source]);
  return source;
}
