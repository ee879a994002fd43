import { useEffect, useRef } from "preact/hooks";
import type { Args } from "../core/calls";
import { background, type Call, quick } from "../core/engine";
import { useTask } from "../core/task";

/** Puts a further question about the verification on screen. */
export type Ask = <T>(question: (call: Call, audit: number) => Promise<T>) => Promise<T>;

/** The latest verification, of the observer's files or of an example. */
export function useVerification() {
  const own = useTask("verify", background);
  const example = useTask("verify_example", background);
  const latest = useRef<((call: Call) => Promise<unknown>) | null>(null);
  // It starts while the observer finds the files. A failure is shown when it is first asked.
  useEffect(
    () =>
      void quick
        .start()
        .then(() => background.call("load_verifier", {}))
        .catch(() => {}),
    [],
  );

  function clear(): void {
    own.clear();
    example.clear();
  }
  async function start<T>(run: () => Promise<T>, redo: (call: Call) => Promise<unknown>) {
    clear();
    latest.current = redo;
    const answer = await run();
    if (answer) background.holder = redo;
    return answer;
  }
  const ask: Ask = (question) =>
    background.run(async (call) => {
      // A worker that was replaced has forgotten the verification.
      const redo = latest.current;
      if (background.holder !== redo) await redo?.(call);
      background.holder = redo;
      return question(call, 0);
    });
  const isExample = Boolean(
    example.result || example.progress || example.error || example.cancelled,
  );
  return {
    task: isExample ? example : own,
    isExample,
    clear,
    ask,
    verify: (args: Args<"verify">) =>
      start(
        () => own.run(args),
        (call) => call("verify", args),
      ),
    tryExample: (altered: boolean) =>
      start(
        () => example.run({ altered }),
        (call) => call("verify_example", { altered }),
      ),
  };
}
