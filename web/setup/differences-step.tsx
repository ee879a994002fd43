import { count, plural, replaced } from "../core/format";
import { useLiveTask } from "../core/task";
import { Check, Field, Group } from "../widgets/form";
import { Bullets, Notice, Warnings } from "../widgets/notice";
import { Table } from "../widgets/table";
import type { StepProps } from "./contests-step";
import { StepFrame } from "./step-frame";

export function DifferencesStep({ form, onChange }: StepProps) {
  const { contests, official, reconciliation } = form;
  const question = { contests, official: official ?? [] };
  const comparing = useLiveTask("compare_official", official && question);
  const differences = reconciliation?.differences ?? [];
  const hasRecords = form.kind === "ballot";
  const blankTotals = contests.map(({ candidates }) => candidates.map(() => ""));
  return (
    <StepFrame
      form={form}
      step="differences"
      task={comparing}
      check={() => comparing.run(question)}
    >
      {differences.length ? (
        <>
          <Notice kind="warning" title={`${plural(differences.length, "difference")} to look into`}>
            {reconciliation?.summary} Mend what you can now, since nothing can change after the
            seed. What is left keeps the risk limit, but can make the audit longer.
          </Notice>
          <Table
            caption="Differences from the manifest"
            head={["Batch", "#Ballots", ...(hasRecords ? ["#Records"] : []), "How it will count"]}
            rows={differences.map(({ batch, ballots, records, counts_as }) => [
              batch,
              count(ballots),
              ...(hasRecords ? [count(records)] : []),
              counts_as,
            ])}
          />
        </>
      ) : (
        <Notice kind="success" title="No differences">
          {reconciliation?.summary}
        </Notice>
      )}
      <Warnings items={reconciliation?.warnings ?? []} />
      <Check
        label="Compare with the official totals (optional)"
        hint="The audit tests the winners that these files give. This checks that they are the official ones."
        checked={official !== null}
        onChange={(wanted) => onChange({ ...form, official: wanted ? blankTotals : null })}
      />
      {official?.map((totals, index) => (
        <Group key={index} label={contests[index]?.name ?? ""} name={`official.${index}`} boxed>
          {contests[index]?.candidates.map(({ name, votes }, row) => (
            <Field
              key={name}
              name={`official.${index}.${row}`}
              label={`Official total for ${name}`}
              hint={`The files give ${votes}.`}
              value={totals[row] ?? ""}
              onChange={(typed) =>
                onChange({
                  ...form,
                  official: replaced(official, index, replaced(totals, row, typed)),
                })
              }
              numeric
            />
          ))}
        </Group>
      ))}
      {comparing.result && comparing.result.length > 0 && (
        <Notice kind="info" title="Against the official totals">
          <Bullets items={comparing.result} />
        </Notice>
      )}
    </StepFrame>
  );
}

export function WhatPublishingReveals({ kind }: { kind: string }) {
  if (kind === "polling") return null;
  return (
    <Notice kind="info" title="What publishing the audit record reveals">
      {kind === "ballot"
        ? "Each card's votes in the audited contests, by batch and position. It holds no precinct or ballot style. Anyone who knows where a voter's card lies could read its votes."
        : "Each batch's totals in the audited contests. In a very small batch, they can show how a voter voted."}
    </Notice>
  );
}
