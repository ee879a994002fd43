// The set-up form as typed. It is kept in the browser until the audit is created.
import type {
  ContestDefinition,
  ContestForm,
  Equipment,
  LeftOutContest,
  MachineFiles,
  Reconciled,
  StoredManifest,
} from "../core/calls.generated";
import { Observable } from "../core/observable";
import { readNote, writeNote } from "../storage/database";

/** `proposed` marks one that came from a file, and so must be checked against the ballot. */
export type DraftContest = ContestForm & { proposed?: boolean };

const NO_BATCH_RULES = { each_jurisdiction: false, named_batches: "", combined_batches: "" };

// Each step is checked with the later ones filled in by answers that cannot be at fault.
export const ANY_METHOD = { risk: "5%", work: "ballots", method: "", ...NO_BATCH_RULES };

export function blankContest(): DraftContest {
  const candidates = [1, 2].map(() => ({ name: "", votes: "" }));
  return { name: "", winners: "1", votes_allowed: "", needs: "", jurisdictions: [], candidates };
}

/** The comparison is in the manifests' order, so any change to them or the files undoes it. */
export function unreconciled() {
  return {
    comparison: null as object | null,
    unlisted: 0,
    reconciliation: null as Omit<Reconciled, "contests" | "comparison" | "unlisted"> | null,
    official: null as string[][] | null,
  };
}

export function blankMachine() {
  return {
    found: null as MachineFiles | null,
    obstacles: [] as LeftOutContest[],
    ticked: [] as string[],
    /** By the officials, so that reading the files again does not tick them. */
    unticked: [] as string[],
    ...unreconciled(),
  };
}

export function blankForm() {
  return {
    /** The audit that this set-up edits. */
    replaces: null as { id: string; title: string } | null,
    /** The audit that the form last made, until the form is next changed. */
    created: "",
    kind: "polling",
    /** Whether a batch comparison's totals are added up from cast vote records. */
    summed: false,
    ...blankMachine(),
    /** The officials' answers, which outlast any change of files. */
    definitions: [] as ContestDefinition[],
    pooling: { unordered: [] as number[], rare_styles: false },
    /** The batches as they were numbered when `pooling` was answered. */
    equipment: null as Equipment | null,
    /** False from a change to the manifests or the export until `equipment` follows it. */
    surveyed: false,
    vouched: "",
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
    /** `work` follows the proposal until it differs from this. */
    proposed_work: "ballots",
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
    ...NO_BATCH_RULES,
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

export const heldEverywhere = (form: SetupForm): DraftContest[] =>
  form.contests.map((contest) => ({ ...contest, jurisdictions: [] }));

/** For the steps that come before a contest can be left out or counted by hand. */
export const allSampled = (contests: DraftContest[]): DraftContest[] =>
  contests.map((contest) => ({ ...contest, by_hand: false, left_out: false }));

const comparisonIds = new WeakMap<object, string>();

/** A comparison is many megabytes and never changes, so an id can stand for it. */
export function comparisonId(comparison: object | null): string {
  if (!comparison) return "";
  const id = comparisonIds.get(comparison) ?? crypto.getRandomValues(new Uint32Array(2)).join("-");
  comparisonIds.set(comparison, id);
  return id;
}

type OlderChoice = Pick<ContestDefinition, "found" | "name" | "winners" | "votes_allowed"> & {
  needs?: string;
  first?: string;
};

/** Version 2 kept its answers in `chosen`. Their places are dropped, since files ticked them. */
function upToDate({ chosen, ...form }: SetupForm & { chosen?: OlderChoice[] }): SetupForm {
  if (!chosen?.length) return form;
  const definitions = chosen.map(({ first, needs = "", ...answers }) => {
    const { candidates = [] } = form.found?.contests.find((c) => c.name === answers.found) ?? {};
    const choices = candidates.map(({ name }) => name);
    choices.sort((a, b) => Number(b === first) - Number(a === first));
    return { ...answers, choices, needs, jurisdictions: [], partial: false };
  });
  return { ...form, ...unreconciled(), definitions, ticked: chosen.map(({ found }) => found) };
}

export interface KeptFile {
  name: string;
  bytes: ArrayBuffer;
}

const SAVE_PAUSE_MS = 200;

class Draft extends Observable {
  form: SetupForm | null = null;
  /** The voting system's files, which can be too large to keep. They outlast a change of kind. */
  private files = { records: [] as File[], batches: [] as File[] };
  /** Totals for the batches that have no records. These are small, and are kept. */
  totals: KeptFile[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  private savedId: string | null = null;

  async load(): Promise<void> {
    const stored = this.form ?? (await this.read());
    this.form ??= upToDate({ ...blankForm(), ...stored });
    this.changed();
  }

  private get sort(): "records" | "batches" {
    return this.form?.kind === "batch" && !this.form.summed ? "batches" : "records";
  }

  /** Those that the form's kind of audit reads. */
  get exported(): File[] {
    return this.files[this.sort];
  }

  set exported(files: File[]) {
    this.files[this.sort] = files;
  }

  get isBegun(): boolean {
    const { title, contests, manifests } = this.form ?? blankForm();
    const names = contests.flatMap(({ name, candidates }) => [name, candidates[0]?.name]);
    return Boolean(title || manifests.length || names.some(Boolean));
  }

  set = (form: SetupForm): void => {
    this.form = form.created ? { ...form, created: "" } : form;
    clearTimeout(this.timer);
    this.timer = setTimeout(this.flush, SAVE_PAUSE_MS);
    this.changed();
  };

  clear(created = ""): void {
    this.forgetFiles();
    this.form = { ...blankForm(), created };
    this.write(this.form);
    this.changed();
  }

  get totalsFiles(): File[] {
    return this.totals.map(({ name, bytes }) => new File([bytes], name));
  }

  keepTotals(totals: KeptFile[]): void {
    this.totals = totals;
    writeNote("draft-totals", totals);
  }

  forgetFiles(): void {
    this.files = { records: [], batches: [] };
    this.keepTotals([]);
  }

  flush = (): void => {
    if (this.form && this.timer) this.write(this.form);
    clearTimeout(this.timer);
    this.timer = undefined;
  };

  /** The comparison has a note of its own, which is written only when it is new. */
  private write({ comparison, ...rest }: SetupForm): void {
    const id = comparisonId(comparison);
    if (id !== this.savedId) writeNote("draft-comparison", { id, comparison });
    this.savedId = id;
    writeNote("draft", { ...rest, id });
  }

  private async read(): Promise<Partial<SetupForm>> {
    const { id, ...form } = (await readNote<Partial<SetupForm> & { id?: string }>("draft")) ?? {};
    this.totals = (await readNote<KeptFile[]>("draft-totals")) ?? [];
    if (!id) return form;
    const kept = await readNote<{ id: string; comparison: object }>("draft-comparison");
    if (kept?.id !== id) return { ...form, ...unreconciled() };
    comparisonIds.set(kept.comparison, id);
    this.savedId = id;
    return { ...form, comparison: kept.comparison };
  }
}

export const draft = new Draft();
addEventListener("beforeunload", draft.flush);
addEventListener("hashchange", draft.flush);

/** Reading takes time, in which the draft may move on. */
export const amend = (change: Partial<SetupForm>) =>
  draft.form && draft.set({ ...draft.form, ...change });
