// A crash can leave half a record at the end of Chromium's storage log. Chromium writes on after
// it, and at its next start takes the log for corrupt and erases every audit (google/leveldb#1287).
// Deleting a database makes it move to a fresh log, so each visit does that before it saves.
import { deleteDB, openDB } from "idb";

export async function startFreshLog(): Promise<void> {
  // A name of its own, so that no other tab can hold this up.
  const scratch = `tallycheck-scratch-${Math.random()}`;
  try {
    (await openDB(scratch)).close();
    await deleteDB(scratch);
  } catch {
    // Opening the audits' own database reports a storage fault.
  }
}
