"""Records and events that are refused, though the page itself would never write them."""

import json

import pytest

from helpers import AT, Clerk, clerk_of, contest, first_release, manifest, refused
from tallycheck import InputError
from tallycheck.audit import record, state
from tallycheck.sampling.rivest import check_seed, seed_warnings

COUNT = {"votes": [600, 400], "no_vote": 0}
TOTALS = {"type": "totals", "round": 1, "not_found": 0, "contests": [COUNT], "reason": ""}


def opened(**changes):
    return record.open_record(json.dumps(json.loads(Clerk().record) | changes).encode())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "other"}, "not a Tallycheck audit record"),
        ({"version": "2"}, "no version number"),
        ({"version": 0}, "no version number"),
        ({"version": 4}, "from a newer Tallycheck"),
        ({"note": ""}, 'unknown key, "note"'),
        ({"software": 1}, "software must be text"),
        ({"events": {}}, "events must be a list"),
        ({"fingerprint": "0" * 64}, "does not match its fingerprint"),
    ],
)
def test_a_damaged_record_is_refused_with_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        opened(**changes)


def test_the_limits_on_a_records_size_and_events(monkeypatch):
    data, clerk = Clerk().record.encode().ljust(10**6), Clerk()
    monkeypatch.setattr(record, "MAX_RECORD_BYTES", 10**6)
    assert record.parse_record(data)["version"] == 3
    with pytest.raises(InputError, match="at most 1 MB"):
        record.parse_record(data + b" ")
    monkeypatch.setattr(state, "MAX_EVENTS", 2)
    clerk.enter(0)
    with pytest.raises(InputError, match="at most 2 events"):
        clerk.enter(0)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"type": "vote"}, '"vote" is not a kind of event'),
        ({"type": []}, "is not a kind of event"),
        ({"type": "undo", "event": 2, "at": 1}, "Its time must be text"),
        ({"type": "undo", "event": 2, "extra": 1}, 'unknown key, "extra"'),
        ({"type": "undo", "event": 1}, "The event to undo must be a whole number from 2 to 2"),
        ({"type": "seed", "seed": "another"}, "No seed is due"),
        ({"type": "entry", "draw": 1001, "ballot": 1, "readings": {}}, "from 1 to 1,000,"),
        ({"type": "entry", "draw": 2, "ballot": 1, "marks": None}, 'lacks "readings"'),
        (TOTALS | {"reason": 1}, "The reason must be text"),
        (TOTALS, "ballot by ballot takes no totals"),
        ({"type": "hand_count", "not_found": 0, "contests": [COUNT | {"spare": 0}]}, "unknown key"),
        ({"type": "by_hand", "contests": [1]}, "from 0 to 0"),
        ({"type": "by_hand", "contests": []}, "contests must be a list"),
    ],
)
def test_an_event_is_refused_with_its_cause(event, message):
    clerk = Clerk()
    clerk.enter(0)
    with pytest.raises(InputError, match=message):
        clerk.audit.apply({"at": AT} | event)
    assert len(clerk.audit.events) == 2


@pytest.mark.parametrize("readings", [{}, [], None, {"1": [0]}, {"00": [0]}, {"-1": [0]}])
def test_readings_name_contests_by_their_numbers(readings):
    clerk = Clerk()
    entry = {"type": "entry", "at": AT, "draw": 1, "ballot": clerk.drawn(1)[0]}
    with pytest.raises(InputError, match="readings"):
        clerk.audit.apply(entry | {"readings": readings})


def test_an_event_is_an_object():
    with pytest.raises(InputError, match="is not a kind of event"):
        Clerk().audit.apply([])


@pytest.mark.parametrize("marks", [[1, 0], [0, 0]])
def test_marks_have_one_spelling(marks):
    with pytest.raises(InputError, match="marks must rise"):
        Clerk().enter([marks])


def test_an_entry_is_refused_in_a_round_of_totals_or_for_an_unlisted_ballot():
    clerk = Clerk(first_round=10)
    clerk.totals(1, (5, 5, 0))
    with pytest.raises(InputError, match="entered as totals"):
        clerk.do("entry", draw=1, readings={"0": [0]})
    clerk = Clerk(cast=1100)
    draw = 1 + [ballot > 1000 for ballot in clerk.drawn(99)].index(True)
    with pytest.raises(InputError, match=f"Draw {draw} is in no manifest"):
        clerk.do("entry", draw=draw, readings={"0": [0]})


@pytest.mark.parametrize("version", [2, 3])
def test_a_batch_outside_a_contest_may_hold_no_vote_in_it(version):
    local = contest("Mayor", C=6, D=4) | {"jurisdictions": ["Town"]}
    totals = [{"totals": [[90, 10], [6, 4]]}, {"totals": [[0, 0], [6, 4]]}]
    clerk = clerk_of(
        version,
        contests=[contest(A=96, B=14), local],
        source="manifest",
        manifests=[manifest("Hills", 100), manifest("Town", 10)],
        kind="batch",
        comparison={"unit": "batch", "files": [], "contests": totals},
    )
    draw = 1 + clerk.drawn(99).index(1)
    votes = [[90, 9], [0, 1]]
    readings = {str(index): {"ballots": 100, "votes": own} for index, own in enumerate(votes)}
    entered = (
        {"marks": {"ballots": 100, "votes": votes}} if version == 2 else {"readings": readings}
    )
    with pytest.raises(InputError, match="not drawn for Mayor"):
        clerk.audit.apply({"type": "entry", "at": AT, "draw": draw, "ballot": 1} | entered)
    assert clerk.do("entry", draw=draw, marks=None)["entries"] == 1


def test_version_1_hand_counts_must_fit_the_ballots():
    def count(votes, **extra):
        event = {"type": "hand_count", "at": AT, "contests": [votes], **extra}
        return first_release().audit.apply(event)["contests"]

    assert count([601, 400], extra=1) == [[601, 400]]
    with refused("count.0"):
        count([601, 400])


@pytest.mark.parametrize("seed", [1, " ", "1" * 1001, "1\ud800", "1\udfff"], ids=range(5))
def test_a_seed_is_text_of_bounded_length(seed):
    with pytest.raises(InputError, match="The seed"):
        check_seed(seed)


def test_a_short_or_spaced_seed_is_warned_of():
    assert seed_warnings(check_seed("1" * 1000)) == seed_warnings("1" * 20) == []
    short, spaced = seed_warnings("1" * 9 + " " + "1" * 10)
    assert short.startswith("This seed has 19 characters")
    assert spaced.startswith("This seed holds spaces")
