// How the screens differ between the kinds of audit.

import type { Summary } from "../core/calls.generated";

const CARDS = {
  /** What is drawn and fetched. */
  unit: { one: "ballot", many: "ballots", title: "Ballot" },
  /** Whether a unit is entered as a count of votes, and not mark by mark. */
  isCounted: false,
  sheetHint:
    "Under Vote, boards write the choice's name or number, “none” or “not found”. Several marks are joined with +.",
};

const KINDS = {
  polling: {
    ...CARDS,
    title: "ballot-polling audit",
    drawsLabel: "Ballots",
    /** The voting system's export that the paper is compared with. */
    machine: null,
  },
  ballot: {
    ...CARDS,
    title: "ballot-comparison audit",
    drawsLabel: "Draws",
    machine: {
      label: "Cast vote records",
      hint: "As Dominion, ES&S, Hart or Clear Ballot exports them, or in NIST's format.",
      list: "list_card_contests",
      reconcile: "reconcile_cards",
      methods: [
        ["comparison", "Bayesian ballot comparison"],
        ["kaplan-markov", "Kaplan-Markov"],
      ],
      tableHint:
        "A one-vote overstatement is a ballot on which the machine gave the winner one more vote of lead than the paper does. On a two-vote overstatement, it gave the winner a vote that the paper gives the loser. Each table is for its contest's closest pair.",
      reveals:
        "Each card's votes in the audited contests, with its batch, its position and which of those contests it holds. If few cards hold the same contests, or a batch is small or in the order of voting, that could show how someone voted.",
    },
  },
  batch: {
    unit: { one: "batch", many: "batches", title: "Batch" },
    isCounted: true,
    sheetHint:
      "For each batch, boards write the ballots counted and the votes for every choice, or “not found”.",
    title: "batch-comparison audit",
    drawsLabel: "Draws",
    machine: {
      label: "Totals by batch",
      hint: "A row for each batch and a column for each choice. One file, one for each jurisdiction, or a ZIP.",
      list: "list_batch_contests",
      reconcile: "reconcile_batches",
      methods: [
        ["batch-comparison", "Bayesian batch comparison"],
        ["macro", "MACRO, the method that Arlo uses"],
      ],
      tableHint:
        "An error's size is the overstated lead, as a share of the most that its batch could hide. A batch not found is 100%.",
      reveals:
        "Each batch's totals in the audited contests. If a batch is small or unanimous, that could show how someone voted.",
    },
  },
} as const;

/** A batch comparison whose totals are added up from cast vote records. */
const SUMMED = {
  ...KINDS.batch,
  machine: {
    ...KINDS.batch.machine,
    label: KINDS.ballot.machine.label,
    hint: KINDS.ballot.machine.hint,
    list: "list_summed_contests",
    reconcile: "reconcile_summed",
  },
} as const;

export type Machine = NonNullable<ReturnType<typeof kindOf>["machine"]>;

/** For an audit's summary or a set-up form. */
export const kindOf = ({ kind, summed }: { kind: string; summed?: boolean }) =>
  kind === "batch" && summed ? SUMMED : KINDS[kind as Summary["kind"]];

export const unitOf = (summary: Summary) => kindOf(summary).unit;
