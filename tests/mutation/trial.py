"""Tries each mutant against the tests that reach it. A pytest plugin."""

import gc
import hashlib
import importlib
import pickle
import sys
import time
from collections import Counter, defaultdict

import pytest
from _pytest.runner import runtestprotocol
from forks import allow, in_forks
from patching import Probes, install_mutant, live_functions

ENDLESS = "endless"
LONGEST_PROBE = 8  # seconds


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


class Hints:
    """They only choose the tests to run. A mutant is killed when a test fails in this run."""

    def __init__(self, file, is_fresh):
        self.file = file
        saved = ({}, {}) if is_fresh or not file.exists() else pickle.loads(file.read_bytes())
        self.probed = saved[0]  # by test: its file's hash, its seconds, the mutants it reaches
        self.killers = saved[1]  # by mutant: a test, ENDLESS, or None

    def save(self):
        self.file.parent.mkdir(exist_ok=True)
        self.file.write_bytes(pickle.dumps((self.probed, self.killers)))


class Trial:
    def __init__(self, sources, chosen, hints, seconds):
        self.sources, self.chosen, self.hints, self.seconds = sources, chosen, hints, seconds

    def pytest_runtestloop(self, session):
        for source in self.sources:
            importlib.import_module(source.module)
        self.functions = live_functions()
        self.items = {item.nodeid: item for item in session.items}
        gc.freeze()  # or each fork would copy every page as it collects
        try:
            self.probe()
            self.mutate()
        finally:
            self.hints.save()
        return True

    def probe(self):
        paths, probed = {item.path for item in self.items.values()}, self.hints.probed
        hashes = {path: hashlib.sha256(path.read_bytes()).digest() for path in paths}
        stale = [t for t, item in self.items.items() if probed.get(t, [0])[0] != hashes[item.path]]

        def reach_of(test):
            allow(LONGEST_PROBE)
            started = time.process_time()
            return passes(self.items[test]), time.process_time() - started, probes.reached()

        with Probes(self.sources, self.functions) as probes:
            for test, result in in_forks(reach_of, stale):
                passed, seconds, names = result or (True, LONGEST_PROBE, [])
                if not passed:
                    pytest.exit(f"{test} fails with no mutant.", 2)
                probed[test] = hashes[self.items[test].path], seconds, {*map(sys.intern, names)}

    def mutate(self):
        probed, killers = self.hints.probed, self.hints.killers
        reaching, kills = defaultdict(list), defaultdict(Counter)
        for test in self.items:
            for name in probed[test][2]:
                reaching[name].append(test)
        for mutant in (mutant for source in self.sources for mutant in source.mutants):
            kills[mutant.function][killers.get(mutant.name)] += 1

        def killer_of(job):
            source, mutant = job
            install_mutant(source, self.functions, mutant)
            last, near = killers.get(mutant.name), kills[mutant.function]
            started = time.process_time()
            # Likeliest first: its last killer, then quick tests that killed its neighbours.
            for test in sorted(
                reaching[mutant.name], key=lambda t: (t != last, probed[t][1] / (1 + 20 * near[t]))
            ):
                allow(2 + 3 * probed[test][1])
                if not passes(self.items[test]):
                    return test
                if time.process_time() - started > self.seconds:
                    break
            return ""

        for (_, mutant), test in in_forks(killer_of, self.chosen):
            killers[mutant.name] = ENDLESS if test is None else test or None
            kills[mutant.function][test] += 1
