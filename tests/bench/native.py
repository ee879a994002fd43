from functools import partial

from consistent_sampler import sampler

import oracle
from bench.measure import line, mean_of_ten, medians, peak_bytes, timed
from helpers import SEED
from large_inputs import long_audit, manifest_text
from tallycheck.audit.record import open_record
from tallycheck.files.manifests.manifest import read_manifest
from tallycheck.files.tables.reader import File
from tallycheck.rules.polling.table_rules import RuleOptions, build_rule
from tallycheck.sampling import tickets
from tallycheck.sampling.manifest import Batch

NINE = [200 * 2**power for power in range(9)]
TABLE_3 = ("bayes-rla", "uniform", 100_000, 0.1, NINE)
TABLE_1 = ("bayes", "beta:0.5,0.5", 100_000, 0.1, NINE)
numpy_nine_rows = timed(lambda: oracle.table(*TABLE_3))


def table(method, prior, ballots, risk, sizes):
    rows = build_rule(RuleOptions(method, ballots, risk, prior, "paper")).table(sizes)
    return rows.plus_cells(), rows.minus_cells()


def nine_rows():
    for name, case, target in (("Table 3", TABLE_3, 100), ("Table 1", TABLE_1, 30)):
        assert table(*case) == oracle.table(*case)
        times = medians(timed(partial(table, *case)), timed(partial(oracle.table, *case)), runs=9)
        line(f"Nine rows of {name}, natively, against numpy", *times, "at least", target)


def growth():
    def rows(count):
        return partial(table, "bayes-rla", "reported:0.52", 10**7, 0.05, range(1, count + 1))

    def batches(count):
        data = manifest_text(count).encode()
        return lambda: read_manifest(File("manifest", data))

    def entries(count):
        return partial(open_record, long_audit(count).record.encode())

    for make, count, runs in ((rows, 51_200, 15), (batches, 20_000, 5), (entries, 2000, 5)):
        large, small = make(10 * count), make(count)
        name = f"{10 * count:,} {make.__name__} against {count:,}"
        line(f"{name}: time", *medians(timed(large), mean_of_ten(small), runs=runs), "at most", 12)
        line(f"{name}: memory", peak_bytes(large), peak_bytes(small), "at most", 12, "MB")


def arlo_draw():
    batches = [Batch(f"B-{n}", 200, jurisdiction="County") for n in range(5000)]

    def ours():
        drawn = tickets.draw(SEED, list(map(tickets.arlo_run, batches)), 1000, replacement=True)
        return [tickets.trimmed(ticket.number) for ticket in drawn]

    def theirs():
        ids = [(("County", None, b.name), n) for b in batches for n in range(1, b.size + 1)]
        return [t[0] for t in sampler(ids, seed=SEED, take=1000, with_replacement=True, digits=18)]

    assert ours() == theirs()
    name = "Arlo's draw of 1,000 from 1,000,000, against consistent-sampler"
    line(f"{name}: time", *medians(timed(ours), timed(theirs), runs=3), "at least", 5)
    line(f"{name}: memory", peak_bytes(ours), peak_bytes(theirs), "at most", 0.1, "MB")
