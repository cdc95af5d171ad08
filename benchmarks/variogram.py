"""A table at any mileposts, beside the stations' own pair errors, and as the work grows."""

import numpy as np

import corridor_lib as cl
from corridor_lib.traffic.report import Report

from .measure import peak_bytes, seconds

STATIONS, MONTH = 200, 30 * 288


def simulated(steps: int) -> cl.Readings:
    """Random walks along 100 miles, with 10% outages."""
    rng = np.random.default_rng(0)
    speeds = 65 + rng.normal(0, 1, (steps, STATIONS)).cumsum(axis=1)
    speeds[rng.random(speeds.shape) < 0.1] = np.nan
    day = np.arange(steps) // 288
    days = tuple(f"day {number + 1}" for number in range(day[-1] + 1))
    return cl.Readings(
        np.linspace(0, 100, STATIONS), speeds, day, days, None, "mi", "mph", Report()
    )


def table(readings: cl.Readings, sites: int, error: str = "speed"):
    return lambda: readings.sites(at=np.linspace(0, 100, sites), error=error)


def main() -> None:
    month = simulated(MONTH)
    stations, speed, travel = seconds(
        month.sites, table(month, 1001), table(month, 1001, "travel time"), repeats=2
    )
    print(f"A month of {STATIONS} stations: their own pair errors take {stations:.2f} s.")
    print(
        f"A table at 1,001 mileposts takes {speed / stations:.3f} of that for speed, and "
        f"{travel / stations:.3f} for travel time (target: under 1)."
    )
    day = simulated(288)
    growth = {
        "10 times the steps (target: 13)": (table(month, 11), table(simulated(10 * MONTH), 11)),
        "3 times the sites (the square is 9)": (table(day, 1001), table(day, 3001)),
    }
    for label, (small, large) in growth.items():
        before, after = seconds(small, large, repeats=3)
        memory = peak_bytes(large) / peak_bytes(small)
        print(f"{label}: time x {after / before:.1f}, memory x {memory:.1f}")


if __name__ == "__main__":
    main()
