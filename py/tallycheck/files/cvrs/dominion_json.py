"""Dominion's JSON: files of sessions, with manifests that name the contests and candidates."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ...errors import InputError, quoted
from .json_items import expecting, members
from .sources import Part, named_in_errors
from .tally import REDACTED, Contest, Tally, distinct, tidy

_SHAPE = "Dominion's JSON export has it"
_Ballot = dict[object, tuple[Contest, dict[object, int]] | None]  # by id; None if not wanted


def read(exports: Sequence[Part], lists: Sequence[Part], tally: Tally) -> None:
    tally.formats.add("Dominion JSON")
    by_folder = defaultdict(list)  # ids mean something only within one export
    for part in exports:
        by_folder[_folder(part)].append(part)
    for folder, sessions in by_folder.items():
        ballot = _ballot([part for part in lists if _folder(part) == folder] or lists, tally)
        for part in sessions:
            with named_in_errors(part.stream.name), expecting(_SHAPE):
                for key, session in members(part):
                    if key == "Sessions":
                        _add(session, ballot, tally)


def _folder(part: Part) -> str:
    return part.stream.name.rpartition("/")[0]


def _ballot(lists: Sequence[Part], tally: Tally) -> _Ballot:
    contests: dict[object, tuple[str, int | None, bool]] = {}
    candidates: dict[object, dict[object, str]] = defaultdict(dict)
    for part in lists:
        with named_in_errors(part.stream.name), expecting(_SHAPE):
            is_contests = "contestmanifest" in part.stream.name.rpartition("/")[2].casefold()
            for item in (item for key, item in members(part) if key == "List"):
                if "ContestId" in item and "Description" in item:
                    candidates[item["ContestId"]][item["Id"]] = tidy(item["Description"])
                elif "VoteFor" in item or is_contests:
                    allowed = item["VoteFor"] if type(item.get("VoteFor")) is int else None
                    is_ranked = (item.get("NumOfRanks") or 0) > 1
                    contests[item["Id"]] = tidy(item["Description"]), allowed, is_ranked
    if not contests or not candidates:
        raise InputError(
            "Dominion's JSON needs its ContestManifest.json and CandidateManifest.json. "
            "Give the whole ZIP."
        )
    ballot: _Ballot = dict.fromkeys(contests)
    names = distinct(name for name, _, _ in contests.values())
    for name, (number, (_, allowed, is_ranked)) in zip(names, contests.items(), strict=True):
        if contest := tally.contest(name, allowed):
            contest.is_ranked |= is_ranked
            choices = map(contest.choice, distinct(candidates[number].values()))
            ballot[number] = contest, dict(zip(candidates[number], choices, strict=True))
    return ballot


def _add(session: dict[str, Any], ballot: _Ballot, tally: Tally) -> None:
    versions = [session[key] for key in ("Modified", "Original") if session.get(key)]
    current = next((version for version in versions if version.get("IsCurrent", True)), None)
    if current is None:
        raise InputError(f"Record {tally.cards + 1:,} has no current version.")
    cards = current.get("Cards", [current])
    if len(cards) > 1:
        tally.warn("Some records hold several cards. Each such record counts as one ballot.")
    marked: dict[Contest, list[int]] = {}
    for card in cards:
        for entry in card["Contests"]:
            if entry["Id"] not in ballot:
                raise InputError(f"The contest manifest lacks contest {quoted(entry['Id'])}.")
            if wanted := ballot[entry["Id"]]:
                if wanted[0] in marked:
                    wanted[
                        0
                    ].problem = "One record holds it twice, so its cards are not told apart."
                marked[wanted[0]] = _votes(entry["Marks"], *wanted)
    tabulator, batch, record = map(session.get, ("TabulatorId", "BatchId", "RecordId"))
    tally.add_card((_text(tabulator), _text(batch), _text(record)), marked)


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _votes(
    marks: list[dict[str, Any]] | str, contest: Contest, choices: dict[object, int]
) -> list[int]:
    if isinstance(marks, str):
        contest.problem = REDACTED
        return []
    voted = [
        mark["CandidateId"]
        for mark in marks
        if mark["IsVote"] is True and (not contest.is_ranked or mark.get("Rank", 1) == 1)
    ]
    if unknown := [number for number in voted if number not in choices]:
        contest.problem = f"The candidate manifest lacks its candidate {quoted(unknown[0])}."
        return []
    return [choices[number] for number in voted]
