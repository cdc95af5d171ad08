"""Whether a design's error depends on how its gaps are charged.

The midpoint charge sees e only at the middle of a gap. A search will exploit that, and leave a long
gap whose middle is quiet. So a plan's summary scores it under the average charge too.
"""

import math

import numpy as np

from .._support.arrays import Array
from .charges import at_midpoint, on_average
from .corridor import Corridor, Sites
from .evaluation import expected_error, sum_by_levels

NOTABLE = 0.05  # A smaller relative difference between the two charges is not mentioned.


def charge_caution(sites: Sites, positions: Array) -> str:
    """Both errors of these sensors and what to do about it, or nothing if they nearly agree."""
    average = _on_average(sites, positions)
    if average is None:
        return ""
    midpoint = expected_error(sites, positions)
    if abs(average - midpoint) <= NOTABLE * midpoint:
        return ""
    return (
        f"The expected error is {midpoint:,.{_decimals(midpoint)}f} with each gap charged at its "
        f"midpoint, but {average:,.{_decimals(average)}f} with e averaged along it. To plan for "
        'the average, make the sites from a Corridor with charge="average".'
    )


def _on_average(sites: Sites, positions: Array) -> float | None:
    """The error under the average charge, if the table's road is known and can be averaged."""
    if sites._source.e is None:
        return None
    chain = np.r_[0, sites.index(positions), len(sites.q) - 1]
    x, q = sites.mileposts[chain], sites.q[chain]
    left, right = np.arange(len(x) - 1), np.arange(1, len(x))
    try:
        road = Corridor(x[-1] - x[0], 0.0, sites._source.e, x[0])
        today = at_midpoint(road)(x)(left, right)
        if not np.allclose(today, sites.e[chain[left], chain[right]], rtol=1e-9, atol=0):
            return None  # The function has changed since the table was made.
        return sum_by_levels(q, on_average(road)(x), sites.e.max())
    except ValueError:  # The midpoint charge never asks for a long gap's e near an end.
        return None


def _decimals(error: float) -> int:
    """Enough for four significant digits."""
    return max(0, 3 - math.floor(math.log10(error))) if error else 0
