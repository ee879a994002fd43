"""Runs each job in a fork of this process, so that no job sees another's mutant or caches."""

import os
import resource
import signal
from multiprocessing import get_context
from multiprocessing.connection import wait

MEMORY = 4 * 2**30


def allow(seconds):
    """Ends this fork once it has used that much more processor time, whatever the load."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def _child(work, job, pipe):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    pipe.send(work(job))


def in_forks(work, jobs):
    """Yields each job with its result, which is None if the fork ran out of time."""
    context, waiting, running = get_context("fork"), list(reversed(jobs)), {}
    while waiting or running:
        while waiting and len(running) < (os.cpu_count() or 1):
            ours, theirs = context.Pipe(duplex=False)
            process = context.Process(target=_child, args=(work, waiting[-1], theirs))
            process.start()
            theirs.close()
            running[ours] = waiting.pop(), process
        for pipe in wait(list(running)):
            job, process = running.pop(pipe)
            try:
                result = pipe.recv()
            except EOFError:
                result = None
            process.join()
            if process.exitcode not in (0, -signal.SIGPROF):
                raise RuntimeError(f"A fork ended with {process.exitcode}: {job}")
            yield job, result
