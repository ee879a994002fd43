"""Each contest has its own sample, its own sizes and its own end."""

import json

import pytest

from comparing import batch_form
from helpers import AT, LOCAL, PLACES, SEED, Clerk, contest, manifest, older_release, refused
from tallycheck import InputError
from tallycheck.audit.record import open_record, record_text
from tallycheck.audit.setup import with_first_sizes
from tallycheck.page.open_audit import OpenAudit
from tallycheck.sampling.rivest import draw
from verifying import verified

TWO = [contest(), contest("Other")]
NONE = ("", "", "")


def sized(*sizes, **options):
    clerk = Clerk(seed=None, first_round=1, **{"contests": TWO} | options)
    clerk.desk = OpenAudit(3, with_first_sizes(clerk.audit.setup, list(sizes)).source, [])
    clerk.do("seed", seed=SEED)
    return clerk


def samples(clerk):
    return [list(map(own.unit, range(own.size))) for own in clerk.audit.contests]


def reopens(clerk):
    return record_text(open_record(clerk.record.encode())) == clerk.record


def test_a_sample_is_the_first_draws_that_fall_in_its_contest():
    clerk = sized(10, 25, contests=[contest(), LOCAL], **PLACES)
    stream = [pick.ballot for pick in draw(SEED, 1000, 1000, False)]
    wide, local = stream[:10], [ballot for ballot in stream if ballot > 800][:25]
    assert samples(clerk) == [wide, local]
    used = json.loads(clerk.record)["results"]["draws"]
    assert used == [ballot for ballot in stream if ballot in wide + local]


def test_a_draw_is_read_only_in_the_contests_that_it_was_drawn_for():
    clerk = sized(10, 20)
    assert [clerk.audit.asked(draw) for draw in (9, 10)] == [[0, 1], [1]]
    with pytest.raises(InputError, match="not drawn for Measure"):
        clerk.do("entry", draw=11, readings={"0": [0], "1": [0]})
    assert not clerk.audit.contests[1].entries


def test_a_contest_is_decided_while_anothers_part_of_the_round_is_unread():
    clerk, alone = sized(20, 60), Clerk(first_round=20)
    clerk.enter(*[[[0], [0]]] * 19)
    assert clerk.audit.decisions == ["continue", "continue"]
    shown = clerk.enter([[0], [0]])
    assert (clerk.audit.decisions, shown["decision"]) == (["confirm", "continue"], None)
    first, other = clerk.view(reveal=True)["contests"]
    assert first["p_value"] == alone.enter(*[0] * 20)["contests"][0]["p_value"]
    assert (other["counted_draws"], other["p_value"]) == (0, 1)
    assert verified(clerk) is False


def test_each_contest_grows_by_its_own_rule_and_may_sit_a_round_out():
    clerk = sized(20, 40, rule="growth", factor="2")
    clerk.totals(1, (11, 9, 0), (21, 19, 0))
    assert clerk.audit.sizes_by_rule() == [40, 80]
    for sizes in ([80, 80], [0, 0]):
        with refused("size"):
            clerk.do("round", sizes=sizes)
    clerk.do("round", sizes=[0, 80])
    with pytest.raises(InputError, match="no draws in round 2"):
        clerk.totals(2, (40, 0, 0), NONE)
    clerk.totals(2, NONE, (70, 10, 0))
    assert clerk.audit.sizes_by_rule() == [40, 0]
    clerk.do("round", sizes=[40, 0])
    shown = clerk.totals(3, (38, 2, 0), NONE)
    assert [own["counted_draws"] for own in shown["contests"]] == [60, 120]
    assert verified(clerk)


def test_one_contest_may_give_totals_while_another_gives_single_ballots():
    clerk = sized(30, 5, contests=[contest(), LOCAL], **PLACES)
    with refused("totals.0"):
        clerk.totals(1, (5, 0, 0), NONE)
    counts = [{"votes": [27, 1], "no_vote": 0, "not_found": 2}, {"votes": ["", ""], "no_vote": ""}]
    shown = clerk.do("totals", round=1, contests=counts, not_found=0, reason="")
    assert (clerk.audit.decisions, shown["card"]["contests"]) == (["confirm", "continue"], [1])
    with pytest.raises(InputError, match="entered as totals"):
        clerk.do("entry", draw=1, readings={"0": [0]})
    shown = clerk.enter(*[[[], [0]]] * 5)
    figures = [(own["votes"], own["not_found"]) for own in shown["contests"]]
    assert figures == [([27, 1], 2), ([5, 0], 0)]
    assert verified(clerk) is False


@pytest.mark.parametrize("way", [{}, {"first_round": 30}])
def test_going_by_hand_stops_one_sample_until_it_is_undone(way):
    clerk = Clerk(contests=TWO, **way)
    clerk.enter([[0], [0]])
    shown = clerk.do("by_hand", contests=[0])
    assert (shown["stopped"], shown["card"]["contests"]) == ([0], [1])
    assert clerk.audit.decisions == ["hand-count", "continue"]
    with pytest.raises(InputError, match="already"):
        clerk.do("by_hand", contests=[1, 0])
    assert reopens(clerk)
    shown = clerk.do("undo")
    assert (shown["stopped"], shown["card"]["contests"]) == ([], [0, 1])
    assert clerk.audit.decisions == ["continue", "continue"]
    clerk.do("by_hand", contests=[0])
    clerk.enter(*[[[], [0]]] * 29)
    assert (clerk.audit.decisions, len(clerk.first.entries)) == (["hand-count", "confirm"], 1)
    assert verified(clerk) is False


def test_an_older_audit_has_one_size_and_one_end():
    clerk = older_release(2, contests=TWO, first_round=50, method="bayes-rla")
    clerk.totals(1, (26, 24, 0), (26, 24, 0))
    with refused("size"):
        clerk.do("round", sizes=[10, 20])
    with pytest.raises(InputError, match="not a kind of event"):
        clerk.audit.apply({"type": "by_hand", "at": AT, "contests": [0]})


def test_one_contest_is_counted_by_hand_while_another_goes_on():
    clerk = sized(50, 50, rule="growth", factor="2")
    clerk.totals(1, (20, 30, 0), (26, 24, 0))
    assert clerk.hand_count((520, 480, 0), NONE)["phase"] == "between"
    assert clerk.hand_count((480, 520, 0), NONE)["contests"][0]["winners"] == [1]
    assert clerk.do("undo")["contests"][0]["winners"] == [0]
    clerk.do("round", sizes=clerk.audit.sizes_by_rule())
    assert clerk.audit.rounds[1].sizes == (0, 100)
    assert clerk.totals(2, NONE, (80, 20, 0))["phase"] == "done"
    assert clerk.audit.decisions == ["counted", "confirm"]
    assert reopens(clerk)
    assert verified(clerk) is False


@pytest.mark.parametrize("jurisdictions", [[], ["Town"]])
def test_a_fresh_seed_gives_no_contest_a_ballot_twice_and_denies_it_none(jurisdictions):
    local = contest("Mayor", C=6, D=4) | {"jurisdictions": jurisdictions}
    places = {"source": "manifest", "manifests": [manifest("Hills", 10), manifest("Town", 10)]}
    clerk = sized(
        8, 2, contests=[contest(A=11, B=9), local], **places, seeds="every-round", risk="0.01%"
    )
    held = [range(1, 21), range(11 if jurisdictions else 1, 21)]
    clerk.totals(1, (4, 4, 0), (1, 1, 0))
    clerk.do("round", sizes=[2, 6])
    before = [own.first.copy() for own in clerk.audit.contests]
    clerk.do("seed", seed="2")
    # Each takes the new seed's ballots in order, less its own earlier ones and no others.
    fresh = [pick.ballot for pick in draw("2", 20, 20, False)]
    for sample, ballots, had, size in zip(samples(clerk), held, before, (2, 6), strict=True):
        assert sample[len(had) :] == [b for b in fresh if b in ballots and b not in had][:size]
    clerk.totals(2, (1, 1, 0), (3, 3, 0))
    clerk.do("round", sizes=[10, len(held[1]) - 8])
    clerk.do("seed", seed="3")
    assert [sorted(sample) for sample in samples(clerk)] == list(map(list, held))
    assert reopens(clerk)
    assert verified(clerk) is False


def test_a_contest_takes_batches_by_its_own_weights():
    typed = batch_form([(100, (95, 5)), (100, (25, 75))], first_round=2000)
    typed["contests"].append(contest("Other", A=110, B=90))
    typed["comparison"]["contests"].append({"totals": [[10, 90], [100, 0]]})
    shares = [sample.count(1) / 2000 for sample in samples(Clerk(**typed))]
    assert shares == pytest.approx([190 / 240, 20 / 220], abs=0.03)
