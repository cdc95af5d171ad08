"""The reliable ends, which the thesis's approximation leaves out.

The ends never fail, so the sensors beside them can stand further off. On a uniform road with
e = a^2 the best end gap is exactly A / (1 - q): the length that holds one *working* sensor. Carry
that over to every road. If the two end gaps are d_start and d_end spacings long, then

    the integral of 1 / A(x) = N - 1 + d_start + d_end

takes the place of N + 1, and the first sensor stands where the count reaches d_start.
"""

import numpy as np

from .._support.arrays import Array
from .grid import Grid


def end_gaps(grid: Grid, spacing: Array) -> tuple[float, float]:
    """From each end, the count of sensors that it takes to have one that works, on average."""
    sensors = grid.weights / spacing
    working = sensors * (1 - grid.q)

    def from_end(inward: slice) -> float:
        counts = np.cumsum(np.pad([working[inward], sensors[inward]], ((0, 0), (1, 0))), axis=1)
        one = min(1, counts[0, -1])
        return float(np.interp(one, *counts) / one)

    return from_end(slice(None)), from_end(slice(None, None, -1))
