"""Recognises files that are given in place of a manifest."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...errors import InputError, quoted
from ..tables.rows import Sheet, plain_count, words

_CHOICE = r"(candidate|cand|choice)s?( (full |last |ballot )?name)?|ballot name"
_VOTES = r"(.* )?(?<!over )(?<!under )votes( .*)?|vote (total|count)s?"
_CONTEST = r"(contest|office|race)( (name|title))?"
_RESULTS_HEADING = re.compile(
    r"statement of votes cast|summary results report|(.* )?vote for (up to )?\d+( .*)?"
)
_KINDS = {
    r"candidates?( name)?|choice|office|(total |reported )?votes|vote totals?": "election results",
    r"ticket numbers?.*|ballot (number|position)|sorted number|which ballot in batch|draws?"
    r"|position": "a list of drawn ballots",
    r"cvr ?(number|id)|imprinted ?id|cast vote record": "cast vote records",
}
_ABOUT_PAPER = re.compile(
    r"\b(ballot|card|sheet|page|image|paper|batch|count|total|number|num|seal|day|mail|person|early"
    r"|absentee|provisional|voter|voting|poll|scan|hand|machine|duplicat|reject|accept|spoil|damag"
    r"|adjudicat|tabulat|precinct|box|bin|id|column)(s|e|es|ed|ned|ner|ion|or)?\b|#"
)


def _refusal(kind: str, title: str) -> InputError:
    return InputError(
        f"This looks like {kind} (it has a column {quoted(title)}), not a ballot "
        "manifest, which lists each batch and how many ballots it holds."
    )


def refuse_results_report(sheets: list[Sheet]) -> None:
    """A report's turnout table would pass for a manifest, but a report names no batches."""
    # In a lone table, "Total Votes" is a column's title, which the other checks judge.
    cells = [cell for sheet in sheets[:10] for row in sheet.rows[:12] for cell in row.cells[:50]]
    if not any(re.search("batch|manifest|number of ballots|# of ballots", words(c)) for c in cells):
        for cell in cells:
            text = words(cell)
            if _RESULTS_HEADING.fullmatch(text) or (len(sheets) > 1 and text == "total votes"):
                raise InputError(
                    f"This looks like election results (it says {quoted(cell)}), not a ballot "
                    "manifest. If it does list the ballots in each batch, choose their column "
                    "(--count-column).",
                    "count_column",
                )


def refuse_by_title(titles: list[str]) -> None:
    """One title is enough where no column names ballots."""
    for pattern, kind in _KINDS.items():
        for title in titles:
            if re.fullmatch(pattern, words(title)):
                raise _refusal(kind, title)


def refuse_long_results(titles: list[str]) -> None:
    """Results often have a column of ballots cast as well."""
    choice, votes, contest = (
        [title for title in titles if re.fullmatch(pattern, words(title))]
        for pattern in (_CHOICE, _VOTES, _CONTEST)
    )
    if sum(map(bool, (choice, votes, contest))) > 1:
        raise _refusal("election results", (choice or votes)[0])


def _choice_title(titles: Sequence[str]) -> str:
    """The lowest of a column's header cells that is a person's name or an answer."""
    for title in reversed(titles):
        name = words(title)
        is_answer = name in ("yes", "no", "for", "against")
        is_name = " " in name and all(word[0].isupper() for word in re.findall(r"\w{4,}", title))
        if is_answer or (is_name and not _ABOUT_PAPER.search(name)):
            return title
    return ""


def refuse_wide_results(
    headers: dict[int, list[str]], values: list[list[str]], ballots: int | None
) -> None:
    """Neighbouring columns of numbers named like choices, which together fit in the ballots."""
    names = {column: _choice_title(titles) for column, titles in headers.items()}
    for left, right in pairwise(column for column in names if names[column]):
        if ballots is not None:
            cells = zip(values[left], values[right], values[ballots], strict=True)
            rows = [[plain_count(cell) or 0 for cell in row] for row in cells]
            votes, cast = sum(a + b for a, b, _ in rows), sum(row[2] for row in rows)
            if not cast / 4 < votes <= cast:
                continue
        raise InputError(
            f"This looks like election results, with a column for each choice "
            f"({quoted(names[left])}, {quoted(names[right])}), not a ballot manifest. If it does "
            "list the ballots in each batch, choose their column (--count-column).",
            "count_column",
        )
