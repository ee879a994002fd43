import { kindOf } from "../audit/kinds";
import type { ContestForm } from "../core/calls.generated";
import { replaced, without } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Group } from "../widgets/form";
import { Details } from "../widgets/page";
import { ReachesBeyond, SeatsAndMarks, toFront, WhatItTakes } from "./contest-rules";
import { blankContest, type DraftContest, type SetupForm } from "./draft";
import { KindQuestion } from "./kind-question";
import { ResultsPicker } from "./results-picker";

export interface StepProps {
  form: SetupForm;
  onChange: (form: SetupForm) => void;
  /** Why the page chose an answer in this step. */
  proposal?: string;
}

export function ContestsStep({ form, onChange }: StepProps) {
  return (
    <>
      <KindQuestion form={form} onChange={onChange} />
      {!kindOf(form).machine ? (
        <TypedContests form={form} onChange={onChange} />
      ) : (
        <p>You will add the manifests next, and then pick the contests from the export.</p>
      )}
      <Field
        {...binder(form, onChange)("title")}
        label="Name for this audit (optional)"
        hint="Such as the county and the election. It heads the printed report."
      />
    </>
  );
}

function TypedContests({ form, onChange }: StepProps) {
  const setContests = (contests: DraftContest[]) => onChange({ ...form, contests });
  const isFilled = (contest: ContestForm) =>
    contest.name || contest.candidates.some(({ name }) => name);
  return (
    <>
      <Details summary="Fill this in from a results file">
        <ResultsPicker
          onPick={(contest) =>
            setContests([...form.contests.filter(isFilled), { ...contest, proposed: true }])
          }
        />
      </Details>
      {form.contests.map((contest, index) => (
        <Group key={index} label={`Contest ${index + 1}`} boxed>
          <ContestFields
            contest={contest}
            index={index}
            onChange={(changed) => setContests(replaced(form.contests, index, changed))}
          />
          <ReachesBeyond
            partial={Boolean(contest.partial)}
            onChange={(partial) =>
              setContests(replaced(form.contests, index, { ...contest, partial }))
            }
          />
          {form.contests.length > 1 && (
            <Button onClick={() => setContests(without(form.contests, index))}>
              Remove contest {index + 1}
            </Button>
          )}
        </Group>
      ))}
      <Actions>
        <Button onClick={() => setContests([...form.contests, blankContest()])}>
          Add another contest
        </Button>
      </Actions>
    </>
  );
}

interface ContestProps {
  contest: ContestForm;
  index: number;
  onChange: (contest: ContestForm) => void;
}

export function ContestFields({ contest, index, onChange }: ContestProps) {
  const prefix = `contests.${index}.`;
  const bind = binder(contest, onChange, prefix);
  const { candidates } = contest;
  const setCandidates = (changed: typeof candidates) =>
    onChange({ ...contest, candidates: changed });
  return (
    <>
      <Field {...bind("name")} label="Contest name" />
      <Group
        label="Choices and their reported votes"
        name={`${prefix}candidates`}
        hint="List every candidate, with write-ins that were counted. For a measure, list Yes and No."
      >
        {candidates.map((candidate, row) => {
          const change = (changed: typeof candidate) =>
            setCandidates(replaced(candidates, row, changed));
          const bindRow = binder(candidate, change, `${prefix}candidates.${row}.`);
          return (
            <div class="row" key={row}>
              <Field {...bindRow("name")} label={`Choice ${row + 1}`} />
              <Field {...bindRow("votes")} label={`Votes for choice ${row + 1}`} numeric />
              {candidates.length > 2 && (
                <Button
                  label={`Remove choice ${row + 1}`}
                  onClick={() => setCandidates(without(candidates, row))}
                >
                  Remove
                </Button>
              )}
            </div>
          );
        })}
        <Button onClick={() => setCandidates([...candidates, { name: "", votes: "" }])}>
          Add a choice
        </Button>
      </Group>
      <SeatsAndMarks bind={bind} />
      <WhatItTakes
        prefix={prefix}
        needs={contest.needs ?? ""}
        choices={candidates.map(({ name }) => name)}
        onChange={(needs, first) =>
          onChange({ ...contest, needs, candidates: toFront(candidates, first) })
        }
      />
    </>
  );
}
