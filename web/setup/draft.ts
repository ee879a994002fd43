// The set-up form as typed. It is kept in the browser until the audit is created.
import type {
  ChosenContest,
  ContestForm,
  MachineFiles,
  Reconciled,
  StoredManifest,
} from "../core/calls.generated";
import { Observable } from "../core/observable";
import { readNote, writeNote } from "../storage/database";

export function blankContest(): ContestForm {
  const candidates = [1, 2].map(() => ({ name: "", votes: "" }));
  return { name: "", winners: "1", votes_allowed: "", needs: "", jurisdictions: [], candidates };
}

/** The comparison is in the manifests' order, so any change to them or the files undoes it. */
export function unreconciled() {
  return {
    comparison: null as object | null,
    unlisted: 0,
    reconciliation: null as Pick<Reconciled, "summary" | "differences" | "warnings"> | null,
    official: null as string[][] | null,
  };
}

export function blankMachine() {
  return { found: null as MachineFiles | null, chosen: [] as ChosenContest[], ...unreconciled() };
}

export function blankForm() {
  return {
    kind: "polling",
    ...blankMachine(),
    title: "",
    contests: [blankContest()],
    source: "manifest",
    manifests: [] as StoredManifest[],
    /** False from a change to the manifests until the core has put them in order. */
    ordered: true,
    cast: "",
    ballots: "",
    drawn: "",
    risk: "5%",
    work: "ballots",
    method: "",
    replacement: true,
    prior: "reported",
    chance: "90%",
    first_round: "",
    planned_round: "",
    rule: "chance",
    seeds: "one",
    factor: "1.5",
    blind: false,
  };
}

export type SetupForm = ReturnType<typeof blankForm>;

/** A batch that names its own jurisdiction keeps it, so one manifest can hold several. */
export const jurisdictionsOf = (form: SetupForm) => [
  ...new Set(
    form.manifests.flatMap(({ jurisdiction, batches }) =>
      batches.map((batch) => batch.jurisdiction ?? jurisdiction.trim()),
    ),
  ),
];

export const heldEverywhere = (form: SetupForm): ContestForm[] =>
  form.contests.map((contest) => ({ ...contest, jurisdictions: [] }));

const SAVE_PAUSE_MS = 200;

class Draft extends Observable {
  form: SetupForm | null = null;
  /** The voting system's files, which can be too large to keep. */
  exported: File[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  async load(): Promise<void> {
    const stored = this.form ?? (await readNote<SetupForm>("draft"));
    this.form ??= { ...blankForm(), ...stored };
    this.changed();
  }

  set = (form: SetupForm): void => {
    this.form = form;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => writeNote("draft", form), SAVE_PAUSE_MS);
    this.changed();
  };
}

export const draft = new Draft();
