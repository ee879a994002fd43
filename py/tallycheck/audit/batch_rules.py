"""What a jurisdiction's rules add to a batch audit before the seed: the set-up's `batch_rules`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ..errors import InputError, quoted
from ..sampling.manifest import Batch
from ..strict_json import MAX_TEXT, Json, fields, flag, integer, items
from .setup_types import SetupForm
from .stored_ballots import read_manifests
from .units import Units


class BatchRules(NamedTuple):
    """Batches are numbered from 1 through the manifests."""

    each_jurisdiction: bool = False
    named: tuple[int, ...] = ()
    combined: tuple[tuple[int, ...], ...] = ()


def read_rules(source: Json, units: Units) -> BatchRules:
    """A named batch that is combined stands for the whole."""
    batches = units.manifest.batches
    keys = ("each_jurisdiction", "named", "combined")
    stored, most = fields(source["batch_rules"], "setup.batch_rules", keys), len(batches)
    if units.noun != "batch":
        raise InputError("Only a batch comparison takes rules about batches.", "kind")
    groups = items(stored["combined"], "combined", 0, most)
    combined = tuple(read_members(group, batches, "combined_batches") for group in groups)
    leaders = {member: group[0] for group in combined for member in group}
    if len(leaders) < sum(map(len, combined)):
        raise InputError("A batch is in two combinations. Join them into one.", "combined_batches")
    named = [integer(n, "A named batch", 1, most) for n in items(stored["named"], "named", 0, most)]
    for empty in (batches[unit - 1] for unit in named if not batches[unit - 1].size):
        raise InputError(f"Batch {quoted(empty.name)} holds no ballots.", "named_batches")
    each = flag(stored["each_jurisdiction"], "each_jurisdiction")
    if (each or named) and not source["rounds"]:
        raise InputError("Batches are added to round 1, so the audit must go in rounds.", "work")
    return BatchRules(each, tuple(sorted({leaders.get(n, n) for n in named})), combined)


def read_members(value: object, batches: Sequence[Batch], field: str) -> tuple[int, ...]:
    given = items(value, "Combined batches", 0, len(batches) + 1)
    members = sorted({integer(unit, "A batch", 1, len(batches)) for unit in given})
    if len(members) < max(2, len(given)):
        raise InputError("Name two or more batches, each once, joined by +.", field)
    if len({batches[unit - 1].jurisdiction for unit in members}) > 1:
        raise InputError("Combined batches must be in one jurisdiction.", field)
    return tuple(members)


def merged(source: Json, groups: Sequence[Sequence[int]]) -> Json:
    """A group's first batch takes all its ballots and totals. The rest keep only their numbers."""
    stored = [batch for part in source["manifests"] for batch in part["batches"]]
    parts = [
        {key: [*rows] for key, rows in part.items()} for part in source["comparison"]["contests"]
    ]
    for group in groups:
        members = [stored[unit - 1] for unit in group]
        for unit, batch in zip(group, members, strict=True):
            stored[unit - 1] = {key: batch[key] for key in batch.keys() - {"ids"}} | {"size": 0}
        whole = stored[group[0] - 1]
        whole["size"] = sum(batch["size"] for batch in members)
        for key in ("name", "tabulator", "container"):
            names = [batch.get(key, "") for batch in members]
            whole[key] = " + ".join(names) if key == "name" or len(set(names)) > 1 else names[0]
            if len(whole[key]) > MAX_TEXT:
                raise InputError("The combined batches' names are too long.", "combined_batches")
        for rows in (rows for part in parts for rows in part.values()):
            own = [rows[unit - 1] for unit in group]
            for unit in group:
                rows[unit - 1] = _sum(own, unit == group[0])
    ends = accumulate(len(part["batches"]) for part in source["manifests"])
    manifests = [
        part | {"batches": stored[end - len(part["batches"]) : end]}
        for part, end in zip(source["manifests"], ends, strict=True)
    ]
    comparison = source["comparison"] | {"contests": parts}
    return source | {"manifests": manifests, "comparison": comparison}


def _sum(rows: Sequence[int | list[int]], is_kept: bool) -> int | list[int]:
    """Of numbers, or of lists place by place. It is all zeros unless it is kept."""
    if lists := [row for row in rows if isinstance(row, list)]:
        return [is_kept * sum(column) for column in zip(*lists, strict=True)]
    return is_kept * sum(row for row in rows if isinstance(row, int))


def rules_words(rules: BatchRules, batches: Sequence[Batch]) -> list[str]:
    """`batches` are as merged."""
    named = [full_name(batches[unit - 1]) for unit in rules.named]
    combined = [full_name(batches[group[0] - 1]) for group in rules.combined]
    return [
        *(["At least one batch is counted in every jurisdiction."] * rules.each_jurisdiction),
        *([f"Always counted: {'; '.join(named)}."] if named else []),
        *([f"Combined before the seed: {'; '.join(combined)}."] if combined else []),
    ]


def full_name(batch: Batch) -> str:
    return ": ".join(filter(None, (batch.jurisdiction, batch.tabulator, batch.name)))


def find_batches(names: Sequence[str], batches: Sequence[Batch], field: str) -> list[int]:
    """Each is a name, after its jurisdiction or tabulator and a colon if need be, or #number."""

    def key(*parts: str) -> str:
        return "".join(":".join(filter(None, parts)).casefold().split())

    known: dict[str, set[int]] = defaultdict(set)
    for unit, b in enumerate(batches, 1):
        known[f"#{unit}"].add(unit)
        for place in ("", b.jurisdiction):
            for tabulator in ("", b.tabulator):
                known[key(place, tabulator, b.name)].add(unit)
    units = []
    for name in filter(None, map(str.strip, names)):
        found = sorted(known[key(name)])
        if not found:
            raise InputError(f"No manifest has a batch {quoted(name)}.", field)
        if len(found) > 1:
            raise InputError(
                f"{len(found):,} batches are called {quoted(name)}. Write it in full, as "
                f"{quoted(full_name(batches[found[0] - 1]), 200)}, or by number, as #{found[0]}.",
                field,
            )
        units += found
    return units


def rules_json(form: SetupForm, ballots: int) -> Json | None:
    """None if the form asks for none."""
    named, combined = (
        str(form.get(k) or "").strip() for k in ("named_batches", "combined_batches")
    )
    each = bool(form.get("each_jurisdiction"))
    if form.get("kind") != "batch" or not (each or named or combined):
        return None
    batches = read_manifests(form["manifests"], ballots).batches
    return {
        "each_jurisdiction": each,
        "named": sorted(set(find_batches(named.split(";"), batches, "named_batches"))),
        "combined": sorted(
            sorted(find_batches(group.split("+"), batches, "combined_batches"))
            for group in combined.split(";")
            if group.strip()
        ),
    }
