import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { LeftOutRow } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { usePrinting } from "../core/printing";
import { Actions, Button } from "./button";
import { Details } from "./page";

const PAGE_ROWS = 100;

const ALPHABET = new Intl.Collator("en", { numeric: true });

type Row = ComponentChildren[] | (() => ComponentChildren[]);
const cellsOf = (row: Row = []) => (typeof row === "function" ? row() : row);

type SortKey = string | number | null;
interface Sorting {
  column: number;
  direction: "ascending" | "descending";
}

interface Props {
  caption: string;
  /** A heading that starts with # is for numbers, which line up on the right. */
  head: string[];
  /** A row that is a function is made only when it is shown. */
  rows: Row[];
  /** A value for each cell, by which its column can be sorted. */
  sortKeys?: SortKey[][];
  /** Repeats at the top of every printed page. */
  banner?: string;
  /** A last row across the table. On paper it is never left on a page without the header. */
  closing?: ComponentChildren;
  class?: string;
}

/** The rows' places in order. Empty cells come last either way. */
function sorted(keys: SortKey[][], { column, direction }: Sorting): number[] {
  const sign = direction === "ascending" ? 1 : -1;
  return [...keys.keys()].sort((first, second) => {
    const [a, b] = [keys[first]?.[column], keys[second]?.[column]];
    if (a == null || b == null) return Number(a == null) - Number(b == null);
    if (typeof a === "number" && typeof b === "number") return sign * (a - b);
    return sign * ALPHABET.compare(String(a), String(b));
  });
}

/** Long tables come in pages on screen, and whole on paper. */
export function Table(props: Props) {
  const { caption, head, rows, sortKeys, banner, closing, class: extra = "" } = props;
  const [sorting, setSorting] = useState<Sorting | null>(null);
  const [wanted, setPage] = useState(0);
  const isPrinting = usePrinting();
  const pages = Math.ceil(rows.length / PAGE_ROWS);
  const page = Math.max(0, Math.min(wanted, pages - 1));
  const order = sortKeys && sorting ? sorted(sortKeys, sorting) : [...rows.keys()];
  const shown = isPrinting ? order : order.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
  const alignment = (column: number) => (head[column]?.startsWith("#") ? "number" : undefined);
  const direction = (column: number) =>
    sorting?.column === column ? sorting.direction : undefined;
  function sortBy(column: number): void {
    setSorting({
      column,
      direction: direction(column) === "ascending" ? "descending" : "ascending",
    });
    setPage(0);
  }
  const titles = head.map((text, column) => text.replace(/^#/, "") || `Column ${column + 1}`);
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <div class={`scroller ${extra}`} tabIndex={0}>
        <table>
          <caption class={banner ? "no-print" : undefined}>{caption}</caption>
          <thead>
            {banner && (
              <tr class="print-only">
                <td colSpan={head.length} class="banner">
                  {banner}
                </td>
              </tr>
            )}
            <tr>
              {titles.map((title, column) => (
                <th
                  key={column}
                  scope="col"
                  class={alignment(column)}
                  aria-sort={direction(column)}
                >
                  {sortKeys && !isPrinting ? (
                    <button type="button" class="sort" onClick={() => sortBy(column)}>
                      {title}
                    </button>
                  ) : (
                    title
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((place) => (
              <tr key={place}>
                {cellsOf(rows[place]).map((cell, column) => (
                  <td key={column} class={alignment(column)}>
                    {cell}
                  </td>
                ))}
              </tr>
            ))}
            {closing && (
              <tr>
                <td colSpan={head.length}>{closing}</td>
              </tr>
            )}
          </tbody>
        </table>
      </div>
      <Pager page={page} pages={pages} onChange={setPage} />
    </>
  );
}

export function Pager({
  page,
  pages,
  onChange,
}: {
  page: number;
  pages: number;
  onChange: (page: number) => void;
}) {
  if (pages < 2) return null;
  return (
    <Actions>
      <Button onClick={() => onChange((page + pages - 1) % pages)}>Previous rows</Button>
      <span role="status">
        Page {count(page + 1)} of {count(pages)}
      </span>
      <Button onClick={() => onChange((page + 1) % pages)}>Next rows</Button>
    </Actions>
  );
}

export function LeftOutRows({ rows }: { rows: LeftOutRow[] }) {
  if (!rows.length) return <p>No row was left out.</p>;
  const table = (
    <Table
      caption="Rows left out"
      head={["#Row", "Why", "What it holds"]}
      rows={rows.map(({ row, reason, text }) => [count(row), reason, text])}
    />
  );
  return rows.length <= 10 ? (
    table
  ) : (
    <Details summary={`${plural(rows.length, "row")} left out, and why`}>{table}</Details>
  );
}
