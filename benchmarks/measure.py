"""Time and memory of a job."""

import time
import tracemalloc
from collections.abc import Callable


def seconds(
    *jobs: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """The best time of each job. They take turns, so a busy spell slows them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for place, job in enumerate(jobs):
            began = clock()
            job()
            best[place] = min(best[place], clock() - began)
    return best


def peak_bytes(job: Callable[[], object]) -> int:
    """The most that this process allocates during the job."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
