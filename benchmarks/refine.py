"""refine against L-BFGS-B with finite differences, and against itself at ten times the size."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize

import corridor_lib as cl

from .measure import seconds

SAME_ERROR = 1e-8  # The peer is stopped as soon as it is this close to refine's error.


def finite_differences(road: cl.Corridor, start: np.ndarray, goal: float) -> float:
    """The unknowns are the logarithms of the gaps, so that the sensors stay in order."""

    def error(log_gaps):
        ends = np.cumsum(np.exp(log_gaps))
        return cl.expected_error(road, road.start + road.length * ends[:-1] / ends[-1])

    def stop_at_goal(intermediate_result):
        if intermediate_result.fun <= goal:
            raise StopIteration

    log_gaps = np.log(np.diff(np.r_[road.start, start, road.end]))
    options = {"ftol": 1e-13, "gtol": 1e-9}
    return minimize(error, log_gaps, method="L-BFGS-B", callback=stop_at_goal, options=options).fun


def design(road: cl.Corridor, n: int) -> np.ndarray:
    return cl.discretize(cl.solve_continuum(road, n))


def main() -> None:
    for charge in ("midpoint", "average"):
        road = replace(cl.two_bottlenecks(), charge=charge)
        start = design(road, 100)
        ours, tenfold = (partial(cl.refine, road, x) for x in (start, design(road, 1000)))
        error = cl.expected_error(road, ours())
        peer = partial(finite_differences, road, start, error * (1 + SAME_ERROR))
        time, longer, slower = seconds(ours, tenfold, peer)
        print(f"Two bottlenecks, {charge} charge, N = 100: {time * 1000:.1f} ms, error {error:.6f}")
        print(f"  finite differences  {slower / time:5.1f} times slower, error {peer():.6f}")
        print(f"  N = 1,000           {longer / time:5.1f} times the time")


if __name__ == "__main__":
    main()
