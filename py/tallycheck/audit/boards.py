"""How draws were shared among audit boards, and who read what. No decision depends on either."""

from collections import defaultdict

from ..strict_json import Json, fields, items, text
from ..words import plural
from .position import Position

MAX_BOARDS = 200
MAX_MEMBERS = 20


def check_readers(value: object) -> None:
    readers = fields(value, "by", ("board", "members"))
    text(readers["board"], "by.board")
    for member in items(readers["members"], "by.members", 0, MAX_MEMBERS):
        text(member, "A member's name")


def readers_text(readers: Json) -> str:
    """
    >>> readers_text({"board": "Board 2", "members": ["Al", "Bo"]})
    'Board 2 (Al & Bo)'
    """
    board, names = readers["board"], " & ".join(readers["members"])
    return f"{board} ({names})" if board and names else board or names


def sharing_text(event: Json) -> str:
    draws = f"Round {event['round']}'s draws" if event["round"] else "The draws"
    return f"{draws} were listed for {plural(event['boards'], 'board')} in each jurisdiction."


def boards_in(audit: Position, round_: int) -> int:
    """A round keeps the number of the round before it until it is given its own."""
    return audit.boards.get(max((n for n in audit.boards if n <= round_), default=0), 1)


def boards_account(audit: Position) -> list[str]:
    """Each sharing, and how much each board read. An entry that was undone is left out."""
    undone = {event["event"] for event in audit.events if event["type"] == "undo"}
    read: dict[str, set[int]] = defaultdict(set)
    for number, event in enumerate(audit.events, 1):
        if "by" in event and number not in undone:
            read[readers_text(event["by"])].add(event.get("ballot") or event["batch"])
    one, many = ("batch", "batches") if audit.setup.units.noun == "batch" else ("ballot", "ballots")
    return [sharing_text(event) for event in audit.events if event["type"] == "boards"] + [
        f"{readers} read {len(units):,} {one if len(units) == 1 else many}."
        for readers, units in sorted(read.items())
    ]
