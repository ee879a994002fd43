// Batches added by rule, and batches found mixed after the seed.
import { useState } from "preact/hooks";
import type { AddedBatch, Countable } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import { useKept } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { Field, Form } from "../widgets/form";
import { Bullets } from "../widgets/notice";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";
import { ExtraCount } from "./extra-count";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";

const CAPTION = "Batches added by rule";
const HEAD = ["Batch", "Why", "Count", "Against the machine"];

const cells = ({ name, why, count, differences, is_waiting }: AddedBatch) => [
  name,
  why,
  is_waiting ? `Still uncounted${count && `, but for ${count}`}` : count,
  differences.join(" ") || (count && "No difference"),
];

export function ExtraBatches({ session }: { session: Session }) {
  const [extras] = useAnswer(session, "extra_batches", {});
  const [chosen, choose] = useState<Countable | null>(null);
  const [names, setNames] = useKept(session.id, "mixed-batches", "");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  if (chosen) return <ExtraCount session={session} target={chosen} onDone={() => choose(null)} />;

  async function find(): Promise<void> {
    try {
      choose(await session.ask("find_combined", { names }));
      setRefusal(null);
      setNames("");
    } catch (error) {
      setRefusal(asRefusal(error));
    }
  }
  const rows = extras?.added.map((batch) => {
    const verb = batch.is_waiting ? "Count" : "Correct";
    const button = batch.contests.length > 0 && (
      <Button label={`${verb} ${batch.name}`} onClick={() => choose(batch)}>
        {verb}
      </Button>
    );
    return [...cells(batch), button];
  });
  return (
    <>
      {rows && rows.length > 0 && <Table caption={CAPTION} head={[...HEAD, "Entry"]} rows={rows} />}
      <Details summary="If batches were found mixed together">
        <Form error={refusal} onSubmit={find}>
          <Field
            name="batches"
            label="Mixed batches"
            hint="All of them, drawn or not, joined by plus signs: Box 1 + Box 2. They get one count."
            value={names}
            onChange={setNames}
          />
          <Actions>
            <Button>Count them as one</Button>
          </Actions>
        </Form>
      </Details>
    </>
  );
}

export function ExtrasReport({ session }: { session: Session }) {
  const [extras] = useAnswer(session, "extra_batches", {});
  if (!extras) return null;
  const lists = {
    "Batches combined after the seed": extras.combined,
    "Counts replaced in added or combined batches": extras.corrections,
  };
  return (
    <>
      {extras.added.length > 0 && (
        <Table caption={CAPTION} head={HEAD} rows={extras.added.map(cells)} />
      )}
      {Object.entries(lists).map(
        ([title, items]) =>
          items.length > 0 && (
            <section key={title}>
              <h3>{title}</h3>
              <Bullets items={items} />
            </section>
          ),
      )}
    </>
  );
}
