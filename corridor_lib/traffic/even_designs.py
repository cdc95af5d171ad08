"""Even spacing as an engineer would do it: round the sensors that stand, and off the bad sites.

Nobody can say just how unreliable, or how dear, a site must be before it is avoided. So a rival
draws the line at several heights, and takes whichever does best.
"""

from collections.abc import Iterator

import numpy as np

from .._support.arrays import Array, Mask
from ..model.spacing import even_sites

OFTEN_OUT = 0.1  # Sites whose q's differ by less count as equally reliable.
DEARER = 1.1  # Prices above the lowest count as equal if they differ by a smaller factor.


def fill_gaps(x: Array, count: int, standing: Mask, allowed: Mask) -> Mask:
    """Up to ``count`` of the ``allowed`` sites, to divide the gaps between those ``standing``."""
    kept = x[standing].tolist()
    design = even_sites(x, len(kept) + count, kept, x[~allowed].tolist())
    return np.isin(x, design) & ~standing


def q_limits(q: Array) -> list[float]:
    """The lines to draw among these q's, from the highest, which shuts out only dead sites."""
    limits, rest = [], q[q < 1]
    while len(rest):
        alike = rest <= rest.min() + OFTEN_OUT
        limits.append(float(rest[alike].max()))
        rest = rest[~alike]
    return limits[::-1] or [0.0]


def price_bands(prices: Array) -> Iterator[tuple[float, float]]:
    """The least and the greatest of each band of these prices. The lowest is a band to itself."""
    rest, factor = prices, 1.0
    while len(rest):
        alike = rest <= factor * rest.min()
        yield float(rest.min()), float(rest[alike].max())
        rest, factor = rest[~alike], DEARER
