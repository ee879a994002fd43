// Part of a sheet, whose cells, columns and rows can be pointed at by mouse or keyboard.
import { useState } from "preact/hooks";
import type { SheetWindow } from "../core/calls.generated";

export type Gesture = "replace" | "extend" | "add";

interface Props {
  sheet: SheetWindow;
  /** A column has no number, and a row no letter. */
  onPoint: (letter: string, number: string, gesture: Gesture) => void;
}

const STEPS: Record<string, [down: number, right: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

const within = (value: number, most: number) => Math.max(0, Math.min(value, most));

export function SheetGrid({ sheet: { letters, rows }, onPoint }: Props) {
  // The letters are row 0, and the numbers column 0. Tab stops at one cell only.
  const [[wantedRow, wantedColumn], setStop] = useState<[number, number]>([0, 1]);
  const stopColumn = within(wantedColumn, letters.length);
  const stopRow = within(wantedRow, rows.length);
  function cell(row: number, column: number, text: string, role = "") {
    const letter = letters[column - 1] ?? "";
    const number = String(rows[row - 1]?.number ?? "");
    const label = !row ? `Column ${letter}` : !column ? `Row ${number}` : `${letter}${number}`;
    function point(event: MouseEvent | KeyboardEvent): void {
      const adds = event.ctrlKey || event.metaKey;
      setStop([row, column]);
      onPoint(letter, number, event.shiftKey ? "extend" : adds ? "add" : "replace");
    }
    function press(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
      const step = STEPS[event.key];
      if (!step && event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (!step) {
        point(event);
        return;
      }
      const down = within(row + step[0], rows.length);
      const right = within(column + step[1], letters.length) || Number(!down);
      setStop([down, right]);
      event.currentTarget
        .closest("table")
        ?.rows[down]?.cells[right]?.querySelector("button")
        ?.focus();
    }
    return (
      <button
        type="button"
        class={role}
        title={text}
        tabIndex={row === stopRow && column === stopColumn ? 0 : -1}
        aria-label={row && column ? `${label}: ${text}${role && ` (${role})`}` : label}
        onClick={point}
        onKeyDown={press}
      >
        {text}
      </button>
    );
  }
  return (
    <div class="sheet">
      <table aria-label="The sheet">
        <thead>
          <tr>
            <td />
            {letters.map((letter, column) => (
              <th key={column} scope="col">
                {cell(0, column + 1, letter)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ number, cells, roles }, row) => (
            <tr key={row}>
              <th scope="row">{cell(row + 1, 0, String(number))}</th>
              {cells.map((text, column) => (
                <td key={column}>{cell(row + 1, column + 1, text, roles[column])}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
