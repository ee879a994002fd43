import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Action, Card } from "../core/calls.generated";
import { Refusal } from "../core/engine";
import { count, replaced } from "../core/format";
import { asRefusal } from "../core/task";
import { forget, useKept } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { Confirm } from "../widgets/confirm";
import { Check, Field, Form, Group } from "../widgets/form";
import { Warnings } from "../widgets/notice";
import { NotListedField } from "./not-listed-field";
import { readingsOf, type Session } from "./session";
import { place, REASON_HINT } from "./wording";

interface Props {
  session: Session;
  card: Card;
  onSaved?: () => void;
  /** Further actions, beside the form's own button. */
  children: ComponentChildren;
}

/** A batch's hand count: its first entry or, if it has one, a correction. */
export function BatchCount({ session, card, onSaved, children }: Props) {
  const { contests } = session.summary;
  const scope = `${session.id}/${card.entry ? "recount" : "batch"}/${card.draw}`;
  const [ballots, setBallots] = useKept(scope, "ballots", "");
  const [votes, setVotes] = useKept(
    scope,
    "votes",
    contests.map(({ candidates }) => candidates.map(() => "")),
  );
  const [cards, setCards] = useKept(
    scope,
    "cards",
    contests.map(() => ""),
  );
  const [others, setOthers] = useKept(
    scope,
    "others",
    contests.map(() => ""),
  );
  const [notFound, setNotFound] = useKept(scope, "notFound", false);
  const [reason, setReason] = useKept(scope, "reason", "");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  const [checked, setChecked] = useState<{ text: string; warnings: string[] } | null>(null);
  const { draw } = card;
  const readings = readingsOf(card, (index) =>
    notFound
      ? null
      : {
          ballots,
          cards: cards[index] ?? "",
          votes: votes[index] ?? [],
          not_listed: others[index] ?? "",
        },
  );

  async function check(): Promise<void> {
    try {
      const answer = await session.ask("check_batch", { draw, readings });
      if (card.entry && !reason.trim())
        throw new Refusal("Give the reason for this correction.", "reason");
      setChecked(answer);
      setRefusal(null);
    } catch (error) {
      setRefusal(asRefusal(error));
    }
  }
  async function save(): Promise<void> {
    const action: Action = card.entry
      ? { type: "correction", draw, readings, reason }
      : { type: "entry", draw, readings };
    const fault = await session.act([action], card.entry ? undefined : draw);
    if (!fault) forget(scope);
    setRefusal(fault);
    if (!fault) onSaved?.();
  }
  return (
    <>
      <Form error={refusal} onSubmit={check}>
        {!notFound && (
          <>
            <Field
              name="batch.ballots"
              label="Ballots counted"
              hint="Every ballot in the batch, including those with no valid vote."
              numeric
              value={ballots}
              onChange={setBallots}
            />
            {contests.map(
              (contest, index) =>
                card.contests.includes(index) && (
                  <Group key={index} name={`batch.${index}`} label={`Votes in ${contest.name}`}>
                    {contest.counts_cards && (
                      <Field
                        name={`batch.${index}.cards`}
                        label="Cards with this contest"
                        hint="Every card on which it is printed, including those with no valid vote."
                        numeric
                        value={cards[index] ?? ""}
                        onChange={(value) => setCards(replaced(cards, index, value))}
                      />
                    )}
                    <div class="row">
                      {contest.candidates.map(({ name }, choice) => (
                        <Field
                          key={choice}
                          name={`batch.${index}.${choice}`}
                          label={name}
                          numeric
                          value={votes[index]?.[choice] ?? ""}
                          onChange={(value) =>
                            setVotes(
                              replaced(votes, index, replaced(votes[index] ?? [], choice, value)),
                            )
                          }
                        />
                      ))}
                    </div>
                    <NotListedField
                      name={`batch.${index}.not_listed`}
                      value={others[index] ?? ""}
                      onChange={(value) => setOthers(replaced(others, index, value))}
                    />
                  </Group>
                ),
            )}
          </>
        )}
        <Check
          label="Batch not found"
          hint="Counts as the worst error the batch could hold."
          checked={notFound}
          onChange={setNotFound}
        />
        {card.entry && (
          <Field
            name="reason"
            label="Reason"
            hint={REASON_HINT}
            value={reason}
            onChange={setReason}
          />
        )}
        <Actions>
          <Button>Check the count</Button>
          {children}
        </Actions>
      </Form>
      {checked && (
        <Confirm
          title={`Save this count for ${session.isBoard ? "line" : "draw"} ${count(draw)}?`}
          action="Save the count"
          onClose={() => setChecked(null)}
          onConfirm={save}
        >
          <p>
            <strong>{place(card)}:</strong> {checked.text}.
          </p>
          <Warnings items={checked.warnings} />
          {!session.isBoard && (
            <p>
              It is compared with the machine's totals once saved. A later change needs a reason.
            </p>
          )}
        </Confirm>
      )}
    </>
  );
}
