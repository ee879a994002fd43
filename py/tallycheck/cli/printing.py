"""Results as readable text and as CSV, for the command line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ..files.tables.csv_text import csv_text

Result = dict[str, Any]
_DECISIONS = {
    "confirm": "Confirmed: the sample supports the reported result.",
    "continue": "Not confirmed yet: examine more ballots.",
    "hand-count": "Not confirmed: consider a full hand count.",
}
_STATUS = {"passed": "PASSED", "failed": "FAILED", "unchecked": "NOT CHECKED"}


def safe(line: str) -> str:
    """A name from a file must not be able to move the cursor or start a line of its own."""
    return line if line.isprintable() else "".join(c if c.isprintable() else " " for c in line)


def _rows(command: str, result: Result) -> list[Sequence[object]]:
    if command == "table":
        header = ["n", "k_plus", "k_minus"]
        return [header, *zip(*(result[name] for name in header), strict=True)]
    return [list(result["draws"][0]), *(list(row.values()) for row in result["draws"])]


def as_csv(command: str, result: Result) -> str:
    if command == "sheets":
        return str(result["sheet"])
    rows = _rows(command, result)
    if command == "table":  # numbers only, and up to a million rows
        return "".join(f"{n},{plus},{minus}\n" for n, plus, minus in rows).replace("None", "")
    return csv_text(rows)


def as_text(command: str, result: Result) -> Iterator[str]:
    yield from _WRITERS[command](result)
    yield from (f"Note: {note}" for note in result.get("notes", ()))
    yield from (f"Warning: {warning}" for warning in result.get("warnings", ()))


def _aligned(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))


def _table(result: Result) -> Iterator[str]:
    yield from _aligned(_rows("table", result))
    if "decision" in result:
        yield f"By this table: {result['decision']}. {result['reason']}"


def _risk(result: Result) -> Iterator[str]:
    yield f"If the reported winner has {result['true_votes']:,} of {result['ballots']:,} votes:"
    for name in ("confirm", "hand_count", "undecided"):
        simulated = result.get("simulation", {}).get(name)
        beside = (
            f"  (simulated {simulated['value']:.4f} ± {simulated['standard_error']:.4f})"
            if simulated
            else ""
        )
        yield f"  {name.replace('_', ' '):<11} {result[name]:.7f}{beside}"
    percentiles = ", ".join(f"{p}%: {n:,}" for p, n in result["percentiles"].items())
    yield f"Ballots drawn: mean {result['expected_ballots']:,.1f}; {percentiles}"
    if "largest_risk" in result:
        yield f"Largest risk: {result['largest_risk']:.4g}"
    if result.get("p_m") is not None:
        yield f"Averaged over the prior: P_M = {result['p_m']:.4g}, P_U = {result['p_u']:.4g}"
    if "closest_safe_votes" in result:
        votes = result["closest_safe_votes"]
        yield "Closest wrong election within the limit: " + (
            "none" if votes is None else f"{votes:,} votes"
        )
    if calibration := result.get("calibration"):
        yield (
            f"Calibrated threshold {calibration['threshold']:.6g}: largest risk "
            f"{calibration['risk_before']:.4g} before, {calibration['risk_after']:.4g} after"
        )
        for row in calibration["expected_ballots"]:
            yield (
                f"  at {row['true_votes']:,} true votes: {row['before']:,.0f} ballots before, "
                f"{row['after']:,.0f} after"
            )


def _urn(result: Result) -> Iterator[str]:
    yield (
        f"Upset probability: {result['simulated_upset']:.5f} ± {result['standard_error']:.5f} "
        f"in {result['trials']:,} trials; exactly {result['exact_upset']:.5g}"
    )
    yield f"With each side of the prior scaled to 1/2: {result['exact_upset_even_sides']:.5g}"


def _decision(result: Result) -> str:
    if not result["reason"]:
        return _DECISIONS[result["decision"]]
    if result["decision"] == "confirm":
        return f"Confirmed. {result['reason']}"
    next_step = "" if result["every_ballot_read"] else ": count every ballot by hand"
    return f"Not confirmed{next_step}. {result['reason']}"


def _plan(result: Result) -> Iterator[str]:
    sample = (
        f"{result['round_size']:,} more ballots, for a {result['chance']:.1%} chance of finishing."
    )
    if result["reason"] or not result["round_size"]:
        yield _decision(result)
    elif result["hand_count_easier"]:
        yield f"A full hand count of the {result['ballots']:,} ballots is probably the least work."
        yield f"Or sample. Examine {sample}"
    else:
        if result["decision"] == "hand-count":
            yield _decision(result)
        yield f"Examine {sample}"
        yield f"Expect about {result['expected_total']:,} in all, if the reported result is right."
    if "comparison" in result:
        yield "Chance to finish in round 1 (expected total), by how much of the margin is real:"
        rows = [["method", "round 1", *(f"{m:.0%}" for m in result["comparison"][0]["margins"])]]
        for row in result["comparison"]:
            cases = zip(row["chances"], row["expected_totals"], strict=True)
            rows.append(
                [row["title"], f"{row['round_size']:,}", *(f"{c:.0%} ({t:,})" for c, t in cases)]
            )
        yield from _aligned(rows)


def _check(result: Result) -> Iterator[str]:
    yield _decision(result)
    yield f"p-value: {result['p_value']:.6g}"
    for number, round_ in enumerate(result["rounds"], 1):
        yield f"  round {number}: {round_['p_value']:.6g}"
    for pair in result["pairs"]:
        state = "confirmed" if pair["confirmed"] else "open"
        yield (
            f"  {pair['winner']} over {pair['loser']}: {pair['k']:,} of {pair['n']:,}, "
            f"p = {pair['p_value']:.6g}, {state}"
        )


def _source(result: Result) -> Iterator[str]:
    yield f"SHA-256: {result['sha256']}"
    yield "Columns: " + "; ".join(f"{role} = {title}" for role, title in result["columns"].items())


def _manifest(result: Result) -> Iterator[str]:
    yield f"{result['ballots']:,} ballots in {result['batches']:,} batches"
    yield from _source(result)
    yield from _aligned(
        [["batch", "ballots"], *([row["name"], row["size"]] for row in result["first_rows"])]
    )
    yield from _left_out(result)


def _left_out(result: Result) -> Iterator[str]:
    for row in result["left_out"]:
        yield f"Left out row {row['row']:,} ({row['reason']}) {row['text']}".rstrip()


def _results(result: Result) -> Iterator[str]:
    yield from _source(result)
    yield from _left_out(result)
    for contest in result["contests"]:
        total = contest["problem"] or f"{contest['total']:,} votes"
        yield f"{contest['name'] or 'Contest'}: {total}"
        if not contest["problem"]:
            yield from (f"  {row['name']}: {row['votes']:,}" for row in contest["candidates"])
        yield from _left_out(contest)
        yield from (f"Warning: {warning}" for warning in contest["warnings"])


def _sheets(result: Result) -> Iterator[str]:
    for file in result["files"]:
        yield f"{file['name']}: {file['rows']:,} rows read, SHA-256 {file['sha256']}"
    yield f"Ballots ready to enter: {result['ready']:,}. Still missing: {len(result['missing']):,}."
    yield from (f"Conflict: {text}" for text in result["conflicts"])
    yield from (f"Not understood: {text}" for text in result["unknown"])
    yield from (
        f"Missing: ballot {row['ballot']:,}, draw {row['draw']:,}" for row in result["missing"]
    )
    yield from _left_out(result)


def _verify(result: Result) -> Iterator[str]:
    yield result["summary"]
    yield result["risk_summary"]
    for check in result["checks"]:
        yield f"[{_STATUS[check['status']]}] {check['title']}. {check['detail']}"
        if check["cause"]:
            yield f"    Possible cause: {check['cause']}"
    yield from (f"Remark: {remark}" for remark in result["remarks"])
    for section in result["working"]:
        yield section["title"]
        yield from (f"    {line}" for line in section["lines"])


_WRITERS: dict[str, Callable[[Result], Iterator[str]]] = {
    "table": _table,
    "risk": _risk,
    "urn": _urn,
    "plan": _plan,
    "check": _check,
    "manifest": _manifest,
    "results": _results,
    "sheets": _sheets,
    "draw": lambda result: _aligned(_rows("draw", result)),
    "verify": _verify,
}
