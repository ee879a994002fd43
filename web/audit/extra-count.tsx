import { useEffect, useRef, useState } from "preact/hooks";
import type { Countable } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import { forget, useKept } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { Confirm } from "../widgets/confirm";
import { Check, Field, Form, Group } from "../widgets/form";
import { Warnings } from "../widgets/notice";
import { NotListedField } from "./not-listed-field";
import type { Session } from "./session";
import { REASON_HINT } from "./wording";

interface Props {
  session: Session;
  target: Countable;
  onDone: () => void;
}

/** The count of a batch added by rule, or the one count of several mixed batches. */
export function ExtraCount({ session, target, onDone }: Props) {
  const scope = `${session.id}/extra/${target.batches.join("+")}`;
  const [typed, setTyped] = useKept<Record<string, string>>(scope, "typed", {});
  const [notFound, setNotFound] = useKept(scope, "notFound", false);
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  const [checked, setChecked] = useState<{ text: string; warnings: string[] } | null>(null);
  const box = useRef<HTMLElement>(null);
  useEffect(() => box.current?.focus(), []);
  const bind = (name: string) => ({
    name,
    value: typed[name] ?? "",
    onChange: (value: string) => setTyped({ ...typed, [name]: value }),
  });
  const choices = (index: number) => session.summary.contests[index]?.candidates ?? [];
  const reading = (index: number) => ({
    ballots: bind("batch.ballots").value,
    votes: choices(index).map((_, choice) => bind(`batch.${index}.${choice}`).value),
    cards: bind(`batch.${index}.cards`).value,
    not_listed: bind(`batch.${index}.not_listed`).value,
  });
  const { batches, contests, name } = target;
  const isCombined = batches.length > 1;
  const count = {
    readings: Object.fromEntries(contests.map((i) => [i, notFound ? null : reading(i)])),
    reason: bind("reason").value,
  };
  const action = isCombined
    ? { type: "combined" as const, batches, ...count }
    : { type: "added_count" as const, batch: batches[0] ?? 0, ...count };

  async function check(): Promise<void> {
    try {
      setChecked(await session.ask("check_extra", { action }));
      setRefusal(null);
    } catch (error) {
      setRefusal(asRefusal(error));
    }
  }
  async function save(): Promise<void> {
    const fault = await session.act([action]);
    if (!fault) forget(scope);
    setRefusal(fault);
    if (!fault) onDone();
  }
  const title = isCombined ? "Combined batches" : "Added by rule";
  return (
    <section class="panel" ref={box} tabIndex={-1} aria-label={title}>
      <h2>
        {title}: {name}
      </h2>
      <Form error={refusal} onSubmit={check}>
        {!notFound && (
          <>
            <Field
              {...bind("batch.ballots")}
              label="Ballots counted"
              hint="Every ballot, including those with no valid vote."
              numeric
            />
            {contests.map((index) => (
              <Group
                key={index}
                name={`batch.${index}`}
                label={`Votes in ${session.summary.contests[index]?.name}`}
              >
                {target.with_cards.includes(index) && (
                  <Field
                    {...bind(`batch.${index}.cards`)}
                    label="Cards with this contest"
                    hint="Voted or not."
                    numeric
                  />
                )}
                <div class="row">
                  {choices(index).map(({ name }, at) => (
                    <Field key={at} {...bind(`batch.${index}.${at}`)} label={name} numeric />
                  ))}
                </div>
                <NotListedField {...bind(`batch.${index}.not_listed`)} />
              </Group>
            ))}
          </>
        )}
        <Check label="Not found" checked={notFound} onChange={setNotFound} />
        {target.is_correction && <Field {...bind("reason")} label="Reason" hint={REASON_HINT} />}
        <Actions>
          <Button>Check this count</Button>
          <Button onClick={onDone}>Cancel</Button>
        </Actions>
      </Form>
      {checked && (
        <Confirm
          title={`Save this count for ${name}?`}
          action="Save the count"
          onClose={() => setChecked(null)}
          onConfirm={save}
        >
          <p>{checked.text}.</p>
          <Warnings items={checked.warnings} />
          <p>
            {isCombined
              ? "These batches cannot be separated again. The report will say that the risk limit rests on their having been mixed before the seed."
              : "It is compared with the machine's totals once saved. A later change needs a reason."}
          </p>
        </Confirm>
      )}
    </section>
  );
}
