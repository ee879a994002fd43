"""Events that no honest office would make, and that an audit must still answer soundly."""

import tallycheck
from helpers import Clerk, contest


def test_a_hand_count_that_finds_no_ballot_of_one_contest_settles_nothing_there(tmp_path):
    clerk = Clerk(contests=[contest(), contest("Levy")])
    counts = [
        {"votes": [600, 400], "no_vote": 0},
        {"votes": [0, 0], "no_vote": 0, "not_found": 1000},
    ]
    clerk.audit.apply({"type": "hand_count", "at": "", "contests": counts, "not_found": 0})
    (path := tmp_path / "record.json").write_text(clerk.record)
    answer = tallycheck.verify_file(path)
    assert answer["caveats"]
    assert not answer["risk_limit_met"]
    assert clerk.audit.contests[1].hand_count.winners(clerk.audit.setup.contests[1]) is None
