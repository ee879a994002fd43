"""Puts faults into the decision and verification code, one at a time, and lists those unnoticed."""

import argparse
import sys
from collections import Counter
from pathlib import Path

import pytest
from mutants import Source
from trial import ENDLESS, Hints, Trial

ROOT = Path(__file__).resolve().parents[2]
CORE = ROOT / "py" / "tallycheck"
LIVE_POLLING = (
    *("live_methods", "live_tests", "hypotheses", "likelihood_ratio", "priors"),
    *("beta_prior", "boundary", "minerva", "null", "hardest_share", "worst_overlap"),
)
AREAS = {
    "decision": [
        *("audit", "sampling", "commands/totals.py", "commands/comparison_totals.py"),
        *("rules/comparison/betting.py", "rules/comparison/discrepancies.py"),
        *(f"rules/polling/{name}.py" for name in LIVE_POLLING),
        *(f"numerics/{name}.py" for name in ("densities", "tails", "exact_arithmetic", "search")),
    ],
    "verifier": [
        *("verify", "commands/verification.py", "files/colorado", "files/archives.py"),
        *(
            f"files/{name}.py"
            for name in ("arlo_report", "arlo_batches", "ballot_list", "list_tally")
        ),
    ],
}
PYTEST = ["-qq", "--tb=no", "-n0", "-pno:cacheprovider", "-otmp_path_retention_policy=none"]


def sources_of(paths):
    found = (sorted((CORE / path).rglob("*.py")) or [CORE / path] for path in paths)
    return [Source(file, CORE) for files in found for file in files]


def excused():
    lines = Path(__file__).with_name("harmless.txt").read_text().splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", help="files or folders, from py/tallycheck")
    parser.add_argument("--tests", nargs="+", default=[ROOT / "tests" / "core"], metavar="FILE")
    parser.add_argument("--seconds", type=float, default=30, help="of tests for each mutant")
    parser.add_argument("--survivors", action="store_true", help="only those not killed last time")
    parser.add_argument("--harmless", action="store_true", help="also those in harmless.txt")
    parser.add_argument("--fresh", action="store_true", help="forget which test reaches what")
    return parser.parse_args()


def main():
    asked, harmless = options(), excused()
    areas = {area: sources_of(paths) for area, paths in AREAS.items()}
    sources = [source for part in areas.values() for source in part]
    hints = Hints(ROOT / ".cache" / "mutation.pickle", asked.fresh)
    chosen = [
        (source, mutant)
        for source in sources
        for mutant in source.mutants
        if source.path.startswith(tuple(asked.paths or [""]))
        and (asked.harmless or mutant.name not in harmless)
        and not (asked.survivors and hints.killers.get(mutant.name))
    ]
    for path in asked.paths:
        if not any(source.path.startswith(path) for source in sources):
            return f"{path} is not among the files that are mutated."
    trial = Trial(sources, chosen, hints, asked.seconds)
    if status := pytest.main([*PYTEST, "--quick", *map(str, asked.tests)], plugins=[trial]):
        return status

    faults, counts = [], {area: Counter() for area in areas}
    for source, mutant in chosen:
        killer, is_listed = hints.killers[mutant.name], mutant.name in harmless
        if is_listed and killer in (None, ENDLESS):  # one that is only slow may run out of time
            outcome = "harmless"
        else:
            outcome = {None: "survived", ENDLESS: "out of time"}.get(killer, "killed")
        counts[next(area for area in areas if source in areas[area])][outcome] += 1
        if outcome == "survived":
            faults.append(f"{mutant.line:4} {mutant.name}")
        elif outcome == "killed" and is_listed:
            faults.append(f"Listed as harmless, but killed by {killer}: {mutant.name}")
    gone = harmless - {mutant.name for source in sources for mutant in source.mutants}
    faults += [f"No longer a mutant: {name}" for name in sorted(gone)]
    print(*faults, *(f"{area}: {dict(count)}" for area, count in counts.items()), sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
