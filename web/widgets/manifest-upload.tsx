// No manifest is accepted before a person has seen how it was read.

import { useEffect, useRef, useState } from "preact/hooks";
import type { ManifestReview, StoredManifest } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { useTask } from "../core/task";
import { saidOf, useKept } from "../storage/kept";
import { Actions, Button } from "./button";
import { ColumnChoices, FirstRows } from "./column-choices";
import { FileDrop } from "./file-drop";
import { Check, Field, Lines, type Option, Select } from "./form";
import { Notice, Warnings, Working } from "./notice";
import { Details, Facts, FILE_HASH, Hash } from "./page";
import { LeftOutRows, Table } from "./table";

export type Reading = Record<string, string | boolean>;

export interface Accepted {
  file: File;
  reading: Reading;
  manifest: StoredManifest;
}

const ROLES = {
  count: "Number of ballots",
  batch: "Batch name",
  tabulator: "Tabulator",
  container: "Container",
  jurisdiction: "Jurisdiction",
};

const TYPED = "typed rows";

interface Props {
  onAccept: (accepted: Accepted) => void;
  /** Takes several files, a folder or a ZIP, which are otherwise reviewed one by one. */
  onMany?: (files: File[]) => void;
  /** Sends even a lone file there, to join those under review. */
  isGathering?: boolean;
}

export function ManifestUpload({ onAccept, onMany, isGathering }: Props) {
  const [waiting, setWaiting] = useState<File[]>([]);
  const [done, setDone] = useState(0);
  const file = waiting[done];
  const [rows, setRows] = useKept("manifest", onMany ? "setup" : "verify", "");
  const typing = useTask("typed_manifest");
  async function readRows(): Promise<void> {
    const text = await typing.run({ text: rows });
    if (text === null) return;
    setDone(waiting.length);
    setWaiting([...waiting, new File([text], TYPED)]);
  }
  const box = useRef<HTMLDivElement>(null);
  return (
    <div ref={box}>
      <FileDrop
        label="Manifest file"
        hint={`CSV, text or Excel.${onMany ? " For many jurisdictions, give them all at once, or a ZIP." : ""}`}
        folders={Boolean(onMany)}
        multiple
        onFiles={(files) => {
          setDone(waiting.length);
          const areMany = isGathering || files.length > 1 || /\.zip$/i.test(files[0]?.name ?? "");
          if (onMany && areMany) onMany(files);
          else setWaiting([...waiting, ...files]);
        }}
      />
      <div class="no-print">
        <Lines
          label="Or type or paste the batches"
          hint="One on each line: its name, then its number of ballots, as in Box 1 250."
          value={rows}
          onChange={(typed) => {
            setRows(typed);
            // A review of the rows as they were must not be accepted in their place.
            if (file?.name === TYPED) setDone(done + 1);
          }}
        />
        <Working task={typing} errors />
        {rows.trim() && !file && (
          <>
            <p class="field-error" role="alert" tabIndex={-1} data-unfinished hidden>
              Read these rows first, or empty the box.
            </p>
            <p>
              <Button onClick={readRows}>Read these rows</Button>
            </p>
          </>
        )}
      </div>
      {file && (
        <FileReview
          key={done}
          file={file}
          onDone={(accepted) => {
            if (accepted) onAccept(accepted);
            if (accepted && file.name === TYPED) setRows("");
            setDone(done + 1);
            // The pressed button is about to go, and would take the focus with it.
            box.current?.querySelector("input")?.focus();
          }}
        />
      )}
    </div>
  );
}

function FileReview({ file, onDone }: { file: File; onDone: (accepted: Accepted | null) => void }) {
  const task = useTask("review_manifest");
  const [said, keep] = saidOf<Reading>("manifest", [file], {});
  const [reading, setReading] = useState(said);
  const [readAs, setReadAs] = useState<Reading | null>(null);
  useEffect(() => {
    keep(reading);
    task.run({ file, reading }).then((review) => review && setReadAs(reading));
  }, [file, reading]);
  const review = task.result;
  const summary = review?.summary;
  const manifest = readAs === reading && review?.manifest;
  const rows = summary?.first_rows ?? [];
  const extras = (["tabulator", "container"] as const).filter((role) =>
    rows.some((row) => row[role]),
  );
  const choices = <ReadingChoices review={review} reading={reading} onChange={setReading} />;
  const isEdited = Object.keys(reading).length > 0;
  return (
    <section class="panel review" aria-label={`Review of ${file.name}`}>
      <h2>Check how {file.name} was read</h2>
      {review?.problem && <Notice kind="error">{review.problem}</Notice>}
      {summary && (
        <>
          <p class="total" role="status">
            {count(summary.ballots)} ballots in {plural(summary.batches, "batch", "batches")}
          </p>
          <p>Compare this total with your own count of the paper ballots.</p>
          <Warnings items={summary.warnings} />
          <Facts
            rows={[
              summary.sheet !== null && ["Sheet", summary.sheet],
              ...Object.entries(ROLES).map(
                ([role, label]) =>
                  role in summary.columns &&
                  ([`${label} from`, summary.columns[role]] as [string, string]),
              ),
              summary.unused_columns.length > 0 && [
                "Columns not used",
                summary.unused_columns.join(", "),
              ],
              [FILE_HASH, <Hash key="hash" value={summary.sha256} />],
            ]}
          />
          <Table
            caption="First batches"
            head={["Batch", ...extras.map((role) => ROLES[role]), "#Ballots"]}
            rows={rows.map((row) => [
              row.name,
              ...extras.map((role) => row[role]),
              count(row.size),
            ])}
          />
          <LeftOutRows rows={summary.left_out} />
        </>
      )}
      {review?.field || isEdited
        ? choices
        : review && <Details summary="Change the columns or rows">{choices}</Details>}
      <Working task={task} errors />
      {/* The form shows this instead of submitting, so that no county is left out unnoticed. */}
      <p class="field-error" role="alert" tabIndex={-1} data-unfinished hidden>
        Accept or discard this file first.
      </p>
      <Actions>
        {manifest && (
          <Button kind="primary" onClick={() => onDone({ file, reading, manifest })}>
            Accept this manifest
          </Button>
        )}
        <Button onClick={() => onDone(null)}>Discard this file</Button>
      </Actions>
    </section>
  );
}

interface ChoicesProps {
  review: ManifestReview | null;
  reading: Reading;
  onChange: (reading: Reading) => void;
}

export function ReadingChoices({ review, reading, onChange }: ChoicesProps) {
  const { sheets = [], titles = [], raw_rows: rows, summary } = review ?? {};
  const bind = (key: string) => ({
    value: String(reading[key] ?? ""),
    onChange: (value: string) => onChange({ ...reading, [key]: value }),
  });
  return (
    <>
      {sheets.length > 1 && (
        <Select
          label="Sheet"
          value={String(reading.sheet ?? "")}
          onChange={(sheet) => onChange({ sheet })}
          options={[
            ["", "Choose for me"],
            ...sheets.map((name): Option => [name, name]),
            ["*", "Every manifest sheet, in order"],
          ]}
        />
      )}
      {rows && <FirstRows titles={titles} rows={rows} />}
      <ColumnChoices
        roles={ROLES}
        titles={titles}
        found={summary?.columns}
        reading={reading}
        onChange={(key, value) => bind(key).onChange(value)}
      />
      <div class="row">
        <Field {...bind("skip_rows")} label="Rows to leave out" hint="Such as 7, 20-22." short />
        <Field {...bind("keep_rows")} label="Rows to keep" hint="If mistaken for totals." short />
      </div>
      <Check
        label="Dots separate thousands: 1.234 means 1234"
        checked={Boolean(reading.dots_group_thousands)}
        onChange={(checked) => onChange({ ...reading, dots_group_thousands: checked })}
      />
    </>
  );
}
