"""The Kaplan-Markov risk and sample size, and what each file prints of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import ceil, exp, floor, log, log1p

from ...files.colorado.exports import SIZES, Statement
from ...words import p_text
from ..checklist import differs


def _log_factor(contest: Statement, counts: Mapping[int, int]) -> float:
    return sum(number * log1p(-size / (2 * contest.gamma)) for size, number in counts.items())


def risk_after(contest: Statement, draws: int, counts: Mapping[int, int]) -> float:
    if not draws:
        return 1.0
    per_draw = log1p(-contest.margin / contest.cards / (2 * contest.gamma))
    return exp(min(0.0, draws * per_draw - _log_factor(contest, counts)))


def risk(contest: Statement) -> float:
    return risk_after(contest, contest.audited, contest.counts)


def required_size(contest: Statement) -> int:
    if not contest.margin:
        return 0
    logs = log(contest.risk_limit) + _log_factor(contest, contest.counts)
    size = ceil(-2 * contest.gamma * logs * contest.cards / contest.margin)
    return max(size, sum(contest.counts.values()))


def is_met(contest: Statement) -> bool:
    return contest.audited >= required_size(contest) and risk(contest) <= contest.risk_limit


def risk_curve(contest: Statement, sizes: Iterable[int | None]) -> list[tuple[int, float]]:
    """`sizes` are the draws' discrepancies, in draw order."""
    counts = dict.fromkeys(SIZES, 0)
    curve = [(0, 1.0)]
    for draws, size in enumerate(sizes, 1):
        if size is not None and size in counts:
            counts[size] += 1
        curve.append((draws, risk_after(contest, draws, counts)))
    return curve if counts == contest.counts else []


def counts_text(counts: Mapping[int, int]) -> str:
    return ", ".join(f"{n:,} of {size:+}" for size in SIZES if (n := counts.get(size))) or "none"


def working(contest: Statement) -> list[str]:
    return [
        f"The figures are those of {contest.source}.",
        f"Diluted margin μ = {contest.margin:,} / {contest.cards:,}, and γ = {contest.gamma}.",
        f"Discrepancies d: {counts_text(contest.counts)}. S, the sum of ln(1 - d/(2γ)), is "
        f"{_log_factor(contest, contest.counts):.6f}.",
        f"Required size = -2γ(ln {contest.risk_limit} + S)/μ, rounded up: "
        f"{required_size(contest):,}.",
        f"Risk = (1 - μ/(2γ))^{contest.audited} x exp(-S), at most 1: {p_text(risk(contest))}.",
    ]


def printed_faults(said: Statement) -> Iterator[str]:
    """Judges one file by its own counts."""
    required, p_value = required_size(said), risk(said)
    if said.required is not None and said.required != required:
        yield differs(f"The required size in {said.source}", f"{required:,}", f"{said.required:,}")
    if said.risk_percent is None:
        # The status may lag behind the counts, but must never run ahead of them.
        if said.says_met and said.audited < required:
            yield (
                f"{said.source} says the risk limit was achieved after {said.audited:,} draws, "
                f"but {required:,} are required."
            )
        return
    percent = floor(p_value * 1000 + 0.5) / 10
    if abs(said.risk_percent - 100 * p_value) > 0.05 + 1e-9:
        yield differs(f"The risk in {said.source}", f"{percent}%", f"{said.risk_percent}%")
    # A risk that rounds up to the limit has been printed both as met and as not met.
    is_wrong = (
        p_value > said.risk_limit if said.says_met else percent < said.risk_limit * 100 - 1e-9
    )
    if is_wrong:
        words = ("No", "Yes") if said.says_met else ("Yes", "No")
        yield differs(f'"Risk Limit met?" in {said.source}', *words)


def disagreements(statements: Sequence[Statement]) -> Iterator[str]:
    """What may not change from one moment of an audit to the next."""
    first = statements[0]
    at_size: dict[int, Statement] = {}
    for said in statements:
        twin = at_size.setdefault(said.audited, said)
        for what, other, theirs, ours in (
            ("number of cards", first, first.cards, said.cards),
            ("margin", first, first.margin, said.margin),
            ("risk limit", first, first.risk_limit, said.risk_limit),
            ("gamma", first, first.gamma, said.gamma),
            ("discrepancy count", twin, counts_text(twin.counts), counts_text(said.counts)),
        ):
            if theirs != ours:
                yield f"The {what} is {theirs} in {other.source}, but {ours} in {said.source}."
