"""python fuzzing.py READER [TRIALS]: damaged and hostile files, under a cap on time and memory.

It runs in a process of its own, so that a reader which runs away is stopped by the system.
"""

import re
import resource
import sys
from pathlib import Path
from random import Random

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "py"))

MOST_BYTES, MOST_CPU_SECONDS = 1_500_000_000, 120
_SCRAPS = [
    *(b"", b",", b"\n", b'"', b"<", b">", b"/>", b"&", b"{", b"]", b"null", b"true", b"[]", b"{}"),
    *(
        b"-1",
        b"0",
        b"1e999",
        b"NaN",
        b"9" * 5000,
        b"\xff",
        b"\0",
        b"\\ud800",
        b"Total",
        b"\xc2\xb2",
    ),
]
_TOKEN = re.compile(rb'"[^"]*"|[0-9]+|<[^<>]*>|[^\s,<>"]+')


def damaged(data, chance):
    """Whole tokens and lines as well as bytes, so that many files still parse."""
    for _ in range(chance.randint(1, 3)):
        pattern = chance.choice([_TOKEN, _TOKEN, rb"[0-9]+", rb".*\n?", rb"(?s)."])
        spans = [found.span() for found in re.finditer(pattern, data[:20_000])] or [(0, 0)]
        (start, stop), other = chance.choice(spans), data[slice(*chance.choice(spans))]
        scrap = chance.choice(_SCRAPS)
        new = chance.choice([scrap, b'"%s"' % scrap, other, data[start:stop] * 2, b""])
        data = data[:start] + new + data[stop:]
    return data


def hostile():
    from made_up_cvrs import zipped

    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    nested = zipped(["Batch,Ballots\nA,1\n"])
    for _ in range(30):
        nested = zipped([nested, nested] if len(nested) < 10_000 else [nested])
    yield nested
    yield zipped([b"\0" * 60_000_000])
    for root in ("ElectionResult", "ElectionReport", "Workbook", "Cvr"):
        head = f'<?xml version="1.0"?><!DOCTYPE {root} [<!ENTITY e0 "ha">{laughs}]>'
        yield f"{head}<{root}>&e12;</{root}>".encode()
        yield f'<?xml version="1.0"?><{root}>{"<a>" * 200_000}'.encode()
    for opening in ('{"Sessions":[', '{"CVR":[', '{"format":"tallycheck-audit","setup":'):
        yield (opening + "[" * 200_000).encode()


def inputs(trials, chance):
    from made_up_cvrs import EXPORTS, zipped

    paths = [*(ROOT / "tests" / "cases").iterdir(), *(ROOT / "tests" / "samples").glob("record-*")]
    sound = [[text.encode() for text in texts] for texts in EXPORTS.values()]
    sound += [[path.read_bytes()] for path in sorted(paths) if path.stat().st_size < 20_000]
    yield from ([data] for data in hostile())
    for _ in range(trials):
        files = list(chance.choice(sound))
        if chance.random() < 0.1:
            files = [zipped(files)]
        which = chance.randrange(len(files))
        files[which] = damaged(files[which], chance)
        yield [zipped(files)] if chance.random() < 0.1 else files


def readers():
    import tallycheck
    from tallycheck.commands.reconciling.manifests import review_manifests
    from tallycheck.files.archives import unpack
    from tallycheck.files.disk import read_file
    from tallycheck.files.results.by_batch import read_batch_totals

    def files(paths):
        return [read_file(path) for path in paths]

    return {
        "archives": lambda paths: review_manifests(unpack(files(paths)).files),
        "batch-totals": lambda paths: read_batch_totals(files(paths), lambda name: False),
        "cast-vote-records": tallycheck.cvr,
        "results": lambda paths: tallycheck.results(paths[0]),
        "verify": tallycheck.verify_file,
    }


def main(name, trials="500"):
    from tempfile import TemporaryDirectory

    from tallycheck import InputError

    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_CPU_SECONDS, MOST_CPU_SECONDS))
    read, results, refusals = readers()[name], 0, 0
    with TemporaryDirectory() as folder:
        for trial, files in enumerate(inputs(int(trials), Random(name))):
            paths = [Path(folder, f"file{index}") for index in range(len(files))]
            for path, data in zip(paths, files, strict=True):
                path.write_bytes(data)
            try:
                read(paths)
                results += 1
            except InputError as error:
                message = str(error)
                if not 10 < len(message) < 2000 or "\n" in message:
                    sys.exit(f"Trial {trial} gave no clear message: {message[:300]!r}")
                refusals += 1
    print(results, refusals)


if __name__ == "__main__":
    main(*sys.argv[1:])
