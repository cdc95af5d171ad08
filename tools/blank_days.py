"""What outages do to a modelled table: ``python -m tools.blank_days``.

A quarter of the inner station-days of Utah's complete readings are blanked at random. Six sensors
are planned from what is left, with q = 0.25, and are scored on the complete table.
"""

from dataclasses import replace

import numpy as np

import corridor_lib as cl


def study(readings: cl.Readings, faulty: list[float], error: str, draws: int = 40) -> dict:
    """The plans' excess over the optimum, and the share by which their predictions missed."""
    inner = np.flatnonzero(~np.isin(readings.mileposts, faulty))[1:-1]
    at = np.setdiff1d(readings.mileposts, faulty)
    truth = readings.sites(0.25, faulty, at=at, error=error)
    optimum, rng, excess, miss = cl.optimize(truth, 6), np.random.default_rng(0), [], []
    for _ in range(draws):
        out = np.zeros((len(readings.days), len(readings.mileposts)), dtype=bool)
        out[:, inner] = rng.random((len(out), len(at)))[:, 1:-1] < 0.25
        blanked = replace(readings, speeds=np.where(out[readings.day], np.nan, readings.speeds))
        plan = cl.optimize(blanked.sites(0.25, faulty, at=at, error=error), 6)
        score = cl.expected_error(truth, plan.positions)
        excess.append(score / optimum.expected_error - 1)
        miss.append(plan.expected_error / score - 1)
    return {
        "mean excess": np.mean(excess),
        "worst excess": max(excess),
        "mean miss": np.mean(miss),
        "mean size of a miss": np.abs(miss).mean(),
    }


if __name__ == "__main__":
    utah = cl.read_detectors(cl.example_file("utah_speeds.csv"))
    for kind in "speed", "travel time":
        found = study(utah, [291.15], kind)
        print(f"{kind}: " + ", ".join(f"{name} {share:.1%}" for name, share in found.items()))
