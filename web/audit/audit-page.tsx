import { useLayoutEffect } from "preact/hooks";
import { BoardPage } from "../board/board-page";
import { useObserved } from "../core/observable";
import { useProjector } from "../projector/office";
import { SetupTab } from "../setup/setup-tab";
import { MayNotLast } from "../storage/may-not-last";
import { persistence } from "../storage/persistence";
import { Actions, Button } from "../widgets/button";
import { Notice, ProgressBar } from "../widgets/notice";
import { Tabs, Title } from "../widgets/page";
import { BallotList } from "./ballot-list";
import { ContestPage } from "./contest-page";
import { Correction } from "./correction";
import { HandCountForm, TotalsForm } from "./count-forms";
import { History } from "./history";
import { kindOf, unitOf } from "./kinds";
import { MainView } from "./main-view";
import { PageFooter } from "./page-footer";
import { Report } from "./report";
import type { Session } from "./session";
import { sessions } from "./sessions";
import { SheetUpload } from "./sheet-upload";
import { StoppingTables } from "./stopping-tables";
import { STATUS } from "./wording";

export function AuditPage({ id, path }: { id: string; path: string[] }) {
  const session = useObserved(sessions.get(id));
  useLayoutEffect(() => {
    session.open();
    return () => void session.close();
  }, [session]);
  useProjector(session);
  if (session.state !== "open") return <NotOpen session={session} />;

  const [tab = "", detail = ""] = path;
  if (session.isBoard)
    return <BoardPage session={session} tab={tab} saveState={<SaveState session={session} />} />;
  const base = `audit/${id}`;
  const links: [string, string][] = [
    [base, "Audit"],
    [`${base}/list`, `${unitOf(session.summary).title} list`],
    [`${base}/setup`, "Set-up"],
    [`${base}/history`, "History"],
    [`${base}/report`, "Report"],
  ];
  if (kindOf(session.summary).machine) links.splice(2, 0, [`${base}/table`, "Lookup table"]);
  return (
    <>
      <div class={`audit-head ${tab === "list" ? "no-print" : ""}`}>
        <Title key={tab}>{session.title}</Title>
        <Actions>
          <SaveState session={session} />
          <a href={`#/projector/${id}`} target="_blank" rel="noopener" onClick={openWindow}>
            Open the projector window
          </a>
          <Button onClick={() => session.exportRecord()}>Download the record</Button>
        </Actions>
      </div>
      <p class="hint no-print" data-copy-state>
        {session.notDownloaded ?? "Your downloaded record is up to date."} <MayNotLast />
      </p>
      <Tabs label="This audit" links={links} current={tab ? `${base}/${tab}` : base} />
      {session.problem && <Notice kind="error">{session.problem.message}</Notice>}
      {tab !== "report" && <ChangedDecisions session={session} />}
      {session.pending > 0 && session.progress && session.view.phase !== "entering" && (
        <ProgressBar progress={session.progress} />
      )}
      <Content session={session} tab={tab} number={Number(detail)} />
      <PageFooter session={session} />
    </>
  );
}

/** A window, unlike a tab, can be moved to another screen at once. */
function openWindow(event: MouseEvent & { currentTarget: HTMLAnchorElement }): void {
  event.preventDefault();
  open(event.currentTarget.href, "_blank", "noopener,width=1280,height=720");
}

function Content({ session, tab, number }: { session: Session; tab: string; number: number }) {
  switch (tab) {
    case "list":
      return <BallotList session={session} />;
    case "table":
      return <StoppingTables session={session} />;
    case "setup":
      return <SetupTab session={session} />;
    case "history":
      return <History session={session} />;
    case "report":
      return <Report session={session} />;
    case "correct":
      return <Correction key={number} session={session} draw={number} />;
    case "totals":
      return <TotalsForm key={number} session={session} round={number} />;
    case "contest":
      return <ContestPage key={number} session={session} index={number - 1} />;
    case "sheets":
      return <SheetUpload session={session} />;
    case "hand-count":
      return (
        <HandCountForm key={number} session={session} only={number ? number - 1 : undefined} />
      );
    default:
      return <MainView session={session} />;
  }
}

function SaveState({ session }: { session: Session }) {
  const { isPromised } = useObserved(persistence);
  const text = session.pending
    ? "Saving…"
    : session.hasUnsaved
      ? "Not saved"
      : `✓ Saved in this browser${isPromised ? "" : ", for now"}`;
  const savedEvents = session.hasUnsaved ? undefined : session.view.event_count;
  return (
    <span class="save-state" data-saved-events={savedEvents}>
      {text}
    </span>
  );
}

function ChangedDecisions({ session }: { session: Session }) {
  const { changes, event_count: events } = session.view;
  const latest = changes.filter(({ event }) => event === changes.at(-1)?.event);
  if (!latest.length) return null;
  // The notice stays, but is loudest while it is news.
  const isNews = latest[0]?.event === events;
  return (
    <div class="no-print">
      <Notice kind={isNews ? "error" : "info"} title="A correction changed the decision">
        {latest.map(({ event, contest, before, after }) => (
          <p key={contest}>
            {session.summary.contests[contest]?.name} went from “{STATUS[before]}” to “
            {STATUS[after]}” at event {event}.
          </p>
        ))}
      </Notice>
    </div>
  );
}

function NotOpen({ session }: { session: Session }) {
  return (
    <>
      <Title>
        {session.state === "opening" ? "Opening the audit" : "This audit is not open here"}
      </Title>
      {session.state === "opening" && (
        <ProgressBar progress={session.progress ?? { task: "Opening", fraction: 0 }} />
      )}
      {session.state === "missing" && (
        <p>
          It is not saved in this browser. <a href="#/">Open its record</a> to continue it here.
        </p>
      )}
      {session.state === "elsewhere" && (
        <Notice kind="warning" title="It is open in another tab">
          Only one tab can enter ballots at a time, so that neither overwrites the other.
          {session.problem && <p>{session.problem.message}</p>}
          <Actions>
            <Button onClick={() => session.open(true)}>Continue in this tab instead</Button>
          </Actions>
        </Notice>
      )}
      {session.state === "broken" && (
        <Notice kind="error">
          {session.problem?.message} Nothing has been changed. Open the last record you downloaded.
          <Actions>
            <Button onClick={() => session.exportRaw()}>Download what is stored</Button>
          </Actions>
        </Notice>
      )}
    </>
  );
}
