"""NIST's common format for cast vote records (SP 1500-103), as JSON."""

from typing import Any

from ...errors import InputError, quoted
from .json_items import expecting, members
from .sources import Part
from .tally import Contest, Tally, distinct, tidy

_Item = dict[str, Any]
_Ballot = dict[object, tuple[Contest, dict[object, int]] | None]  # by id; None if not wanted


def read(part: Part, tally: Tally) -> None:
    """Twice over, since the names usually come after the records."""
    tally.formats.add("NIST JSON")
    naming, counting = part.halves()
    with expecting("NIST's format has it"):
        ballot = _ballot([item for key, item in members(naming) if key == "Election"], tally)
        for key, record in members(counting):
            if key == "CVR":
                _add(record, ballot, tally)


def _name(item: _Item) -> str:
    return tidy(item.get("Name") or item["@id"])


def _ballot(elections: list[_Item], tally: Tally) -> _Ballot:
    people = {c["@id"]: _name(c) for e in elections for c in e.get("Candidate", ()) if "Name" in c}
    contests = {c["@id"]: c for election in elections for c in election.get("Contest", ())}

    def label(selection: _Item) -> str:
        named = " / ".join(people[c] for c in selection.get("CandidateIds", ()) if c in people)
        unnamed = "Write-in" if selection.get("IsWriteIn") else selection["@id"]
        return tidy(selection.get("Selection") or named or unnamed)

    ballot: _Ballot = dict.fromkeys(contests)
    for name, item in zip(distinct(map(_name, contests.values())), contests.values(), strict=True):
        allowed = item["VotesAllowed"] if type(item.get("VotesAllowed")) is int else None
        if contest := tally.contest(name, allowed):
            contest.is_ranked |= item.get("VoteVariation") in ("rcv", "borda")
            selections = item.get("ContestSelection", ())
            choices = map(contest.choice, distinct(map(label, selections)))
            ids = [selection["@id"] for selection in selections]
            ballot[item["@id"]] = contest, dict(zip(ids, choices, strict=True))
    return ballot


def _add(record: _Item, ballot: _Ballot, tally: Tally) -> None:
    current = [s for s in record["CVRSnapshot"] if s["@id"] == record["CurrentSnapshotId"]]
    if len(current) != 1:
        raise InputError(f"Record {tally.cards + 1:,} does not have one current snapshot.")
    marked: dict[Contest, list[int]] = {}
    for entry in current[0].get("CVRContest", ()):
        if entry["ContestId"] not in ballot:
            raise InputError(f"The file does not describe contest {quoted(entry['ContestId'])}.")
        if wanted := ballot[entry["ContestId"]]:
            marked.setdefault(wanted[0], []).extend(_votes(entry, *wanted))
    tabulator, batch, position = (
        str(record.get(key, "")) for key in ("CreatingDeviceId", "BatchId", "BatchSequenceId")
    )
    tally.add_card((tabulator, batch, position), marked)


def _votes(entry: _Item, contest: Contest, choices: dict[object, int]) -> list[int]:
    voted = []
    for selection in entry.get("CVRContestSelection", ()):
        for mark in selection.get("SelectionPosition", ()):
            contest.is_ranked |= (mark.get("Rank") or selection.get("Rank") or 0) > 1
            allocable = mark.get("IsAllocable")
            if allocable in (None, "unknown") and mark.get("HasIndication") == "yes":
                contest.problem = "Some marks do not say whether they count (IsAllocable)."
            if allocable != "yes" or not mark["NumberVotes"]:
                continue
            if mark["NumberVotes"] != 1:
                contest.problem = "A mark in it can be worth other than one vote."
            chosen = selection.get("ContestSelectionId")
            if chosen in choices:
                voted.append(choices[chosen])
            elif chosen is None and "CVRWriteIn" in mark:
                voted.append(contest.choice("Write-in"))
            else:
                contest.problem = f"The file does not describe its choice {quoted(chosen)}."
    return voted
