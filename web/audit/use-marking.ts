import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ContestSummary } from "../core/calls.generated";
import { useRedraw } from "../core/observable";
import { kept } from "../storage/kept";
import {
  afterKey,
  CANDIDATE_KEYS,
  draftOf,
  inOrder,
  isBegun,
  RANK_KEYS,
  type RankDraft,
  type Ranks,
  takenBack,
} from "./rank-keys";
import { readingsOf, type Session } from "./session";
import { asksNotOnCard } from "./wording";

/** What a ballot shows in one contest. */
export type Marked = number[] | Ranks | "not listed" | "not on card";

export const NOT_ON_CARD_KEY = "/";

// It is far from the other keys, and only leads to the check of the whole card.
export const NONE_LEFT_KEY = "=";

const NO_RANKS = draftOf([]);

export const isRanks = (marked: Marked | null | undefined): marked is Ranks =>
  Array.isArray(marked) && Array.isArray(marked[0]);

/**
 * The marks on the ballot in hand, contest by contest. They are kept outside rendering, so that
 * keys typed faster than the screen updates still land in order.
 */
export function useMarking(session: Session) {
  const { contests } = session.summary;
  const unmarked = { done: [] as Marked[], chosen: [] as number[], grid: NO_RANKS, filled: 0 };
  const blank = { ...unmarked, ignored: "", draw: 0, card: "" };
  const [earlier, keep] = kept(session.id, "marks", blank);
  const redraw = useRedraw();
  const cardInHand = () => `${session.view.card?.draw}: ${session.view.card?.contests}`;
  const state = useRef(earlier.card === cardInHand() ? { ...blank, ...earlier } : blank).current;
  const turn = useRef<Promise<unknown>>(Promise.resolve());
  // An answer that would throw marks away waits here until it is confirmed.
  const [waiting, setWaiting] = useState<{ proceed: () => void } | null>(null);
  const cardsDiffer = contests.length > 1;
  const hasRanked = contests.some(({ ranking }) => ranking);
  const takesTurns = cardsDiffer || hasRanked;
  const draw = () => session.view.card?.draw ?? 0;
  // Marks begun on one card must not pass to another, which may ask for other contests.
  if (takesTurns && state.draw !== draw()) Object.assign(state, unmarked);
  const asked = () => session.view.card?.contests ?? [...contests.keys()];
  const contest = () => contests[asked()[state.done.length] ?? 0] as ContestSummary;

  /** Several readings, or a ranking, are shown by name before they are saved. */
  const isChecking = () => state.done.length > 0 && state.done.length === asked().length;

  const isChoosing = () => state.chosen.length > 0 || isBegun(state.grid);

  /** N and S lie among the names' keys, and must not throw away a card that holds a ranking. */
  const isGuarded = () =>
    isBegun(state.grid) ||
    (state.done.length > 0 && asked().some((index) => contests[index]?.ranking));

  /** A card with no record is asked about every contest of its batch, and may hold few of them. */
  const mayLack = () => {
    const left = asked().slice(state.done.length);
    return session.view.card?.unmatched && left.length > 1 && !isChoosing() ? left : [];
  };

  /** Where ballots differ or take many keys, a key means nothing until its ballot is on the card. */
  function inTurn(action: () => void): void {
    if (takesTurns) turn.current = turn.current.then(() => session.settled()).then(action);
    else action();
  }

  /** Where the key would be ignored, a click asks before it throws a ranking away. */
  function clicked(action: () => void, losesMarks: () => boolean) {
    return () =>
      inTurn(() => {
        if (!losesMarks()) return action();
        const card = cardInHand();
        setWaiting({ proceed: () => inTurn(() => card === cardInHand() && action()) });
      });
  }
  const hasRanks = () => isBegun(state.grid);

  function set(done: Marked[], chosen: number[] = [], filled = 0): void {
    update({ done, chosen, filled, grid: NO_RANKS });
  }
  function update(change: Partial<typeof blank>): void {
    note(change);
    redraw();
  }
  function note(change: Partial<typeof blank>): void {
    Object.assign(state, { ignored: "", ...change, draw: draw() });
    // While an entry is queued, the marks may be for a card that is not on screen yet.
    keep({ ...state, card: session.pending ? "" : cardInHand() });
  }
  function save(done: Marked[]): void {
    const readings = Object.fromEntries(asked().map((index, at) => [index, done[at] as Marked]));
    session.enter(() => readings);
    note(unmarked); // The session redraws, with the next card.
  }
  function finishContest(chosen: Marked): void {
    if (isChecking()) return;
    if (asked().length === 1 && !contest().ranking) save([chosen]);
    else set([...state.done, chosen]);
  }

  const marking = {
    choose(candidate: number): void {
      if (isChecking()) return;
      if (contest().votes_allowed === 1) {
        finishContest([candidate]);
        return;
      }
      const others = state.chosen.filter((other) => other !== candidate);
      const toggled = others.length < state.chosen.length ? others : [...others, candidate];
      set(
        state.done,
        toggled.sort((a, b) => a - b),
      );
    },
    finishSeveral(): void {
      if (state.chosen.length) finishContest(state.chosen);
    },
    finishRanks(): void {
      const { ranks, isSameRank, later } = state.grid;
      // A name that is half typed would be left out.
      if (isSameRank || later || !ranks.flat().length) update({ ignored: "ENTER" });
      else finishContest(inOrder(ranks));
    },
    saveChecked(): void {
      if (isChecking()) save(state.done);
    },
    notOnCard: () => finishContest("not on card"),
    noneLeft(): void {
      const rest = mayLack().map((): Marked => "not on card");
      if (rest.length) set([...state.done, ...rest], [], rest.length);
    },
    noVote: () => finishContest([]),
    notListed: () => finishContest("not listed"),
    notFound(): void {
      session.enter((card) => readingsOf(card, () => null));
      set([]);
    },
    skip(): void {
      session.skip();
      set([]);
    },
    undo(): void {
      const last = state.done.at(-1);
      if (isBegun(state.grid)) update({ grid: takenBack(state.grid) });
      else if (state.chosen.length) set(state.done);
      else if (isRanks(last)) update({ done: state.done.slice(0, -1), grid: draftOf(last) });
      else if (state.done.length) set(state.done.slice(0, -(state.filled || 1)));
      else session.undo();
    },
  };

  function actionFor(key: string): (() => void) | undefined {
    const ignore = () => update({ ignored: key });
    if (isGuarded() && (key === "N" || key === "S")) return ignore;
    if (contest().ranking && !isChecking()) {
      const grid = afterKey(state.grid, key, contest().candidates.length);
      if (grid) return () => update({ grid });
      if (key === "ENTER" && isBegun(state.grid)) return marking.finishRanks;
      const wouldEnd = isBegun(state.grid) && (key === "0" || key === NOT_ON_CARD_KEY);
      if (wouldEnd || CANDIDATE_KEYS.includes(key)) return ignore;
    }
    const candidate = CANDIDATE_KEYS.indexOf(key);
    if (candidate >= 0 && candidate < contest().candidates.length)
      return () => marking.choose(candidate);
    if (key === NOT_ON_CARD_KEY && asksNotOnCard(session.summary)) return marking.notOnCard;
    if (key === NONE_LEFT_KEY && cardsDiffer) return marking.noneLeft;
    if (key === "ENTER" && isChecking()) return marking.saveChecked;
    if (key === "ENTER" && state.chosen.length) return marking.finishSeveral;
    return { "0": marking.noVote, N: marking.notFound, S: marking.skip, U: marking.undo }[key];
  }

  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const target = event.target as HTMLElement;
      // A held Enter would press the focused button again and again.
      if (event.repeat && event.key === "Enter") event.preventDefault();
      const isTyping = target.matches("input[type=text], textarea, select, dialog *");
      const isPressing = event.key === "Enter" && target.matches("button, a, summary");
      const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
      if (session.preferences.shortcutsOff || isTyping || isPressing || hasModifier) return;
      const key = event.key.toUpperCase();
      const mayBeMeant =
        (takesTurns && (key === "ENTER" || CANDIDATE_KEYS.includes(key))) ||
        (hasRanked && RANK_KEYS.includes(key));
      if (!actionFor(key) && !mayBeMeant) return;
      event.preventDefault();
      if (event.repeat) return;
      // So that Enter ends a contest or a card, and does not press a stale button.
      if (takesTurns || contest().votes_allowed > 1)
        document.querySelector<HTMLElement>(".card")?.focus({ preventScroll: hasRanked });
      inTurn(() => actionFor(key)?.());
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });

  return {
    state,
    contest: contest(),
    asked: asked(),
    isChecking: isChecking(),
    saveChecked: () => inTurn(marking.saveChecked),
    notOnCard: clicked(marking.notOnCard, hasRanks),
    mayLack: mayLack(),
    noneLeft: () => inTurn(marking.noneLeft),
    choose(candidate: number): void {
      // A second click must not land on another ballot's contest.
      const shown = contest();
      inTurn(() => contest() === shown && marking.choose(candidate));
    },
    isChoosing: isChoosing(),
    isGuarded: isGuarded(),
    changeGrid(change: (draft: RankDraft) => RankDraft): void {
      const [shown, drawShown] = [contest(), draw()];
      inTurn(() => {
        if (contest() === shown && draw() === drawShown && !isChecking())
          update({ grid: change(state.grid) });
      });
    },
    finishRanks: () => inTurn(marking.finishRanks),
    finishSeveral: () => inTurn(marking.finishSeveral),
    noVote: clicked(marking.noVote, hasRanks),
    notListed: clicked(marking.notListed, hasRanks),
    notFound: clicked(marking.notFound, isGuarded),
    skip: clicked(marking.skip, isGuarded),
    waiting,
    closeQuestion: () => setWaiting(null),
    undo: () => inTurn(marking.undo),
  };
}
