// What it costs that some cards cannot be matched to a record, and the ways to do less work.
import { count } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Notice } from "../widgets/notice";
import { Table } from "../widgets/table";
import { blankMachine, draft, type SetupForm } from "./draft";
import { stepLink } from "./step-frame";
import type { Estimate } from "./use-outlook";

const EVIDENCE = [
  ["matched", "Matched one to one"],
  ["unordered", "Out of order"],
  ["totals_only", "Totals only"],
  ["hidden", "Hidden in the export"],
  ["rare", "Rare styles, grouped"],
] as const;

export function MixedCost({ form, estimate }: { form: SetupForm; estimate: Estimate }) {
  const others = estimate.outlook?.alternatives;
  if (!others) return null;
  const found = form.reconciliation?.pools;
  const isLess = (cards: number | null, way: string) =>
    others.least === way || (cards !== null && cards < others.as_given);
  const [polling, batch] = [isLess(others.polling, "polling"), isLess(others.batch, "batch")];
  return (
    <div class="prose estimate" aria-busy={!estimate.isCurrent}>
      <Notice
        kind={others.least === "as_given" ? "info" : "warning"}
        title="Some cards cannot be matched to a record"
      >
        <p>{others.sentence}</p>
        {(polling || batch) && (
          <Actions>
            {polling && (
              <Button onClick={() => switchTo(asPolling(form), "definitions")}>
                Switch to polling
              </Button>
            )}
            {batch && (
              <Button onClick={() => switchTo(asBatches(form), "export")}>
                Switch to a batch comparison
              </Button>
            )}
          </Actions>
        )}
      </Notice>
      {found && (
        <Table
          caption="What was found"
          head={["Evidence", "#Cards"]}
          rows={EVIDENCE.flatMap(([key, title]) =>
            found[key] ? [[title, count(found[key])]] : [],
          )}
        />
      )}
    </div>
  );
}

function switchTo(form: SetupForm, step: "definitions" | "export"): void {
  draft.set({ ...form, method: "", first_round: "", planned_round: "" });
  location.hash = stepLink(step);
}

/** The contests keep the votes that the files gave. Polling has no use for counts of cards. */
const asPolling = (form: SetupForm): SetupForm => ({
  ...form,
  ...blankMachine(),
  kind: "polling",
  contests: form.contests.map((contest) => ({ ...contest, cards: "" })),
});

/** The records are added up only if they hold every vote. Otherwise the step asks for totals. */
function asBatches(form: SetupForm): SetupForm {
  const found = form.reconciliation?.pools;
  const summed = Boolean(found && !found.totals_only && !found.hidden);
  return { ...form, ...blankMachine(), unticked: form.unticked, kind: "batch", summed };
}
