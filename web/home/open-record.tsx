import { useState } from "preact/hooks";
import { type Match, sessions } from "../audit/sessions";
import type { Prepared } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { plural } from "../core/format";
import { go } from "../core/route";
import { asRefusal, useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Notice, Working } from "../widgets/notice";

const TITLES = {
  same: "",
  older: "This file is an older copy",
  newer: "This file is a newer copy",
  diverged: "This file differs from the audit saved here",
};

async function openAsNew(record: Prepared): Promise<void> {
  go(`audit/${await sessions.createFromFile(record)}`);
}

export function OpenRecord() {
  const reading = useTask("read_record");
  const [match, setMatch] = useState<Match | null>(null);
  const [problem, setProblem] = useState<Refusal | null>(null);
  const record = reading.result;

  async function open([file]: File[]): Promise<void> {
    if (!file) return;
    setMatch(null);
    setProblem(null);
    const prepared = await reading.run({ file });
    if (!prepared) return;
    const found = await sessions.match(prepared);
    if (!found) await openAsNew(prepared);
    else if (found.relation === "same" || prepared.summary.board_of)
      go(`audit/${found.stored.header.id}`);
    else setMatch(found);
  }

  const error = reading.error ?? problem;
  const openSaved = () => go(`audit/${match?.stored.header.id}`);
  return (
    <>
      <FileDrop
        label="Open an audit record"
        hint="The .json file downloaded from an audit, or a board file from the office."
        onFiles={open}
      />
      <Working task={reading} />
      {error && <Notice kind="error">{error.message} Your saved audits are untouched.</Notice>}
      {match && record && (
        <Notice kind="warning" title={TITLES[match.relation]}>
          The file holds {plural(record.events?.length ?? 0, "event")}. {match.stored.header.title},
          saved in this browser with the same set-up, holds {match.stored.events.length}. Nothing
          has been changed.
          <Actions>
            {match.relation === "newer" && (
              <Button
                kind="primary"
                onClick={() =>
                  sessions
                    .extend(match.stored, record)
                    .then(openSaved, (fault) => setProblem(asRefusal(fault)))
                }
              >
                Add the newer events
              </Button>
            )}
            <Button onClick={openSaved}>Open the saved audit</Button>
            <Button onClick={() => openAsNew(record)}>Open the file as a separate audit</Button>
          </Actions>
        </Notice>
      )}
    </>
  );
}
