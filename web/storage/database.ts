// Audits in IndexedDB. Each event is its own row, so saving one costs the same in any audit.

import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from "idb";
import type { AuditEvent } from "../core/calls.generated";
import { startFreshLog } from "./fresh-log";

export const RECORD_VERSION = 3;

export interface Header {
  id: string;
  title: string;
  fingerprint: string;
  updated: string;
  count: number;
  lastHash: string;
  status: string;
}

export interface StoredAudit {
  header: Header;
  version: number;
  setup: object;
  events: AuditEvent[];
}

interface Schema extends DBSchema {
  headers: { key: string; value: Header };
  setups: { key: string; value: { version: number; setup: object } };
  events: { key: [string, number]; value: AuditEvent };
  notes: { key: string; value: unknown };
}

/** Another tab has added to this audit, or deleted it. */
export class Conflict extends Error {}

let connection: Promise<IDBPDatabase<Schema>> | null = null;

function forget(): void {
  connection = null;
}

function database(): Promise<IDBPDatabase<Schema>> {
  connection ??= startFreshLog().then(connect);
  connection.catch(forget);
  return connection;
}

function connect(): Promise<IDBPDatabase<Schema>> {
  return openDB<Schema>("tallycheck", 1, {
    upgrade(created) {
      created.createObjectStore("headers", { keyPath: "id" });
      for (const name of ["setups", "events", "notes"] as const) created.createObjectStore(name);
    },
    blocking(_current, _blocked, event) {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
}

const EVENTS_AT_ONCE = 500;
const AUDIT_STORES = ["headers", "setups", "events"] as const;
const eventsOf = (id: string, from = 0, last = Infinity) =>
  IDBKeyRange.bound([id, from], [id, last]);

type Reading = IDBPTransaction<Schema, typeof AUDIT_STORES>;

/** In parts, so that the screen gets a turn between them. */
async function readEvents(reading: Reading, id: string): Promise<AuditEvent[]> {
  const store = reading.objectStore("events");
  const [count, events] = [await store.count(eventsOf(id)), [] as AuditEvent[]];
  for (let from = 0; from < count; from += EVENTS_AT_ONCE) {
    // In a damaged audit, the last events may be numbered beyond their count.
    const last = from + EVENTS_AT_ONCE < count ? from + EVENTS_AT_ONCE - 1 : Infinity;
    events.push(...(await store.getAll(eventsOf(id, from, last))));
  }
  return events;
}

export async function listAudits(): Promise<Header[]> {
  const headers = await (await database()).getAll("headers");
  return headers.sort((a, b) => b.updated.localeCompare(a.updated));
}

export async function loadAudit(id: string): Promise<StoredAudit | null> {
  const reading = (await database()).transaction(AUDIT_STORES);
  const [header, stored, events] = await Promise.all([
    reading.objectStore("headers").get(id),
    reading.objectStore("setups").get(id),
    readEvents(reading, id),
  ]);
  return header && stored ? { header, ...stored, events } : null;
}

export async function loadEvents(id: string): Promise<AuditEvent[]> {
  return readEvents((await database()).transaction(AUDIT_STORES), id);
}

/**
 * Stores what follows `saved`, which is null for a new audit. Resolves only once it is on disk,
 * and never overwrites: the stored audit must still end where `saved` does.
 */
export async function saveAudit(audit: StoredAudit, saved: Header | null): Promise<void> {
  const { header, version, setup, events } = audit;
  const writing = (await database()).transaction(AUDIT_STORES, "readwrite", {
    durability: "strict",
  });
  writing.done.catch(() => {});
  const stored = await writing.objectStore("headers").get(header.id);
  if (stored?.lastHash !== saved?.lastHash) throw new Conflict();
  const writes: Promise<unknown>[] = [];
  try {
    if (!saved) writes.push(writing.objectStore("setups").add({ version, setup }, header.id));
    for (let index = saved?.count ?? 0; index < header.count; index++) {
      writes.push(
        writing.objectStore("events").add(events[index] as AuditEvent, [header.id, index]),
      );
      // Waiting for writes gives the screen a turn, and keeps the transaction open.
      if (writes.length % EVENTS_AT_ONCE === 0) await Promise.all(writes.slice(-EVENTS_AT_ONCE));
    }
    writes.push(writing.objectStore("headers").put(header));
  } catch (error) {
    // A write that throws at once would leave the earlier ones to commit without it.
    for (const write of writes) write.catch(() => {});
    // One that failed later has ended the transaction already.
    if (!writing.error) writing.abort();
    throw error;
  }
  await Promise.all([...writes, writing.done]);
}

export async function deleteAudit(id: string): Promise<void> {
  const writing = (await database()).transaction([...AUDIT_STORES, "notes"] as const, "readwrite");
  await Promise.all([
    writing.objectStore("headers").delete(id),
    writing.objectStore("setups").delete(id),
    writing.objectStore("events").delete(eventsOf(id)),
    writing.objectStore("notes").delete(id),
    writing.done,
  ]);
}

/** Notes are conveniences, such as an unfinished form. Losing one loses no entry. */
export async function readNote<T>(key: string): Promise<T | undefined> {
  try {
    return (await (await database()).get("notes", key)) as T | undefined;
  } catch {
    return undefined;
  }
}

export async function writeNote(key: string, value: unknown): Promise<void> {
  try {
    await (await database()).put("notes", value, key);
  } catch {
    // The audit's own save reports a storage fault.
  }
}
