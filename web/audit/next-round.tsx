import { useState } from "preact/hooks";
import type { RoundPlan } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { count, percent, plural } from "../core/format";
import { asRefusal } from "../core/task";
import { RoundOptions } from "../plan/plan-summary";
import { Actions, Button } from "../widgets/button";
import { Confirm } from "../widgets/confirm";
import { Field, Form } from "../widgets/form";
import { Notice, ProgressBar } from "../widgets/notice";
import { Details } from "../widgets/page";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";
import { unitOf } from "./wording";

export function NextRound({ session }: { session: Session }) {
  const { summary, view } = session;
  const [next, error] = useAnswer(session, "next_round", {});
  const [typed, setTyped] = useState("");
  const [chosen, setChosen] = useState<string | null>(null);
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  if (error) return <Notice kind="error">{error.message}</Notice>;
  if (!next) return <ProgressBar progress={{ task: "Planning the next round", fraction: 0 }} />;
  const { one, many } = unitOf(summary);
  const isPolling = summary.kind === "polling";
  const number = view.rounds.length + 1;
  const freshSeed = summary.external
    ? "Fix the size first, and then draw the round with a fresh seed."
    : "The dice are rolled again once the size is fixed.";
  const toPull = next.to_pull ?? next.size;
  const about = summary.seeds === "one" ? "" : "about ";
  const isSampleBest = view.decision === "continue" && !view.hand_count_easier;
  return (
    <section aria-label="Next round">
      <h2>
        {isSampleBest ? "Examine" : "Or examine"} {toPull < next.size && about}
        {count(toPull)} more {toPull === 1 ? one : many}
      </h2>
      {toPull < next.size && (
        <p>
          The round has {plural(next.size, "draw")}. The others need no pulling: they are already
          read, in no manifest, or in no contest that is still open.
        </p>
      )}
      <p>
        {next.chance === null
          ? next.to_pull === null &&
            `A ${one} that is drawn again needs no second look, so there may be fewer to fetch.`
          : `This size follows the rule fixed before the seed. If the reported result is right, its chance of finishing the audit is ${percent(next.chance)}.`}
      </p>
      {refusal && refusal.field !== "size" && <Notice kind="error">{refusal.message}</Notice>}
      <Actions>
        <Button
          kind={isSampleBest ? "primary" : "plain"}
          onClick={() => setChosen(count(next.size))}
        >
          Start round {number}
        </Button>
        <a href={`#/audit/${session.id}/hand-count`}>Switch to a full hand count</a>
      </Actions>
      {!summary.fixes_sizes && (
        <Details summary="Use another size">
          {isPolling && <Sizes session={session} usual={next.options} />}
          <Form error={refusal} onSubmit={() => setChosen(typed)}>
            <Field
              name="size"
              label={`${isPolling ? "Ballots" : "Draws"} in round ${number}`}
              hint={summary.seeds === "every-round" && freshSeed}
              numeric
              value={typed}
              onChange={setTyped}
            />
            <Button kind="plain">Start with this size</Button>
          </Form>
        </Details>
      )}
      {chosen !== null && (
        <Confirm
          title={`Start round ${number} with ${chosen} draws?`}
          action="Start the round"
          onClose={() => setChosen(null)}
          onConfirm={() => session.act([{ type: "round", size: chosen }]).then(setRefusal)}
        >
          <p>
            Its size cannot be chosen again. Check the entries so far first
            {summary.fixes_sizes ? ": correcting one later can change this round's size." : "."}
          </p>
        </Confirm>
      )}
    </section>
  );
}

function Sizes({ session, usual }: { session: Session; usual: RoundPlan[] }) {
  const [chance, setChance] = useState("");
  const [options, setOptions] = useState(usual);
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  async function plan(): Promise<void> {
    try {
      setOptions((await session.ask("next_round", { chance })).options);
      setRefusal(null);
    } catch (error) {
      setRefusal(asRefusal(error));
    }
  }
  return (
    <Form error={refusal} onSubmit={plan}>
      <RoundOptions options={options} />
      <div class="row">
        <Field
          name="chance"
          label="Another chance"
          hint="Such as 95%."
          short
          value={chance}
          onChange={setChance}
        />
        <Button kind="plain">Show its size</Button>
      </div>
    </Form>
  );
}
