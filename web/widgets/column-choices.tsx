import { type Option, Select } from "./form";
import { Table } from "./table";

export function FirstRows({ titles, rows }: { titles: string[]; rows: string[][] }) {
  // The space keeps a title such as "# Cards" from reading as the mark for numbers.
  return (
    <Table caption="The file's first rows" head={titles.map((title) => ` ${title}`)} rows={rows} />
  );
}

interface Props {
  /** The core's name for each role, and its label. */
  roles: Record<string, string>;
  titles: string[];
  found?: Record<string, string>;
  reading: Record<string, unknown>;
  onChange: (key: string, value: string) => void;
}

export function ColumnChoices({ roles, titles, found, reading, onChange }: Props) {
  const columns = titles.map((title, index): Option => [`@${index + 1}`, title]);
  return (
    <div class="row">
      {Object.entries(roles).map(([role, label]) => {
        const value = String(reading[`${role}_column`] ?? "");
        const automatic = found?.[role] && !value ? `Found: ${found[role]}` : "Choose for me";
        return (
          <Select
            key={role}
            label={`${label} column`}
            value={value}
            options={[["", automatic], ...columns, ["none", "None"]]}
            onChange={(chosen) => onChange(`${role}_column`, chosen)}
          />
        );
      })}
    </div>
  );
}
