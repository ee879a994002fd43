// The sheet of a results file, where a person points at the names, the votes and the offices.
import { useEffect, useState } from "preact/hooks";
import type { ResultsFlags } from "../core/calls.generated";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { Check, Field, type Option, Radios, Select } from "../widgets/form";
import { Notice } from "../widgets/notice";
import { type Gesture, SheetGrid } from "./sheet-grid";

const ROLES = { name_cells: "Names", vote_cells: "Votes", office_cells: "Offices" };
type Role = keyof typeof ROLES;
const WAYS: Option[] = [
  ["", "As the cells suggest"],
  ["false", "Down a column"],
  ["true", "Along a row"],
];

interface Props {
  file: File;
  pointing: ResultsFlags;
  /** What the pointing gives, in a line. */
  status: string;
  onChange: (pointing: ResultsFlags) => void;
}

const numbered = (labels: string[]) => labels.map((label, at): Option => [String(at), label]);

function withCell(cells: string, cell: string, gesture: Gesture): string {
  if (!cells || gesture === "replace") return cell;
  return gesture === "add" ? `${cells},${cell}` : `${cells.replace(/:[^,]*$/, "")}:${cell}`;
}

export function ResultsPointer({ file, pointing, status, onChange }: Props) {
  const task = useTask("results_window");
  const [role, setRole] = useState<Role>("name_cells");
  const [view, setView] = useState({ sheet: "@1", row_page: 0, column_page: 0 });
  useEffect(() => void task.run({ file, reading: pointing, ...view }), [file, pointing, view]);
  const shown = task.result;
  if (!shown) return task.error ? <Notice kind="error">{task.error.message}</Notice> : null;
  const change = (part: ResultsFlags) => onChange({ ...pointing, ...part });
  const pager = (label: string, key: "row_page" | "column_page", pages: string[]) =>
    pages.length > 1 && (
      <Select
        label={label}
        value={String(view[key])}
        options={numbered(pages)}
        onChange={(page) => setView({ ...view, [key]: Number(page) })}
      />
    );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: Enter must not submit the step's own form
    <div
      class="panel pointer"
      onKeyDown={(event) =>
        event.key === "Enter" && event.target instanceof HTMLInputElement && event.preventDefault()
      }
    >
      <Radios
        label="Point at"
        hint="Click a column's letter, a row's number or a cell, or use the arrow keys and Enter. Hold Shift to reach to a second one, or Ctrl (⌘) to add one. For the votes, the totals alone are best."
        value={role}
        options={Object.entries(ROLES).map(([key, label]) => [key, `The ${label.toLowerCase()}`])}
        onChange={(key) => setRole(key as Role)}
      />
      <div class="row">
        {shown.sheets.length > 1 && (
          <Select
            label="Sheet"
            value={view.sheet}
            options={shown.sheets.map((name, at) => [`@${at + 1}`, name])}
            onChange={(sheet) => {
              setView({ sheet, row_page: 0, column_page: 0 });
              if (pointing.sheet !== "all") change({ sheet });
            }}
          />
        )}
        {pager("Rows shown", "row_page", shown.row_pages)}
        {pager("Columns shown", "column_page", shown.column_pages)}
      </div>
      <SheetGrid
        sheet={shown}
        onPoint={(letter, number, gesture) =>
          change({ [role]: withCell(pointing[role] ?? "", letter + number, gesture) })
        }
      />
      <p role="status">{status}</p>
      <div class="row">
        {Object.entries(ROLES).map(([key, label]) => (
          <div key={key} class={key}>
            <Field
              label={`${label} are in`}
              short
              value={pointing[key as Role] ?? ""}
              onChange={(cells) => change({ [key]: cells })}
            />
          </div>
        ))}
        <Select
          label="The names run"
          value={String(pointing.across ?? "")}
          options={WAYS}
          onChange={(way) => change({ across: way ? way === "true" : null })}
        />
      </div>
      <p class="hint">
        You can also type B, 3 or B3:F9. If offices are headings among the names, give that column
        for both. Leave the offices empty for a single contest.
      </p>
      <Check
        label="Take only the first figure after each name"
        hint="For a printed report whose columns drift."
        checked={Boolean(pointing.first_count)}
        onChange={(isFirst) => change({ first_count: isFirst })}
      />
      {shown.sheets.length > 1 && (
        <Check
          label="Read the same cells on every sheet"
          checked={pointing.sheet === "all"}
          onChange={(isAll) => change({ sheet: isAll ? "all" : view.sheet })}
        />
      )}
      <Actions>
        <Button onClick={() => onChange({ sheet: view.sheet })}>Clear the pointing</Button>
      </Actions>
    </div>
  );
}
