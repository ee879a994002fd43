import { useState } from "preact/hooks";
import type { RiskResult, RuleForm } from "../core/calls.generated";
import { background } from "../core/engine";
import { count, probability } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { binder, Check, Field, Form } from "../widgets/form";
import { Warnings, Working } from "../widgets/notice";
import { Facts } from "../widgets/page";
import { Table } from "../widgets/table";

type Ending = "confirm" | "hand_count" | "undecided";

const QUESTIONS = [
  ["stop_at_k_minus", "Stop for a hand count at k−"],
  ["prior_errors", "Errors averaged over the prior (P_M and P_U)"],
  ["closest", "Closest wrong election whose risk is within the limit"],
] as const;
const ENDINGS: [Ending, string][] = [
  ["confirm", "Confirms"],
  ["hand_count", "Goes to a hand count"],
  ["undecided", "Runs out of sizes"],
];

export function RiskQuestions({ form, title }: { form: RuleForm; title: string }) {
  const task = useTask("risk", background);
  const [asked, setAsked] = useState({
    true_votes: "",
    simulate: "",
    stop_at_k_minus: false,
    prior_errors: false,
    closest: false,
  });
  function change(changed: typeof asked): void {
    setAsked(changed);
    task.clear();
  }
  const bind = binder(asked, change);
  const optional = { true_votes: asked.true_votes || null, simulate: asked.simulate || null };
  return (
    <section>
      <h2>Exact behaviour of {title}</h2>
      <Form
        error={task.error}
        onSubmit={() => task.run({ form, asked: { ...asked, ...optional } })}
      >
        <div class="row">
          <Field {...bind("true_votes")} label="True votes" hint="Empty for a tie." numeric />
          <Field
            {...bind("simulate")}
            label="Audits to simulate"
            hint="As a cross-check."
            numeric
          />
        </div>
        {QUESTIONS.map(([key, label]) => (
          <Check
            key={key}
            label={label}
            checked={asked[key]}
            onChange={(isOn) => change({ ...asked, [key]: isOn })}
          />
        ))}
        <Actions>
          <Button>Compute</Button>
        </Actions>
      </Form>
      <Working task={task} />
      {task.result && <Answers risk={task.result} />}
    </section>
  );
}

function Answers({ risk }: { risk: RiskResult }) {
  const { simulation, calibration } = risk;
  return (
    <>
      <Warnings items={risk.warnings} />
      <Table
        caption={`If the reported winner truly has ${count(risk.true_votes)} votes`}
        head={["The audit", "#Exact chance", ...(simulation ? ["#Simulated"] : [])]}
        rows={ENDINGS.map(([key, label]) => [
          label,
          probability(risk[key]),
          ...(simulation
            ? [
                `${probability(simulation[key].value)} ± ${probability(simulation[key].standard_error)}`,
              ]
            : []),
        ])}
      />
      <Facts
        rows={[
          ["Mean ballots", count(risk.expected_ballots)],
          [
            "Percentiles",
            Object.entries(risk.percentiles)
              .map(([share, size]) => `${share}%: ${count(size)}`)
              .join("; "),
          ],
          risk.p_m !== undefined && ["P_M, a wrong result confirmed", probability(risk.p_m)],
          risk.p_u !== undefined && ["P_U, a needless hand count", probability(risk.p_u)],
          risk.closest_safe_votes !== undefined && [
            "Closest loss within the limit, in votes",
            count(risk.closest_safe_votes),
          ],
          !!calibration && ["Calibrated threshold", calibration.threshold.toPrecision(6)],
          !!calibration && [
            "Largest risk",
            `${probability(calibration.risk_before)} before calibrating, ${probability(calibration.risk_after)} after`,
          ],
        ]}
      />
      {calibration && (
        <Table
          caption="Mean ballots, before and after calibrating"
          head={["#True votes", "#Before", "#After"]}
          rows={calibration.expected_ballots.map((row) =>
            [row.true_votes, row.before, row.after].map(count),
          )}
        />
      )}
    </>
  );
}
