import { useState } from "preact/hooks";
import type { RuleForm } from "../core/calls.generated";
import { download } from "../core/download";
import { background } from "../core/engine";
import { probability, replaced, without } from "../core/format";
import { readLink, useAddress } from "../core/route";
import { type LiveTask, useLiveTask, useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Form, Radios } from "../widgets/form";
import { Notice, Working } from "../widgets/notice";
import { Tabs, Title } from "../widgets/page";
import { ShareLink } from "../widgets/share-link";
import { Boundaries, Curves, PriorPicture } from "./charts";
import { LongTable } from "./long-table";
import { LookUp } from "./look-up";
import { RiskQuestions } from "./risk-questions";
import { RuleFields } from "./rule-fields";
import { DEFAULT_RULE, DEFAULT_STATE, describe, formOf, MOST_RULES } from "./state";

export function TablesTabs({ current }: { current: string }) {
  const links: [string, string][] = [
    ["tables", "Your own rules"],
    ["comparison", "Ballot comparison"],
    ["paper", "The paper's tables"],
  ];
  return <Tabs label="Tables" links={links} current={current} />;
}

/** A rule's table, and then its largest risk, which takes longer. */
function useRule(form: RuleForm | undefined) {
  const table = useLiveTask("table", form ? { form } : null);
  const risk = useLiveTask("largest_risk", form && table.isCurrent ? { form } : null, background);
  return { table, risk };
}

export function TablesPage({ query }: { query: string }) {
  const [linked] = useState(() => readLink(query, DEFAULT_STATE, MOST_RULES));
  const [state, setState] = useState(linked && typeof linked === "object" ? linked : DEFAULT_STATE);
  useAddress("tables", state);
  const { rules } = state;
  const selected = rules[state.selected] ? state.selected : 0;
  const rule = rules[selected] ?? DEFAULT_RULE;
  const forms = rules.map((each) => formOf(state, each));
  const form = formOf(state, rule);
  const slots = [useRule(forms[0]), useRule(forms[1]), useRule(forms[2]), useRule(forms[3])].slice(
    0,
    rules.length,
  );
  const { table } = slots[selected] as (typeof slots)[number];
  const csv = useTask("table_csv");
  const bind = binder(state, setState);
  const labels = slots.map(
    ({ table: { result } }, index) =>
      `Rule ${index + 1}${result?.risk_limiting === false ? " (not risk-limiting)" : ""}`,
  );
  async function downloadCsv(): Promise<void> {
    const text = await csv.run({ form });
    const flaw = table.result?.risk_limiting ? "" : "-not-risk-limiting";
    if (text) download(`${rule.method}-table${flaw}.csv`, text, "text/csv");
  }
  return (
    <>
      <Title>Lookup tables</Title>
      <TablesTabs current="tables" />
      {typeof linked === "string" && <Notice kind="error">{linked}</Notice>}
      <div class="columns sidebar">
        <div class="no-print">
          <Form error={table.error}>
            <Field {...bind("ballots")} label="Ballots in the election (N)" numeric />
            <Field
              {...bind("sizes")}
              label="Sample sizes (n)"
              hint="A range or a list: 1-2000, or 200,400,800."
            />
            {rules.length > 1 && (
              <Radios
                label="Rule to edit and list"
                value={String(selected)}
                onChange={(value) => setState({ ...state, selected: Number(value) })}
                options={rules.map((_, index) => [String(index), `Rule ${index + 1}`])}
              />
            )}
            <RuleFields
              rule={rule}
              onChange={(changed) =>
                setState({ ...state, rules: replaced(rules, selected, changed) })
              }
            />
          </Form>
          <Actions>
            {rules.length < MOST_RULES && (
              <Button
                onClick={() =>
                  setState({ ...state, rules: [...rules, rule], selected: rules.length })
                }
              >
                Add a rule to compare
              </Button>
            )}
            {rules.length > 1 && (
              <Button
                onClick={() => setState({ ...state, rules: without(rules, selected), selected: 0 })}
              >
                Remove rule {selected + 1}
              </Button>
            )}
            <ShareLink view="tables" state={state} />
          </Actions>
        </div>
        <div>
          {slots.map((slot, index) => (
            <RuleStatus
              key={index}
              {...slot}
              isListed={index === selected}
              title={`Rule ${index + 1}: ${describe(rules[index] ?? rule)}`}
            />
          ))}
          <Boundaries tables={slots.map((slot) => slot.table.result)} labels={labels} />
          {table.result && (
            <>
              <div class="columns tight">
                <LongTable
                  table={table.result}
                  title={labels[selected] ?? ""}
                  banner={`${describe(rule)}, N = ${state.ballots}`}
                />
                <div class="no-print">
                  <LookUp state={state} onChange={setState} form={form} rule={rule} />
                </div>
              </div>
              <Actions>
                <Button onClick={downloadCsv}>Download as CSV</Button>
                <Button onClick={() => print()}>Print the table</Button>
              </Actions>
              <Working task={csv} errors />
              <div class="no-print">
                <PriorPicture prior={table.result.prior} />
                <Curves
                  forms={forms}
                  labels={labels}
                  isDue={slots.every(
                    ({ table, risk }) =>
                      table.isCurrent && (risk.isCurrent || risk.error || risk.cancelled),
                  )}
                />
                <RiskQuestions
                  key={JSON.stringify(form)}
                  form={form}
                  title={labels[selected] ?? ""}
                />
              </div>
            </>
          )}
        </div>
      </div>
    </>
  );
}

interface StatusProps {
  title: string;
  isListed: boolean;
  table: LiveTask<"table">;
  risk: LiveTask<"largest_risk">;
}

function RuleStatus({ title, isListed, table, risk }: StatusProps) {
  const described = table.isCurrent ? (risk.isCurrent ? risk : table).result : null;
  const kind = described?.risk_limiting === false ? "warning" : "info";
  return (
    <div class={isListed ? undefined : "no-print"}>
      <Notice kind={kind} title={title}>
        {table.error?.message}
        {described?.risk_limiting && "Risk-limiting. "}
        {described?.risk_limiting &&
          risk.isCurrent &&
          `On these sizes its exact largest risk is ${probability(risk.result?.largest_risk ?? null)}. `}
        {described && [...described.warnings, ...described.notes].join(" ")}
        <Working task={table.isCurrent ? risk : table} />
      </Notice>
    </div>
  );
}
