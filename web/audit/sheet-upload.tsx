import { useState } from "preact/hooks";
import type { Action, SheetsReview } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { count, plural } from "../core/format";
import { goLater } from "../core/route";
import { asRefusal } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Bullets, Notice, ProgressBar, Warnings } from "../widgets/notice";
import { Hash } from "../widgets/page";
import { LeftOutRows, Table } from "../widgets/table";
import { kindOf, unitOf } from "./kinds";
import type { Session } from "./session";
import { place } from "./wording";

export function SheetUpload({ session }: { session: Session }) {
  const { one, many, title } = unitOf(session.summary);
  const units = (number: number) => plural(number, one, many);
  const [files, setFiles] = useState<File[]>([]);
  const [review, setReview] = useState<SheetsReview | "reading" | null>(null);
  const [refusal, setRefusal] = useState<Refusal | null>(null);

  async function read(chosen: File[]): Promise<void> {
    const before = review;
    setRefusal(null);
    setReview("reading");
    try {
      const options = { ...session.preferences, team: "" };
      setReview(
        chosen.length ? await session.ask("review_sheets", { options, files: chosen }) : null,
      );
      setFiles(chosen);
    } catch (error) {
      setRefusal(asRefusal(error));
      setReview(before);
    }
  }
  async function accept(actions: Action[]): Promise<void> {
    const leave = goLater(`audit/${session.id}`);
    const fault = await session.merge(actions);
    setRefusal(fault);
    if (!fault) leave();
  }
  return (
    <div class="prose">
      <h2>Upload tally sheets</h2>
      <p>
        Download the sheets from the <a href={`#/audit/${session.id}/list`}>{one} list</a>.{" "}
        {kindOf(session.summary).sheetHint}
      </p>
      <FileDrop
        label="Filled-in tally sheets"
        hint="Boards' files of entries, sheets in CSV or Excel, or a ZIP of them."
        multiple
        paste
        onFiles={(added) => read([...files, ...added])}
      />
      {refusal && <Notice kind="error">{refusal.message} Nothing was entered.</Notice>}
      {review === "reading" && <ProgressBar progress={{ task: "Reading", fraction: 0 }} />}
      {review && review !== "reading" && (
        <section class="panel" aria-label="Review of the sheets">
          <p class="total" role="status">
            {units(review.ready)} ready to enter
          </p>
          <p>
            {plural(review.conflicts.length, "conflict")}, {plural(review.unknown.length, "row")}{" "}
            not understood, {units(review.missing.length)} still missing. Those in doubt are not
            entered.
          </p>
          {review.foreign.length > 0 && (
            <Notice kind="warning" title="These will not be entered">
              <Bullets items={review.foreign} />
            </Notice>
          )}
          <Warnings items={review.warnings} />
          <Actions>
            <Button
              kind="primary"
              disabled={!review.ready}
              onClick={() => accept([...review.boards, ...review.actions])}
            >
              Enter {units(review.ready)}
            </Button>
          </Actions>
          <Table
            caption="Files"
            head={["File", "#Rows read", "SHA-256", "Action"]}
            rows={review.files.map(({ name, rows, sha256 }, index) => [
              name,
              count(rows),
              <Hash key="hash" value={sha256} />,
              <Button
                key="remove"
                kind="link"
                label={`Remove ${name}`}
                onClick={() => read(files.filter((_, at) => at !== index))}
              >
                Remove
              </Button>,
            ])}
          />
          <Problems unit={title} caption="Conflicts" items={review.conflicts} />
          <Problems unit={title} caption="Rows not understood" items={review.unknown} />
          <Problems
            unit={title}
            caption="Still missing"
            items={review.missing.map(
              (ballot) =>
                `${place(ballot)} (${ballot.draw ? `draw ${ballot.draw}` : "added by rule"})`,
            )}
          />
          <Problems
            unit={title}
            caption="First entries, in draw order"
            items={review.first_rows.map((ballot) => `${place(ballot)}: ${ballot.entry}`)}
          />
          <LeftOutRows rows={review.left_out} />
        </section>
      )}
    </div>
  );
}

function Problems({ unit, caption, items }: { unit: string; caption: string; items: string[] }) {
  return items.length ? (
    <Table caption={caption} head={[unit]} rows={items.map((item) => [item])} />
  ) : null;
}
