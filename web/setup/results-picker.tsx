import { useRef, useState } from "preact/hooks";
import type { Result } from "../core/calls";
import type { ContestForm, ResultsEdit } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { ColumnChoices, FirstRows } from "../widgets/column-choices";
import { FileDrop } from "../widgets/file-drop";
import { Check, Field, Select } from "../widgets/form";
import { Bullets, Notice, Working } from "../widgets/notice";
import { Details, Facts, Hash } from "../widgets/page";
import { blankContest } from "./draft";
import { type Change, ChangeForm, ContestReview, Folded } from "./results-review";

interface Question {
  file?: File;
  by_party: boolean | null;
  reading: Record<string, string | boolean | null>;
  edits: ResultsEdit[];
}

const UNASKED: Question = { by_party: null, reading: {}, edits: [] };
const ROLES = { candidate: "Candidate", votes: "Votes", office: "Contest" };
const MOST_WITHOUT_SEARCH = 10;

export function ResultsPicker({ onPick }: { onPick: (contest: ContestForm) => void }) {
  const task = useTask("review_results");
  const [question, setQuestion] = useState(UNASKED);
  const [review, setReview] = useState<Result<"review_results"> | null>(null);
  const [chosen, setChosen] = useState(0);
  const [search, setSearch] = useState("");
  const [added, setAdded] = useState("");
  const changes = useRef<HTMLDivElement>(null);
  /** A change that is refused leaves the review as it was. */
  async function read(change: Partial<Question>): Promise<boolean> {
    const next = { ...question, ...change };
    const answer = next.file && (await task.run({ ...next, file: next.file }));
    if (!answer) return false;
    setQuestion(next);
    setReview(answer);
    setAdded("");
    return true;
  }
  function readAfresh(change: Partial<Question>): void {
    setQuestion({ ...question, ...change, edits: [] });
    setChosen(0);
    setSearch("");
    read({ ...change, edits: [] });
  }
  async function edit(edits: ResultsEdit[]): Promise<void> {
    // The button that was pressed may be gone, so the focus goes to what it did.
    await read({ edits });
    changes.current?.focus();
  }
  const results = review?.results;
  const matches = [...(results?.contests.entries() ?? [])].filter(([, { name }]) =>
    name.toLowerCase().includes(search.trim().toLowerCase()),
  );
  const [place, contest] = matches.find(([index]) => index === chosen) ?? matches[0] ?? [];
  const change: Change = (action, name, value = "") =>
    edit([...question.edits, { action, name, value, contest: contest?.name ?? "" }]);
  const last = question.edits.filter((made) => made.contest === contest?.name).at(-1);
  const losesEdits = question.edits.length ? "Changing this undoes your changes." : undefined;
  return (
    <>
      <FileDrop
        label="Results file"
        hint="A table or workbook of votes, or your voting system's export, as CSV, Excel, XML or ZIP."
        paste
        onFiles={([file]) => {
          setReview(null);
          readAfresh({ ...UNASKED, file });
        }}
      />
      <Working task={task} errors={!contest} />
      {review?.problem && <Notice kind="error">{review.problem}</Notice>}
      {review && review.titles.length > 0 && (
        <>
          <FirstRows titles={review.titles} rows={review.raw_rows} />
          {losesEdits && <p class="hint">Changing a column undoes your changes.</p>}
          <ColumnChoices
            roles={ROLES}
            titles={review.titles}
            found={results?.columns}
            reading={question.reading}
            onChange={(key, value) =>
              readAfresh({ reading: { ...question.reading, [key]: value } })
            }
          />
        </>
      )}
      {results && (
        <div class="panel">
          <Folded title="Guessed about the file" items={results.guesses} />
          <Folded title="Take care with this file" items={results.warnings} />
          {results.can_split_by_party && (
            <Check
              label="This is a primary: each party has its own contest"
              hint={losesEdits}
              checked={question.by_party ?? results.by_party}
              onChange={(byParty) => readAfresh({ by_party: byParty })}
            />
          )}
          {results.contests.length > MOST_WITHOUT_SEARCH && (
            // biome-ignore lint/a11y/noStaticElementInteractions: Enter must not submit the step's own form
            <div onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}>
              <Field
                label="Find a contest"
                hint={`Showing ${count(matches.length)} of ${plural(results.contests.length, "contest")}.`}
                value={search}
                onChange={setSearch}
              />
            </div>
          )}
          {contest && (
            <>
              <Select
                label="Contest in the file"
                value={String(place)}
                options={matches.map(([index, { name }]) => [
                  String(index),
                  name || "Unnamed contest",
                ])}
                onChange={(value) => setChosen(Number(value))}
              />
              {contest.problem && <Notice kind="error">{contest.problem}</Notice>}
              <ContestReview contest={contest} leftOut={results.left_out} change={change} />
              <Details summary="Change what was read">
                <ChangeForm key={contest.name} contest={contest} change={change} />
                <Check
                  label="Read every empty count as 0"
                  hint="This applies to the whole file."
                  checked={question.reading.blank_as_zero === true}
                  onChange={(isZero) =>
                    read({ reading: { ...question.reading, blank_as_zero: isZero || null } })
                  }
                />
              </Details>
              <div ref={changes} tabIndex={-1}>
                {task.error && <Notice kind="error">{task.error.message}</Notice>}
                {last && (
                  <Notice kind="info" title="Your changes">
                    <Bullets items={contest.changes} />
                    <Button onClick={() => edit(question.edits.filter((made) => made !== last))}>
                      Undo the last change
                    </Button>
                  </Notice>
                )}
              </div>
              <Facts
                rows={[
                  ["Read as", results.layout],
                  Object.keys(results.columns).length > 0 && [
                    "Columns used",
                    Object.values(results.columns).join(", "),
                  ],
                  ["SHA-256", <Hash key="hash" value={results.sha256} />],
                ]}
              />
              <Actions>
                <Button
                  kind="primary"
                  disabled={Boolean(contest.problem || task.progress)}
                  onClick={() => {
                    const candidates = contest.candidates.map(({ name, votes }) => ({
                      name,
                      votes: count(votes),
                    }));
                    const winners = String(contest.seats ?? 1);
                    onPick({ ...blankContest(), name: contest.name, winners, candidates });
                    setAdded(
                      `Added below. You will check it against the ballot. (${contest.name})`,
                    );
                  }}
                >
                  Use this contest
                </Button>
                <span role="status">{added}</span>
              </Actions>
            </>
          )}
        </div>
      )}
    </>
  );
}
