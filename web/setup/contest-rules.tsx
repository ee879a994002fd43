// What a contest takes to win, and where it is held. These stay folded away in the simple case.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { count, without } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { type binder, Check, Field, Group, Radios, Select } from "../widgets/form";

// Stands for a share not yet typed. The core refuses it, so it cannot pass as "most votes".
const NO_SHARE_YET = "share";
const OF_BALLOTS = " of all ballots";
const OR_RUNOFF = " or runoff";
const MOST_WITHOUT_SEARCH = 12;

interface FoldProps {
  summary: string;
  startsOpen: boolean;
  children: ComponentChildren;
}

export function Fold({ summary, startsOpen, children }: FoldProps) {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {children}
    </details>
  );
}

/** For a form that has a number of ballots, and no manifests. */
export function CastField(field: {
  name: string;
  value: string;
  onChange: (cast: string) => void;
}) {
  return (
    <Field
      {...field}
      label="Ballots cast"
      hint="With late ballots. Those beyond the number of ballots count against the result."
      numeric
    />
  );
}

type Bound = ReturnType<ReturnType<typeof binder>>;

export function SeatsAndMarks({ bind }: { bind: (key: "winners" | "votes_allowed") => Bound }) {
  return (
    <div class="row">
      <Field {...bind("winners")} label="Number of winners" hint="Seats to fill." numeric />
      <Field
        {...bind("votes_allowed")}
        label="Marks allowed"
        hint="Empty if one per seat."
        numeric
      />
    </div>
  );
}

/** The share's field and the law's radio button are kept as one text, which the core reads. */
function controlsOf(needs: string) {
  const law = [OF_BALLOTS, OR_RUNOFF].find((ending) => needs.endsWith(ending)) ?? "";
  const hasShare = !["", "majority"].includes(needs);
  return { law, hasShare, share: hasShare ? needs.slice(0, needs.length - law.length) : "" };
}

export function needsWords(needs: string, first: string): string {
  const { law, hasShare, share } = controlsOf(needs);
  if (!hasShare) return needs ? "Over half of the valid votes, or a runoff" : "Most votes";
  if (law === OR_RUNOFF) return `Over ${share} of the valid votes, or a runoff`;
  return `${first} needs over ${share}${law || " of the valid votes"}`;
}

export const toFront = <T,>(items: T[], place: number): T[] => [
  ...items.slice(place, place + 1),
  ...without(items, place),
];

interface NeedsProps {
  prefix: string;
  needs: string;
  choices: string[];
  /** `first` is the place of the choice that must pass the share, and so be listed first. */
  onChange: (needs: string, first: number) => void;
}

export function WhatItTakes({ prefix, needs, choices, onChange }: NeedsProps) {
  const { law, hasShare, share } = controlsOf(needs);
  const isMeasure = hasShare && law !== OR_RUNOFF;
  function chooseLaw(chosen: string): void {
    const next = controlsOf(chosen);
    // Files often list No before Yes.
    const yes = choices.findIndex((name) => /^yes\b/i.test(name));
    const becomesMeasure = !isMeasure && next.hasShare && next.law !== OR_RUNOFF;
    onChange(
      next.hasShare && share ? share + next.law : chosen,
      becomesMeasure ? Math.max(0, yes) : 0,
    );
  }
  return (
    <Fold summary="If it takes more than the most votes to win" startsOpen={Boolean(needs)}>
      <Radios
        label="What does it take to win?"
        name={hasShare ? undefined : `${prefix}needs`}
        value={hasShare ? NO_SHARE_YET + law : needs}
        onChange={chooseLaw}
        options={[
          ["", "The most votes"],
          [NO_SHARE_YET, "More than a set share", "Of the valid votes. Blanks do not count."],
          [
            NO_SHARE_YET + OF_BALLOTS,
            "More than a share of all ballots",
            "Blanks count against it. Every ballot in its jurisdictions is taken to hold the question.",
          ],
          [
            "majority",
            "A majority, or else a runoff",
            "Without over half of the valid votes, the top two go on.",
          ],
          [
            NO_SHARE_YET + OR_RUNOFF,
            "A smaller share, or else a runoff",
            "The leader wins with more than this share of the valid votes.",
          ],
        ]}
      />
      {hasShare && (
        <Field
          name={`${prefix}needs`}
          label="Share needed"
          hint={isMeasure ? "Such as 55%, 60% or 2/3." : "Up to one half, such as 40%."}
          value={share === NO_SHARE_YET ? "" : share}
          onChange={(typed) => onChange((typed.trim() ? typed : NO_SHARE_YET) + law, 0)}
          short
        />
      )}
      {isMeasure && (
        <Select
          label="Choice that needs it"
          hint="It is listed first."
          value="0"
          options={choices.map((name, row) => [String(row), name || `Choice ${row + 1}`])}
          onChange={(row) => onChange(needs, Number(row))}
        />
      )}
    </Fold>
  );
}

export function ReachesBeyond(props: { partial: boolean; onChange: (partial: boolean) => void }) {
  return (
    <Fold summary="If you are auditing only your part of it" startsOpen={props.partial}>
      <Check
        label="This contest reaches beyond these ballots"
        hint="As a statewide contest does in one county. The verdict then covers this part alone, and not who won."
        checked={props.partial}
        onChange={props.onChange}
      />
    </Fold>
  );
}

interface HeldProps {
  prefix: string;
  contest: string;
  all: string[];
  /** Empty for all of them. */
  held: string[];
  onChange: (held: string[]) => void;
}

export function WhereHeld({ prefix, contest, all, held, onChange }: HeldProps) {
  const [search, setSearch] = useState("");
  if (all.length < 2 && !held.length) return null;
  // A name whose manifest has gone stays in the list, to be unticked.
  const names = [...new Set([...all, ...held])].filter(Boolean);
  const shown = names.filter((name) => name.toLowerCase().includes(search.trim().toLowerCase()));
  return (
    <Fold summary={`If ${contest} is in only some jurisdictions`} startsOpen={held.length > 0}>
      <Group
        label={`Jurisdictions that hold ${contest}`}
        name={`${prefix}jurisdictions`}
        hint="Tick every one where it was on any ballot. The audit cannot see votes in the others."
      >
        <p role="status">
          {held.length
            ? `Held in ${count(held.length)} of ${count(all.length)}.`
            : `None is ticked, so it is held in all ${count(all.length)}.`}
        </p>
        {names.length > MOST_WITHOUT_SEARCH && (
          <Field label="Find a jurisdiction" value={search} onChange={setSearch} />
        )}
        <Actions>
          <Button onClick={() => onChange([...new Set([...held, ...shown])])}>
            Tick all shown
          </Button>
          <Button onClick={() => onChange([])}>Untick all</Button>
        </Actions>
        <div class="many-checks">
          {shown.map((name) => (
            <Check
              key={name}
              label={name}
              checked={held.includes(name)}
              onChange={(on) => onChange(on ? [...held, name] : held.filter((n) => n !== name))}
            />
          ))}
        </div>
      </Group>
    </Fold>
  );
}
