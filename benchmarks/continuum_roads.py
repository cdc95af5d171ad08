"""Time solve_continuum in whichever version of the library is on the path. See continuum.py."""

import json
import timeit
from functools import partial

import numpy as np

import corridor_lib as cl
from corridor_lib.examples import bottlenecks

GAPS = np.r_[0, np.geomspace(0.1, 1e6, 60)]


def piecewise_linear(x, a):
    return bottlenecks(x) * np.interp(a, GAPS, GAPS**2)


def main() -> None:
    utah = cl.load_example("utah_i15", q=0.25)
    cases = {  # The road, its sensors, and the runs to time.
        "smooth, closed form": (cl.two_bottlenecks(), 20, 200),
        "smooth, Newton": (cl.Corridor(40, 0.3, cl.Forgiving(bottlenecks)), 20, 30),
        "Utah, interpolated": (utah.corridor("interpolate"), 6, 2),
        "piecewise-linear e": (cl.Corridor(40, 0.3, piecewise_linear), 20, 2),
    }
    results = {}
    for name, (road, n, runs) in cases.items():
        solve = partial(cl.solve_continuum, road, n)
        results[name] = min(timeit.repeat(solve, number=1, repeat=runs)), solve().predicted_error
    print(json.dumps(results))


if __name__ == "__main__":
    main()
