import { STATUS } from "../audit/wording";
import type { Args } from "../core/calls";
import type { RuleForm } from "../core/calls.generated";
import { background } from "../core/engine";
import { count, probability } from "../core/format";
import { useLiveTask, useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Form } from "../widgets/form";
import { Notice, Working } from "../widgets/notice";
import { Facts } from "../widgets/page";
import { type Rule, type State, uses } from "./state";

interface Props {
  state: State;
  onChange: (state: State) => void;
  form: RuleForm;
  rule: Rule;
}

export function LookUp({ state, onChange, form, rule }: Props) {
  const sample = { size: state.n, winner_votes: state.k };
  const answer = useLiveTask("look_up", state.n && state.k ? { form, ...sample } : null);
  const bind = binder(state, onChange);
  const hasUrn = uses(rule, "prior") && ["uniform", "beta"].includes(rule.prior);
  const urn = {
    ...sample,
    ballots: state.ballots,
    prior: rule.prior === "beta" ? `beta:${rule.prior_a},${rule.prior_b}` : "uniform",
  };
  return (
    <Form error={answer.error}>
      <h2 class="first">Decide a sample</h2>
      <div class="row">
        <Field {...bind("n")} name="size" label="Votes drawn (n)" numeric />
        <Field {...bind("k")} name="winner_votes" label="For the winner (k)" numeric />
      </div>
      {answer.result && (
        <Notice kind="info" title={`By this table: ${STATUS[answer.result.decision]}`}>
          {answer.result.reason}
        </Notice>
      )}
      {answer.result && hasUrn && <Urn key={JSON.stringify(urn)} args={urn} />}
    </Form>
  );
}

function Urn({ args }: { args: Omit<Args<"urn">, "trials" | "seed"> }) {
  const task = useTask("urn", background);
  const { result } = task;
  // Each run takes the next seed, so that the sampling error can be seen.
  const seed = String(Number(result?.seed ?? 0) + 1);
  return (
    <>
      {result && (
        <>
          <Facts
            rows={[
              [
                "Simulated upset",
                `${probability(result.simulated_upset)} ± ${probability(result.standard_error)}`,
              ],
              ["Exact upset", probability(result.exact_upset)],
            ]}
          />
          <p class="hint">
            {count(result.trials)} trials, seed {result.seed}. {result.warnings}
          </p>
        </>
      )}
      <Actions>
        <Button onClick={() => task.run({ ...args, trials: 20_000, seed })}>
          Run the Pólya-urn audit
        </Button>
      </Actions>
      <Working task={task} errors />
    </>
  );
}
