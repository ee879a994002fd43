"""The kinds of event in a record, and the reading of their contents."""

from collections.abc import Mapping, Sequence

from ..errors import InputError, quoted
from ..strict_json import Json, fields, integer, items, text
from .boards import check_readers
from .claims import NOT_LISTED, Tally, tally_of
from .contest import Question
from .units import read_votes

KEYS = {
    "seed": ("seed",),
    "round": ("number", "sizes", "fresh_seed"),
    "entry": ("draw", "ballot", "readings"),
    "correction": ("draw", "ballot", "readings", "reason"),
    "totals": ("round", "not_found", "contests", "reason"),
    "by_hand": ("contests",),
    "hand_count": ("contests", "not_found"),
    "added_count": ("batch", "readings", "reason"),
    "combined": ("batches", "readings", "reason"),
    "respelling": ("contest", "choice", "name", "reason"),
    "boards": ("round", "boards"),
    "undo": ("event",),
}
_OPTIONAL = {"hand_count": ("extra",), "entry": ("by",), "added_count": ("by",)}


def read_event(value: object, keys: Mapping[str, Sequence[str]] = KEYS) -> Json:
    """Without its hash."""
    kind = value.get("type") if isinstance(value, dict) else None
    if not isinstance(kind, str) or kind not in keys:
        raise InputError(f"{quoted(kind)} is not a kind of event.")
    optional = ("hash", *_OPTIONAL.get(kind, ()))
    event = fields(value, "The event", ("type", "at", *keys[kind]), optional)
    text(event["at"], "Its time")
    text(event.get("reason", ""), "The reason")
    if "by" in event:
        check_readers(event["by"])
    return {key: part for key, part in event.items() if key != "hash"}


def given_parts(event: Json, contests: int) -> dict[int, Json]:
    """By contest. An event has null for each contest that it is not about."""
    parts = items(event["contests"], "contests", contests, contests)
    return {index: part for index, part in enumerate(parts) if part is not None}


def read_totals(event: Json, index: int, question: Question, draws: int, unlisted: int) -> Tally:
    """`draws` are those that could be pulled. The `unlisted` are added as not found."""
    if question.votes_allowed > 1:
        raise InputError(
            f"{question.name} allows several marks, and totals hide which ballots had which. "
            "Enter single ballots."
        )
    optional = ("not_listed", "not_found")
    part = fields(event["contests"][index], "totals", ("votes", "no_vote"), optional)
    tally = tally_of(read_votes(part["votes"], question), integer(part["no_vote"], "no_vote"))
    tally[None] = integer(part.get("not_found", event["not_found"]), "not_found")
    tally[NOT_LISTED] = integer(part.get("not_listed", 0), "not_listed")
    if sum(tally.values()) != draws:
        raise InputError(
            f"{question.name}: the totals add up to {sum(tally.values()):,}, but the round has "
            f"{draws:,} draws. Count every draw, and a ballot drawn twice twice.",
            f"totals.{index}",
        )
    tally[None] += unlisted
    return tally


def totals_text(event: Json, questions: Sequence[Question]) -> str:
    texts = []
    for index, part in given_parts(event, len(questions)).items():
        counts = [*zip(questions[index].candidates, part["votes"], strict=True)]
        if part.get("not_listed"):
            counts.append(("name not listed", part["not_listed"]))
        counts.append(("not found", part.get("not_found", event["not_found"])))
        texts.append("; ".join(f"{name} {count:,}" for name, count in counts))
    return " / ".join(texts)
