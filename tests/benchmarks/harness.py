"""Timing one job in a process of its own, so that caches, memory and hangs stay apart."""

import multiprocessing
import resource
import statistics
import time
from collections import Counter
from dataclasses import dataclass


@dataclass
class Outcome:
    status: str
    seconds: float
    megabytes: float = 0

    @property
    def passed(self):
        return self.status == "passed"

    def __str__(self):
        return f"{self.seconds:.3f} s" if self.passed else self.status


def _work(job, check, pipe):
    start = time.perf_counter()
    try:
        result = job()
        seconds = time.perf_counter() - start
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        pipe.send(Outcome("unchecked", seconds, megabytes))
        pipe.send(Outcome("passed" if check(result) else "wrong", seconds, megabytes))
    except Exception as error:
        status = "declined" if isinstance(error, NotImplementedError) else f"raised {type(error).__name__}"
        pipe.send(Outcome(status, time.perf_counter() - start))


def measure(job, check=lambda result: True, limit=60):
    """The wall time of ``job()``. Its result is checked off the clock."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(job, check, theirs))
    process.start()
    theirs.close()
    outcome = Outcome(f"over {limit} s", limit)
    try:
        while ours.poll(limit):
            outcome = ours.recv()
            if outcome.status != "unchecked":
                break
    except EOFError:
        outcome = Outcome("crashed", 0)
    process.kill()
    process.join()
    return outcome


def summarize(label, outcomes, list_failures=True):
    """Print how many of the named outcomes passed, and their times."""
    for name, outcome in outcomes.items():
        if list_failures and not outcome.passed:
            print(f"    {name}: {outcome}")
    times = [outcome.seconds for outcome in outcomes.values() if outcome.passed] or [float("nan")]
    passed = sum(outcome.passed for outcome in outcomes.values())
    print(f"  {label}: {passed}/{len(outcomes)}, median {statistics.median(times):.3f} s, slowest {max(times):.2f} s")
    if not list_failures:
        print(f"    {dict(Counter(outcome.status for outcome in outcomes.values() if not outcome.passed))}")
