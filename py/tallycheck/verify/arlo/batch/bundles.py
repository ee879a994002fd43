"""The jurisdictions' manifests and totals: which file is whose, and the batches they describe."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .... import progress
from ....errors import InputError, quoted
from ....files.arlo_batches import BatchTable, column_key, read_batch_table
from ....files.tables.reader import File
from ....files.tables.rows import Row
from ....words import listed
from ...checklist import Checklist
from ...evidence import Evidence, GivenManifest
from .contents import BatchAudit, BatchContest, BatchVotes, Key

_BALLOTS = "Number of Ballots"


class ReportedBatch(NamedTuple):
    ballots: int
    votes: BatchVotes


@dataclass
class Bundles:
    """Each jurisdiction's two files, in the order given."""

    manifests: dict[str, BatchTable] = field(default_factory=dict)
    totals: dict[str, BatchTable] = field(default_factory=dict)

    def sizes(self, jurisdiction: str) -> dict[str, int]:
        return self.manifests[jurisdiction].counts(_BALLOTS)

    def batches(self, audit: BatchAudit, contest: BatchContest) -> dict[Key, ReportedBatch]:
        """The batches of each jurisdiction that has the contest, if both its files were given."""
        batches = {}
        for name, totals in self.totals.items():
            titles = choice_columns(totals, contest)
            if titles and name in self.manifests:
                own = f"{contest.name} - {_BALLOTS}"
                manifest = self.manifests[name]
                sizes = manifest.counts(
                    own if audit.by_card_style and manifest.has(own) else _BALLOTS
                )
                votes = zip(*(totals.counts(title).values() for title in titles), strict=True)
                for batch, counts in zip(totals.rows, votes, strict=True):
                    batches[name, batch] = ReportedBatch(sizes.get(batch, 0), counts)
        return batches


def choice_columns(table: BatchTable, contest: BatchContest) -> list[str]:
    for prefix in (f"{contest.name} - ", ""):
        titles = [prefix + candidate for candidate in contest.candidates]
        if all(map(table.has, titles)):
            return titles
    return []


def find_bundles(answer: Checklist, audit: BatchAudit, evidence: Evidence) -> Bundles:
    manifests, totals = [], []
    for done, file in enumerate(evidence.others):
        progress.report("Reading manifests and totals", done, len(evidence.others))
        try:
            table = read_batch_table(file)
            if table and any(choice_columns(table, contest) for contest in audit.contests):
                for contest in audit.contests:
                    list(map(table.counts, choice_columns(table, contest)))
                totals.append(table)
            elif table and table.has(_BALLOTS):
                table.counts(_BALLOTS)
                manifests.append(table)
        except InputError as error:
            answer.left(file, f"it cannot be read. {error}")
    named = {given.file_name: given.jurisdiction for given in evidence.manifests}
    manifests += map(_as_table, evidence.manifests)
    sampled: dict[str, set[str]] = {}
    for row in audit.rows:
        sampled.setdefault(row.key[0], set()).update([] if row.combines else [row.key[1]])
    found = Bundles(
        _owners(answer, manifests, sampled, named), _owners(answer, totals, sampled, {})
    )
    _pair_strangers(found, sampled)
    _undo_spreadsheets(answer, found)
    for role, tables in (("manifest", found.manifests), ("batch totals", found.totals)):
        for name, table in tables.items():
            if table.file.data:
                answer.took(table.file, f"the {role} of {name}")
    return found


def _undo_spreadsheets(answer: Checklist, found: Bundles) -> None:
    """Arlo takes a pair of files only if they list the same batches."""
    for name in (name for name in found.totals if name in found.manifests):
        for own, others in ((found.manifests, found.totals), (found.totals, found.manifests)):
            if own[name].rows.keys() <= others[name].rows.keys():
                continue
            before, own[name] = own[name], own[name].named_like(others[name])
            if changed := [quoted(batch) for batch in before.rows if batch not in own[name].rows]:
                answer.remarks.append(
                    f"{before.file.name}: {listed(changed)} had odd spaces or held the sum of the "
                    "rest, and was read as the jurisdiction's other file has it."
                )


def _as_table(given: GivenManifest) -> BatchTable:
    rows = {b.name: Row(n, [b.container, str(b.size)]) for n, b in enumerate(given.batches, 1)}
    return BatchTable(File(given.file_name, b""), {"container": 0, column_key(_BALLOTS): 1}, rows)


def _mangled(name: str) -> str:
    """The name that Arlo gives a jurisdiction's folder."""
    return re.sub(r"[^a-z0-9]+", "-", name.casefold()).strip("-")


def _owners(
    answer: Checklist,
    tables: Sequence[BatchTable],
    sampled: dict[str, set[str]],
    named: dict[str, str],
) -> dict[str, BatchTable]:
    known = {_mangled(name): name for name in sampled}
    folders = Counter(table.file.name.rpartition("/")[0] for table in tables)
    owners: dict[str, BatchTable] = {}
    for table in tables:
        path, _, base = table.file.name.rpartition("/")
        folder, stem = path.rpartition("/")[2], base.rpartition(".")[0] or base
        has_own_folder = bool(path) and folders[path] == 1 and len(tables) > 1
        labels = [named.get(table.file.name, ""), folder, stem]
        name = next((known[key] for key in map(_mangled, labels) if key in known), labels[0])
        name = name or _guessed(table, stem, sampled) or (folder if has_own_folder else stem)
        if owners.setdefault(name, table) is not table:
            answer.left(table.file, f"a second file of its kind for {quoted(name)}")
    return owners


def _guessed(table: BatchTable, stem: str, sampled: dict[str, set[str]]) -> str:
    """A name within the file's name, or the only jurisdiction whose sampled batches it holds."""
    holding = [name for name, batches in sampled.items() if batches <= table.rows.keys()]
    words = f"-{_mangled(stem)}-"
    within = [name for name in holding if f"-{_mangled(name).removesuffix('-county')}-" in words]
    if within:
        return max(within, key=len)
    return holding[0] if len(holding) == 1 and "/" not in table.file.name else ""


def _pair_strangers(found: Bundles, sampled: dict[str, set[str]]) -> None:
    """A jurisdiction with no sampled batch is not in the report, so its files find each other."""
    for name in [name for name in found.totals if name not in found.manifests]:
        alike = [
            other
            for other, manifest in found.manifests.items()
            if other not in found.totals
            and other not in sampled
            and manifest.rows.keys() == found.totals[name].rows.keys()
        ]
        if len(alike) == 1:
            found.manifests[name] = found.manifests.pop(alike[0])
    for tables in (found.manifests, found.totals):
        lacking = [name for name in sampled if name not in tables]
        strangers = [name for name in tables if name not in sampled]
        if (
            len(lacking) == len(strangers) == 1
            and sampled[lacking[0]] <= tables[strangers[0]].rows.keys()
        ):
            tables[lacking[0]] = tables.pop(strangers[0])
