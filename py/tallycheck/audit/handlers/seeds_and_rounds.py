"""Events that say which draws make up the sample."""

from ...errors import InputError
from ...sampling.rivest import check_seed
from ...strict_json import Json, flag, integer
from ..counting import advance
from ..position import Position, Round


def on_seed(audit: Position, event: Json) -> None:
    seed = check_seed(event["seed"])
    if not audit.awaits_seed:
        raise InputError("No seed is due: this sample has been drawn already.", "seed")
    if any(seed == earlier.text for earlier in audit.draws.seeds):
        raise InputError("That seed was used before. Roll the dice again.", "seed")
    audit.draws.reseed(seed)
    audit.awaits_seed = False
    audit.undoable.clear()
    advance(audit)


def on_round(audit: Position, event: Json) -> None:
    passed = all(map(audit.standing.passes_test, range(len(audit.setup.contests))))
    if not audit.rounds or audit.is_mid_round or passed or audit.is_exhausted:
        raise InputError("A round can start only after one that left the audit unfinished.")
    integer(event["number"], "The round's number", len(audit.rounds) + 1, len(audit.rounds) + 1)
    start = audit.rounds[-1].stop
    size = integer(event["size"], "The round's size", 1, audit.setup.most_draws - start)
    fresh_seed, policy = flag(event["fresh_seed"], "fresh_seed"), audit.setup.seeds
    if policy != "optional" and fresh_seed != (policy == "every-round"):
        fixed = "one seed, so no round" if fresh_seed else "fresh seeds, so every round"
        raise InputError(f"The set-up fixed {fixed} takes a fresh seed.")
    method, by_rule = audit.setup.method, audit.size_by_rule()
    if size != by_rule and method.fixed_sizes:
        raise InputError(
            f"{method.title} needs every size fixed in advance: this round must hold "
            f"{by_rule:,} draws, not {size:,}.",
            "size",
        )
    if size != by_rule and method.round_only and not fresh_seed:
        raise InputError(
            f"The rule fixed before the seed gives {by_rule:,} draws, not {size:,}. The seed "
            "reveals the draws to come, so only an audit set up with a fresh seed for every "
            "round may choose its sizes.",
            "size",
        )
    audit.draws.ballot(start - 1)  # so that a fresh seed takes over at this round
    audit.rounds.append(Round(start, start + size, size != by_rule and not audit.setup.records))
    audit.awaits_seed = fresh_seed and not audit.setup.external
    audit.undoable.clear()
    advance(audit)
