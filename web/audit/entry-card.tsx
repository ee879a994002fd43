import { useEffect, useRef } from "preact/hooks";
import type { Card, Contest } from "../core/calls.generated";
import { count } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Check } from "../widgets/form";
import { Notice } from "../widgets/notice";
import type { Session } from "./session";
import { CANDIDATE_KEYS, useMarking } from "./use-marking";
import { headline, NO_VOTE, names } from "./wording";

export function EntryCard({ session }: { session: Session }) {
  const { view, summary, preferences } = session;
  const { card, round } = view;
  const marking = useMarking(session);
  const { done, chosen } = marking.state;
  const contest = summary.contests[done.length] as Contest;
  const isSeveral = contest.votes_allowed > 1;
  const box = useRef<HTMLElement>(null);
  const base = `#/audit/${session.id}`;
  // The control that had the focus may have gone with the last step.
  useEffect(() => {
    if (document.activeElement === document.body) box.current?.focus({ preventScroll: true });
  });
  return (
    <div>
      <section class="card" ref={box} tabIndex={-1} aria-label="Ballot to examine">
        <p class="hint">
          {card && `Draw ${count(card.draw)}. `}
          {round &&
            `Round ${round.number}: ${count(round.entered)} of ${count(round.ballots)} ballots entered.`}
          {preferences.order === "pull" &&
            ` In list order${preferences.team ? `, ${preferences.team}` : ""}.`}
        </p>
        {card ? (
          <>
            <Location ballot={card} />
            {card.practice && (
              <p class="practice">
                This practice ballot shows:{" "}
                <strong>{names(contest, card.practice[0] ?? []) || "no vote"}</strong>
              </p>
            )}
            <fieldset class="choices">
              <legend aria-live="polite">
                {contest.name}
                {summary.contests.length > 1 &&
                  ` (contest ${done.length + 1} of ${summary.contests.length})`}
                : what does the ballot show?{isSeveral && ` Mark up to ${contest.votes_allowed}.`}
              </legend>
              {contest.candidates.map(({ name }, index) => (
                <Choice
                  key={index}
                  shortcut={CANDIDATE_KEYS[index]}
                  label={name}
                  pressed={isSeveral ? chosen.includes(index) : undefined}
                  onClick={() => marking.choose(index)}
                />
              ))}
              {chosen.length > contest.votes_allowed && (
                <p role="status">That is an overvote: it counts for no one.</p>
              )}
              {isSeveral && (
                <Choice
                  shortcut="Enter"
                  label="Record these marks"
                  onClick={marking.finishSeveral}
                />
              )}
              <Choice
                quiet
                shortcut="0"
                label={NO_VOTE}
                hint="Blank, overvote or an uncounted write-in"
                onClick={marking.noVote}
              />
              <Choice
                quiet
                shortcut="N"
                label="Ballot not found"
                hint="Counts for every reported loser"
                onClick={marking.notFound}
              />
            </fieldset>
          </>
        ) : (
          <Notice kind="success" title="This board's ballots are all entered">
            Choose another board in the <a href={`${base}/list`}>ballot list</a>.
          </Notice>
        )}
        <Actions>
          <Button onClick={marking.undo} disabled={!view.undo && !done.length && !chosen.length}>
            Undo <kbd>U</kbd>
          </Button>
          <Button onClick={marking.skip}>
            Skip for now <kbd>S</kbd>
          </Button>
          {card?.practice && (
            <Button onClick={() => finishPractice(session)}>Enter the rest for me</Button>
          )}
        </Actions>
        {view.recent[0] && (
          <p class="last-entry">
            {session.hasUnsaved && session.storageFailed ? "Not saved" : "Saved"}: {view.recent[0]}
            <strong class="narrow-only">{headline(view, summary)[0]}</strong>
          </p>
        )}
      </section>
      <Actions>
        {!summary.external && <a href={`${base}/sheets`}>Upload tally sheets</a>}
        {round?.takes_totals && (
          <a href={`${base}/totals/${round.number}`}>Enter the round as totals</a>
        )}
        <a href={`${base}/hand-count`}>Switch to a full hand count</a>
      </Actions>
      <Check
        label="Single-key shortcuts"
        checked={!preferences.shortcutsOff}
        onChange={(isOn) => session.prefer({ shortcutsOff: !isOn })}
      />
    </div>
  );
}

async function finishPractice(session: Session): Promise<void> {
  while (session.state === "open" && session.view.phase === "entering") {
    if (await session.enter(() => session.view.card?.practice ?? null)) return;
  }
}

function Location({ ballot }: { ballot: Card }) {
  if (!ballot.batch) {
    return (
      <h2 class="location">
        {ballot.position
          ? `Fetch ballot number ${ballot.position}`
          : `Ballot ${count(ballot.draw)} of your sample`}
      </h2>
    );
  }
  const parts = [
    ["Jurisdiction", ballot.jurisdiction],
    ["Container", ballot.container],
    ["Tabulator", ballot.tabulator],
    ["Batch", ballot.batch],
    [`Position (of ${count(ballot.batch_size)})`, ballot.position],
  ];
  return (
    <>
      <h2 class="hidden-visually">Fetch this ballot</h2>
      <dl class="location">
        {parts.map(
          ([label, value]) =>
            value && (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
    </>
  );
}

interface ChoiceProps {
  shortcut: string | undefined;
  label: string;
  hint?: string;
  quiet?: boolean;
  pressed?: boolean;
  onClick: () => void;
}

function Choice({ shortcut, label, hint, quiet, pressed, onClick }: ChoiceProps) {
  return (
    <button
      type="button"
      class={`choice ${quiet ? "quiet" : ""}`}
      aria-pressed={pressed}
      aria-keyshortcuts={shortcut}
      onClick={onClick}
    >
      <span>
        {pressed && "✓ "}
        {label}
        {hint && <small>{hint}</small>}
      </span>
      {shortcut && <kbd>{shortcut}</kbd>}
    </button>
  );
}
