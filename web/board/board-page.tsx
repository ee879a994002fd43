// A board file that is open: the entry card and its list, with nothing of the audit's standing.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { BatchCard } from "../audit/batch-card";
import { EntryCard } from "../audit/entry-card";
import { kindOf, unitOf } from "../audit/kinds";
import { placeColumns } from "../audit/place-columns";
import type { Session } from "../audit/session";
import { useAnswer } from "../audit/use-answer";
import type { ListRow } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { count } from "../core/format";
import { go, goLater } from "../core/route";
import { MayNotLast } from "../storage/may-not-last";
import { Actions, Button } from "../widgets/button";
import { Field, Form } from "../widgets/form";
import { Notice } from "../widgets/notice";
import { Hash, Tabs, Title } from "../widgets/page";
import { Table } from "../widgets/table";

interface Props {
  session: Session;
  tab: string;
  saveState: ComponentChildren;
}

export function BoardPage({ session, tab, saveState }: Props) {
  const { summary, view } = session;
  const base = `audit/${session.id}`;
  const isNamed = Boolean(view.members.length);
  const Card = kindOf(summary).isCounted ? BatchCard : EntryCard;
  const links: [string, string][] = [
    [base, "Enter"],
    [`${base}/list`, "Check and correct"],
    [`${base}/members`, "Members"],
  ];
  return (
    <>
      <div class="audit-head">
        <Title key={`${tab} ${isNamed}`}>{session.title}</Title>
        <Actions>
          {saveState}
          {isNamed && (
            <Button kind={view.card ? undefined : "primary"} onClick={() => session.exportRecord()}>
              Download the entries
            </Button>
          )}
        </Actions>
      </div>
      {isNamed && (
        <>
          <p class="hint" data-copy-state>
            Read by {view.members.join(" and ")}.{" "}
            {session.notDownloaded ?? "Your downloaded file is up to date."} <MayNotLast />
          </p>
          <Tabs label="This board" links={links} current={tab ? `${base}/${tab}` : base} />
        </>
      )}
      {session.problem && <Notice kind="error">{session.problem.message}</Notice>}
      {!isNamed || tab === "members" ? (
        <Members session={session} />
      ) : tab === "list" ? (
        <Lines session={session} />
      ) : (
        <div class="prose">
          <Card session={session} />
        </div>
      )}
    </>
  );
}

function Members({ session }: { session: Session }) {
  const [first, setFirst] = useState(session.view.members[0] ?? "");
  const [second, setSecond] = useState(session.view.members[1] ?? "");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  async function save(): Promise<void> {
    const leave = goLater(`audit/${session.id}`);
    const fault = await session.act([{ type: "members", members: [first, second] }]);
    setRefusal(fault);
    if (!fault) leave();
  }
  return (
    <div class="prose">
      <h2>Who is on this board?</h2>
      <p>
        Both names go with each entry made from now on. Check that the audit's fingerprint is the
        one that the office announced: <Hash value={session.summary.board_of ?? ""} />
      </p>
      <Form error={refusal} onSubmit={save}>
        <Field
          name="members.0"
          label="First member"
          hint="Full name."
          value={first}
          onChange={setFirst}
        />
        <Field
          name="members.1"
          label="Second member"
          hint="Full name."
          value={second}
          onChange={setSecond}
        />
        <Actions>
          <Button>Save the names</Button>
        </Actions>
      </Form>
    </div>
  );
}

function Lines({ session }: { session: Session }) {
  const [listing, error] = useAnswer(session, "listing", { options: {} });
  if (!listing) return error && <Notice kind="error">{error.message}</Notice>;
  const [head, cells] = placeColumns(listing.rows);
  const hasNotes = listing.rows.some((row) => row.note);
  async function show({ draw, entry }: ListRow): Promise<void> {
    if (entry) await session.act([{ type: "read_again", draw }]);
    await session.showDraw(draw);
    go(`audit/${session.id}`);
  }
  return (
    <>
      <p>
        “Read again” clears an entry and shows its {unitOf(session.summary).one}; Undo brings the
        entry back. If the office has already merged it, tell the office, which must correct it too.
      </p>
      <Table
        caption="This board's list"
        head={["#Line", ...head, ...(hasNotes ? ["Note"] : []), "Entry", "Action"]}
        rows={listing.rows.map((row) => {
          const action = row.entry ? "Read again" : "Enter";
          return [
            count(row.draw),
            ...cells(row),
            ...(hasNotes ? [row.note] : []),
            row.entry,
            <Button
              key="action"
              kind="link"
              label={`${action}: line ${row.draw}`}
              onClick={() => show(row)}
            >
              {action}
            </Button>,
          ];
        })}
      />
    </>
  );
}
