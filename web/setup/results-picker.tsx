import { useState } from "preact/hooks";
import type { ContestForm } from "../core/calls.generated";
import { count } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { ColumnChoices, FirstRows } from "../widgets/column-choices";
import { FileDrop } from "../widgets/file-drop";
import { Check, Select } from "../widgets/form";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Facts, Hash } from "../widgets/page";
import { LeftOutRows, Table } from "../widgets/table";
import { blankContest } from "./draft";

interface Question {
  file?: File;
  by_party: boolean | null;
  reading: Record<string, string>;
}

const ROLES = { candidate: "Candidate", votes: "Votes", office: "Contest" };

export function ResultsPicker({ onPick }: { onPick: (contest: ContestForm) => void }) {
  const task = useTask("review_results");
  const [question, setQuestion] = useState<Question>({ by_party: null, reading: {} });
  const [chosen, setChosen] = useState(0);
  const [added, setAdded] = useState("");
  function read(change: Partial<Question>): void {
    const next = { ...question, ...change };
    setQuestion(next);
    setChosen(0);
    if (next.file) task.run({ ...next, file: next.file });
  }
  const review = task.result;
  const results = review?.results;
  const contest = results?.contests[chosen];
  return (
    <>
      <FileDrop
        label="Results file"
        hint="A table of candidates and votes, or an OpenElections file."
        paste
        onFiles={([file]) => read({ file, by_party: null, reading: {} })}
      />
      <Working task={task} errors />
      {review?.problem && <Notice kind="error">{review.problem}</Notice>}
      {review && (
        <>
          <FirstRows titles={review.titles} rows={review.raw_rows} />
          <ColumnChoices
            roles={ROLES}
            titles={review.titles}
            found={results?.columns}
            reading={question.reading}
            onChange={(key, value) => read({ reading: { ...question.reading, [key]: value } })}
          />
        </>
      )}
      {results && contest && (
        <div class="panel">
          {"party" in results.columns && (
            <Check
              label="This is a primary: each party has its own contest"
              checked={results.by_party}
              onChange={(byParty) => read({ by_party: byParty })}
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
