"""What money costs a count: ``python -m benchmarks.optimum_release``.

``optimize`` shares its search with ``spend``. This times it against release d9c0e87, which knew
only counts. Both are loaded into one process, and take turns on the same tables.
"""

import sys
import tempfile
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import corridor_lib as cl
from tools.release import extract

from .measure import seconds
from .optimum import bottlenecks, row


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        extract("d9c0e87", "corridor_lib", Path(scratch)).rename(Path(scratch, "released"))
        sys.path.insert(0, scratch)
        libraries = cl, import_module("released")

    def jobs(sites: cl.Sites, n: int) -> list[partial]:
        table = sites.mileposts, sites.q, sites.e
        return [partial(lib.optimize, lib.Sites(*table), n, progress=False) for lib in libraries]

    i24 = cl.read_detectors(cl.example_file("i24_speeds.csv")).sites(q=0.25)
    for name, sites, n in (
        ("26 sites", bottlenecks(26), 8),
        ("101 sites", bottlenecks(101), 20),
        ("101 sites, q = 0.5", bottlenecks(101, "0.5"), 20),
        ("I-24", i24, 10),
    ):
        now, then = seconds(*jobs(sites, n), repeats=9, clock=time.process_time)
        ratio = now / then
        row(f"{name}, N = {n}: time / release's", f"{ratio:.2f}", "at most 1.1", ratio <= 1.1)
    for n in (10, 100):
        now, then = (job().gap for job in jobs(bottlenecks(1001), n))
        print(f"1,001 sites, N = {n}: gap after 10 s {now:.3%}, and {then:.3%} in the release")


if __name__ == "__main__":
    main()
