// How a comparison audit stands: its figures, its chart and its discrepancies.

import type { Compared, ContestStanding, ContestSummary, Summary } from "../core/calls.generated";
import { count, probability } from "../core/format";
import { Chart } from "../widgets/chart";
import { Bullets } from "../widgets/notice";
import { Table } from "../widgets/table";
import { Figures } from "./figures";
import { unitOf } from "./kinds";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";
import { place } from "./wording";

interface Props {
  contest: ContestSummary;
  standing: ContestStanding;
  compared: Compared;
  summary: Summary;
}

export function ComparedStanding({ contest, standing, compared, summary }: Props) {
  const { claims, path, limit } = compared;
  const end = Math.max(path.at(-1)?.[0] ?? 0, 10);
  const figures: [string, string, string][] = [
    ["Draws", count(compared.draws), `compared for this claim, with repeats`],
    ["Overstated", count(compared.overstated), "of them weaken the lead"],
    ["Understated", count(compared.understated), "of them widen it"],
    ["p-value", probability(standing.p_value), `confirms below ${summary.risk}`],
  ];
  return (
    <section class="standing" aria-label={`Standing of ${contest.name}`}>
      <h3>
        {contest.name}: the claim that {claims[standing.hardest]?.text}
      </h3>
      <Figures figures={figures} />
      {claims.length > 1 && <ClaimsTable compared={compared} />}
      <Chart
        title="The p-value against the risk limit"
        x="Draws"
        y="p-value"
        formatY={probability}
        lines={[
          { label: "The sample", points: path, dots: summary.first_round > 0 },
          {
            label: `Risk limit (${summary.risk})`,
            points: [
              [0, limit],
              [end, limit],
            ],
            style: 1,
          },
        ]}
      />
    </section>
  );
}

export function ClaimsTable({ compared }: { compared: Compared }) {
  return (
    <Table
      caption="What must be true for the reported result to be right"
      head={["Claim", "#p-value", "Standing"]}
      rows={compared.claims.map(({ text, p_value, confirmed }) => [
        text,
        probability(p_value),
        confirmed ? "Confirmed" : "Not confirmed",
      ])}
    />
  );
}

export function Discrepancies({ session }: { session: Session }) {
  const [rows] = useAnswer(session, "discrepancies", {});
  const { one, title } = unitOf(session.summary);
  if (!rows) return null;
  return (
    <>
      <h3>Discrepancies</h3>
      {rows.found.length ? (
        <Table
          caption={`Every ${one} that differs from the machine's version`}
          head={["#Draw", title, "What differs"]}
          rows={rows.found.map((row) => [
            count(row.draw),
            place(row),
            row.differences.map((text) => <div key={text}>{text}</div>),
          ])}
        />
      ) : (
        <p>No {one} entered differs from the machine's version.</p>
      )}
      {rows.corrections.length > 0 && (
        <>
          <h3>Entries changed after they were compared</h3>
          <Bullets items={rows.corrections} />
        </>
      )}
    </>
  );
}
