// The voting system's files, and the contests ticked in them.
import { useState } from "preact/hooks";
import type { ChosenContest, FoundContest, MachineFiles } from "../core/calls.generated";
import { background } from "../core/engine";
import { plural, replaced, without } from "../core/format";
import { useTask } from "../core/task";
import { Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { binder, Check, Field, Group } from "../widgets/form";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";
import { WhatItTakes, WhereHeld } from "./contest-rules";
import { draft, jurisdictionsOf, type SetupForm, unreconciled } from "./draft";
import { StepFrame } from "./step-frame";

const BY_BATCH = {
  label: "Totals by batch",
  hint: "A row for each batch and a column for each choice. One file, one for each jurisdiction, or a ZIP.",
  list: "list_batch_contests",
  reconcile: "reconcile_batches",
} as const;
const BY_BALLOT = {
  label: "Cast vote records",
  hint: "As Dominion, ES&S, Hart or Clear Ballot exports them, or in NIST's format.",
  list: "list_card_contests",
  reconcile: "reconcile_cards",
} as const;

/** Reading takes time, in which the draft may move on. */
const amend = (change: Partial<SetupForm>) => draft.form && draft.set({ ...draft.form, ...change });

export function ExportStep({ form }: { form: SetupForm }) {
  const kind = form.kind === "batch" ? BY_BATCH : BY_BALLOT;
  const listing = useTask(kind.list, background);
  const reconciling = useTask(kind.reconcile, background);
  const [lacksFiles, setLacksFiles] = useState(false);
  const { manifests, found, chosen } = form;

  async function read(files: File[]): Promise<void> {
    draft.exported = files;
    setLacksFiles(false);
    reconciling.clear();
    listing.clear();
    amend({ ...unreconciled(), found: null });
    const listed = files.length > 0 && (await listing.run({ files, manifests }));
    if (!listed) return;
    const usable = listed.contests.filter(({ problem }) => !problem);
    // Other files can put a contest in other jurisdictions.
    const kept = chosen.flatMap((contest) =>
      usable
        .filter(({ name }) => name === contest.found)
        .map(({ jurisdictions = contest.jurisdictions }) => ({ ...contest, jurisdictions })),
    );
    amend({ found: listed, chosen: usable.length === 1 && !kept.length ? usable.map(tick) : kept });
  }

  async function reconcile(): Promise<boolean> {
    if (form.comparison) return true;
    const files = draft.exported;
    if (files.length && !found) {
      // The reading was cancelled, or is still going on.
      if (!listing.progress) await read(files);
      return false;
    }
    setLacksFiles(!files.length);
    if (!files.length) scrollTo(0, 0);
    const result = files.length > 0 && (await reconciling.run({ files, manifests, chosen }));
    if (!result) return false;
    const { contests, comparison, unlisted, ...reconciliation } = result;
    amend({ contests, comparison, unlisted, reconciliation });
    return true;
  }

  function choose(changed: ChosenContest[]): void {
    if (reconciling.progress) reconciling.cancel();
    amend({ ...unreconciled(), chosen: changed });
  }

  const others = (added: File[]) =>
    draft.exported.filter((file) => !added.some(({ name }) => name === file.name));
  return (
    <StepFrame form={form} step="export" task={reconciling} check={reconcile}>
      {lacksFiles && (
        <Notice kind="error">
          {found
            ? "Choose the same files again. The page keeps your answers, but not the files."
            : "Add the voting system's files."}
        </Notice>
      )}
      <FileDrop
        label={kind.label}
        hint={kind.hint}
        folders
        onFiles={(added) => read([...others(added), ...added])}
      />
      {draft.exported.length > 0 && (
        <p>
          <Button onClick={() => read([])}>
            Remove{" "}
            {draft.exported.length > 1
              ? `these ${draft.exported.length} files`
              : draft.exported[0]?.name}
          </Button>
        </p>
      )}
      <Working task={listing} errors />
      {found && (
        <>
          <HowRead found={found} />
          <Group label="Contests to audit" name="contests">
            {found.contests.map((contest) => (
              <ContestChoice
                key={contest.name}
                contest={contest}
                chosen={chosen}
                jurisdictions={jurisdictionsOf(form)}
                onChange={choose}
              />
            ))}
          </Group>
        </>
      )}
    </StepFrame>
  );
}

function HowRead({ found }: { found: MachineFiles }) {
  const { columns_left_out: columns, rows_left_out: rows } = found;
  return (
    <>
      <p role="status">Read {found.description}.</p>
      <Warnings items={found.warnings} />
      {columns.length > 0 && <p>Columns left out, as not being choices: {columns.join("; ")}.</p>}
      {rows.length > 0 && (
        <Details summary={`${plural(rows.length, "row")} left out, and why`}>
          <Table
            caption="Rows left out"
            head={["File", "#Row", "Why", "What it holds"]}
            rows={rows}
          />
        </Details>
      )}
    </>
  );
}

function tick({ name, winners, votes_allowed, jurisdictions }: FoundContest): ChosenContest {
  const allowed = String(votes_allowed ?? "");
  return { found: name, name, winners: String(winners), votes_allowed: allowed, jurisdictions };
}

interface ChoiceProps {
  contest: FoundContest;
  chosen: ChosenContest[];
  jurisdictions: string[];
  onChange: (chosen: ChosenContest[]) => void;
}

function ContestChoice({ contest, chosen, jurisdictions, onChange }: ChoiceProps) {
  const title = contest.name || "Unnamed contest";
  if (contest.problem) {
    return (
      <p class="hint">
        <strong>{title}</strong> cannot be audited. {contest.problem}
      </p>
    );
  }
  const index = chosen.findIndex(({ found }) => found === contest.name);
  const ticked = chosen[index];
  const change = (changed: ChosenContest) => onChange(replaced(chosen, index, changed));
  const prefix = `contests.${index}.`;
  const bind = ticked && binder(ticked, change, prefix);
  const choices = contest.candidates.map(({ name }) => name);
  return (
    <>
      <Check
        label={title}
        checked={Boolean(ticked)}
        onChange={(on) => onChange(on ? [...chosen, tick(contest)] : without(chosen, index))}
      />
      {bind && (
        <Group label={`Details of ${title}`} boxed>
          {!contest.name && <Field {...bind("name")} label="Contest name" />}
          <Warnings items={contest.warnings} />
          <Table
            caption="Votes read"
            head={["Choice", "#Votes"]}
            rows={contest.candidates.map(({ name, votes }) => [name, votes])}
          />
          <div class="row">
            <Field {...bind("winners")} label="Number of winners" hint="Seats to fill." numeric />
            {contest.votes_allowed === null && (
              <Field
                {...bind("votes_allowed")}
                label="Marks allowed"
                hint="Empty if one per seat."
                numeric
              />
            )}
          </div>
          <WhatItTakes
            prefix={prefix}
            needs={ticked.needs ?? ""}
            choices={choices}
            first={Math.max(0, choices.indexOf(ticked.first ?? ""))}
            onChange={(needs, first) => change({ ...ticked, needs, first: choices[first] })}
          />
          <WhereHeld
            prefix={prefix}
            contest={title}
            all={jurisdictions}
            held={ticked.jurisdictions ?? []}
            onChange={(held) => change({ ...ticked, jurisdictions: held })}
          />
        </Group>
      )}
    </>
  );
}
