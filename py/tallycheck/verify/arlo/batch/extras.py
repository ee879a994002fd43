"""Batches that a state adds to the sample by its own rule. They never affect a p-value."""

from collections.abc import Callable, Collection, Iterator, Sequence
from random import Random

from ....words import listed, plural
from ...checklist import Checklist
from .bundles import Bundles, choice_columns
from .contents import EXTRA, BatchContest, Key, batch_name
from .sample import Sample

_GEORGIAS_GROUPS = (
    {"Election Day", "Elections Day", "Advance Voting", "Advanced Voting"},
    {"Absentee by Mail", "Provisional"},
)
_GEORGIAS_SHARE = 0.02
# From a generator, a jurisdiction and its batches so far, to those added.
ExtrasRule = Callable[[Random, str, set[str]], Iterator[str]]


def check_extras(
    answer: Checklist, sample: Sample, bundles: Bundles, first_rounds: dict[str, set[Key]]
) -> None:
    contests = sample.audit.contests
    marked = {
        contest.name: {row.key for row in sample.audit.rows if (1, EXTRA) in row.tickets(contest)}
        for contest in contests
    }
    if not any(marked.values()):
        return None
    if len(first_rounds) < len(contests):
        reason = "This needs every manifest and totals file. Extras do not affect the risk."
        return answer.unchecked("extra-batches", reason, essential=False)
    for name, expected in _variants(sample, bundles, first_rounds):
        unmarked, fits = [], True
        for contest, keys in expected.items():
            rows, shown = (_rows_of(sample, batches) for batches in (keys, marked[contest]))
            unmarked += sorted(rows - shown)
            fits = fits and shown <= rows and rows & keys <= shown
        if fits:
            count = len(set().union(*expected.values()))
            answer.passed(
                "extra-batches", f"{plural(count, 'extra batch', 'extra batches')}, by {name}."
            )
            if unmarked:
                answer.remarks.append(
                    f"{listed(map(batch_name, unmarked))}: this combined row holds an extra batch "
                    "and lacks its EXTRA mark in one contest. It was counted, so nothing changes."
                )
            return None
    reason = "They fit no rule known here. Extras do not affect the risk."
    return answer.unchecked("extra-batches", reason, essential=False)


def _rows_of(sample: Sample, keys: set[Key]) -> set[Key]:
    return {sample.counted_in[key].key if key in sample.counted_in else key for key in keys}


def _variants(
    sample: Sample, bundles: Bundles, drawn: dict[str, set[Key]]
) -> Iterator[tuple[str, dict[str, set[Key]]]]:
    contests = sample.audit.contests
    required = {
        key
        for row in sample.audit.rows
        if row.row.get("Precinct Audit Batch")
        for key in sample.batches_in(row)
    }

    def georgia(random: Random, jurisdiction: str, chosen: set[str]) -> Iterator[str]:
        manifest, sizes = bundles.manifests[jurisdiction], bundles.sizes(jurisdiction)
        column = manifest.columns.get("container")
        for containers in _GEORGIAS_GROUPS:
            group = sorted(n for n, row in manifest.rows.items() if row.cell(column) in containers)
            if group and chosen.isdisjoint(group):
                yield random.choice(group)
        while sum(sizes[name] for name in chosen) < _GEORGIAS_SHARE * sum(sizes.values()):
            yield random.choice(sorted(sizes.keys() - chosen))

    def maryland(random: Random, jurisdiction: str, chosen: set[str]) -> Iterator[str]:
        yield from sorted(name for place, name in required if place == jurisdiction)
        if not chosen:
            yield random.choice(sorted(bundles.manifests[jurisdiction].rows))

    def added(rule: ExtrasRule, among: Sequence[BatchContest], keys: Collection[Key]) -> set[Key]:
        random, extras = Random(sample.seed), set()
        for jurisdiction, totals in bundles.totals.items():
            if totals.rows and any(choice_columns(totals, contest) for contest in among):
                chosen = {name for place, name in keys if place == jurisdiction}
                for name in rule(random, jurisdiction, chosen):
                    chosen.add(name)
                    extras.add((jurisdiction, name))
        return extras.difference(keys)

    for state, rule in (("Georgia", georgia), ("Maryland", maryland)):
        separately = {c.name: added(rule, [c], drawn[c.name]) for c in contests}
        dated = ", for each contest (as Arlo did before 17 June 2026)" if len(contests) > 1 else ""
        yield f"{state}'s rule{dated}", separately
        once: dict[str, set[Key]] = {contest.name: set() for contest in contests}
        once[contests[0].name] = added(rule, contests, set().union(*drawn.values()))
        yield f"{state}'s rule, once for all contests", once
