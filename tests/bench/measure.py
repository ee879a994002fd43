"""Timing, memory, and the printing of one line against its target."""

import gc
import operator
import time
import tracemalloc
from statistics import median

_TARGETS = {"at least": operator.ge, "at most": operator.le}


def seconds(work):
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*timers, runs=5):
    """Each timer returns seconds. They take turns, so that a busy moment hits them alike."""
    return [
        median(column)
        for column in zip(*([timer() for timer in timers] for _ in range(runs)), strict=True)
    ]


def timed(work):
    return lambda: seconds(work)


def mean_of_ten(work):
    """Lasts as long as ten times the work, and so meets as much of the machine's noise."""
    return lambda: sum(seconds(work) for _ in range(10)) / 10


def peak_bytes(work):
    gc.collect()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def line(work, ours, baseline, bound, target, unit="ms"):
    """ "at least" is for a speed-up, baseline / ours; "at most" for a cost, ours / baseline."""
    ratio = baseline / ours if bound == "at least" else ours / baseline
    scale, verdict = (
        {"ms": 1e3, "MB": 1e-6}[unit],
        "yes" if _TARGETS[bound](ratio, target) else "NO",
    )
    shown = f"{ratio:.0f}" if ratio >= 100 else f"{ratio:.2g}" if ratio < 1 else f"{ratio:.1f}"
    meaning = "× faster" if bound == "at least" else "×"
    figures = " | ".join(f"{value * scale:,.1f} {unit}" for value in (ours, baseline))
    print(f"| {work} | {figures} | {shown}{meaning} | {bound} {target} | {verdict} |", flush=True)


def pause_line(work, longest):
    line(f"The screen's longest pause during {work}", longest, 0.1, "at most", 1)
