"""The paper's tables and figures, recomputed beside what it prints (arXiv 1902.00999)."""

from typing import NotRequired, TypedDict

from .. import progress
from ..errors import InputError
from ..rules.polling.open_questions import largest_risk
from ..rules.polling.table_rules import RuleOptions, TableRule, build_rule

SIZES = [200 * 2**power for power in range(9)]
PUBLISHED_TABLE_1 = {
    "0.1": [110, 213, 419, 826, 1636, 3250, 6468, 12889, 25702],
    "0.05": [112, 217, 424, 833, 1646, 3264, 6487, 12914, 25731],
    "0.02": [115, 221, 429, 841, 1658, 3280, 6509, 12942, 25763],
    "0.01": [117, 224, 433, 847, 1665, 3291, 6523, 12961, 25785],
    "0.005": [119, 226, 437, 852, 1672, 3300, 6537, 12978, 25804],
    "0.002": [121, 229, 441, 858, 1681, 3312, 6553, 12999, 25828],
    "0.001": [122, 231, 444, 862, 1686, 3320, 6564, 13014, 25845],
}
PUBLISHED_TABLE_2 = {
    "0.1": (0.4168, 0.416),
    "0.05": (0.2531, 0.236),
    "0.02": (0.1244, 0.138),
    "0.01": (0.0634, 0.061),
    "0.005": (0.0372, 0.028),
    "0.002": (0.0154, 0.011),
    "0.001": (0.0083, 0.007),
}
PUBLISHED_TABLE_3 = {
    "0.1": [120, 230, 443, 863, 1691, 3331, 6585, 13049, 25897],
    "0.05": [122, 232, 447, 868, 1698, 3339, 6596, 13063, 25913],
    "0.005": [127, 239, 456, 880, 1715, 3363, 6627, 13103, 25957],
}


class PaperRow(TypedDict):
    label: str
    computed: list[int | None]
    published: list[int] | None
    largest_risk: float
    flaw: str | None  # why it is not risk-limiting
    published_risks: NotRequired[tuple[float, float]]


class PaperLine(TypedDict):
    label: str
    values: list[float | None]


class Preset(TypedDict):
    sizes: list[int]
    rows: list[PaperRow]
    lines: list[PaperLine]
    out_of_order: NotRequired[list[int]]


def _standard(risk: str) -> TableRule:
    return build_rule(RuleOptions("bayes", 100_000, risk, "beta:0.5,0.5"))


def _rla(risk: str) -> TableRule:
    return build_rule(RuleOptions("bayes-rla", 100_000, risk, "uniform", "paper"))


def _row(
    label: str, rule: TableRule, sizes: list[int], published: list[int] | None = None
) -> PaperRow:
    table = rule.table(sizes)
    return {
        "label": label,
        "computed": table.plus_cells(),
        "published": published,
        "largest_risk": largest_risk(rule, table),
        "flaw": rule.flaw,
    }


def _rows(cases: list[tuple[str, TableRule, list[int] | None]], sizes: list[int]) -> list[PaperRow]:
    rows = []
    for done, (label, rule, published) in enumerate(cases):
        progress.report("Recomputing the paper", done, len(cases))
        with progress.muted():
            rows.append(_row(label, rule, sizes, published))
    return rows


def preset(name: str) -> Preset:
    if name in ("table-1", "table-2"):
        rows = _rows([(f"γ = {g}", _standard(g), k) for g, k in PUBLISHED_TABLE_1.items()], SIZES)
        for row, risks in zip(rows, PUBLISHED_TABLE_2.values(), strict=True):
            row["published_risks"] = risks
        return {"sizes": SIZES, "rows": rows, "lines": []}
    if name in ("table-3", "figure-1"):
        cases: list[tuple[str, TableRule, list[int] | None]] = []
        for risk, published in PUBLISHED_TABLE_3.items():
            cases += [(f"{risk}, standard", _standard(risk), PUBLISHED_TABLE_1[risk])]
            cases += [(f"{risk}, RLA", _rla(risk), published)]
        rows = _rows(cases, SIZES)
        lines: list[PaperLine] = [
            {
                "label": f"Limit {risk}",
                "values": [
                    None if a is None or b is None else b - a
                    for a, b in zip(low["computed"], high["computed"], strict=True)
                ],
            }
            for risk, low, high in zip(PUBLISHED_TABLE_3, rows[::2], rows[1::2], strict=True)
        ]
        return {"sizes": SIZES, "rows": rows, "lines": lines}
    if name == "figure-2":
        return _figure_2()
    raise InputError("That is not one of the paper's tables or figures.")


def _figure_2() -> Preset:
    sizes = list(range(9, 79))
    options = {
        "Traditional, with replacement": RuleOptions("traditional", 100, "0.001", share="0.75"),
        "Traditional, without replacement": RuleOptions(
            "traditional", 100, "0.001", share="0.75", replacement=False
        ),
        "Bayesian RLA": RuleOptions("bayes-rla", 100, "0.001", "uniform", "paper"),
        "Bayesian audit": RuleOptions("bayes", 100, "0.001", "uniform"),
    }
    rows = _rows([(label, build_rule(rule), None) for label, rule in options.items()], sizes)
    lines: list[PaperLine] = [
        {
            "label": row["label"],
            "values": [k and k - n / 2 for n, k in zip(sizes, row["computed"], strict=True)],
        }
        for row in rows
    ]
    both = zip(sizes, rows[1]["computed"], rows[2]["computed"], strict=True)
    out_of_order = [n for n, traditional, rla in both if traditional and rla and traditional < rla]
    return {"sizes": sizes, "rows": rows, "lines": lines, "out_of_order": out_of_order}
