import { useState } from "preact/hooks";
import { count } from "../core/format";
import { useTask } from "../core/task";
import type { LeftOut } from "../core/types";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Check, Select } from "../widgets/form";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Facts, Hash } from "../widgets/page";
import { LeftOutRows, Table } from "../widgets/table";
import { blankContest, type ContestForm } from "./draft";

interface Results {
  sha256: string;
  columns: Record<string, string>;
  by_party: boolean;
  left_out: LeftOut[];
  warnings: string[];
  contests: {
    name: string;
    candidates: { name: string; votes: number }[];
    total: number;
    left_out: LeftOut[];
    warnings: string[];
    problem: string | null;
  }[];
}

export function ResultsPicker({ onPick }: { onPick: (contest: ContestForm) => void }) {
  const reading = useTask<Results>();
  const [file, setFile] = useState<File>();
  const [chosen, setChosen] = useState(0);
  const [added, setAdded] = useState("");
  function read(source: File | undefined, byParty: boolean | null): void {
    setFile(source);
    setChosen(0);
    reading.run("review_results", { file: source, by_party: byParty });
  }
  const results = reading.result;
  const contest = results?.contests[chosen];
  return (
    <>
      <FileDrop
        label="Results file"
        hint="A table of candidates and votes, or an OpenElections file."
        paste
        onFiles={([source]) => read(source, null)}
      />
      <Working task={reading} errors />
      {results && contest && (
        <div class="panel">
          {"party" in results.columns && (
            <Check
              label="This is a primary: each party has its own contest"
              checked={results.by_party}
              onChange={(byParty) => read(file, byParty)}
            />
          )}
          <Select
            label="Contest in the file"
            value={String(chosen)}
            options={results.contests.map(({ name }, index) => [
              String(index),
              name || "Unnamed contest",
            ])}
            onChange={(value) => setChosen(Number(value))}
          />
          {contest.problem && <Notice kind="error">{contest.problem}</Notice>}
          <Warnings items={[...results.warnings, ...contest.warnings]} />
          <Table
            caption="Votes read"
            head={["Choice", "#Votes"]}
            rows={contest.candidates.map(({ name, votes }) => [name, count(votes)])}
          />
          <Facts
            rows={[
              ["Total votes", count(contest.total)],
              ["Columns used", Object.values(results.columns).join(", ")],
              ["SHA-256", <Hash key="hash" value={results.sha256} />],
            ]}
          />
          <LeftOutRows rows={[...results.left_out, ...contest.left_out]} />
          <Actions>
            <Button
              kind="primary"
              disabled={Boolean(contest.problem)}
              onClick={() => {
                const candidates = contest.candidates.map(({ name, votes }) => ({
                  name,
                  votes: count(votes),
                }));
                onPick({ ...blankContest(), name: contest.name, candidates });
                setAdded(`Added below. Check its number of winners. (${contest.name})`);
              }}
            >
              Use this contest
            </Button>
            <span role="status">{added}</span>
          </Actions>
        </div>
      )}
    </>
  );
}
