import { useLayoutEffect, useState } from "preact/hooks";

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

export function useObserved<T extends Observable>(source: T): T {
  const [, setVersion] = useState(0);
  useLayoutEffect(() => {
    const refresh = () => setVersion((version) => version + 1);
    refresh();
    return source.subscribe(refresh);
  }, [source]);
  return source;
}
