// Up to a million rows: only those in view exist on screen.

import { useState } from "preact/hooks";
import type { RuleTable } from "../core/calls.generated";
import { count } from "../core/format";
import { usePrinting } from "../core/printing";
import { Table } from "../widgets/table";

const ROW_PX = 32;
const VISIBLE_ROWS = 12;
const MOST_SCROLL_PX = 8_000_000; // browsers cap an element's height
const MOST_PRINTED_ROWS = 60_000;
const PRINTED_GROUPS = 4;

export function LongTable({
  table,
  title,
  banner,
}: {
  table: RuleTable;
  title: string;
  banner: string;
}) {
  const [scrolled, setScrolled] = useState(0);
  const isPrinting = usePrinting();
  const total = table.n.length;
  const cells = (row: number) => [table.n[row], table.k_plus[row], table.k_minus[row]].map(count);
  if (isPrinting)
    return (
      <Printed
        total={total}
        cells={cells}
        banner={`${banner}${table.risk_limiting ? "" : ". NOT RISK-LIMITING"}`}
      />
    );

  const visible = Math.min(VISIBLE_ROWS, total);
  const travel = Math.min((total - visible) * ROW_PX, MOST_SCROLL_PX);
  const first = travel ? Math.round((Math.min(scrolled, travel) / travel) * (total - visible)) : 0;
  const height = (visible + 1) * ROW_PX;
  return (
    <div>
      <h2 class="first">{title}</h2>
      <p class="hint">
        With n votes drawn, confirm at k+ or more for the winner; consider a hand count at k− or
        fewer.
      </p>
      <section
        class="long-table"
        style={{ height: `${height}px` }}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
        tabIndex={0}
        aria-label="Lookup table"
        onScroll={(event) => setScrolled(Math.max(0, event.currentTarget.scrollTop))}
      >
        <div style={{ height: `${height + travel}px` }}>
          <table aria-rowcount={total + 1}>
            <thead>
              <tr aria-rowindex={1}>
                {["n", "k+", "k−"].map((name) => (
                  <th key={name} scope="col" class="number">
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {Array.from({ length: visible }, (_, offset) => (
                <tr key={offset} aria-rowindex={first + offset + 2}>
                  {cells(first + offset).map((cell, column) => (
                    <td key={column} class="number">
                      {cell}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </section>
    </div>
  );
}

function Printed({
  total,
  cells,
  banner,
}: {
  total: number;
  cells: (row: number) => string[];
  banner: string;
}) {
  const shown = Math.min(total, MOST_PRINTED_ROWS);
  const groups = shown > 40 ? PRINTED_GROUPS : 1;
  const across = Array.from({ length: groups }, (_, group) => group);
  const rows = Array.from({ length: Math.ceil(shown / groups) }, (_, line) =>
    across.flatMap((group) =>
      line * groups + group < shown ? cells(line * groups + group) : ["", "", ""],
    ),
  );
  const cut = shown < total ? ` Only the first ${count(shown)} rows are printed.` : "";
  return (
    <Table
      class="lookup"
      caption="Lookup table"
      banner={`${banner}. With n votes drawn, confirm at k+ or more for the winner; consider a hand count at k− or fewer.${cut}`}
      head={across.flatMap(() => ["#n", "#k+", "#k−"])}
      rows={rows}
    />
  );
}
