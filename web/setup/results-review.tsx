// One contest as it was read from a results file, and the ways to change it.
import { useState } from "preact/hooks";
import type { LeftOutRow, ResultsEdit, ReviewedContest } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Field, type Option, Select } from "../widgets/form";
import { Bullets, Notice, Warnings } from "../widgets/notice";
import { Details, Facts } from "../widgets/page";
import { Table } from "../widgets/table";

type Action = ResultsEdit["action"];
export type Change = (action: Action, name: string, value?: string) => void;

interface Props {
  contest: ReviewedContest;
  change: Change;
}

const MOST_UNFOLDED = 5;
const OWN_TOTALS = {
  agree: "Agree with its rows",
  disagree: "Do not agree with its rows",
  absent: "None to check against",
};

export function Folded({ title, items }: { title: string; items: string[] }) {
  if (items.length <= MOST_UNFOLDED) return <Warnings title={title} items={items} />;
  return (
    <Notice kind="warning" title={title}>
      <Bullets items={items.slice(0, MOST_UNFOLDED - 1)} />
      <Details summary={`${count(items.length - MOST_UNFOLDED + 1)} more`}>
        <Bullets items={items.slice(MOST_UNFOLDED - 1)} />
      </Details>
    </Notice>
  );
}

export function ContestReview({ contest, leftOut, change }: Props & { leftOut: LeftOutRow[] }) {
  const { winners, margin, seats } = contest;
  const hasWinners = !contest.problem && contest.outcome === null;
  const totals = new Set(contest.total_rows);
  // In the reason's cell, since a column of its own would be off the edge of a phone.
  const restore = (reason: string, action: Action, name: string, what = name) => (
    <>
      <div>{reason}</div>
      <Button kind="link" label={`Restore ${what}`} onClick={() => change(action, name)}>
        Restore
      </Button>
    </>
  );
  const rows = [
    ...contest.left_out.map(({ row, reason, text }) => [
      count(row),
      totals.has(row) ? restore(reason, "keep_rows", String(row), `row ${row}`) : reason,
      text,
    ]),
    ...leftOut.map(({ row, reason, text }) => [count(row), reason, text]),
  ];
  const rowsTable = (
    <Table caption="Rows left out" head={["#Row", "Why", "What it holds"]} rows={rows} />
  );
  return (
    <>
      <Facts
        rows={[
          contest.outcome !== null && ["Outcome", contest.outcome],
          hasWinners && [winners.length > 1 ? "Winners" : "Winner", winners.join("; ") || "Nobody"],
          hasWinners && [
            "Margin",
            margin === null ? "Unopposed" : margin ? plural(margin, "vote") : "A tie",
          ],
          ["Seats", seats ? count(seats) : "The file does not say, so 1 is assumed"],
          ["Total votes", count(contest.total)],
          (!contest.doubts.length || contest.own_totals === "disagree") && [
            "The file's own totals",
            OWN_TOTALS[contest.own_totals],
          ],
        ]}
      />
      <Table
        caption="Votes read"
        head={["Choice", "#Votes"]}
        rows={contest.candidates.map(({ name, votes }) => [name, count(votes)])}
      />
      <Folded title="Guessed about this contest" items={contest.guesses} />
      <Folded title="Take care" items={contest.warnings} />
      {contest.lookalikes.length > 0 && (
        <Actions>
          {contest.lookalikes.map(([into = "", name = ""]) => (
            <Button key={`${name}=${into}`} onClick={() => change("merge", name, into)}>
              Merge {name} into {into}
            </Button>
          ))}
        </Actions>
      )}
      {contest.set_aside.length > 0 && (
        <Table
          caption="Names set aside"
          head={["Name", "#Count", "Why"]}
          rows={contest.set_aside.map(({ name, votes, reason }) => [
            name,
            count(votes),
            restore(reason, "keep", name),
          ])}
        />
      )}
      {rows.length > MOST_UNFOLDED ? (
        <Details summary={`${plural(rows.length, "row")} left out, and why`}>{rowsTable}</Details>
      ) : rows.length ? (
        rowsTable
      ) : (
        <p>No row was left out.</p>
      )}
    </>
  );
}

const ACTIONS: Option[] = [
  ["drop", "Drop a name"],
  ["merge", "Merge two names"],
  ["set", "Correct a figure"],
  ["skip_rows", "Drop a row"],
];

export function ChangeForm({ contest, change }: Props) {
  const [action, setAction] = useState<Action>("drop");
  const [picked, setPicked] = useState("");
  const [pickedOther, setOther] = useState("");
  const [typed, setTyped] = useState("");
  const names = contest.candidates.map(({ name }) => name);
  const name = names.includes(picked) ? picked : (names[0] ?? "");
  const others = names.filter((other) => other !== name);
  const other = others.includes(pickedOther) ? pickedOther : (others[0] ?? "");
  const options = (list: string[]) => list.map((text): Option => [text, text]);
  const isTyped = action === "set" || action === "skip_rows";
  function make(): void {
    if (isTyped && !typed.trim()) return;
    // Row 2,632 is one row here, though the command would read two.
    if (action === "skip_rows") change(action, typed.replaceAll(",", ""));
    else change(action, name, action === "merge" ? other : typed);
  }
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: Enter must not submit the step's own form
    <div
      onKeyDown={(event) => {
        if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
        event.preventDefault();
        make();
      }}
    >
      <Select
        label="What to change"
        value={action}
        options={ACTIONS}
        onChange={(value) => {
          setAction(value as Action);
          setTyped("");
        }}
      />
      {action !== "skip_rows" && (
        <Select label="Name to change" value={name} options={options(names)} onChange={setPicked} />
      )}
      {action === "merge" && (
        <Select
          label="Add its votes to"
          value={other}
          options={options(others)}
          onChange={setOther}
        />
      )}
      {action === "set" && (
        <Field label="The right total" numeric value={typed} onChange={setTyped} />
      )}
      {action === "skip_rows" && (
        <Field
          label="Row number"
          hint="As a spreadsheet shows it."
          numeric
          value={typed}
          onChange={setTyped}
        />
      )}
      <Actions>
        <Button disabled={isTyped && !typed.trim()} onClick={make}>
          Make this change
        </Button>
      </Actions>
    </div>
  );
}
