import { useEffect, useState } from "preact/hooks";
import type { Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import type { Session } from "./session";

/** Asks about the open audit, and again whenever it or the question changes. */
export function useAnswer<T>(
  session: Session,
  task: string,
  args: object = {},
): [T | null, Refusal | null] {
  const [answer, setAnswer] = useState<[T | null, Refusal | null]>([null, null]);
  const key = JSON.stringify([task, args, session.view.last_hash]);
  useEffect(() => {
    let isCurrent = true;
    session.ask<T>(task, args).then(
      (result) => isCurrent && setAnswer([result, null]),
      (error) => isCurrent && setAnswer([null, asRefusal(error)]),
    );
    return () => {
      isCurrent = false;
    };
  }, [key]);
  return answer;
}
