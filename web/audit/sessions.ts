// The audits this tab has touched. One that storage refused lives here until it is exported.
import type { AuditEvent, Prepared } from "../core/calls.generated";
import { Refusal } from "../core/engine";
import { Observable } from "../core/observable";
import { noteCopy } from "../storage/copies";
import {
  Conflict,
  deleteAudit,
  type Header,
  listAudits,
  loadAudit,
  RECORD_VERSION,
  type StoredAudit,
  saveAudit,
} from "../storage/database";
import { forget } from "../storage/kept";
import { lockAudit } from "../storage/lock";
import { persistence } from "../storage/persistence";
import { BOARD_STATUS, Session } from "./session";
import { STATUS } from "./wording";

export interface Match {
  relation: "same" | "older" | "newer" | "diverged";
  stored: StoredAudit;
}

function headerOf(id: string, { summary, events = [] }: Prepared): Header {
  return {
    id,
    title: summary.title,
    fingerprint: summary.fingerprint,
    updated: new Date().toISOString(),
    count: events.length,
    lastHash: events.at(-1)?.hash ?? summary.fingerprint,
    status: summary.board_of
      ? BOARD_STATUS
      : events.length
        ? "Opened from a file"
        : summary.external
          ? STATUS.continue
          : STATUS.seed,
  };
}

function startsWith(long: AuditEvent[], short: AuditEvent[]): boolean {
  return short.length <= long.length && short.at(-1)?.hash === long[short.length - 1]?.hash;
}

class Sessions extends Observable {
  private all = new Map<string, Session>();

  get unsaved(): Session[] {
    return [...this.all.values()].filter((session) => session.storageFailed && session.hasUnsaved);
  }

  get wouldLoseWork(): boolean {
    return [...this.all.values()].some((session) => session.pending > 0 || session.hasUnsaved);
  }

  get(id: string): Session {
    return this.all.get(id) ?? this.keep(new Session(id));
  }

  /** Returns the new audit's id. It is stored as it opens. */
  create(prepared: Prepared): string {
    const random = crypto.getRandomValues(new Uint8Array(8));
    const id = Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join("");
    const { setup, events = [] } = prepared;
    this.keep(
      new Session(id, { header: headerOf(id, prepared), version: RECORD_VERSION, setup, events }),
    );
    persistence.request();
    return id;
  }

  /** As `create`, for a record that the user already has as a file. */
  async createFromFile(prepared: Prepared): Promise<string> {
    const id = this.create(prepared);
    if (prepared.summary.board_of) return id; // A board file holds no entries.
    const exportedHash = headerOf(id, prepared).lastHash;
    this.get(id).preferences = { exportedHash };
    await noteCopy(id, exportedHash);
    return id;
  }

  /** How a record from a file stands to the stored audits with the same set-up. */
  async match({ summary, events = [] }: Prepared): Promise<Match | null> {
    const matches: Match[] = [];
    for (const header of await listAudits().catch(() => [])) {
      const stored = header.fingerprint === summary.fingerprint && (await loadAudit(header.id));
      if (!stored) continue;
      const isOlder = startsWith(stored.events, events);
      const isNewer = startsWith(events, stored.events);
      const relation = isOlder ? (isNewer ? "same" : "older") : isNewer ? "newer" : "diverged";
      matches.push({ relation, stored });
    }
    const order = ["same", "older", "newer", "diverged"];
    return matches.sort((a, b) => order.indexOf(a.relation) - order.indexOf(b.relation))[0] ?? null;
  }

  /** Appends a newer copy's further events. */
  async extend(stored: StoredAudit, prepared: Prepared): Promise<void> {
    const { header } = stored;
    const longer = {
      ...stored,
      header: headerOf(header.id, prepared),
      events: prepared.events ?? [],
    };
    await this.alone(header.id, () => saveAudit(longer, header));
    await noteCopy(header.id, longer.header.lastHash);
  }

  async delete(id: string): Promise<void> {
    await this.alone(id, () => deleteAudit(id));
    this.all.delete(id);
    forget(id);
  }

  /** Deletes the audit that `id` was edited from, once `id` is stored, unless it has begun. */
  async replace(oldId: string, id: string): Promise<void> {
    const session = this.get(id);
    await session.open();
    try {
      if (session.hasUnsaved) throw new Conflict();
      await this.alone(oldId, async () => {
        if ((await loadAudit(oldId))?.header.count) throw new Conflict();
        await deleteAudit(oldId);
      });
      this.all.delete(oldId);
      forget(oldId);
    } catch {
      session.problem = new Refusal(
        "The audit that you edited was kept beside this one: it has a seed by now, is open in " +
          "another tab, or storage refused the change. Check which fingerprint you published.",
      );
    }
  }

  private async alone(id: string, change: () => Promise<void>): Promise<void> {
    const release = await lockAudit(id, false, () => {});
    try {
      if (!release) throw new Conflict();
      await change();
    } catch (error) {
      throw new Refusal(
        error instanceof Conflict
          ? "That audit is in use in another tab, or has unsaved entries. Nothing was changed."
          : "This browser's storage refused the change. Nothing was changed.",
      );
    } finally {
      release?.();
    }
  }

  private keep(session: Session): Session {
    this.all.set(session.id, session);
    session.subscribe(() => this.changed());
    return session;
  }
}

export const sessions = new Sessions();
