"""The optimum against HiGHS, in money, and at scale: ``python -m benchmarks.optimum``."""

import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import TypeVar

import numpy as np

import corridor_lib as cl

from . import integer_program
from .measure import peak_bytes, seconds

T = TypeVar("T")

SIZES = ((26, 8), (101, 20), (1001, 100))
FAILURES = {
    "0.3": lambda x: 0.3,
    "0.5": lambda x: 0.5,
    "0.25 + 0.15 sin(x/6)": lambda x: 0.25 + 0.15 * np.sin(x / 6),
    "random, 0.05 to 0.55": lambda x: np.random.default_rng(0).uniform(0.05, 0.55, len(x)),
}


def bottlenecks(size: int, q: str = "0.3", noise: float = 0) -> cl.Sites:
    """The two-bottleneck road, with each pair error multiplied by exp(noise * a normal draw)."""
    x = np.linspace(0, 40, size)
    factors = np.exp(noise * np.random.default_rng(0).standard_normal((size, size)))
    return cl.Sites(x, FAILURES[q](x), cl.two_bottlenecks().sites(x).e * factors)


def timed(job: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The job's result, and its median time."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - began)
    return result, float(np.median(times))


def row(work: str, measured: str, target: str, met: bool) -> None:
    print(f"{work:<47}{measured:>14}   {target:<16}{'met' if met else 'MISSED'}", flush=True)


def targets() -> None:
    small, medium, large = (
        partial(cl.optimize, bottlenecks(size), n, progress=False) for size, n in SIZES
    )
    peer, peer_time = timed(partial(integer_program.solve, bottlenecks(26), 8))
    plan, taken = timed(small, repeats=5)
    print(f"26 sites: HiGHS {peer.error:.6f} in {peer_time:.1f} s, ", end="")
    print(f"optimize {plan.expected_error:.6f} in {taken:.3f} s\n")
    same = plan.optimal and abs(peer.error / plan.expected_error - 1) < 1e-6
    ratio = peer_time / taken
    row("26 sites, N = 8: speed-up on HiGHS", f"{ratio:.0f}", "at least 100", same and ratio >= 100)

    plan, taken = timed(medium, repeats=3)
    ratio = taken / peer_time
    met = plan.optimal and ratio < 0.5
    row("101 sites, N = 20: time / HiGHS's for 26 sites", f"{ratio:.3f}", "under 0.5", met)

    gap = large().gap
    row("1,001 sites, N = 100: gap after 10 s", f"{gap:.2%}", "at most 1%", gap <= 0.01)
    # Tracing is slow, so this run gets the time to go at least as far.
    peak = peak_bytes(partial(large, time_limit=30)) / 1e6
    row("1,001 sites, N = 100: peak memory allocated", f"{peak:.0f} MB", "under 1 GB", peak < 1000)


def money() -> None:
    """Two kinds and a site cost on Utah's modelled road, beside optimize for as many sensors."""
    readings = cl.read_detectors(cl.example_file("utah_speeds.csv"))
    stations = readings.mileposts[readings.mileposts != 291.15]

    def problem(at: np.ndarray, radar: float) -> tuple[cl.Sites, list[cl.Sensor]]:
        sites = readings.sites(0.25, [291.15], at=at)
        extra = 5_000 * ((sites.mileposts >= 291) & (sites.mileposts <= 293))
        kinds = cl.Sensor("radar", radar + extra, 0.35), cl.Sensor("sturdy", 10_000 + extra, 0.08)
        return sites, list(kinds)

    print()
    for radar, budget in product((6_000, 4_000), (60_000, 120_000)):
        sites, kinds = problem(np.union1d(stations, np.arange(2886, 2969) / 10), radar)
        job = partial(cl.spend, sites, budget, kinds, time_limit=None, progress=False)
        count = partial(cl.optimize, sites, job().n, progress=False)
        ratio = np.divide(*seconds(job, count, repeats=3, clock=time.process_time))
        work = f"101 sites, {budget:,}, radar {radar:,}: / optimize"
        row(work, f"{ratio:.1f}", "at most 30", ratio <= 30)

    sites, kinds = problem(np.linspace(stations[0], stations[-1], 550), 6_000)
    for budget in (60_000, 120_000):
        job = partial(cl.spend, sites, budget, kinds, progress=False)
        plan, taken = timed(job)
        peak = peak_bytes(partial(job, time_limit=30)) / 1e6
        print(f"550 sites, {budget:,}: gap {plan.gap:.2%} after {taken:.1f} s, {peak:.0f} MB")


def other_cases() -> None:
    """What optimize certifies in its default time, beside the gaps of the simple bounds."""
    print(
        f"\n{'sites':>6}{'N':>5}  {'q':<22}{'noise':>6}{'error':>11}{'time':>9}{'gap':>9}", end=""
    )
    print(f"{'level':>9}{'informed':>10}")
    cases = [(size, n, q, 0.0) for size, n in SIZES for q in FAILURES]
    cases += [(1001, 10, "0.3", 0.0), (101, 20, "0.3", 0.2), (1001, 100, "0.3", 0.2)]
    for size, n, q, noise in cases:
        sites = bottlenecks(size, q, noise)
        plan, taken = timed(partial(cl.optimize, sites, n, progress=False))
        error, gap = plan.expected_error, "proved" if plan.optimal else f"{plan.gap:.2%}"
        level, informed = (error / b(sites, n) - 1 for b in (cl.level_bound, cl.informed_bound))
        print(f"{size:>6}{n:>5}  {q:<22}{noise:>6}{error:>11.5f}{taken:>7.2f} s{gap:>9}", end="")
        print(f"{level:>9.1%}{informed:>10.1%}", flush=True)


def main() -> None:
    targets()
    money()
    other_cases()


if __name__ == "__main__":
    main()
