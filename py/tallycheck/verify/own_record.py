"""Checks a Tallycheck record by recomputing all of it."""

from collections.abc import Iterator
from itertools import zip_longest
from math import isclose

from ..audit.results import results
from ..audit.setup import Setup, read_setup
from ..audit.shape import Json
from ..audit.state import Audit
from ..errors import InputError, quoted
from ..quantities import percent_text
from ..sampling.manifest import Batch
from ..sampling.rivest import seed_warnings
from .checklist import Checklist, differs, rounded_seed_cause
from .evidence import Evidence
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
        _different("The fingerprint", setup.fingerprint, record["fingerprint"]),
        f"It is {setup.fingerprint}.",
        _EDITED,
    )
    _compare_fingerprint(answer, setup, evidence)
    _compare_manifests(answer, setup, evidence)
    audit = _replay(answer, setup, record)
    if audit is None:
        for title in (_DRAWS, _DECISIONS):
            answer.unchecked(title, "The events could not be replayed to their end.")
        return answer
    _compare_seed(answer, audit, evidence)
    _compare_results(answer, audit, record["results"])
    _conclude(answer, audit, evidence.show_draw)
    return answer


def _different(what: str, expected: object, found: object) -> Iterator[str]:
    """Every place where the stored value is not the recomputed one."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key in {**expected, **found}:
            yield from _different(
                f"{what}.{key}", expected.get(key, "nothing"), found.get(key, "nothing")
            )
    elif isinstance(expected, list) and isinstance(found, list):
        for index, pair in enumerate(zip_longest(expected, found, fillvalue="nothing")):
            yield from _different(f"{what}[{index}]", *pair)
    elif isinstance(expected, float) and type(found) in (int, float):
        # Floats differ in their last bits between machines. Decisions do not.
        assert isinstance(found, int | float)
        if abs(found) > 2 or not isclose(expected, found, rel_tol=1e-8, abs_tol=1e-300):
            yield differs(what, expected, quoted(found))
    elif type(expected) is not type(found) or expected != found:
        yield differs(what, quoted(expected, 80), quoted(found, 80))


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
        broken or _different("The last hash", audit.last_hash, record["last_hash"]),
        f"All {len(audit.events):,} events chain to {audit.last_hash}.",
        _EDITED,
    )
    rounds = f"{len(audit.rounds)} round(s)" if audit.rounds else "ballot by ballot"
    if audit.events:
        answer.passed(_RULES, f"{setup.method.title}, {rounds}.")
    return audit


def _compare_fingerprint(answer: Checklist, setup: Setup, evidence: Evidence) -> None:
    title = "The fingerprint is the one that was published"
    if not evidence.fingerprint:
        return answer.unchecked(title, "No published fingerprint was given.", essential=False)
    published = "".join(evidence.fingerprint.split()).replace("-", "").lower()
    answer.judge(
        title,
        _different("The fingerprint", published, setup.fingerprint),
        "They are the same.",
        "It may have been mistyped or cut short, or be that of another audit.",
    )
    return None


def _compare_seed(answer: Checklist, audit: Audit, evidence: Evidence) -> None:
    title, seeds = "The seed is the one that was published", [s.text for s in audit.draws.seeds]
    for seed in seeds:
        answer.remarks += seed_warnings(seed)
    if evidence.seed is None:
        return answer.unchecked(title, "No published seed was given.", essential=False)
    # An audit with fresh seeds has several, which are given in order with spaces between.
    given = (
        evidence.seed.split() if len(seeds) > 1 and evidence.seed != seeds[0] else [evidence.seed]
    )
    pairs = zip(given, [*seeds, *["none"] * len(given)], strict=False)
    faults = [differs("The seed", quoted(a), quoted(b)) for a, b in pairs if a != b]
    cause = rounded_seed_cause(evidence.seed) or "Leading zeros count. Check for a typing slip."
    if answer.judge(title, faults, f"It is {' '.join(given)}.", cause) and len(given) < len(seeds):
        answer.unchecked("Later seeds are as published", "Only the first were given.", False)
    return None


def _compare_manifests(answer: Checklist, setup: Setup, evidence: Evidence) -> None:
    title = "The manifest is the same as yours"
    if evidence.ballots is not None:
        answer.judge(
            "The number of ballots is the same as yours",
            _different("The number of ballots", evidence.ballots, setup.ballots),
            f"Both have {setup.ballots:,}.",
        )
    if not evidence.manifests:
        return answer.unchecked(title, "No manifest of your own was given.", essential=False)
    parts = setup.source["manifests"]
    if not parts:
        total = evidence.joined_manifest.ballots
        answer.judge(title, _different("The total", total, setup.ballots), "The totals agree.")
        return None
    theirs, start = [], 0
    for part in parts:
        theirs.append(
            [_identity(b) for b in setup.manifest.batches[start : start + len(part["batches"])]]
        )
        start += len(part["batches"])
    faults, cause, left = [], "", list(range(len(parts)))
    for given in evidence.manifests:
        mine = [_identity(batch) for batch in given.batches]
        named = [
            i for i in left if parts[i]["jurisdiction"].casefold() == given.jurisdiction.casefold()
        ]
        choices = (named if given.jurisdiction else []) or left
        if not choices:
            faults.append(f"The record has no manifest left to compare with {given.file_name}.")
            continue
        index = max(choices, key=lambda i: (theirs[i] == mine, len(set(theirs[i]) & set(mine))))
        left.remove(index)
        for row, (expected, found) in enumerate(zip_longest(mine, theirs[index]), 1):
            if expected != found:
                faults.append(
                    differs(f"{given.file_name}, batch {row:,}", _shown(expected), _shown(found))
                )
                if sorted(mine) == sorted(theirs[index]):
                    cause = "The same batches are in another order: one copy was re-sorted."
                break
    if answer.judge(title, faults, "Every batch and count agrees, in order.", cause) and left:
        answer.unchecked("The other manifests are the same", f"{len(left)} not given.", False)
    return None


def _identity(batch: Batch) -> Batch:
    return batch._replace(container="", jurisdiction="")


def _shown(batch: Batch | None) -> str:
    if batch is None:
        return "nothing"
    tabulator = f" of tabulator {quoted(batch.tabulator)}" if batch.tabulator else ""
    return f"{quoted(batch.name)}{tabulator} with {batch.size:,} ballots"


def _compare_results(answer: Checklist, audit: Audit, stored: object) -> None:
    expected, found = results(audit), dict(stored) if isinstance(stored, dict) else {}
    draws, listed = expected.pop("draws"), found.pop("draws", None)
    pairs = enumerate(zip_longest(draws, listed if isinstance(listed, list) else ["no list"]), 1)
    faults = [fault for n, pair in pairs for fault in _different(f"Draw {n:,}", *pair)]
    if faults or (draws and not audit.setup.external):
        answer.judge(_DRAWS, faults, f"All {len(draws):,} draws were made again.", _EDITED)
    elif audit.setup.external:
        answer.unchecked(_DRAWS, "The sample was drawn elsewhere, so the record holds no seed.")
    else:
        answer.unchecked(_DRAWS, "No ballot has been drawn yet.")
    faults = list(_different("results", expected, found))
    if faults or audit.standing.drawn or audit.hand_count:
        answer.judge(
            _DECISIONS, faults, f"Recomputed from {audit.standing.drawn:,} draws.", _EDITED
        )
    else:
        answer.unchecked(_DECISIONS, "No entries count yet, so there is no decision to check.")


def _conclude(answer: Checklist, audit: Audit, show_draw: int) -> None:
    setup, limit = audit.setup, percent_text(audit.setup.risk)
    computed = results(audit)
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
