import { count, probability } from "../core/format";
import { useLiveTask } from "../core/task";
import { Chart } from "../widgets/chart";
import { Notice, Working } from "../widgets/notice";
import { Tabs, Title } from "../widgets/page";
import { Table } from "../widgets/table";
import { zip } from "./charts";
import { TablesTabs } from "./tables-page";

const PRESETS: [string, string, string][] = [
  [
    "table-1",
    "Table 1",
    "k+ of the Bayesian audit, with 100,000 ballots and the prior beta(0.5, 0.5)",
  ],
  ["table-2", "Table 2", "The largest risk of each audit in Table 1"],
  ["table-3", "Table 3", "k+ of the Bayesian audit, and of the Bayesian RLA with a uniform prior"],
  ["figure-1", "Figure 1", "How many more votes the Bayesian RLA needs than the Bayesian audit"],
  ["figure-2", "Figure 2", "k+ of four audits, with 100 ballots and a limit of 0.001"],
];

export function PaperPage({ name }: { name: string }) {
  const index = Math.max(
    0,
    PRESETS.findIndex(([path]) => path === name),
  );
  const [path, , caption] = PRESETS[index] as (typeof PRESETS)[number];
  return (
    <>
      <Title>Lookup tables</Title>
      <TablesTabs current="paper" />
      <p>Recomputed here from Vora's paper (arXiv 1902.00999), beside the values it prints.</p>
      <Tabs
        label="The paper"
        links={PRESETS.map(([to, text]) => [`paper/${to}`, text])}
        current={`paper/${path}`}
      />
      <Recomputed key={path} name={path} caption={caption} />
    </>
  );
}

function Recomputed({ name, caption }: { name: string; caption: string }) {
  const task = useLiveTask("preset", { name });
  const preset = task.result;
  if (!preset) return <Working task={task} errors />;
  const { sizes, rows, lines, out_of_order: outOfOrder } = preset;
  const published = rows[0]?.published_risks && name === "table-2";
  return (
    <>
      {name.startsWith("table") && !published && (
        <Table
          caption={caption}
          head={["Rule", "Source", ...sizes.map((size) => `#${count(size)}`), "Agrees"]}
          rows={rows.flatMap((row) => [
            [
              row.label,
              "Computed",
              ...row.computed.map(count),
              String(row.computed) === String(row.published) ? "Yes" : "No",
            ],
            ["", "Published", ...(row.published ?? []).map(count), ""],
          ])}
        />
      )}
      {lines.length > 0 && name.startsWith("figure") && (
        <Chart
          title={caption}
          x="Sample size (n)"
          y={outOfOrder ? "k+ − n/2" : "Difference in k+"}
          lines={lines.map(({ label, values }) => ({ label, points: zip(sizes, values) }))}
        />
      )}
      {outOfOrder && outOfOrder.length > 0 && (
        <Notice kind="info" title="This differs from the paper">
          The paper lists these in order of leniency. Computed, the traditional audit without
          replacement needs fewer votes than the Bayesian RLA at {outOfOrder.length} sizes, from{" "}
          {outOfOrder[0]} to {outOfOrder.at(-1)}.
        </Notice>
      )}
      <Table
        caption={published ? caption : "The exact largest risk of these rules, on these sizes"}
        head={[
          "Rule",
          "#Exact largest risk",
          ...(published ? ["#Published, by urn", "#Published, by table"] : []),
          "In general",
        ]}
        rows={rows.map((row) => [
          row.label,
          probability(row.largest_risk),
          ...(published ? (row.published_risks ?? []) : []),
          row.flaw ? `Not risk-limiting: ${row.flaw}.` : "Risk-limiting",
        ])}
      />
      {published && <p>The published values are estimates from simulations.</p>}
    </>
  );
}
