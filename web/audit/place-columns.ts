import type { Ballot } from "../core/calls.generated";

const PLACES = ["jurisdiction", "container", "tabulator", "batch", "position", "imprint"] as const;

/** The location columns that these rows use, as headings and as a row's cells. */
export function placeColumns(rows: Ballot[]): [string[], (row: Ballot) => string[]] {
  const used = PLACES.filter((key) => rows.some((row) => row[key]));
  const head = used.map((key) =>
    key === "imprint" ? "Imprinted ID" : key.charAt(0).toUpperCase() + key.slice(1),
  );
  return [head, (row) => used.map((key) => row[key] ?? "")];
}
