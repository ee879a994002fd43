"""Checks an Arlo ballot-polling report."""

from dataclasses import replace

from ...errors import quoted
from ...files.arlo_report import read_sections
from ...files.tables.as_written import tidied
from ...files.tables.reader import File
from ...quantities import percent_text
from ...sampling.rivest import seed_warnings
from ..checklist import Checklist, differs, rounded_seed_cause
from ..evidence import Evidence
from .ballot_draw import check_draw
from .contents import ArloAudit, read_audit
from .names import as_hashed, has_true_ticket
from .polling_decision import check_decision
from .polling_votes import check_totals


def verify_report(file: File, evidence: Evidence) -> Checklist:
    audit, answer = read_audit(read_sections(file)), Checklist("Arlo report")
    audit = _with_hashed_seed(audit, evidence)
    seed = _seed(answer, audit, evidence.seed)
    if audit.hand_tally and not audit.ballots:
        reason = "Every ballot was counted, so there is no sample to check."
        answer.unchecked("The ballots are the ones the seed selects", reason, essential=False)
    elif audit.ballots:
        answer.remarks += seed_warnings(seed)
        check_draw(answer, as_hashed(audit, seed, evidence.manifests), seed, evidence)
    else:
        answer.unchecked("The ballots are the ones the seed selects", "The report lists none.")
    answer.judge(
        "The reported votes fit in the ballots cast", _overfull(audit), "In every contest."
    )
    if audit.hand_tally and audit.ballots:
        answer.failed("The report is of one kind", "It holds both a sample and a full hand tally.")
    if audit.ballots and audit.ballots[0].row.has("Audited?") != audit.online:
        answer.failed(
            "The report is of one kind",
            "Its Online Data Entry setting does not fit its columns of single ballots.",
        )
    met = []
    for contest in audit.contests:
        check_totals(answer, audit, contest)
        is_met = check_decision(answer, audit, contest)
        met += [is_met] if contest.targeted else []
    if audit.method != "bravo" and any(len(contest.rounds) > 1 for contest in audit.contests):
        answer.unchecked(
            "Later round sizes were chosen without knowledge of the draws to come",
            "The method's proof needs this, and a report cannot show it.",
            essential=False,
        )
    answer.remarks.append(
        "This shows that the report agrees with itself and the files given. It cannot show that "
        "the paper ballots were read correctly."
    )
    answer.risk_limit_met = bool(met) and all(met) and not audit.hand_tally
    verb = "was met" if answer.risk_limit_met else "has not been met"
    answer.risk_summary = (
        "The audit was a full hand count, which decides the result."
        if audit.hand_tally
        else f"On the report's totals, the risk limit of {percent_text(audit.risk)} {verb} in "
        "every targeted contest."
    )
    return answer


def _overfull(audit: ArloAudit) -> list[str]:
    return [
        differs(
            f"Votes in {c.name}",
            f"at most {c.ballots:,} ballots' worth",
            f"{sum(c.contest.votes):,}",
        )
        for c in audit.contests
        if sum(c.contest.votes) > c.ballots * c.contest.votes_allowed
    ]


def _with_hashed_seed(audit: ArloAudit, evidence: Evidence) -> ArloAudit:
    """Spaces around the seed were hashed by Arlo, or added since. The tickets tell which."""
    if audit.seed == tidied(audit.seed):
        return audit
    ballots = as_hashed(audit, audit.seed, evidence.manifests).ballots
    was_hashed = any(has_true_ticket(audit.seed, ballot) for ballot in ballots)
    return audit if was_hashed else replace(audit, seed=tidied(audit.seed))


def _visible(seed: str) -> str:
    return "".join(character for character in seed if character.isprintable()).strip()


def _seed(answer: Checklist, audit: ArloAudit, published: str | None) -> str:
    """The seed to draw with: the published one, where the report's is a rounding of it."""
    title, rounded = "The seed is the one that was published", rounded_seed_cause(audit.seed)
    if audit.seed != _visible(audit.seed):
        answer.remarks.append(
            f"The report's seed is {audit.seed!a}, with an outer space or an invisible character. "
            "Arlo keeps it, and it changes the whole sample. Ask whether the seed was entered "
            "only once."
        )
    if published is None:
        detail = f"No published seed was given. The report has {audit.seed}."
        answer.unchecked(title, detail, essential=False)
        answer.remarks += [rounded] if rounded and audit.seed == _visible(audit.seed) else []
        return audit.seed
    if published != audit.seed and _visible(published) == _visible(audit.seed):
        detail = "They differ only in characters that cannot be seen. The report's was used."
        answer.unchecked(title, detail, essential=False)
        return audit.seed
    if published != audit.seed and published.isascii() and published.isdigit():
        try:
            is_rounding = bool(rounded) and abs(float(audit.seed) / float(published) - 1) < 1e-2
        except (ValueError, ZeroDivisionError):
            is_rounding = False
        if is_rounding or published.lstrip("0") == audit.seed:
            answer.remarks.append(
                f"The report's seed, {audit.seed}, looks like a spreadsheet's rounding of the "
                "published one. The tickets were checked against the published seed."
            )
            return published
    fault = differs("The seed", quoted(published), quoted(audit.seed))
    faults = [] if published == audit.seed else [fault]
    answer.judge(title, faults, f"It is {published}.", rounded_seed_cause(published))
    return audit.seed
