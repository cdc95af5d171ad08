"""What assuming independent outages costs on I-405: ``python -m tools.replay_i405 FOLDER``.

The optimal plan for one half of the 22 days is replayed on the other half. "Clustering" is how far
the replayed error exceeds the independent one. "Knowing clusters" is the replayed error of the
design that does best under the planning half's outages as they happened.

The ends are taken never to fail, though the first was out about 2% of the time. Pair errors are
means over the observed steps, so the study cannot see whether outages come with unusual traffic.
With six or eight sensors, even spacing uses the station at 8.97, which is often out. That swells
the plan's gain.
"""

import argparse
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

import corridor_lib as cl
from corridor_lib.traffic.replay import step_errors

BUDGETS = (2, 4, 6, 8, 10)


def knowing_clusters(readings: cl.Readings, n: int) -> np.ndarray:
    """By brute force, the best design of at most n sensors under the outages as they happened."""
    sites = readings.sites()
    down = np.isnan(readings.speeds[:, readings.outage < 1])
    patterns, times = np.unique(down, axis=0, return_counts=True)
    last = len(sites.mileposts) - 1
    chains = (
        np.array([0, *d, last]) for k in range(n + 1) for d in combinations(range(1, last), k)
    )
    best = min(chains, key=lambda chain: step_errors(sites.e, chain, patterns) @ times)
    return sites.mileposts[best[1:-1]]


def study(planning: cl.Readings, testing: cl.Readings, n: int) -> dict[str, float]:
    sites = planning.sites()
    plan = cl.optimize(sites, n)
    result = cl.replay(plan, testing)
    informed = knowing_clusters(planning, n)
    forced = cl.optimize(sites, len(informed), keep=informed)
    return {
        "N": n,
        "predicted": result.plan.predicted,
        "independent": result.plan.independent,
        "replayed": result.plan.replayed,
        "clustering %": 100 * (result.plan.replayed / result.plan.independent - 1),
        "knowing clusters": cl.replay(forced, testing).plan.replayed,
        "even": result.even.replayed,
        "even's clustering %": 100 * (result.even.replayed / result.even.independent - 1),
        "days won": int((result.plan.by_day < result.even.by_day).sum()),
        "gain %": 100 * result.gain,
        "from": 100 * result.gain_interval[0],
        "to": 100 * result.gain_interval[1],
    }


def cover(result, plan: np.ndarray, even: np.ndarray, days: int = 11, draws: int = 4000) -> float:
    """How often the interval from a few of these days holds the gain over all of them."""
    gain, held = 1 - plan.mean() / even.mean(), 0
    for drawn in np.random.default_rng(0).integers(len(plan), size=(draws, days)):
        low, high = replace(
            result,
            plan=replace(result.plan, by_day=plan[drawn]),
            even=replace(result.even, by_day=even[drawn]),
            days=result.days[:days],
        ).gain_interval
        held += low <= gain <= high
    return held / draws


def print_cover(readings: cl.Readings) -> None:
    print("\nHow often gain_interval holds the gain, from 11 days drawn at random")
    results = {n: cl.replay(cl.optimize(readings.sites(), n), readings) for n in BUDGETS}
    for n, result in results.items():
        print(f"N = {n}: {cover(result, result.plan.by_day, result.even.by_day):.0%}")
    six = results[6]
    incidents = np.repeat(np.arange(10) == 0, len(six.days)) * 3 * six.even.by_day.mean()
    spoilt = (np.tile(score.by_day, 10) + incidents for score in (six.plan, six.even))
    print(
        "N = 6, if on one day in ten a simulated incident adds three days' error to both: "
        f"{cover(six, *spoilt):.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the 22 workbooks")
    readings = cl.read_detectors(parser.parse_args().folder)
    first, last = readings.split()
    for title, days in ("first 11 days", (first, last)), ("last 11 days", (last, first)):
        table = pd.DataFrame([study(*days, n) for n in BUDGETS])
        print(f"\nPlanned on the {title}, replayed on the others")
        print(table.to_string(index=False, float_format="{:.1f}".format))
    live = readings.outage < 1
    x, down = readings.mileposts[live], np.isnan(readings.speeds[:, live])
    together = down.T.astype(float) @ down / len(down)
    j, k = np.unravel_index(np.triu(together, 1).argmax(), together.shape)
    print(
        f"\n{x[j]:g} and {x[k]:g} are out together {together[j, k]:.1%} of the time; "
        f"independence gives {together[j, j] * together[k, k]:.1%}."
    )
    print_cover(readings)


if __name__ == "__main__":
    main()
