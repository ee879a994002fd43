// Officials upload voters by precinct or style, and check the sums before they become counts.

import { useState } from "preact/hooks";
import { kindOf } from "../audit/kinds";
import type { AddedVoters, ContestDefinition } from "../core/calls.generated";
import { download, fileName } from "../core/download";
import { count, plural } from "../core/format";
import { useTask } from "../core/task";
import { Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";
import type { SetupForm } from "./draft";

interface Props {
  form: SetupForm;
  onChange: (changed: ContestDefinition[]) => void;
}

export function CountsUpload({ form, onChange }: Props) {
  const writing = useTask("voters_template");
  const adding = useTask("add_up_voters");
  const [file, setFile] = useState<File | null>(null);
  const [used, setUsed] = useState(0);
  if (!kindOf(form).machine) return null;
  const { definitions } = form;

  async function save(): Promise<void> {
    const text = await writing.run({ definitions });
    if (text) download(fileName(form.title, "voters.csv"), `\ufeff${text}`, "text/csv");
  }
  function read([chosen]: File[]): void {
    if (!chosen) return;
    setUsed(0);
    setFile(chosen);
    adding.clear();
    adding.run({ file: chosen, definitions });
  }
  async function apply(): Promise<void> {
    // The file is added up again, so that a contest edited since the upload keeps its edits.
    const added = file && (await adding.run({ file, definitions }));
    if (!added) return;
    onChange(added.definitions);
    setUsed(added.contests.length);
  }

  const added = adding.result;
  return (
    <Details summary="Count each contest's cards from voters by precinct or style">
      <p class="prose">
        A contest that is on few ballots takes less work if you say how many voters had it. Take the
        voters from the poll books, and each precinct's contests from the notice of election. Take
        neither from the voting system: a count that is too low can confirm a wrong outcome.
      </p>
      <p>
        <Button onClick={save}>Download the template for voters</Button>
      </p>
      <Working task={writing} errors />
      <FileDrop
        label="Voters by precinct or style"
        hint="A row for each, with its voters and an X under each contest that any of them had."
        onFiles={read}
      />
      <Working task={adding} errors />
      {added && (
        <>
          <p class="prose">{added.summary}</p>
          <Warnings items={added.warnings} />
          <Sums added={added} />
          <Warnings items={added.disagreements} title="These counts would be replaced" />
          <p>
            <Button onClick={apply}>Use these counts</Button>
          </p>
          {used > 0 && (
            <Notice kind="success">The counts are in use for {plural(used, "contest")}.</Notice>
          )}
        </>
      )}
    </Details>
  );
}

function Sums({ added }: { added: AddedVoters }) {
  const places = new Map(added.rows.map((each) => [each.row, each]));
  const working = (row: number) => {
    const { place = "", voters = 0 } = places.get(row) ?? {};
    return [String(row), place, count(voters)];
  };
  return (
    <Table
      caption="Sums to check"
      head={["Contest", "#Cards", "Added up from"]}
      rows={added.contests.map(({ name, cards, rows }) => [
        name,
        count(cards),
        <Details key={name} summary={plural(rows.length, "row")}>
          <Table
            caption={`Voters who had ${name}`}
            head={["#Row", "Precinct or style", "#Voters"]}
            rows={rows.map(working)}
          />
        </Details>,
      ])}
    />
  );
}
