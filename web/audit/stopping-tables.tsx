import { count, grouped } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Notice, ProgressBar } from "../widgets/notice";
import { Table } from "../widgets/table";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";

export function StoppingTables({ session }: { session: Session }) {
  const { summary } = session;
  const [tables, error] = useAnswer(session, "stopping_tables", {});
  if (error) return <Notice kind="error">{error.message}</Notice>;
  if (!tables) return <ProgressBar progress={{ task: "Making the table", fraction: 0 }} />;
  return (
    <div class="prose report">
      <h2>When the audit can stop</h2>
      <p>
        {summary.kind === "ballot"
          ? "A one-vote overstatement is a ballot on which the machine gave the winner one more vote of lead than the paper does. On a two-vote overstatement, it gave the winner a vote that the paper gives the loser. Each table is for its contest's closest pair."
          : "An error's size is the overstated lead, as a share of the most that its batch could hide. A batch not found is 100%."}{" "}
        Understatements never delay the stop.
        {summary.first_round > 0 && " A round that has been started must be finished."}
      </p>
      <Actions>
        <Button kind="primary" onClick={() => print()}>
          Print the table
        </Button>
      </Actions>
      {tables.map(({ title, example, head, rows }) => (
        <section key={title}>
          <h3>{title}</h3>
          <p>{example}</p>
          <Table
            caption={`Draws needed: ${title}`}
            banner={`${summary.method_title}, risk limit ${summary.risk} · ${grouped(summary.fingerprint.slice(0, 16))}`}
            head={head.map((text) => `#${text}`)}
            rows={rows.map((row) => row.map((cell) => (cell === null ? "count all" : count(cell))))}
          />
        </section>
      ))}
    </div>
  );
}
