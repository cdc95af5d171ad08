"""What the searches assume of e, checked on a ladder of gaps at every node.

They need an e that is defined for every gap and keeps growing faster than the gap. A measured
curve stops somewhere, and an e may level off. Such an e is continued as a power law, and the
solution stands if the gaps in the continued part carry next to none of its error.
"""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._support.arrays import Array
from .grid import Grid, Optimum
from .ihc import error_per_sensor

RUNGS = 4  # For each doubling of the gap.
DOUBLINGS = 12  # How far the ladder runs below the even spacing, and beyond the road's length.
NEGLIGIBLE = 1e-3  # The share of the error that may come from the continued part of e.


def ladder(grid: Grid) -> Array:
    """Gaps from tiny to far beyond the road's length, which is one of them."""
    below = int(RUNGS * (DOUBLINGS + np.log2(grid.road.length / grid.even)))
    return grid.road.length * 2.0 ** (np.arange(-below, RUNGS * DOUBLINGS + 1) / RUNGS)


def sample(grid: Grid) -> tuple[Array, Array]:
    """The rungs of the ladder on which e is defined, and e there: a row for each node."""
    gaps = ladder(grid)
    x = grid.x[:, None]
    with suppress(ValueError):
        return gaps, grid.road.e_at(x, gaps)

    def fails(tried: Array) -> bool:
        try:
            grid.road.e_at(x, tried)
        except ValueError:
            return True
        return False

    middle = int(np.searchsorted(gaps, grid.even * (1 - 1e-9)))
    grid.road.e_at(x, gaps[middle - 1 : middle + 1])  # These are essential, so let it raise.
    low = bisect_left(range(middle), True, key=lambda i: not fails(gaps[i:middle]))
    high = bisect_left(range(len(gaps)), True, middle, key=lambda i: fails(gaps[middle : i + 1]))
    return gaps[low:high], grid.road.e_at(x, gaps[low:high])


def is_convex(grid: Grid, gaps: Array, errors: Array) -> bool:
    """Whether the slope of e never falls. If so, C + w / A has a single dip for every q and w."""
    with np.errstate(invalid="ignore"):
        slopes = np.diff(errors) / np.diff(gaps)
        rounding = 1e-8 * (np.abs(slopes[:, 1:]) + slopes[:, [np.argmax(gaps > grid.even)]])
        return not (np.diff(slopes) < -rounding).any()


@dataclass(frozen=True)
class Continued:
    """The e of ``grid`` for gaps from ``shortest`` to ``longest``, and a power law outside them.

    ``longest`` and the ``exponent`` beyond it have a value for each node.
    """

    grid: Grid
    shortest: float
    longest: Array
    exponent: Array

    @classmethod
    def where_needed(cls, grid: Grid, gaps: Array, errors: Array) -> Self | None:
        """None if e is fit for use as it is."""
        rate = errors / gaps
        usual = (gaps >= grid.even / 4) & (gaps <= grid.road.length / 2)
        rises = np.isinf(rate[:, -1]) | (rate[:, -1] > rate[:, usual].max(axis=1) * (1 + 1e-9))
        whole_ladder = len(gaps) == len(ladder(grid))
        if rises.all() and whole_ladder:
            return None
        last = _last_rise(grid, gaps, rate)
        node = np.arange(len(rate))
        with np.errstate(all="ignore"):
            exponent = RUNGS * np.log2(errors[node, last] / errors[node, last - 1])
        shortest = gaps[0] if gaps[0] > ladder(grid)[0] else 0.0
        return cls(grid, shortest, gaps[last], np.nan_to_num(exponent, posinf=0).clip(2, 10))

    def __call__(self, x: Array, a: Array) -> Array:
        node = self._node(x)
        inside = np.clip(a, self.shortest, self.longest[node])
        growth = np.asarray(a / inside)
        np.power(growth, self.exponent[node], out=growth, where=growth != 1)
        return np.asarray(self.grid.road.e_at(x, inside) * growth)

    def _node(self, x: Array) -> np.ndarray:
        return np.searchsorted(self.grid.x[:-1], x)

    def require_no_weight(self, best: Optimum) -> None:
        """Refuse a solution that leans on the continued part of e."""
        grid = self.grid

        def outside(x: Array, a: Array) -> Array:
            beyond = a > self.longest[self._node(x)] * (1 + 1e-4)
            return np.where(beyond | (a < self.shortest), self(x, a), 0)

        costs = error_per_sensor(outside, grid.x, grid.q, best.spacing) / best.spacing
        total = grid.weights @ best.cost
        if grid.weights @ costs <= NEGLIGIBLE * total:
            return
        node = np.argmax(costs)
        if best.spacing[node] < self.shortest:
            raise ValueError(
                f"e is not defined for gaps below about {self.shortest:.3g}, but the best spacing "
                f"at milepost {grid.x[node]:g} is shorter. Begin e's table at e = 0 for a gap of 0."
            )
        raise ValueError(
            f"At milepost {grid.x[node]:g}, e levels off or is not defined beyond a gap of about "
            f"{self.longest[node]:.3g}, and longer gaps would carry "
            f"{grid.weights @ costs / total:.1%} of the error. The continuum approximation "
            "imagines an endless road, where failures leave gaps even longer than the corridor. "
            "Continue e so that it keeps growing faster than the gap, as a**2 does; or use more "
            "sensors; or use optimize on road.sites(mileposts), which needs no such e."
        )

    def caveat(self, best: Optimum, gaps: Array, errors: Array) -> str:
        """Where e has levelled off, giving up on a stretch of the road may beat the solution."""
        grid = self.grid
        possible = (gaps > self.longest[:, None]) & (gaps <= grid.road.length)
        priced = (best.cost + best.multiplier / best.spacing)[:, None]
        cheap = ((errors + best.multiplier) / gaps < priced) & (errors < grid.weights @ best.cost)
        if (possible & cheap).any():
            return (
                f"e levels off beyond a gap of about {self.longest.min():.3g}. This solution keeps "
                "the sensors closer than that, but leaving one long stretch without any may cost "
                "less. To find out, use optimize on road.sites(mileposts)."
            )
        return best.caveat


def _last_rise(grid: Grid, gaps: Array, rate: Array) -> np.ndarray:
    """For each node, the rung at which the error per unit length, ``rate``, is highest."""
    first = int(np.searchsorted(gaps, grid.even / 4))
    rate = rate[:, first:]
    highest = np.argmax(rate >= rate.max(axis=1, keepdims=True) * (1 - 1e-9), axis=1)
    if not highest.all():
        raise ValueError(
            f"e is not super-linear: at milepost {grid.x[highest.argmin()]:g}, e(x, a) / a does "
            f"not rise on gaps a longer than {gaps[first]:.3g}, and {grid.n} sensors leave gaps "
            f"of about {grid.even:.3g}. Use an e that grows faster than a, such as a**2, or more "
            "sensors."
        )
    return np.asarray(first + highest)
