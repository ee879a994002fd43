import { useEffect, useState } from "preact/hooks";
import type { Outlook } from "../core/calls.generated";
import { background, type Call, quick, type Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import { comparisonId, type SetupForm } from "./draft";

const TYPING_PAUSE_MS = 200;

export interface Estimate {
  /** The last one stays up while the next is worked out. */
  outlook: Outlook | null;
  error: Refusal | null;
  isCurrent: boolean;
}

/** The work that the form would take, worked out again whenever the form changes. */
export function useOutlook(form: SetupForm): Estimate {
  const { comparison, found, definitions, reconciliation, equipment, vouched, blind, ...light } =
    form;
  const key = JSON.stringify([light, comparisonId(comparison)]);
  const [answer, setAnswer] = useState({
    key: "",
    outlook: null as Outlook | null,
    error: null as Refusal | null,
  });
  useEffect(() => {
    const stale = new AbortController();
    const { signal } = stale;
    const ask = async (call: Call) =>
      signal.aborted ? null : call("outlook", { form: { ...light, comparison } });
    const timer = setTimeout(async () => {
      try {
        // Stopping a worker would make it forget the comparison, so that work is left to end.
        const outlook = await (comparison ? background.run(ask) : quick.run(ask, { signal }));
        if (!signal.aborted) setAnswer({ key, outlook, error: null });
      } catch (error) {
        if (!signal.aborted) setAnswer({ key, outlook: null, error: asRefusal(error) });
      }
    }, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      stale.abort();
    };
  }, [key]);
  return { ...answer, isCurrent: answer.key === key };
}
