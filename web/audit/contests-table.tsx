import { useMemo } from "preact/hooks";
import type { ContestRow, View } from "../core/calls.generated";
import { count, probability } from "../core/format";
import { Table } from "../widgets/table";
import type { Session } from "./session";
import { STATUS } from "./wording";

const WORK_FIRST = ["hand-count", null, "continue", "counted", "confirm"];

export function stateOf({ decision, read, size }: ContestRow, isStopped: boolean): string {
  if (isStopped && decision !== "counted") return "Sent to a hand count";
  if (decision) return STATUS[decision];
  return size && read === size ? "All read" : "Being read";
}

export const drawsRead = ({ read, size }: ContestRow) =>
  size ? `${count(read)} of ${count(size)}` : count(read);

export function ContestsTable({ session, view }: { session: Session; view: View }) {
  // A row that an entry left alone is the same object, so its cells need not be drawn again.
  const drawn = useMemo(() => new WeakMap<ContestRow, preact.ComponentChildren[]>(), []);
  function cells(row: ContestRow, index: number) {
    const made = drawn.get(row) ?? [
      <a key="name" href={`#/audit/${session.id}/contest/${index + 1}`}>
        {session.summary.contests[index]?.name}
      </a>,
      <>
        {row.decision === "confirm" && "✓ "}
        {stateOf(row, view.stopped.includes(index))}
        {row.explanation && <div class="hint">{row.explanation}</div>}
      </>,
      drawsRead(row),
      row.p_value === null ? "" : probability(row.p_value),
    ];
    drawn.set(row, made);
    return made;
  }
  const rank = (row: ContestRow) => WORK_FIRST.indexOf(row.decision);
  return (
    <Table
      class="audit-contests"
      caption="Contests, those needing work first"
      head={["Contest", "State", "#Draws read", "#p-value"]}
      rows={[...view.rows.entries()]
        .sort(([, a], [, b]) => rank(a) - rank(b))
        .map(([index, row]) => cells(row, index))}
    />
  );
}
