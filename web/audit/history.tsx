import { useState } from "preact/hooks";
import { count, localTime } from "../core/format";
import { Pager, Table } from "../widgets/table";
import { unitOf } from "./kinds";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";

export function History({ session }: { session: Session }) {
  const [page, setPage] = useState(0);
  const [log] = useAnswer(session, "log", { page });
  if (!log) return null;
  if (!log.rows.length) return <p>Nothing has been entered yet.</p>;
  return (
    <>
      <p>
        Nothing is ever removed: an undo or a correction is a further event. To correct an entry,
        find it in the <a href={`#/audit/${session.id}/list`}>{unitOf(session.summary).one} list</a>
        .
      </p>
      <Table
        caption="Every event, newest first"
        head={["#Event", "Time", "What happened"]}
        rows={log.rows.map(({ number, at, text }) => [count(number), localTime(at), text])}
      />
      <Pager page={page} pages={log.pages} onChange={setPage} />
    </>
  );
}
