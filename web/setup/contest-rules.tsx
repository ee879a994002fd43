// What a contest takes to win, and where it is held. Both stay folded away in the simple case.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { count } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Check, Field, Group, Radios, Select } from "../widgets/form";

// Stands for a share not yet typed. The core refuses it, so it cannot pass as "most votes".
const NO_SHARE_YET = "share";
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

interface NeedsProps {
  prefix: string;
  needs: string;
  choices: string[];
  /** The place of the choice that must pass the share. */
  first: number;
  onChange: (needs: string, first: number) => void;
}

export function WhatItTakes({ prefix, needs, choices, first, onChange }: NeedsProps) {
  const rule = ["", "majority"].includes(needs) ? needs : NO_SHARE_YET;
  const isShare = rule === NO_SHARE_YET;
  // Files often list No before Yes.
  const yes = choices.findIndex((name) => /^yes\b/i.test(name));
  return (
    <Fold summary="If it takes more than the most votes to win" startsOpen={Boolean(needs)}>
      <Radios
        label="What does it take to win?"
        name={isShare ? undefined : `${prefix}needs`}
        value={rule}
        onChange={(chosen) => onChange(chosen, chosen === NO_SHARE_YET && yes >= 0 ? yes : first)}
        options={[
          ["", "The most votes"],
          [NO_SHARE_YET, "More than a set share", "Whether the measure passed or fell short."],
          ["majority", "A majority, or else a runoff", "Without one, the top two go on."],
        ]}
      />
      {isShare && (
        <>
          <Field
            name={`${prefix}needs`}
            label="Share needed"
            hint="Such as 55%, 60% or 2/3."
            value={needs === NO_SHARE_YET ? "" : needs}
            onChange={(typed) => onChange(typed.trim() ? typed : NO_SHARE_YET, first)}
            short
          />
          <Select
            label="Choice that needs it"
            hint="It is listed first."
            value={String(first)}
            options={choices.map((name, row) => [String(row), name || `Choice ${row + 1}`])}
            onChange={(row) => onChange(needs, Number(row))}
          />
        </>
      )}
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
