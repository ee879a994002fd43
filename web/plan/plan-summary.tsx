import type { Plan, RoundPlan } from "../core/calls.generated";
import { count, percent, roughly } from "../core/format";
import { Notice } from "../widgets/notice";
import { Table } from "../widgets/table";

export function PlanSummary({ plan }: { plan: Plan }) {
  return (
    <>
      {plan.hand_count_easier && <HandCountEasier ballots={plan.ballots} />}
      {plan.typical !== undefined && (
        <Notice kind="info" title={`Expect about ${roughly(plan.typical)} ballots`}>
          That is for a sample that follows the reported result. By chance it can take several times
          as many.
        </Notice>
      )}
      {plan.options.length > 0 && <RoundOptions options={plan.options} />}
    </>
  );
}

export function RoundOptions({ options }: { options: RoundPlan[] }) {
  return (
    <Table
      caption="Round sizes, if the reported result is right"
      head={["#Chance of finishing", "#Ballots in the round", "#Expected in all"]}
      rows={options.map((option) => [
        percent(option.chance),
        count(option.round_size),
        count(option.expected_total),
      ])}
    />
  );
}

function HandCountEasier({ ballots }: { ballots: number }) {
  return (
    <Notice kind="warning" title="A full hand count would probably be less work">
      The sample is likely to need a quarter or more of the {count(ballots)} ballots, and finding
      single ballots is much slower than counting a stack.
    </Notice>
  );
}
