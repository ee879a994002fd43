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
  const claim = claims[standing.hardest]?.text;
  const end = Math.max(path.at(-1)?.[0] ?? 0, 10);
  const figures: [string, string, string][] = [
    ["Draws", count(compared.draws), `compared for this claim, with repeats`],
    [
      "Overstated",
      count(compared.overstated),
      contest.by_totals ? "draws whose discrepancy weakens the lead" : "of them weaken the lead",
    ],
    [
      "Understated",
      count(compared.understated),
      contest.by_totals ? "whose discrepancy widens it" : "of them widen it",
    ],
    ["p-value", probability(standing.p_value), `confirms below ${summary.risk}`],
  ];
  return (
    <section class="standing" aria-label={`Standing of ${contest.name}`}>
      <h3>
        {contest.name}: the claim {contest.ranking ? "being followed" : `that ${claim}`}
      </h3>
      {contest.ranking && (
        <p>
          “{claim}.” These figures are this claim's. Every claim must be confirmed
          {contest.by_totals ? ", and another may take longer than the estimate." : "."}
        </p>
      )}
      <Figures figures={figures} />
      <HowCompared contest={contest} />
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

export function HowCompared({ contest: { matched, by_totals } }: { contest: ContestSummary }) {
  return by_totals ? (
    <p>
      Of the cards it draws from, {count(matched)} are matched to their own records, and{" "}
      {count(by_totals)} are compared with totals.
    </p>
  ) : null;
}

/** Those that the set-up stores, in the order of the table of claims. */
export function Stakes({ compared: { claims } }: { compared: Compared }) {
  return claims[0]?.stakes.length ? (
    <p class="hint">
      For anyone who recomputes the p-values, these are each claim's stakes (the test's settings),
      fixed before the seed: {claims.map(({ stakes }) => stakes.join(" / ")).join("; ")}.
    </p>
  ) : null;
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
          caption={rows.count}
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
      {session.summary.contests.some(({ by_totals }) => by_totals) && (
        <p>
          A card that is compared with totals has no record to differ from. It is listed only if it
          was not found.
        </p>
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
