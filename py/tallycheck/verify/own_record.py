"""Checks a Tallycheck record by recomputing all of it."""

from itertools import zip_longest

from ..audit.results import results
from ..audit.setup import Setup, read_setup
from ..audit.shape import Json
from ..audit.state import Audit
from ..errors import InputError, quoted
from ..quantities import percent_text
from ..stats.size_rules import ChanceRule
from .checklist import Checklist, differences, differs, rounded_seed_cause
from .evidence import Evidence
from .published import compare_fingerprint, compare_manifests, compare_seed
from .working import decision_working, rivest_working

_EDITED = "The file may have been edited by hand, or damaged in copying."
_RULES = "Seeds, round sizes, entries and corrections keep the method's rules"
_DRAWS = "The ballots are the ones the seed selects"
_DECISIONS = "The tallies, p-values and decisions follow from the entries"


def verify_record(record: Json, evidence: Evidence) -> Checklist:
    answer = Checklist("record")
    answer.remarks.append(
        "A record alone shows consistency, not authenticity: anyone can make a consistent record. "
        "Compare the fingerprint and the seed with those published at the time, and the entries "
        "with the paper."
    )
    try:
        setup = read_setup(record["setup"])
    except InputError as error:
        answer.failed("The set-up is a valid audit", str(error), _EDITED)
        return answer
    answer.judge(
        "The set-up matches its fingerprint",
        differences("The fingerprint", setup.fingerprint, record["fingerprint"]),
        f"It is {setup.fingerprint}.",
        _EDITED,
    )
    compare_fingerprint(answer, setup, evidence)
    compare_manifests(answer, setup, evidence)
    audit = _replay(answer, setup, record)
    if audit is None:
        for title in (_DRAWS, _DECISIONS):
            answer.unchecked(title, "The events could not be replayed to their end.")
        return answer
    compare_seed(answer, audit, evidence)
    computed = results(audit)
    _compare_results(answer, audit, computed, record["results"])
    _conclude(answer, audit, computed, evidence.show_draw)
    return answer


def _replay(answer: Checklist, setup: Setup, record: Json) -> Audit | None:
    audit = Audit(setup)
    broken: list[str] = []
    for number, event in enumerate(record["events"], 1):
        try:
            stamped = audit.apply(event)
        except InputError as error:
            seeds = audit.draws.seeds
            cause = rounded_seed_cause(seeds[-1].text) if seeds else ""
            answer.failed(_RULES, f"Event {number:,}: {error}", cause or _EDITED)
            return None
        if not broken and stamped["hash"] != event.get("hash"):
            broken.append(
                differs(
                    f"The hash of event {number:,}", stamped["hash"], quoted(event.get("hash"), 64)
                )
            )
    answer.judge(
        "No event was altered, added or removed",
        broken or differences("The last hash", audit.last_hash, record["last_hash"]),
        f"All {len(audit.events):,} events chain to {audit.last_hash}.",
        _EDITED,
    )
    rounds = f"{len(audit.rounds)} round(s)" if audit.rounds else "ballot by ballot"
    if audit.events:
        answer.passed(_RULES, f"{setup.method.title}, {rounds}.")
    if late := _corrections_after_sizing(audit):
        answer.unchecked(
            "No round was sized from figures known to be wrong",
            f"Event {late[0]:,} corrects a round after the next one's size was set from it. A "
            "false entry, corrected later, would be a way to choose that size: ask about it.",
            essential=False,
        )
    return audit


def _corrections_after_sizing(audit: Audit) -> list[int]:
    if not (audit.setup.method.round_only and isinstance(audit.setup.size_rule, ChanceRule)):
        return []
    late, last_sized = [], 0
    for number, event in enumerate(audit.events, 1):
        if event["type"] == "round" and not event["fresh_seed"]:
            last_sized = event["number"]
        elif event["type"] in ("correction", "totals"):
            corrected = event.get("round") or 1 + audit.round_of(
                audit.draws.first_draw[event["ballot"]]
            )
            late += [number] * (corrected < last_sized)
    return late


def _compare_results(answer: Checklist, audit: Audit, computed: Json, stored: object) -> None:
    expected, found = dict(computed), dict(stored) if isinstance(stored, dict) else {}
    draws, listed = expected.pop("draws"), found.pop("draws", None)
    pairs = enumerate(zip_longest(draws, listed if isinstance(listed, list) else ["no list"]), 1)
    faults = [fault for n, pair in pairs for fault in differences(f"Draw {n:,}", *pair)]
    if faults or (draws and not audit.setup.external):
        answer.judge(_DRAWS, faults, f"All {len(draws):,} draws were made again.", _EDITED)
    elif audit.setup.external:
        answer.unchecked(_DRAWS, "The sample was drawn elsewhere, so the record holds no seed.")
    else:
        answer.unchecked(_DRAWS, "No ballot has been drawn yet.")
    faults = list(differences("results", expected, found))
    if faults or audit.standing.drawn or audit.hand_count:
        answer.judge(
            _DECISIONS, faults, f"Recomputed from {audit.standing.drawn:,} draws.", _EDITED
        )
    else:
        answer.unchecked(_DECISIONS, "No entries count yet, so there is no decision to check.")


def _conclude(answer: Checklist, audit: Audit, computed: Json, show_draw: int) -> None:
    setup, limit = audit.setup, percent_text(audit.setup.risk)
    for contest, pairs, result in zip(
        setup.contests, audit.standing.pairs, computed["contests"], strict=True
    ):
        answer.contests.append(
            {"name": contest.name, "decision": result["decision"], "p_value": result["p_value"]}
        )
        for pair in (pair for pair in pairs if pair.history):
            winner, loser = contest.candidates[pair.winner], contest.candidates[pair.loser]
            title = f"{contest.name}: {winner} over {loser}"
            for checks in range(1 if audit.rounds else len(pair.history), len(pair.history) + 1):
                when = f"round {checks}" if audit.rounds else f"after draw {checks:,}"
                answer.show(f"{title}, {when}", decision_working(pair.test, pair.history[:checks]))
        if result["decision"] == "counted":
            winners = result["winners"]
            names = " and ".join(contest.candidates[w] for w in winners) if winners else "a tie"
            agrees = "as" if sorted(winners or []) == sorted(contest.winners) else "not as"
            answer.remarks.append(
                f"{contest.name} was counted by hand: {names}, {agrees} reported."
            )
    if not setup.external and 1 <= show_draw <= len(computed["draws"]):
        seed, pick = audit.draws.seed_of(show_draw - 1), audit.draws.picks[show_draw - 1]
        answer.show(f"Draw {show_draw:,}", rivest_working(seed, pick, setup.ballots))
    corrected = [e for e in audit.events if e["type"] in ("correction", "undo") or e.get("reason")]
    if corrected:
        answer.remarks.append(
            f"The record holds {len(corrected):,} correction(s) or undone entries."
        )
    for change in audit.changes:
        answer.remarks.append(
            f"Event {change.event:,} changed the decision in {setup.contests[change.contest].name} "
            f"from {change.before} to {change.after}."
        )
    answer.risk_limit_met = computed["decision"] == "confirm"
    answer.risk_summary = {
        "confirm": f"The risk limit of {limit} was met in every contest.",
        "counted": "The audit ended in a full hand count, which decides the result.",
    }.get(computed["decision"], f"The risk limit of {limit} has not been met in every contest.")
