// One open audit. Every change goes through one queue: core, then storage, then the screen.

import type { Args, AuditCallName, Result } from "../core/calls";
import type {
  Action,
  Card,
  Differing,
  EntryAction,
  ListOptions,
  QuietStep,
  Readings,
  Summary,
  View,
} from "../core/calls.generated";
import { download, fileName } from "../core/download";
import { type Call, type Progress, quick, Refusal } from "../core/engine";
import { Observable } from "../core/observable";
import { go } from "../core/route";
import { asRefusal } from "../core/task";
import { type CopyNote, notDownloaded } from "../storage/copies";
import {
  Conflict,
  type Header,
  loadAudit,
  readNote,
  type StoredAudit,
  saveAudit,
  writeNote,
} from "../storage/database";
import { lockAudit } from "../storage/lock";
import { STATUS } from "./wording";

export const BOARD_STATUS = "A board's list";
const PATIENCE_MS = 120_000;
const UNNOTICED_MS = 50;

export interface Preferences extends CopyNote, Pick<ListOptions, "order" | "team"> {
  boards?: string;
  through?: string;
  shortcutsOff?: boolean;
}

type Actions = Action[] | (() => Action[] | EntryAction);

/** A card is read in the contests that it names, and in no others. */
export function readingsOf(card: Card, read: (contest: number) => Readings[string]): Readings {
  return Object.fromEntries(card.contests.map((contest) => [contest, read(contest)]));
}

function afterQuietStep(view: View, { step, entered, read }: QuietStep): View {
  return {
    ...view,
    ...step,
    round: view.round && { ...view.round, entered },
    rows: view.rows.map((row, index) => (index in read ? { ...row, read: read[index] ?? 0 } : row)),
  };
}

export class Session extends Observable {
  state: "opening" | "open" | "elsewhere" | "missing" | "broken" = "opening";
  summary!: Summary;
  view!: View;
  preferences: Preferences = {};
  progress: Progress | null = null;
  problem: Refusal | null = null;
  storageFailed = false;
  /** Actions not yet through the queue. */
  pending = 0;
  private merged = { hash: "", found: [] as Differing[] };
  private cursor: { after?: number; draw?: number } = {};
  private saved: Header | null = null;
  private release: (() => void) | null = null;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly id: string,
    private audit: StoredAudit | null = null,
  ) {
    super();
  }

  /** Whether this tab holds something that storage does not. */
  get hasUnsaved(): boolean {
    return this.audit !== null && this.audit.header.lastHash !== this.saved?.lastHash;
  }

  get notDownloaded(): string | null {
    return this.audit && notDownloaded(this.audit.header, this.audit.events, this.preferences);
  }

  /** A round is entered as it was pulled. A sample from elsewhere comes in its own order. */
  get order(): "draw" | "pull" {
    const { first_round: isInRounds, external } = this.summary;
    return this.preferences.order ?? (isInRounds && !external ? "pull" : "draw");
  }

  /** A board file has entries, and no standing. */
  get isBoard(): boolean {
    return Boolean(this.summary?.board_of);
  }

  get title(): string {
    return this.audit?.header.title ?? "Audit";
  }

  open(steal = false): Promise<unknown> {
    return this.enqueue(async () => {
      this.state = "opening";
      this.changed();
      this.release ??= await lockAudit(this.id, steal, () => this.yieldToOtherTab());
      if (!this.release) return this.yieldToOtherTab();
      try {
        if (!this.hasUnsaved) {
          this.audit = await loadAudit(this.id);
          this.saved = this.audit?.header ?? null;
        }
        if (!this.audit) {
          this.state = "missing";
          return;
        }
        this.preferences = (await readNote(this.id)) ?? this.preferences;
        quick.holder = null;
        this.view = await this.withAudit((call) => call("view", { options: this.options }));
        if (this.view.last_hash !== this.audit.header.lastHash) {
          throw new Refusal("The copy in this browser is damaged: some entries are missing.");
        }
        this.state = "open";
        if (this.hasUnsaved) await this.save();
      } catch (error) {
        this.state = "broken";
        throw error;
      }
    }, true);
  }

  /** Lets other tabs have the audit, once everything queued is done. */
  close(): Promise<unknown> {
    return this.enqueue(async () => {
      if (this.hasUnsaved) return;
      this.release?.();
      this.release = null;
      this.state = "opening";
    }, false);
  }

  /** Resolves to the refusal, if the core refuses. The next card is the one after draw `after`. */
  act(actions: Action[], after?: number): Promise<Refusal | null> {
    return this.enqueue(() => {
      this.cursor = { after };
      return this.apply(actions);
    }, false);
  }

  /** As `act`, for entries that came in files. Their discrepancies are told until the next event. */
  merge(actions: Action[]): Promise<Refusal | null> {
    return this.enqueue(async () => {
      const events = this.view.event_count;
      this.cursor = {};
      await this.apply(actions);
      const found = await this.withAudit((call) => call("discrepancies_since", { events }));
      this.merged = { hash: this.view.last_hash, found };
    }, false);
  }

  get mergedDiscrepancies(): Differing[] {
    return this.merged.hash === this.view.last_hash ? this.merged.found : [];
  }

  /** Records how the list that is being handed out is shared among boards. */
  async recordBoards(options: ListOptions): Promise<void> {
    const actions = await this.ask("boards_to_record", { options });
    if (actions.length) await this.enqueue(() => this.apply(actions), true);
  }

  /** For whichever ballot is on the card when this entry's turn comes. */
  enter(read: (card: Card) => Readings): Promise<Refusal | null> {
    const action = (): EntryAction => {
      const { card } = this.view;
      if (!card || card.entry)
        throw new Refusal("No ballot was waiting, so that entry was not recorded.");
      this.cursor = { after: card.draw };
      return { type: "entry", draw: card.draw, readings: read(card) };
    };
    // Drawing "Saving…" would take longer than most entries do, and hold them up.
    return this.enqueue(() => this.apply(action), true, UNNOTICED_MS);
  }

  /** An entry that has been compared cannot be undone, so this leads to its correction. */
  undo(): Promise<unknown> {
    const action = (): Action[] => {
      const draw = this.view.undo?.draw;
      this.cursor = draw ? { draw } : {};
      return [{ type: "undo" }];
    };
    return this.enqueue(async () => {
      const { undo, last_entry: last } = this.view;
      if (last && !undo) go(`audit/${this.id}/correct/${last.draw}`);
      else await this.apply(action);
    }, true);
  }

  skip(): Promise<unknown> {
    return this.refresh(() => {
      this.cursor = { after: this.view.card?.draw };
    }, true);
  }

  showDraw(draw: number): Promise<unknown> {
    return this.refresh(() => {
      this.cursor = { draw };
    }, true);
  }

  prefer(change: Preferences): Promise<Refusal | null> {
    return this.refresh(() => {
      this.preferences = { ...this.preferences, ...change };
      if ("order" in change || "team" in change) this.cursor = {};
    }, false);
  }

  /** Resolves once everything queued so far is done. */
  settled(): Promise<unknown> {
    return this.queue;
  }

  /** A question that changes nothing, asked after everything already queued. */
  async ask<N extends AuditCallName>(name: N, args: Args<N>): Promise<Result<N>> {
    await this.queue;
    return this.withAudit((call) => call(name, args));
  }

  async exportRecord(): Promise<void> {
    await this.enqueue(async () => {
      const text = await this.withAudit((call) => call("record", {}));
      const count = this.audit?.header.count;
      if (this.isBoard) {
        // The board and the round end the title, and must survive a long audit name.
        const [audit = "", board = ""] = this.title.split(/: (?!.*: )/);
        download(fileName(audit, fileName(board, `entries-${count}.csv`)), text, "text/csv");
      } else download(fileName(this.title, `${count}.tallycheck.json`), text, "application/json");
      this.preferences = { ...this.preferences, exportedHash: this.audit?.header.lastHash };
      await writeNote(this.id, this.preferences);
    }, true);
  }

  /** For an audit that will not open: whatever storage holds, unchecked. */
  exportRaw(): void {
    download(fileName(this.title, "raw.json"), JSON.stringify(this.audit), "application/json");
  }

  retrySaving(): Promise<unknown> {
    return this.enqueue(() => this.save(), true);
  }

  private get options(): ListOptions {
    return { ...this.preferences, order: this.order, light: true, ...this.cursor };
  }

  private refresh(change: () => void, show: boolean): Promise<Refusal | null> {
    return this.enqueue(async () => {
      const { preferences, cursor } = this;
      change();
      try {
        this.view = await this.withAudit((call) => call("view", { options: this.options }));
      } catch (error) {
        Object.assign(this, { preferences, cursor });
        throw error;
      }
      if (preferences !== this.preferences) await writeNote(this.id, this.preferences);
    }, show);
  }

  private async apply(actions: Actions): Promise<void> {
    const { audit } = this;
    if (this.state !== "open" || !audit) {
      throw new Refusal("That entry was not recorded: the audit is not open in this tab.");
    }
    const chosen = Array.isArray(actions) ? actions : actions();
    const args = { at: new Date().toISOString(), options: this.options };
    const answer = await this.withAudit<Result<"enter">>((call) =>
      Array.isArray(chosen)
        ? call("act", { ...args, actions: chosen })
        : call("enter", { ...args, entry: chosen }),
    );
    const { events } = answer;
    const view = "view" in answer ? answer.view : afterQuietStep(this.view, answer.quiet);
    for (const event of events) audit.events.push(event);
    audit.header = {
      ...audit.header,
      updated: args.at,
      count: view.event_count,
      lastHash: view.last_hash,
      status: this.isBoard
        ? BOARD_STATUS
        : view.phase === "seed"
          ? STATUS.seed
          : STATUS[view.decision ?? "continue"],
    };
    await this.save();
    this.view = view;
    this.problem = null;
  }

  /** A failure leaves `hasUnsaved` true, and the next save tries everything again. */
  private async save(): Promise<void> {
    if (!this.audit) return;
    try {
      await saveAudit(this.audit, this.saved);
      this.saved = this.audit.header;
      this.storageFailed = false;
    } catch (error) {
      this.storageFailed = true;
      if (error instanceof Conflict) this.yieldToOtherTab();
    }
  }

  private yieldToOtherTab(): void {
    this.release?.();
    this.release = null;
    this.state = "elsewhere";
    this.changed();
  }

  /** A restarted worker is given the audit again first. */
  private withAudit<T>(job: (call: Call) => Promise<T>): Promise<T> {
    const onProgress = (progress: Progress) => {
      this.progress = progress;
      if (this.state === "opening" || this.pending) this.changed();
    };
    return quick.run(
      async (call) => {
        if (quick.holder !== this && this.audit) {
          const { version, setup, events } = this.audit;
          quick.holder = null;
          this.summary = await call("load_audit", { version, setup, events });
          quick.holder = this;
        }
        return job(call);
      },
      { onProgress, patienceMs: PATIENCE_MS },
    );
  }

  private enqueue(
    work: () => Promise<void>,
    showProblem: boolean,
    unshownMs = 0,
  ): Promise<Refusal | null> {
    if (!this.pending++) this.progress = null;
    const showing = unshownMs ? setTimeout(() => this.changed(), unshownMs) : void this.changed();
    const outcome = this.queue.then(work).then(() => null, asRefusal);
    this.queue = outcome.then((refusal) => {
      if (refusal && showProblem) this.problem = refusal;
      clearTimeout(showing);
      this.pending--;
      this.progress = null;
      this.changed();
    });
    return this.queue.then(() => outcome);
  }
}
