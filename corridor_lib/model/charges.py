"""What a gap costs: the value of e at its midpoint, or the average of e along it.

For a gap of length a from milepost u to v, a road charges one of

    "midpoint"   e((u + v) / 2, a), as the thesis does
    "average"    the average of e(x, a) for x from u to v, so that no gap can hide a bottleneck

If e(x, a) = c(x) f(a), one running integral of c gives the average for every gap. Any other e is
integrated gap by gap.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._support.arrays import Array, Indexes
from .error_functions import is_product
from .survey import BOOLE, FIVE_POINTS, Road, Survey, between, survey

PairError: TypeAlias = Callable[[Indexes, Indexes], Array]  # The error from point j to point k.
Charge: TypeAlias = Callable[[Array], PairError]  # The pair errors of points at these mileposts.

TOLERANCE = 1e-6  # On a piece's part of degree 8. The integral of a smooth piece is far closer.
PANELS_IN_A_PIECE = 25  # At first. A piece is halved as needed, and never spans a step.
PIECES_AT_ONCE = 20_000

# Lobatto's rule: nine points from 0 to 1, their weights, and weights that give 0 up to degree 7.
_LEGENDRE = np.polynomial.Legendre.basis(8)
_ROOTS = np.r_[-1, _LEGENDRE.deriv().roots().real, 1]  # NumPy 2.5 gives complex roots.
_POINTS, _WEIGHTS = (_ROOTS + 1) / 2, 1 / (72 * _LEGENDRE(_ROOTS) ** 2)
_DEGREE_8 = 8 * _WEIGHTS * _LEGENDRE(_ROOTS)


def at_midpoint(road: Road) -> Charge:
    """Charge each gap the value of e at its midpoint."""
    return lambda x: lambda j, k: road.e_at((x[j] + x[k]) / 2, x[k] - x[j])


def on_average(road: Road) -> Charge:
    """Charge each gap the average of e along it."""
    found = survey(road)
    cuts = np.union1d(found.edges[::PANELS_IN_A_PIECE], found.corners)
    if _has_one_profile(found):
        return _by_running_integral(road, found, cuts)
    return lambda x: lambda j, k: _gap_by_gap(road, cuts, x[j], x[k])


CHARGES = {"midpoint": at_midpoint, "average": on_average}


def _has_one_profile(found: Survey) -> bool:
    """Whether e has the same shape along the road for each gap that was surveyed."""
    errors = found.profiles[: len(found.gaps)]
    if not np.isfinite(errors).all() or not errors[0].any():
        return False
    return _agree(errors, errors[:, [errors[0].argmax()]] * (errors[0] / errors[0].max()))


def _by_running_integral(road: Road, found: Survey, cuts: Array) -> Charge:
    """For e = c(x) f(a). Here c is scaled to be 1 at its peak, so f(a) is e(peak, a)."""
    peak, highest = found.x[found.profiles[0].argmax()], found.profiles[0].max()
    up_to_edge = np.r_[0, np.cumsum(found.areas[0] / highest)]

    def c(x: Array) -> Array:
        return np.asarray(road.e_at(x, found.gaps[0]) / highest)

    def charge(x: Array) -> PairError:
        panel = np.searchsorted(found.edges[1:-1], x, side="right")
        edge = found.edges[panel]
        whole = up_to_edge[panel]
        part = (x - edge) * (c(between(edge[:, None], x[:, None], FIVE_POINTS)) @ BOOLE)

        def pair_error(j: Indexes, k: Indexes) -> Array:
            middle, a = (x[j] + x[k]) / 2, x[k] - x[j]
            f = road.e_at(peak, a)
            # The survey saw only a few gaps, so check the product on these too.
            if not is_product(road.e) and not _agree(road.e_at(middle, a), c(middle) * f):
                return _gap_by_gap(road, cuts, x[j], x[k])
            area = (whole[k] - whole[j]) + (part[k] - part[j])
            return np.asarray(area.clip(min=0) / a * f)

        return pair_error

    return charge


def _agree(these: Array, those: Array) -> bool:
    with np.errstate(invalid="ignore"):
        return bool((np.abs(these - those) <= 1e-10 * those).all())


def _gap_by_gap(road: Road, cuts: Array, low: Array, high: Array) -> Array:
    """The averages from each ``low`` to its ``high``, in batches that keep the memory small."""
    batches = 1 + len(low) * len(cuts) // (4 * PIECES_AT_ONCE)
    parts = np.array_split(np.array([low, high]), min(batches, max(1, len(low))), axis=1)
    return np.concatenate([_integrate(road, cuts, *part) for part in parts])


def _integrate(road: Road, cuts: Array, low: Array, high: Array) -> Array:
    """Split each gap at the ``cuts``, and halve the pieces until Lobatto's rule fits them."""
    edges = cuts.clip(low[:, None], high[:, None])
    edges = np.column_stack([low, edges, high])
    gap, piece = np.nonzero(np.diff(edges))
    left, right = edges[gap, piece], edges[gap, piece + 1]
    a, averages = high - low, np.zeros(len(low))
    while len(gap):
        values = road.e_at(between(left[:, None], right[:, None], _POINTS), a[gap, None])
        share = (right - left) / a[gap]
        with np.errstate(invalid="ignore"):
            parts, doubt = share * (values @ _WEIGHTS), share * np.abs(values @ _DEGREE_8)
        so_far = averages + np.bincount(gap, parts, len(a))
        rough = (doubt > TOLERANCE * so_far[gap]) & (share > TOLERANCE)
        if rough.sum() > 50 * PIECES_AT_ONCE:
            raise ValueError("e changes too often along the road to be averaged. Smooth it.")
        averages += np.bincount(gap[~rough], parts[~rough], len(a))
        left, right, gap = left[rough], right[rough], np.tile(gap[rough], 2)
        middle = (left + right) / 2
        left, right = np.r_[left, middle], np.r_[middle, right]
    return averages
