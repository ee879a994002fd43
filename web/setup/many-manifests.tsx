// Many manifests, accepted together. Only the files that need attention are shown one by one.
import { useEffect, useState } from "preact/hooks";
import type { FileAnswers, ReviewedFile, StoredManifest } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { useTask } from "../core/task";
import { saidOf } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { Check, Field } from "../widgets/form";
import { type Reading, ReadingChoices } from "../widgets/manifest-upload";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";

const TYPING_PAUSE_MS = 200;

export const ballotsIn = (manifests: StoredManifest[]) =>
  manifests.flatMap(({ batches }) => batches).reduce((sum, { size }) => sum + size, 0);

type Answers = Record<string, FileAnswers>;

interface Props {
  files: File[];
  onDone: (accepted: StoredManifest[]) => void;
}

export function ManyManifests({ files, onDone }: Props) {
  const task = useTask("review_manifests");
  const [said, keep] = saidOf<Answers>("manifests", files, {});
  const [answers, setAnswers] = useState(said);
  const [readAs, setReadAs] = useState<[File[], Answers] | null>(null);
  useEffect(() => {
    keep(answers);
    const read = async () => (await task.run({ files, answers })) && setReadAs([files, answers]);
    const timer = setTimeout(read, readAs ? TYPING_PAUSE_MS : 0);
    return () => clearTimeout(timer);
  }, [files, answers]);
  const answer = (rows: ReviewedFile[], change: FileAnswers) =>
    setAnswers({
      ...answers,
      ...Object.fromEntries(rows.map(({ path }) => [path, { ...answers[path], ...change }])),
    });
  const { manifests = [], attention = [], copies = [] } = task.result ?? {};
  const faulty = attention.filter(({ problem }) => problem);
  const isCurrent = readAs?.[0] === files && readAs[1] === answers;
  return (
    <section class="panel review" aria-label="Review of the manifests">
      <h2>Check how the manifests were read</h2>
      {task.result && (
        <>
          <p class="total" role="status">
            {count(ballotsIn(manifests))} ballots in {plural(manifests.length, "manifest")}
          </p>
          <p>Compare this total with the jurisdictions' own counts of their paper ballots.</p>
          <Warnings items={copies} />
          {faulty.length > 0 && (
            <Notice kind="warning" title={`Mend or leave out ${plural(faulty.length, "file")}`}>
              The manifests are accepted together, so that none is missed.
            </Notice>
          )}
          {!attention.length && <p>No file needs attention.</p>}
          {attention.map((row) => (
            <Attention
              key={row.path}
              row={row}
              answers={answers[row.path] ?? {}}
              onChange={(change) => answer([row], change)}
            />
          ))}
          <Details summary="Each jurisdiction's total">
            <Table
              caption="Manifests read"
              head={["Jurisdiction", "#Batches", "#Ballots"]}
              rows={manifests.map((manifest) => [
                manifest.jurisdiction,
                count(manifest.batches.length),
                count(ballotsIn([manifest])),
              ])}
              closing={<strong>{count(ballotsIn(manifests))} ballots in all</strong>}
            />
          </Details>
        </>
      )}
      <Working task={task} errors />
      <p class="field-error" role="alert" tabIndex={-1} data-unfinished hidden>
        Accept or discard these files first.
      </p>
      <Actions>
        {isCurrent && !faulty.length && manifests.length > 0 && (
          <Button kind="primary" onClick={() => onDone(manifests)}>
            Accept these manifests
          </Button>
        )}
        {faulty.length > 1 && (
          <Button onClick={() => answer(faulty, { dropped: true })}>
            Leave out the {faulty.length} files with problems
          </Button>
        )}
        <Button onClick={() => onDone([])}>Discard these files</Button>
      </Actions>
    </section>
  );
}

interface AttentionProps {
  row: ReviewedFile;
  answers: FileAnswers;
  onChange: (change: FileAnswers) => void;
}

function Attention({ row, answers, onChange }: AttentionProps) {
  const { path, problem, notes, manifest, review } = row;
  return (
    <fieldset class="panel attention">
      <legend>{path}</legend>
      {problem && <p class="field-error">{problem}</p>}
      {manifest && <p>{plural(ballotsIn([manifest]), "ballot")}.</p>}
      <Warnings items={notes} />
      {manifest && (
        <Field
          label="Jurisdiction"
          value={answers.jurisdiction ?? manifest.jurisdiction}
          onChange={(jurisdiction) => onChange({ jurisdiction })}
        />
      )}
      {review.sheets.length > 0 && (
        <Details summary="Change the columns or rows">
          <ReadingChoices
            review={review}
            reading={(answers.reading ?? {}) as Reading}
            onChange={(reading) => onChange({ reading })}
          />
        </Details>
      )}
      <Check
        label="Leave this file out"
        checked={Boolean(answers.dropped)}
        onChange={(dropped) => onChange({ dropped })}
      />
    </fieldset>
  );
}
