import { useRef, useState } from "preact/hooks";
import type { Lack, UploadedManifest } from "../core/calls.generated";
import { Refusal } from "../core/engine";
import { useKept } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { binder, Field, Form } from "../widgets/form";
import { Bullets, Notice, Warnings, Working } from "../widgets/notice";
import { Details, Title } from "../widgets/page";
import { Audits } from "./audits";
import { type Added, added } from "./drops";
import { GivenFiles, NamedManifests } from "./inputs";
import { VerifyTabs } from "./tabs";
import { useVerification } from "./use-verification";

const BLANK = {
  files: [] as File[],
  manifests: [] as UploadedManifest[],
  seed: "",
  fingerprint: "",
  ballots: "",
};
const TYPED = [
  [
    "seed",
    "Published seed",
    "The dice rolls, exactly as entered: spaces count. If each round had its own, put one space between them.",
  ],
  ["fingerprint", "Published fingerprint", "For a Tallycheck record."],
  ["ballots", "Number of ballots", "For a ballot list with no manifest."],
] as const;

export function VerifyPage() {
  const [published, keep] = useKept<Partial<typeof BLANK>>("verify", "published", {});
  const [given, setGiven] = useState({ ...BLANK, ...published });
  // Kept while the answer that asked for them is gone, so that a field stays under the cursor.
  const [wanted, setWanted] = useState<string[]>(
    TYPED.map(([key]) => key).filter((key) => published[key]),
  );
  const [lacking, setLacking] = useState<Refusal | null>(null);
  const [drop, setDrop] = useState<Added | null>(null);
  const [isAltered, setAltered] = useState(false);
  const inputs = useRef<HTMLHeadingElement>(null);
  const { task, isExample, clear, ask, verify, tryExample } = useVerification();
  const answer = task.result;

  // An answer must never stand beside inputs other than its own.
  function change(changed: typeof BLANK): void {
    setGiven(changed);
    keep(Object.fromEntries(TYPED.map(([key]) => [key, changed[key]])));
    setLacking(null);
    setDrop(null);
    clear();
  }
  async function check({ files, manifests, seed, fingerprint, ballots } = given): Promise<void> {
    if (!files.length) return setLacking(new Refusal("Choose the audit's files first."));
    const typed = {
      seed: seed || null,
      fingerprint: fingerprint || null,
      ballots: ballots || null,
    };
    const found = await verify({ files, manifests, ...typed });
    if (found) setWanted((old) => [...old, ...found.missing.map(({ field }) => field)]);
  }
  function setFiles(files: File[]): void {
    change({ ...given, files });
    if (files.length) check({ ...given, files });
  }
  function add(files: File[]): void {
    const audits = isExample ? undefined : task.error ? [] : answer?.audits;
    const after = added(given.files, files, audits);
    setFiles(after.files);
    setDrop(after);
  }
  function startAgain(): void {
    change(BLANK);
    setWanted([]);
    inputs.current?.focus();
  }
  function showExample(altered: boolean): void {
    setLacking(null);
    setAltered(altered);
    tryExample(altered);
  }

  const bind = binder(given, change);
  const fields = (asked: boolean) =>
    TYPED.filter(([key]) => wanted.includes(key) === asked).map(([key, label, hint]) => (
      <Field key={key} {...bind(key)} label={label} hint={hint} numeric={key === "ballots"} code />
    ));
  const filled = TYPED.filter(([key]) => given[key] && !wanted.includes(key)).length;
  const isBlank = !given.files.length && !given.manifests.length && !filled;
  const inUse = (total: number) => (total ? ` (${total} given)` : "");
  return (
    <div class="verify">
      <Title>Verify an audit</Title>
      <VerifyTabs current="verify" />
      {answer && isExample && (
        <Notice kind="info" title="A made-up example">
          No real election is behind it. {isAltered && "In this twin, a figure has been altered. "}
          <span class="no-print">
            <Button kind="link" onClick={() => showExample(!isAltered)}>
              {isAltered
                ? "Go back to the honest one"
                : "See what happens when a figure is altered"}
            </Button>
          </span>
        </Notice>
      )}
      {answer && (
        <Audits answer={answer} ask={ask}>
          {({ missing }) =>
            !isExample && <Missing lacks={missing} onAdd={() => inputs.current?.focus()} />
          }
        </Audits>
      )}
      <div class="prose no-print">
        <h2 ref={inputs} tabIndex={-1}>
          {given.files.length ? "What you gave" : "Give what was published"}
        </h2>
        <Form error={lacking ?? task.error} onSubmit={check}>
          <FileDrop
            label="The audit's files"
            hint="A Tallycheck record, an Arlo report, Colorado's audit files or a ballot list, with any manifests and totals. ZIPs can stay zipped."
            folders
            paste
            onFiles={add}
          />
          <Working task={task} />
          <Warnings
            title="Replaced by a new file of the same name"
            items={drop?.replaced.slice(0, 5) ?? []}
          />
          {drop?.folder && (
            <Notice kind="info" title="Both were kept">
              <p>
                The new files have names that you gave before. They may be another audit's, so they
                are listed under “{drop.folder}”.
              </p>
              <Button kind="link" onClick={() => setFiles(drop.ifReplaced)}>
                Replace the earlier files instead
              </Button>
            </Notice>
          )}
          <GivenFiles items={given.files} onChange={setFiles} />
          {fields(true)}
          {fields(false).length > 0 && (
            <Details summary={`Check against a published seed or other figure${inUse(filled)}`}>
              {fields(false)}
            </Details>
          )}
          <Details
            summary={`Choose a manifest's columns or jurisdiction${inUse(given.manifests.length)}`}
          >
            <NamedManifests
              items={given.manifests}
              onChange={(manifests) => change({ ...given, manifests })}
            />
          </Details>
          <Actions>
            <Button>Verify</Button>
            {!isBlank && <Button onClick={startAgain}>Clear everything</Button>}
          </Actions>
        </Form>
        {isBlank && (
          <>
            <h2>No files to hand?</h2>
            <p>Try a made-up audit, then its twin, in which a figure has been altered.</p>
            <Actions>
              <Button onClick={() => showExample(false)}>Try the example</Button>
              <Button onClick={() => showExample(true)}>Try its altered twin</Button>
            </Actions>
          </>
        )}
      </div>
    </div>
  );
}

function Missing({ lacks, onAdd }: { lacks: Lack[]; onAdd: () => void }) {
  const lines = lacks.map(({ what, would_check }) => `Add ${what}, to check ${would_check}.`);
  const rest = lines.splice(5);
  return (
    <>
      {lines.length > 0 && (
        <Notice kind="info" title="More can be checked">
          <Bullets items={lines} />
          {rest.length > 0 && (
            <Details summary={`${rest.length} more`}>
              <Bullets items={rest} />
            </Details>
          )}
        </Notice>
      )}
      <p class="no-print">
        <Button kind="link" onClick={onAdd}>
          {lines.length ? "Add what is missing" : "Add or change files"}
        </Button>
      </p>
    </>
  );
}
