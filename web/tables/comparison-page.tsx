import { useState } from "preact/hooks";
import type { ComparisonForm, ComparisonTableResult } from "../core/calls.generated";
import { download } from "../core/download";
import { count, probability } from "../core/format";
import { readLink, useAddress } from "../core/route";
import { useLiveTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Form, Select } from "../widgets/form";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { ShareLink } from "../widgets/share-link";
import { Table } from "../widgets/table";
import { ComparisonRisk } from "./comparison-risk";
import { TablesTabs } from "./tables-page";

const DEFAULT_STATE = {
  method: "comparison",
  ballots: "100,000",
  lead: "2,000",
  risk: "5%",
  rows: "5",
  columns: "10",
};
const METHODS: [string, string][] = [
  ["comparison", "Bayesian ballot comparison"],
  ["kaplan-markov", "Kaplan-Markov"],
];

export function ComparisonPage({ query }: { query: string }) {
  const [linked] = useState(() => readLink(query, DEFAULT_STATE, 1));
  const [state, setState] = useState(linked && typeof linked === "object" ? linked : DEFAULT_STATE);
  useAddress("comparison", state);
  const { rows, columns, ...rule } = state;
  const form: ComparisonForm = rule;
  const task = useLiveTask("comparison_table", { form, rows, columns });
  const bind = binder(state, setState);
  return (
    <>
      <Title>Lookup tables</Title>
      <TablesTabs current="comparison" />
      {typeof linked === "string" && <Notice kind="error">{linked}</Notice>}
      <div class="columns sidebar">
        <div class="no-print">
          <Form error={task.error}>
            <Select {...bind("method")} label="Method" options={METHODS} />
            <Field {...bind("ballots")} label="Ballots in the election (N)" numeric />
            <Field
              {...bind("lead")}
              label="Reported lead"
              hint="The winner's votes less the runner-up's."
              numeric
            />
            <Field {...bind("risk")} label="Risk limit" short />
            <Field {...bind("rows")} label="Rows" hint="For two-vote overstatements." numeric />
            <Field
              {...bind("columns")}
              label="Columns"
              hint="For one-vote overstatements."
              numeric
            />
          </Form>
          <Actions>
            <ShareLink view="comparison" state={state} />
          </Actions>
        </div>
        <div>
          {!task.result && <Working task={task} />}
          {task.result && (
            <>
              <DrawsTable table={task.result} />
              <div class="no-print">
                <ComparisonRisk key={JSON.stringify(form)} form={form} />
              </div>
            </>
          )}
        </div>
      </div>
    </>
  );
}

function DrawsTable({ table }: { table: ComparisonTableResult }) {
  const { draws, method, ballots, lead, risk_limit: limit } = table;
  const ones = [...(draws[0] ?? []).keys()];
  const title = METHODS.find(([name]) => name === method)?.[1];
  const head = ["two_vote", ...ones.map((each) => `one_vote_${each}`)];
  const csv = [head, ...draws.map((row, twos) => [twos, ...row])].map((row) => `${row}\n`).join("");
  return (
    <>
      <h2 class="first">With no overstatement, stop at {count(draws[0]?.[0])} draws</h2>
      <p>
        {title}, for a lead of {count(lead)} in {count(ballots)} ballots and a risk limit of{" "}
        {probability(100 * limit)}%. An overstatement is a ballot whose record made the lead look
        larger than the paper does: by two votes if a vote for the runner-up was recorded for the
        winner, and otherwise by one. {table.notes}
      </p>
      <Warnings items={table.warnings} />
      <Table
        caption="Draws needed, by two-vote overstatements (down) and one-vote overstatements (across)"
        head={["Two-vote", ...ones.map((each) => `#${each}`)]}
        rows={draws.map((row, twos) => [twos, ...row.map(count)])}
      />
      <Actions>
        <Button onClick={() => download(`${method}-table.csv`, csv, "text/csv")}>
          Download as CSV
        </Button>
        <Button onClick={() => print()}>Print the table</Button>
      </Actions>
    </>
  );
}
