import { useEffect, useState } from "preact/hooks";
import type { Args, AuditCallName, Result } from "../core/calls";
import type { Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import type { Session } from "./session";

/** Asks about the open audit, and again whenever it or the question changes. */
export function useAnswer<N extends AuditCallName>(
  session: Session,
  name: N,
  args: Args<N>,
): [Result<N> | null, Refusal | null] {
  const [answer, setAnswer] = useState<[Result<N> | null, Refusal | null]>([null, null]);
  const key = JSON.stringify([name, args, session.view.last_hash]);
  useEffect(() => {
    let isCurrent = true;
    session.ask(name, args).then(
      (result) => isCurrent && setAnswer([result, null]),
      (error) => isCurrent && setAnswer([null, asRefusal(error)]),
    );
    return () => {
      isCurrent = false;
    };
  }, [key]);
  return answer;
}
