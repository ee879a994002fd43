import { useEffect, useMemo, useState } from "preact/hooks";
import type { Listing, ListRow } from "../core/calls.generated";
import { download, fileName } from "../core/download";
import type { Refusal } from "../core/engine";
import { count } from "../core/format";
import { go } from "../core/route";
import { asRefusal } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { Field, Form, type Option, Select } from "../widgets/form";
import { ProgressBar } from "../widgets/notice";
import { Table } from "../widgets/table";
import { placeColumns } from "./place-columns";
import type { Preferences, Session } from "./session";
import { useAnswer } from "./use-answer";
import { usePapers } from "./use-papers";

export function BallotList({ session }: { session: Session }) {
  const { view, preferences } = session;
  const [typed, setTyped] = useState({
    boards: preferences.boards ?? "",
    through: preferences.through ?? "",
  });
  const [round, setRound] = useState("");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  const options = { ...preferences, round };
  const [listing, error] = useAnswer(session, "listing", { options });
  const papers = usePapers(session, options, ["retrieval"]);
  const prefer = (change: Preferences) => session.prefer(change).then(setRefusal);

  // The record may know the number of boards when this browser does not.
  useEffect(() => {
    // Filling the box under the cursor would turn a typed 2 into 12.
    const isTyping = document.activeElement instanceof HTMLInputElement;
    if (listing && !isTyping)
      setTyped((now) => ({ ...now, boards: now.boards || `${listing.boards}` }));
  }, [listing]);

  // A round can hold thousands of rows, and typing in a field must not build them again.
  const table = useMemo(() => listing && <Rows session={session} listing={listing} />, [listing]);

  if (!view.seeds.length && view.phase === "seed")
    return <p>The list appears once the seed is entered.</p>;
  const rounds = Array.from(
    { length: (view.round?.number ?? 1) - 1 },
    (_, index): Option => [`${index + 1}`, `Round ${index + 1}`],
  );
  const teams = [
    ...(listing?.jurisdictions.length === 1 ? [] : (listing?.jurisdictions ?? [])),
    ...(listing?.teams ?? []),
  ];
  async function downloadBoardFile(): Promise<void> {
    try {
      const text = await session.ask("board_file", { options });
      await session.recordBoards(options);
      const board = `${preferences.team || "board"}${listing?.round ? ` round ${listing.round}` : ""}`;
      download(fileName(session.title, fileName(board, "list.json")), text, "application/json");
      setRefusal(null);
    } catch (fault) {
      setRefusal(asRefusal(fault));
    }
  }
  async function downloadSheet(): Promise<void> {
    await session.recordBoards(options);
    const text = await session.ask("sheet_csv", { options });
    const name = fileName(
      `${session.title} ${preferences.team ?? ""}`,
      `tally-sheet-${listing?.round || listing?.last}.csv`,
    );
    // The byte-order mark makes Excel read it as UTF-8.
    download(name, `\ufeff${text}`, "text/csv");
  }
  return (
    <>
      <div class="no-print">
        <Form error={refusal ?? error} onSubmit={() => prefer({ ...typed, team: "" })}>
          <div class="row">
            <Field
              name="boards"
              label="Audit boards"
              hint="In each jurisdiction."
              numeric
              value={typed.boards}
              onChange={(boards) => setTyped({ ...typed, boards })}
            />
            {!view.round && (
              <Field
                name="through"
                label="Draws to list"
                hint="From the first."
                numeric
                value={typed.through}
                onChange={(through) => setTyped({ ...typed, through })}
              />
            )}
            <Button kind="plain">Update the list</Button>
            {rounds.length > 0 && (
              <Select
                label="Round"
                value={round}
                onChange={setRound}
                options={[["", "Latest"], ...rounds]}
              />
            )}
            {teams.length > 1 && (
              <Select
                label="Show"
                value={preferences.team ?? ""}
                onChange={(team) => prefer({ team })}
                options={[["", "Every board"], ...teams.map((team): Option => [team, team])]}
              />
            )}
          </div>
        </Form>
        <Actions>
          <Button onClick={() => papers.print("retrieval")}>Print retrieval lists</Button>
          <Button onClick={() => papers.print("tally")}>Print tally sheets</Button>
          <Button onClick={downloadSheet}>Download a tally sheet (CSV)</Button>
          {!session.summary.external && (
            <Button onClick={downloadBoardFile}>Download a board file</Button>
          )}
          {(session.summary.manifests.length > 1 || (listing?.teams.length ?? 0) > 1) && (
            <Button onClick={papers.downloadPackets}>Download the packets (ZIP)</Button>
          )}
          {view.phase === "entering" && (
            <Button
              onClick={() =>
                prefer({ order: session.order === "pull" ? "draw" : "pull" }).then(() =>
                  go(`audit/${session.id}`),
                )
              }
            >
              {session.order === "pull" ? "Enter in draw order" : "Enter in this list's order"}
            </Button>
          )}
        </Actions>
        {papers.status}
        {table ?? (!error && <ProgressBar progress={{ task: "Drawing", fraction: 0 }} />)}
      </div>
      {papers.pages}
    </>
  );
}

function Rows({ session, listing }: { session: Session; listing: Listing }) {
  const [head, cells] = placeColumns(listing.rows);
  const hasNotes = listing.rows.some((row) => row.note);
  const base = `audit/${session.id}`;
  function action(row: ListRow) {
    if (listing.as_totals) return "In the totals";
    if (!row.draw) return <a href={`#/${base}`}>{row.entry ? "Correct" : "Enter"}</a>;
    if (row.entry) {
      return (
        <a href={`#/${base}/correct/${row.draw}`} aria-label={`Correct draw ${row.draw}`}>
          Correct
        </a>
      );
    }
    return (
      session.view.phase === "entering" && (
        <Button
          kind="link"
          label={`Enter draw ${row.draw}`}
          onClick={() => session.showDraw(row.draw).then(() => go(base))}
        >
          Enter
        </Button>
      )
    );
  }
  return (
    <Table
      caption={`${listing.round ? `Round ${listing.round}, draws` : "Draws"} ${count(listing.first)} to ${count(listing.last)}, sorted for pulling`}
      head={["Board", ...head, "#Draw", ...(hasNotes ? ["Note"] : []), "Entry", "Action"]}
      rows={listing.rows.map((row) => () => [
        row.team.replace(/.*oard /, ""),
        ...cells(row),
        row.draws.join(", "),
        ...(hasNotes ? [row.note] : []),
        row.entry,
        action(row),
      ])}
    />
  );
}
