"""Results files as counties published them, against the model-labelled county_results.json."""

import json
import re

import pytest

import tallycheck
from helpers import ROOT
from tallycheck.errors import InputError

ANSWERS = json.loads((ROOT / "tests" / "county_results.json").read_text("utf-8"))["files"]
WRITE_IN = re.compile(r"write[\W_]*ins?\b|scatter|^\W*w[/-]?i\b|\(wi?\)", re.I)
NO_NAME = {"write", "in", "ins", "qualified", "rep", "dem", "republican", "democrat", "democratic"}


def words(name):
    return set(re.findall(r"[^\W_]+", name.casefold()))


def alike(one, other):
    """Whether one name is within the other, since a party or a running mate may be left off."""
    one, other = (words(name) - NO_NAME or words(name) for name in (one, other))
    return bool(one and other) and (one <= other or other <= one)


def choices(contest):
    return [(choice["name"], choice["votes"]) for choice in contest["candidates"]]


def printed(votes):
    return {name: count for name, count in votes.items() if not WRITE_IN.search(name)}


def agrees(votes, contest):
    """Whether the contest has these totals and no other choice, write-ins apart."""
    rest = choices(contest)
    for name, count in printed(votes).items():
        found = [choice for choice in rest if choice[1] == count and alike(name, choice[0])]
        if not found:
            return False
        rest.remove(found[0])
    write_ins = votes.keys() - printed(votes).keys()
    return all(
        WRITE_IN.search(name) or any(alike(name, w) and votes[w] == count for w in write_ins)
        for name, count in rest
    )


def concerned(answer, contests):
    """The contests that a person would take for the answered one."""
    votes = printed(answer["votes"])
    people = [name for name in votes if not words(name) & {"yes", "no", "for", "against"}]
    return [
        contest
        for contest in contests
        if any(alike(person, name) for person in people for name, _ in choices(contest))
        or any(
            alike(n, name) and votes[n] == count for n in votes for name, count in choices(contest)
        )
    ] or [contest for contest in contests if alike(answer["office"], contest["name"] or "")]


def judge(path, answers):
    """Return "right", "asked", "refused" or "misread", and the reason."""
    try:
        read = tallycheck.results(path)
    except InputError as error:
        return "refused", str(error)
    contests = read["contests"]

    def doubted(contest):
        return bool(read.get("doubts") or contest.get("doubts") or contest["problem"])

    # Each fault comes with the contests in which a person would meet it.
    faults = []
    if "unreadable" in answers:
        faults.append(("it holds no results", contests))
    for answer in answers.get("contests", []):
        same = [contest for contest in contests if agrees(answer["votes"], contest)]
        if not same:
            near = concerned(answer, contests)
            got = [(contest["name"], choices(contest)) for contest in near[:2]]
            faults.append((f"{answer['office']} is {answer['votes']}, not {got}", near or contests))
        elif all(map(doubted, same)):
            why = read.get("doubts") or same[0].get("doubts") or same[0]["problem"]
            faults.append((f"{answer['office']} has the right figures, but: {why}", same))
    false = [words(name) for name in answers.get("not_candidates", [])]
    for contest in contests:
        for name, _ in choices(contest):
            if words(name) in false:
                faults.append((f"{name!r} is a choice in {contest['name']!r}", [contest]))
    for reason, where in faults:
        if not all(map(doubted, where)):
            return "misread", reason
    return ("asked", faults[0][0]) if faults else ("right", "")


def test_no_county_file_is_misread_in_silence_and_two_thirds_are_right(public, subtests):
    # One test, so that each file is read once however many processes share the suite.
    right = 0
    for name, answers in ANSWERS.items():
        with subtests.test(name):
            verdict, reason = judge(str(public / "county-results" / name), answers)
            right += verdict == "right"
            assert verdict != "misread", reason
    assert len(ANSWERS) == 101
    assert right >= len(ANSWERS) * 2 / 3


@pytest.mark.parametrize(
    ("votes", "false", "verdict"),
    [
        ({"Ann Lee (DEM)": 60, "Bo Ray": 40}, [], "right"),
        ({"Ann Lee": 60, "Bo Ray": 41}, [], "misread"),
        ({"Ann Lee": 40, "Bo Ray": 60}, [], "misread"),
        ({"Ann Lee": 60}, [], "misread"),
        ({"Ann Lee": 60, "Bo Ray": 40, "Cy Fox": 0}, [], "misread"),
        ({"Ann Lee": 60, "Bo Ray": 40}, ["Bo Ray"], "misread"),
    ],
)
def test_the_judging_notices_a_wrong_reading(tmp_path, votes, false, verdict):
    path = tmp_path / "results.csv"
    path.write_text("Office,Candidate,Votes\nMayor,Ann Lee,60\nMayor,Bo Ray,40\n")
    answers = {"contests": [{"office": "Mayor", "votes": votes}], "not_candidates": false}
    assert judge(str(path), answers)[0] == verdict
