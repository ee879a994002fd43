import { useEffect, useState } from "preact/hooks";
import { replaced } from "../core/format";
import { readLink, useAddress } from "../core/route";
import { useTask } from "../core/task";
import { CastField, Fold } from "../setup/contest-rules";
import { RISK_HINT } from "../setup/method-step";
import { Actions, Button } from "../widgets/button";
import { binder, Field, Form, Group, Select } from "../widgets/form";
import { Notice, Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { ShareLink } from "../widgets/share-link";
import { Checklist } from "./checklist";
import { VerifyTabs } from "./tabs";

// Shared links store this shape, so a key never changes its meaning.
const BLANK = {
  method: "bravo",
  risk: "5%",
  ballots: "",
  winners: "1",
  announced: "",
  needs: "",
  cast: "",
  not_found: [""],
  candidates: [1, 2].map(() => ({ name: "", votes: "", sample: [""] })),
};
const MOST_ITEMS = 200;

export function NumbersPage({ query }: { query: string }) {
  const [linked] = useState(() => readLink(query, BLANK, MOST_ITEMS));
  const [form, setForm] = useState(() =>
    linked && typeof linked === "object" ? squared(linked) : BLANK,
  );
  const task = useTask("numbers");
  useAddress("numbers", form);
  useEffect(() => {
    if (form !== BLANK) task.run({ form });
  }, []);
  function change(changed: typeof BLANK): void {
    setForm(changed);
    task.clear();
  }
  const bind = binder(form, change);
  const { candidates } = form;
  const rounds = candidates[0]?.sample.length ?? 1;
  const setRounds = (total: number) => change(squared(form, total));
  return (
    <div class="prose">
      <Title>Verify an audit</Title>
      <VerifyTabs current="numbers" />
      {typeof linked === "string" && <Notice kind="error">{linked}</Notice>}
      <Form error={task.error} onSubmit={() => task.run({ form })}>
        <Group
          label="Reported votes and sample counts"
          name="reported"
          hint="Give each round's own counts, not running totals."
        >
          {candidates.map((candidate, row) => {
            const set = (changed: typeof candidate) =>
              change({ ...form, candidates: replaced(candidates, row, changed) });
            const name = candidate.name.trim() || `choice ${row + 1}`;
            const bindRow = binder(candidate, set, `${row}.`);
            return (
              <div class="row" key={row}>
                <Field {...bindRow("name")} label={`Choice ${row + 1}`} />
                <Field {...bindRow("votes")} label={`Reported for ${name}`} numeric />
                {candidate.sample.map((value, round) => (
                  <Field
                    key={round}
                    label={`Sampled for ${name}${rounds > 1 ? `, round ${round + 1}` : ""}`}
                    numeric
                    value={value}
                    onChange={(typed) =>
                      set({ ...candidate, sample: replaced(candidate.sample, round, typed) })
                    }
                  />
                ))}
              </div>
            );
          })}
          <Actions>
            <Button
              onClick={() =>
                change(
                  squared({
                    ...form,
                    candidates: [...candidates, { name: "", votes: "", sample: [] }],
                  }),
                )
              }
            >
              Add a choice
            </Button>
            <Button onClick={() => setRounds(rounds + 1)}>Add a round</Button>
            {rounds > 1 && (
              <Button onClick={() => setRounds(rounds - 1)}>Remove the last round</Button>
            )}
          </Actions>
        </Group>
        <Select
          {...bind("method")}
          label="Method"
          hint="It must fit the way the sample was drawn. Arlo and Stark's page draw with replacement, and most use BRAVO."
          options={[
            ["bravo", "BRAVO (with replacement)"],
            ["bravo/without", "BRAVO (without replacement)"],
            ["minerva", "Minerva (with replacement)"],
            ["providence", "Providence (with replacement)"],
            ["bayes-rla", "Bayesian RLA (without replacement)"],
            ["bayes-rla/uniform", "Bayesian RLA, uniform prior (without replacement)"],
            ["bayes-rla-rounds", "Bayesian RLA for rounds (without replacement)"],
            [
              "bayes-rla-rounds/uniform",
              "Bayesian RLA for rounds, uniform prior (without replacement)",
            ],
          ]}
        />
        <Field {...bind("risk")} label="Risk limit" hint={RISK_HINT} short />
        <div class="row">
          <Field {...bind("ballots")} label="Number of ballots" hint="If known." numeric />
          <Field {...bind("winners")} label="Number of winners" hint="Seats to fill." numeric />
        </div>
        <Fold
          summary="If some ballots were not found, or are in no manifest"
          startsOpen={Boolean(form.cast) || form.not_found.some(Boolean)}
        >
          <CastField {...bind("cast")} />
          {form.not_found.map((value, round) => (
            <Field
              key={round}
              label={`Sampled and not found${rounds > 1 ? `, round ${round + 1}` : ""}`}
              hint="With draws beyond the manifest."
              numeric
              value={value}
              onChange={(typed) =>
                change({ ...form, not_found: replaced(form.not_found, round, typed) })
              }
            />
          ))}
        </Fold>
        <Field
          {...bind("needs")}
          label="Share needed to win (optional)"
          hint="Leave it empty if the most votes wins. Type 2/3 or 55% if choice 1 must have more than that, or majority if there would be a runoff without one."
          short
        />
        <Select
          {...bind("announced")}
          label="What was announced?"
          options={[
            ["", "I do not know"],
            ["confirmed", "The result was confirmed"],
            ["not-confirmed", "It was not confirmed"],
          ]}
        />
        <Actions>
          <Button>Check these numbers</Button>
          <ShareLink view="numbers" state={form} />
        </Actions>
      </Form>
      <Working task={task} />
      {task.result && <Checklist answer={task.result} />}
    </div>
  );
}

/** Gives every choice the same number of rounds. */
function squared(
  form: typeof BLANK,
  rounds = Math.max(...form.candidates.map(({ sample }) => sample.length)),
) {
  const byRound = (counts: string[]) =>
    Array.from({ length: rounds }, (_, round) => counts[round] ?? "");
  const candidates = form.candidates.map((one) => ({ ...one, sample: byRound(one.sample) }));
  return { ...form, candidates, not_found: byRound(form.not_found) };
}
