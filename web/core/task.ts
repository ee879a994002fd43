import { useEffect, useRef, useState } from "preact/hooks";
import type { Args, CallName, Result } from "./calls";
import { type Engine, type Progress, quick, Refusal } from "./engine";

export interface Task<N extends CallName> {
  result: Result<N> | null;
  error: Refusal | null;
  progress: Progress | null;
  cancelled: boolean;
  /** Resolves to null if the call failed, or was cancelled or overtaken. */
  run(args: Args<N>): Promise<Result<N> | null>;
  cancel(): void;
  clear(): void;
}

export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  console.error(error);
  // In a Python traceback, the line after the last indented one names the error.
  const cause = String(error)
    .split(/^ {2}.*\n/m)
    .at(-1)
    ?.split("\n")[0]
    ?.slice(0, 200);
  return new Refusal(
    "An unexpected error stopped Tallycheck before it could answer. This says nothing about the " +
      `audit, and nothing was changed. Try again, and report it if it comes back. (${cause})`,
  );
}

const IDLE = { result: null, error: null, progress: null, cancelled: false };

/** One call to the core at a time: a new one overtakes the last. */
export function useTask<N extends CallName>(name: N, engine: Engine = quick): Task<N> {
  const [state, setState] = useState<Pick<Task<N>, keyof typeof IDLE>>(IDLE);
  const current = useRef<AbortController | null>(null);
  useEffect(() => () => current.current?.abort(), []);

  async function run(args: Args<N>): Promise<Result<N> | null> {
    current.current?.abort();
    current.current = new AbortController();
    const { signal } = current.current;
    const onProgress = (progress: Progress) =>
      signal.aborted || setState((old) => ({ ...old, progress, cancelled: false }));
    onProgress({ task: "Working", fraction: 0 });
    try {
      const result = await engine.call(name, args, { signal, onProgress });
      if (signal.aborted) return null;
      setState({ ...IDLE, result });
      return result;
    } catch (error) {
      if (!signal.aborted) setState({ ...IDLE, error: asRefusal(error) });
      return null;
    }
  }

  function stop(cancelled: boolean): void {
    current.current?.abort();
    setState({ ...IDLE, cancelled });
  }

  return { ...state, run, cancel: () => stop(true), clear: () => stop(false) };
}

const TYPING_PAUSE_MS = 150;

export interface LiveTask<N extends CallName> extends Task<N> {
  /** False while the result is still that of earlier arguments. */
  isCurrent: boolean;
}

/**
 * Runs again whenever the arguments change; null arguments clear it. The last result stays up
 * during quick work, so that the view does not flicker, but not during long work.
 */
export function useLiveTask<N extends CallName>(
  name: N,
  args: Args<N> | null,
  engine?: Engine,
): LiveTask<N> {
  const task = useTask(name, engine);
  const key = JSON.stringify(args);
  const [answered, setAnswered] = useState("");
  useEffect(() => {
    if (args === null) return task.clear();
    const run = async () => (await task.run(args)) !== null && setAnswered(key);
    const timer = setTimeout(run, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [name, key]);
  const isCurrent = answered === key && task.result !== null;
  return { ...task, isCurrent, result: isCurrent || !task.progress?.fraction ? task.result : null };
}
