import { useState } from "preact/hooks";
import type { Action, SheetsReview } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { count, plural } from "../core/format";
import { go } from "../core/route";
import { asRefusal } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Notice, ProgressBar } from "../widgets/notice";
import { Hash } from "../widgets/page";
import { LeftOutRows, Table } from "../widgets/table";
import type { Session } from "./session";
import { place } from "./wording";

export function SheetUpload({ session }: { session: Session }) {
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
    const fault = await session.act(actions);
    setRefusal(fault);
    if (!fault) go(`audit/${session.id}`);
  }
  return (
    <div class="prose">
      <h2>Upload tally sheets</h2>
      <p>
        Download the sheets from the <a href={`#/audit/${session.id}/list`}>ballot list</a>. In each
        Vote column, boards write the choice's name or number, “none” or “not found”. Several marks
        are joined with +.
      </p>
      <FileDrop
        label="Filled-in tally sheets"
        hint="CSV or Excel."
        multiple
        paste
        onFiles={(added) => read([...files, ...added])}
      />
      {refusal && <Notice kind="error">{refusal.message} Nothing was entered.</Notice>}
      {review === "reading" && <ProgressBar progress={{ task: "Reading", fraction: 0 }} />}
      {review && review !== "reading" && (
        <section class="panel" aria-label="Review of the sheets">
          <p class="total" role="status">
            {plural(review.actions.length, "ballot")} ready to enter
          </p>
          <p>
            {plural(review.conflicts.length, "conflict")}, {plural(review.unknown.length, "row")}{" "}
            not understood, {plural(review.missing.length, "ballot")} still missing. Ballots in
            doubt are not entered.
          </p>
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
          <Problems caption="Conflicts" items={review.conflicts} />
          <Problems caption="Rows not understood" items={review.unknown} />
          <Problems
            caption="Still missing"
            items={review.missing.map((ballot) => `${place(ballot)} (draw ${ballot.draw})`)}
          />
          <Problems
            caption="First entries"
            items={review.first_rows.map((ballot) => `${place(ballot)}: ${ballot.entry}`)}
          />
          <LeftOutRows rows={review.left_out} />
          <Actions>
            <Button
              kind="primary"
              disabled={!review.actions.length}
              onClick={() => accept(review.actions)}
            >
              Enter {plural(review.actions.length, "ballot")}
            </Button>
          </Actions>
        </section>
      )}
    </div>
  );
}

function Problems({ caption, items }: { caption: string; items: string[] }) {
  return items.length ? (
    <Table caption={caption} head={["Ballot"]} rows={items.map((item) => [item])} />
  ) : null;
}
