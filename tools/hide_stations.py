"""Test the model between stations against the truth: ``python -m tools.hide_stations [FOLDER]``.

Some stations are hidden. A plan is made from the others, among all the mileposts, and is scored on
the table that all the stations give. FOLDER holds I-405's workbooks, which do not ship.

The first columns are mean excesses over the optimum, with q = 0.25. On I-24, N is 6, 10 and 16. On
the other roads every second station is hidden, in both ways, and N runs from 3 to 8. Their scores
cannot see between adjacent stations, so they are below the true errors. The rule for measured
roughness was chosen on I-24, so only Utah and I-405 test it.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import corridor_lib as cl
from corridor_lib.model.spacing import assign

Q = 0.25


def best(sites: cl.Sites, n: int) -> cl.Plan:
    """The optimum, however long it takes, so that no figure depends on the machine."""
    return cl.optimize(sites, n, time_limit=None)


def study(
    readings: cl.Readings, faulty: list[float], seen: list[slice], budgets: Iterable[int]
) -> dict[str, float | str]:
    """Excesses over the optimum, and misses of the predicted error, in percent."""
    truth = readings.sites(Q, faulty)
    x = truth.mileposts
    optimum = {n: best(truth, n).expected_error for n in budgets}
    excess: dict[str, list[float]] = {}
    miss: dict[str, list[float]] = {}
    for part in seen:
        hidden = np.setdiff1d(x[1:-1], x[part])
        left_out = [*faulty, *hidden]
        tables = {
            "stations seen": readings.sites(Q, left_out),
            "random walk": readings.sites(Q, left_out, at=x),
            "measured": readings.sites(Q, left_out, at=x, roughness="measured"),
        }
        for n in budgets:
            even = assign(np.linspace(x[0], x[-1], n + 2)[1:-1], x[1:-1])
            excess.setdefault("even", []).append(cl.expected_error(truth, even) / optimum[n] - 1)
            for name, sites in tables.items():
                plan = best(sites, n)
                error = cl.expected_error(truth, plan.positions)
                excess.setdefault(name, []).append(error / optimum[n] - 1)
                miss.setdefault(name, []).append(plan.expected_error / error - 1)
    return {name: 100 * np.mean(found) for name, found in excess.items()} | {
        f"predicted: {name}": f"{min(found):+.0%} to {max(found):+.0%}"
        for name, found in miss.items()
    }


def i24(minutes: int) -> cl.Readings:
    """I-24's first 97 places, as means over so many minutes."""
    return cl.read_detectors(cl.example_file("i24_speeds.csv"), between=(0, 3.85), interval=minutes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    rows = {
        f"I-24, {minutes} min, every {0.04 * step:g} mi": study(
            i24(minutes), [], [slice(0, None, step)], (6, 10, 16)
        )
        for minutes in (1, 5)
        for step in (6, 12, 24)
    }
    halves = [slice(0, None, 2), slice(1, None, 2)]
    utah = cl.read_detectors(cl.example_file("utah_speeds.csv"))
    rows["Utah"] = study(utah, [291.15], halves, range(3, 9))
    if folder:
        rows["I-405"] = study(cl.read_detectors(folder), [], halves, range(3, 9))
    print(pd.DataFrame.from_dict(rows, orient="index").to_string(float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
