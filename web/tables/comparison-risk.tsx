import { useState } from "preact/hooks";
import type { ComparisonForm } from "../core/calls.generated";
import { background } from "../core/engine";
import { count, probability } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Form } from "../widgets/form";
import { Working } from "../widgets/notice";
import { Facts } from "../widgets/page";

// Survives a change to the table.
let lastAsked = { one_vote: "0.1%", two_vote: "0.01%", draws: "20,000" };

export function ComparisonRisk({ form }: { form: ComparisonForm }) {
  const task = useTask("comparison_risk", background);
  const [asked, setAsked] = useState(lastAsked);
  const bind = binder(asked, (changed) => {
    lastAsked = changed;
    setAsked(changed);
    task.clear();
  });
  const { result } = task;
  return (
    <section>
      <h2>Exact risk of this table</h2>
      <p>
        Give the shares of ballots that are overstated. Where they erase the lead, the chance of
        confirming is the risk. The table is checked after every draw.
      </p>
      <Form error={task.error} onSubmit={() => task.run({ form, ...asked })}>
        <div class="row">
          <Field {...bind("one_vote")} label="One-vote rate" short />
          <Field {...bind("two_vote")} label="Two-vote rate" short />
          <Field {...bind("draws")} name="sizes" label="Most draws" numeric />
        </div>
        <Actions>
          <Button>Compute the exact chances</Button>
        </Actions>
      </Form>
      <Working task={task} />
      {result && (
        <div role="status">
          <p>{result.notes}</p>
          <Facts
            rows={[
              ["Confirms", probability(result.confirm)],
              ["Runs out of draws", probability(result.undecided)],
              ["Draws, on average", count(result.expected_ballots)],
              ["Nine audits in ten end by", count(result.percentiles["90"])],
            ]}
          />
        </div>
      )}
    </section>
  );
}
