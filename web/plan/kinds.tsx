import { useState } from "preact/hooks";
import { count, percent } from "../core/format";
import { useLiveTask } from "../core/task";
import type { SetupForm } from "../setup/draft";
import { Field, Form } from "../widgets/form";
import { Working } from "../widgets/notice";
import { Facts } from "../widgets/page";
import { Table } from "../widgets/table";

const NEEDS: Record<string, string> = {
  polling: "Only the reported result",
  ballot: "A cast vote record for each ballot, and ballots kept in scanning order",
  batch: "The machines' totals for each batch",
};

// Survives a change to the contest.
let lastBatchSize = "100";

export function Kinds({ form }: { form: SetupForm }) {
  const [batchSize, setBatchSize] = useState(lastBatchSize);
  const task = useLiveTask("plan_kinds", { form, batch_size: batchSize });
  function change(typed: string): void {
    lastBatchSize = typed;
    setBatchSize(typed);
  }
  const { result } = task;
  return (
    <section>
      <h2>Three kinds of audit</h2>
      <p>The plan above is for polling. What your voting system can export may save you work.</p>
      <Form error={task.error}>
        <Field
          name="batch_size"
          label="Ballots in a typical batch"
          hint="A batch is a box or bag that is scanned and stored together."
          value={batchSize}
          onChange={change}
          numeric
        />
      </Form>
      {!result && <Working task={task} />}
      {result && (
        <>
          <Table
            caption="The work to expect"
            head={["Kind", "#Ballots handled", "#Boxes opened"]}
            rows={result.kinds.map(({ title, ballots, boxes }) => [
              title,
              count(ballots),
              count(boxes),
            ])}
          />
          <p class="hint">{result.assumed}</p>
          <h3>What each needs</h3>
          <Facts rows={result.kinds.map(({ kind, title }) => [title, NEEDS[kind]])} />
          <Table
            caption="How ballot comparison grows with the machines' errors"
            head={["#One-vote rate", "#Two-vote rate", "#Half of audits end by", "#Nine in ten by"]}
            rows={result.by_error_rate.map((row) => [
              percent(row.one_vote, 1),
              percent(row.two_vote, 2),
              ...[row.median_draws, row.nine_in_ten_draws].map((draws) => {
                if (row.outcome_wrong) return "Hand count";
                return draws === null ? `over ${count(row.most_draws)}` : count(draws);
              }),
            ])}
          />
          <p class="hint">
            In draws. A rate is the share of ballots on which an error made the winner's lead look
            larger, by one vote or by two.
          </p>
        </>
      )}
    </section>
  );
}
