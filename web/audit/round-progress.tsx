import { useEffect, useMemo, useState } from "preact/hooks";
import type { RoundProgress, TeamProgress } from "../core/calls.generated";
import { count } from "../core/format";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";
import type { Session } from "./session";

const PAUSE_MS = 250;
const MOST_ROWS_UNFOLDED = 12;

/** Asked for in pauses, so that it never holds up the keys. */
export function useProgress(session: Session): RoundProgress | null {
  const [progress, setProgress] = useState<RoundProgress | null>(null);
  const { boards } = session.preferences;
  useEffect(() => {
    const ask = () => session.ask("progress", { options: { boards } }).then(setProgress, () => {});
    const timer = setTimeout(ask, progress ? PAUSE_MS : 0);
    return () => clearTimeout(timer);
  }, [session.view.last_hash, boards]);
  return progress;
}

export function TeamsTable({ progress, whole }: { progress: RoundProgress; whole?: boolean }) {
  return useMemo(() => {
    const { boards, jurisdictions } = progress;
    const hasBoards = boards.length > Math.max(1, jurisdictions.length);
    return (
      <>
        {jurisdictions.length > 1 && (
          <Teams title="Jurisdiction" teams={jurisdictions} whole={whole} />
        )}
        {hasBoards && <Teams title="Board" teams={boards} whole={whole} />}
      </>
    );
  }, [progress]);
}

function Teams({ title, teams, whole }: { title: string; teams: TeamProgress[]; whole?: boolean }) {
  const back = teams.filter(({ awaited }) => !awaited);
  const ordered = [...teams.filter(({ awaited }) => awaited), ...back];
  const caption = `${title}s: ${count(back.length)} back, ${count(teams.length - back.length)} awaited`;
  const table = (
    <Table
      caption={caption}
      head={[title, "#Entered", "#Awaited", "Standing"]}
      rows={ordered.map(({ name, entered, awaited }) => [
        name,
        count(entered),
        count(awaited),
        awaited ? (entered ? "Partly back" : "Awaited") : "✓ Back",
      ])}
    />
  );
  return whole || teams.length <= MOST_ROWS_UNFOLDED ? (
    table
  ) : (
    <Details summary={caption}>{table}</Details>
  );
}
