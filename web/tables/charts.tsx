import type { RuleForm, RuleTable } from "../core/calls.generated";
import { background } from "../core/engine";
import { count, percent } from "../core/format";
import { useLiveTask } from "../core/task";
import { Chart, type Line } from "../widgets/chart";
import { Working } from "../widgets/notice";

export function zip(xs: number[], ys: (number | null)[]): Line["points"] {
  return xs.map((x, index) => [x, ys[index] ?? null]);
}

export function Boundaries({ tables, labels }: { tables: (RuleTable | null)[]; labels: string[] }) {
  const lines = tables.flatMap((table, style) => {
    if (!table) return [];
    const { n, upper, lower } = table.chart;
    const sides = [
      { label: `${labels[style]}, k+ (upper, thick)`, points: zip(n, upper), style, thin: false },
      { label: `${labels[style]}, k− (lower, thin)`, points: zip(n, lower), style, thin: true },
    ];
    return sides.filter(({ points }) => points.some(([, y]) => y !== null));
  });
  if (!lines.length) return null;
  return (
    <Chart
      title="Boundaries, as the winner's lead over half the sample"
      x="Sample size (n)"
      y="k − n/2"
      lines={lines}
    />
  );
}

export function PriorPicture({ prior }: { prior: RuleTable["prior"] }) {
  if (!prior) return null;
  const bins = prior.winning.length;
  const points = (weights: number[]) =>
    zip(
      weights.map((_, bin) => (bin + 1) / bins),
      weights,
    );
  return (
    <Chart
      title={`The prior, in bins of ${percent(1 / bins)}: half its weight is on each side of a tie`}
      x="Winner's true share"
      y="Weight"
      bars
      formatX={percent}
      formatY={(weight) => percent(weight, 1)}
      lines={[
        { label: "Winning tallies", points: points(prior.winning) },
        { label: "Losing tallies, and a tie", points: points(prior.losing) },
      ]}
    />
  );
}

interface CurvesProps {
  forms: RuleForm[];
  labels: string[];
  /** The tables' own risks share the worker, and are wanted first. */
  isDue: boolean;
}

export function Curves({ forms, labels, isDue }: CurvesProps) {
  const task = useLiveTask("curves", isDue ? { forms } : null, background);
  const curves = task.result;
  const chart = (
    title: string,
    y: string,
    key: "confirm" | "ballots",
    formatY: (value: number) => string,
  ) =>
    curves && (
      <Chart
        title={title}
        x="Winner's true share"
        y={y}
        formatX={(share) => percent(share, 1)}
        formatY={formatY}
        lines={curves.rules.map((rule, index) => ({
          label: labels[index] ?? "",
          points: zip(curves.shares, rule[key]),
        }))}
      />
    );
  return (
    <section>
      <h2>Behaviour by true share</h2>
      <Working task={task} errors />
      {chart("Chance of confirming by the last size", "Chance", "confirm", (chance) =>
        percent(chance, 1),
      )}
      {chart("Ballots needed, on average", "Ballots", "ballots", count)}
    </section>
  );
}
