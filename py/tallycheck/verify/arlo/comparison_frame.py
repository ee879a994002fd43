"""Which ballots a comparison audit drew from: all in the manifests, or those with the contest."""

from ...sampling.manifest import Batch
from ..checklist import Checklist, differs
from .contents import ArloAudit, ArloContest


def needs_cast_vote_records(
    audit: ArloAudit, contest: ArloContest, manifests: dict[str, list[Batch]]
) -> bool:
    """Whether the draw may have passed over ballots that lack the contest."""
    if not audit.is_comparison or (audit.method == "supersimple" and not audit.is_early):
        return False
    sampled = {b.batch.jurisdiction for b in audit.ballots if b.tickets[contest.name]}
    if sampled - set(manifests):
        return True
    totals = (sum(b.size for n in names for b in manifests[n]) for names in (sampled, manifests))
    return contest.ballots not in totals


def check_card_style(
    answer: Checklist, audit: ArloAudit, contest: ArloContest, manifests: dict[str, list[Batch]]
) -> None:
    is_certain = audit.method != "supersimple"
    who = "A card-style audit draws" if is_certain else "In late 2020, Arlo drew"
    answer.unchecked(
        "ballot-draw",
        f"{who} only the ballots that carry the contest. Unless all in the manifests do, it takes "
        "every cast vote record to tell which, and Tallycheck does not read those for Arlo.",
    )
    own = [ballot for ballot in audit.ballots if ballot.tickets[contest.name]]
    sizes = {(n, b.tabulator, b.name): b.size for n, batches in manifests.items() for b in batches}
    if covered := [ballot for ballot in own if ballot.batch.jurisdiction in manifests]:
        answer.judge(
            "in-manifests",
            (f"{b} is not." for b in covered if b.position > sizes.get(b.key[:3], 0)),
            f"{len(covered):,} of {len(own):,} were looked up.",
            "A manifest may be another version, or disagree with the cast vote records.",
        )
    if len(covered) < len(own):
        answer.lacks("the ballot manifests", "that they hold the sampled ballots")


def check_ballots_cast(answer: Checklist, contest: ArloContest, total: int) -> None:
    """Arlo takes this figure from the manifests, and a smaller one lowers the p-value."""
    fault = differs("Total Ballots Cast", f"{total:,}", f"{contest.ballots:,}")
    if total < contest.ballots:
        reason = "A manifest is short, or one is missing for a jurisdiction with no sampled ballot."
        answer.unchecked("ballots-cast", f"{fault} {reason}")
        answer.lacks("the manifests of any other jurisdictions", "the number of ballots cast")
    else:
        faults = [fault] if total > contest.ballots else []
        answer.judge(
            "ballots-cast", faults, f"It is {total:,}.", "A manifest may be another version."
        )
