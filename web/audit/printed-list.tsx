import type { Contest, Listing, Summary } from "../core/calls.generated";
import { grouped } from "../core/format";
import { usePrinting } from "../core/printing";
import { Table } from "../widgets/table";
import { placeColumns } from "./place-columns";

export type Layout = "retrieval" | "tally";

/** Each board's list starts on its own page, and names the audit on every page. */
export function PrintedList({
  summary,
  listing,
  layout,
}: {
  summary: Summary;
  listing: Listing;
  layout: Layout;
}) {
  if (!usePrinting()) return null;
  const [head, cells] = placeColumns(listing.rows);
  const isTally = layout === "tally";
  const isBatch = summary.kind === "batch";
  const title = isTally ? "Tally sheet" : "Retrieval list";
  const part = listing.round ? `round ${listing.round}` : `draws 1 to ${listing.last}`;
  const hasNotes = listing.rows.some((row) => row.note);
  const teams = [...new Set(listing.rows.map((row) => row.team))];
  return (
    <>
      {teams.map((team) => (
        <section key={team} class="sheet">
          <Table
            caption={title}
            closing={<Signatures roles={["Board member", "Board member"]} />}
            banner={`${title}: ${team} · ${summary.title}, ${part} · ${grouped(summary.fingerprint.slice(0, 16))}`}
            head={[
              ...head,
              "Draw",
              ...(hasNotes ? ["Note"] : []),
              ...(isTally ? [isBatch ? "Hand count" : "What the ballot shows"] : []),
              isTally ? "Not found" : "Pulled",
            ]}
            rows={listing.rows
              .filter((row) => row.team === team)
              .map((row) => [
                ...cells(row),
                row.draws.join(", "),
                ...(hasNotes ? [row.note] : []),
                ...(isTally
                  ? [isBatch ? blanks(summary.contests) : summary.contests.map(boxes)]
                  : []),
                <span key="box" class="box" />,
              ])}
          />
        </section>
      ))}
    </>
  );
}

/** A line for each contest, so that any number of them fit across the page. */
function boxes(contest: Contest) {
  return (
    <div key={contest.name}>
      <strong>{contest.name}: </strong>
      {[...contest.candidates.map(({ name }) => name), "No valid vote"].map((name) => (
        <span key={name} class="box">
          {name}
        </span>
      ))}
    </div>
  );
}

function blanks(contests: Contest[]) {
  return (
    <>
      <div>
        <strong class="blank">Ballots counted</strong>
      </div>
      {contests.map(({ name, candidates }) => (
        <div key={name}>
          <strong>{name}: </strong>
          {candidates.map((choice) => (
            <span key={choice.name} class="blank">
              {choice.name}
            </span>
          ))}
        </div>
      ))}
    </>
  );
}

export function Signatures({ roles }: { roles: string[] }) {
  return (
    <div class="signatures">
      {roles.map((role, index) => (
        <p key={index}>
          <span>{role}: name</span>
          <span>Signature</span>
          <span>Date</span>
        </p>
      ))}
    </div>
  );
}
