"""``optimize`` against the released version: ``python -m benchmarks.optimum_release``.

Each version runs in a process of its own, on the same tables, and they take turns. The processes
run this file, so the work below uses only names that the release has too.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import corridor_lib as cl

I24_BUDGETS = (6, 10, 16)
# The explorer is slowest with the highest q and roughness. These are n and the extra risk.
HARD_SETTINGS = list(product(range(7, 15), (0, 0.2, 0.4, 0.6)))
TURNS = 2


def cpu_seconds(job) -> float:
    began = time.process_time()
    job()
    return time.process_time() - began


def dense_gap() -> list[float]:
    sites = cl.two_bottlenecks().sites(np.linspace(0, 40, 1001))
    return [cl.optimize(sites, 10, time_limit=10, progress=False).gap]


def i24_times() -> list[float]:
    sites = cl.Sites(**np.load("i24.npz"))

    def prove(n: int) -> None:
        assert cl.optimize(sites, n, progress=False).optimal

    return [min(cpu_seconds(partial(prove, n)) for _ in range(7)) for n in I24_BUDGETS]


def frame_times() -> list[float]:
    """From new values to the finished picture, for settings that the explorer has not seen."""
    from corridor_lib.views import optimum_explorer

    explorer = optimum_explorer()
    controls = explorer.controls
    controls["n"].value, controls["q"].value, controls["roughness"].value = 1, 0.6, 0.2
    times = []
    for n, extra in HARD_SETTINGS:
        controls["n"].value = 1  # On the way, so that only the last move is a hard one.
        controls["extra"].value = extra
        times.append(cpu_seconds(partial(setattr, controls["n"], "value", n)))
    return times


def main() -> None:
    from tools.release import RELEASED, ROOT, extract

    with tempfile.TemporaryDirectory() as scratch:
        released = extract(RELEASED, "corridor_lib", Path(scratch)).parent
        sites = cl.read_detectors(cl.example_file("i24_speeds.csv")).sites(q=0.25)
        np.savez(released / "i24.npz", mileposts=sites.mileposts, q=sites.q, e=sites.e)

        def run(work, library: Path) -> list[float]:
            command = [sys.executable, __file__, work.__name__]
            where = os.environ | {"PYTHONPATH": str(library)}
            return json.loads(subprocess.check_output(command, cwd=scratch, env=where))

        def compare(work, turns: int = TURNS) -> np.ndarray:
            """The least of each figure: one row for the release, and one for today."""
            return np.min([[run(work, released), run(work, ROOT)] for _ in range(turns)], axis=0)

        def row(work: str, then: float, now: float, style: str, target: float) -> None:
            ratio = then / now if now else np.inf
            print(f"{work:<46}{then:>9{style}}{now:>9{style}}{ratio:>8.1f}{target:>8}", flush=True)

        print(f"{'':<46}{'release':>9}{'today':>9}{'ratio':>8}{'target':>8}")
        row("1,001 sites, N = 10: gap after 10 s", *compare(dense_gap, 1).ravel(), ".2%", 5)
        for n, times in zip(I24_BUDGETS, compare(i24_times).T, strict=True):
            row(f"I-24, N = {n}: seconds to prove", *times, ".3f", 3)
        slowest = compare(frame_times).max(axis=1)
        row("Lesson 08's explorer: slowest frame, seconds", *slowest, ".3f", 4)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(globals()[sys.argv[1]]()))
    else:
        main()
