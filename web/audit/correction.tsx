import { useState } from "preact/hooks";
import { Refusal } from "../core/engine";
import { count, replaced } from "../core/format";
import { go } from "../core/route";
import { Actions, Button } from "../widgets/button";
import { Check, Field, Form, Group } from "../widgets/form";
import { Notice } from "../widgets/notice";
import { Facts } from "../widgets/page";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";
import { NO_VOTE, place } from "./wording";

export function Correction({ session, draw }: { session: Session; draw: number }) {
  const { contests } = session.summary;
  const [view, error] = useAnswer(session, "view", { options: { draw: draw || -1 } });
  const [marks, setMarks] = useState<(number[] | null)[]>(contests.map(() => null));
  const [notFound, setNotFound] = useState(false);
  const [reason, setReason] = useState("");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  if (error) return <Notice kind="error">{error.message}</Notice>;
  if (!view) return null;
  if (!view.card?.entry) return <p>That draw has no entry that can be corrected.</p>;

  async function save(): Promise<void> {
    const unanswered = notFound ? -1 : marks.indexOf(null);
    const chosen = notFound ? null : marks.filter((marked) => marked !== null);
    const fault =
      unanswered >= 0
        ? new Refusal("Choose what the ballot shows.", `marks.${unanswered}`)
        : await session.act([{ type: "correction", draw, marks: chosen, reason }]);
    setRefusal(fault);
    if (!fault) go(`audit/${session.id}`);
  }
  return (
    <div class="prose">
      <h2>Correct draw {count(draw)}</h2>
      <Facts
        rows={[
          ["Ballot", place(view.card)],
          ["Entered as", view.card.entry],
        ]}
      />
      <Form error={refusal} onSubmit={save}>
        {!notFound &&
          contests.map((contest, index) => {
            const chosen = marks[index];
            const radioGroup = contest.votes_allowed === 1 ? `marks-${index}` : undefined;
            const set = (changed: number[]) => setMarks(replaced(marks, index, changed));
            const others = (candidate: number) =>
              radioGroup ? [] : (chosen ?? []).filter((other) => other !== candidate);
            return (
              <Group
                key={index}
                name={`marks.${index}`}
                label={`${contest.name}: what does the ballot show?`}
              >
                {contest.candidates.map(({ name }, candidate) => (
                  <Check
                    key={candidate}
                    radioGroup={radioGroup}
                    label={name}
                    checked={Boolean(chosen?.includes(candidate))}
                    onChange={(isOn) =>
                      set(
                        [...others(candidate), ...(isOn ? [candidate] : [])].sort((a, b) => a - b),
                      )
                    }
                  />
                ))}
                <Check
                  radioGroup={radioGroup}
                  label={NO_VOTE}
                  checked={chosen?.length === 0}
                  onChange={() => set([])}
                />
              </Group>
            );
          })}
        <Check label="Ballot not found" checked={notFound} onChange={setNotFound} />
        <Field
          label="Reason"
          hint="The record keeps the first entry, this correction and your reason."
          value={reason}
          onChange={setReason}
        />
        <Actions>
          <Button>Save the correction</Button>
          <a href={`#/audit/${session.id}/list`}>Cancel</a>
        </Actions>
      </Form>
    </div>
  );
}
