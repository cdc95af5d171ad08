"""From any design to a local optimum of the exact error, with sensors anywhere on the road.

The unknowns are the gaps, not the positions. Any positive gaps, stretched to fill the road, make
a design whose sensors are in order and apart. SciPy's L-BFGS-B then walks downhill.
"""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Indexes
from .._support.validate import instance
from ..model.charges import CHARGES
from ..model.corridor import Corridor, design
from ..model.error_functions import is_product
from ..model.evaluation import expected_error
from ..model.problem import Mileposts, listed
from ..model.survey import survey
from .gradient import error_and_slopes

CLOSEST = 1e-4  # The shortest gap, as a share of the mean gap.
TOLERANCE = 1e-10  # A step that saves less than this share of the error is the last.
RESCALE = 100  # Tolerances go by the first error, so a walk that lowers it so far is run again.
RAMPS = (0.3, 0.03, 0.003, 0.0003)  # The half-widths, in mean gaps, to which a step is spread.


def refine(road: Corridor, positions: ArrayLike, keep: Mileposts = ()) -> Array:
    """Move the sensors at ``positions`` until no small move lowers their expected error.

    The result is ascending, and never worse than ``positions``. It is a local optimum: another
    start may lead to a better one. ``keep`` lists those of the positions that must not move.

    Start from the continuum's design where q and e change slowly. Start from ``optimize`` on a grid
    of sites where sensors are few and q or e jumps, or to choose how many go between kept ones.
    Take 40 miles with e = a^2, the average charge, q = 0.7 for 10 < x < 24, and 0.1 elsewhere. The
    continuum's four sensors refine to 541.6. Even spacing has 469.1, and 41 sites give 431.1.
    """
    instance(road, "road", Corridor, advice="For Sites, use optimize.")
    start = design(positions, road.start, road.end)
    kept = _kept(road, start, keep)
    if len(kept) == len(start):
        return start
    # A step in q or e is a cliff that no slope announces. So first make it a ramp, ever steeper.
    # A wide ramp can lead to a worse place than the start, and then it is left out.
    steps = survey(road, len(start)).steps
    attempts = [RAMPS[widest:] for widest in range(len(RAMPS))] if len(steps) else [()]
    for strides in attempts:
        x, stride = start, 1.0
        for stride in strides:
            ramped = _with_ramps(road, steps, stride * road.length / (len(x) + 1))
            x = _descend(ramped, x, kept, stride)
        x = _descend(road, x, kept, stride)
        if expected_error(road, x) < expected_error(road, start):
            return x
    return start


def _descend(road: Corridor, positions: Array, kept: Array, stride: float) -> Array:
    """Walk downhill. A sensor that is held up by a kept one steps past it, and walks on."""
    score = partial(error_and_slopes, road, CHARGES[road.charge](road))
    x = np.concatenate([[road.start], positions, [road.end]])
    fixed = np.concatenate([[road.start], kept, [road.end]])
    best, least = x, np.inf
    for _ in range(len(x)):
        error, x = _minimise(score, x, np.searchsorted(x, fixed), stride)
        if not error < least * (1 - 100 * TOLERANCE):
            break
        best, least = x, error
        x = _step_past(x, kept, 3 * CLOSEST * np.diff(x).mean())
        if np.array_equal(x, best):
            break
    return best[1:-1]


def _minimise(
    score: Callable[[Array], tuple[float, Array]], x: Array, fixed: Indexes, stride: float
) -> tuple[float, Array]:
    """L-BFGS-B on the gaps between the points ``x``. Those numbered in ``fixed`` stay.

    Its first step changes the gaps by about ``stride`` of their lengths.
    """
    from scipy.optimize import Bounds, minimize  # Slow to import, so not before it is needed.

    # The fixed points cut the road into stretches, and each gap belongs to one.
    stretch = np.repeat(np.arange(len(fixed) - 1), np.diff(fixed))
    lengths, gaps = np.diff(x[fixed]), np.diff(x)
    usual = np.minimum(gaps.mean(), lengths / np.diff(fixed))[stretch]
    unit, shortest = stride * np.maximum(gaps, usual / 4), CLOSEST * usual
    tried: list[tuple[float, Array]] = []

    def objective(unknowns: Array) -> tuple[float, Array]:
        to_fit = (lengths / np.bincount(stretch, unknowns * unit))[stretch]
        points = x[0] + np.concatenate([[0], np.cumsum(unknowns * unit * to_fit)])
        points[fixed] = x[fixed]
        error, slopes = np.inf, np.zeros(len(x) - 2)
        # Rounding can close a very short gap, and a measured e may not reach down to one.
        if (np.diff(points) > 0).all():
            with suppress(ValueError) if tried else nullcontext():
                error, slopes = score(points)
        tried.append((error, points))
        # Widening a gap pushes the later sensors on, and then its whole stretch shrinks to fit.
        by_gap = np.append(np.cumsum(slopes[::-1])[::-1], 0)
        by_gap -= (np.bincount(stretch, by_gap * np.diff(points)) / lengths)[stretch]
        scale = tried[0][0] / len(gaps) or 1.0  # So that the units of e do not matter.
        return min(error / scale, 1e3 * len(gaps)), by_gap * unit * to_fit / scale

    minimize(
        objective,
        np.maximum(gaps, shortest) / unit,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(shortest / unit, np.inf),
        options=dict(ftol=TOLERANCE, gtol=1e-6 * stride, maxiter=1000, maxcor=20, maxls=40),
    )
    error, best = min(tried, key=lambda attempt: attempt[0])
    if 0 < error < tried[0][0] / RESCALE:
        return _minimise(score, best, fixed, stride)
    return error, best


def _step_past(x: Array, kept: Array, near: float) -> Array:
    """Move the sensors that are pressed against a kept one to its other side."""
    moved = x.copy()
    for i in np.searchsorted(x, kept):
        for this, other in ((i - 1, i + 1), (i + 1, i - 1)):
            if abs(x[this] - x[i]) < near and x[this] not in (x[0], *kept, x[-1]):
                moved[this] = x[i] + np.clip((x[other] - x[i]) / 3, -near, near)
                break
    return np.sort(moved)


def _with_ramps(road: Corridor, steps: Array, half_width: float) -> Corridor:
    """The road with each step spread into a smooth ramp."""
    middles = steps.mean(axis=1)
    room = np.diff(np.concatenate([[road.start], middles, [road.end]])) / 2
    reach = np.minimum(half_width, np.minimum(room[:-1], room[1:]))
    borders = (middles[1:] + middles[:-1]) / 2

    def spread(function: Callable[..., Array]) -> Callable[..., Array]:
        def ramped(*arguments: ArrayLike) -> Array:
            x, *gap = np.broadcast_arrays(*arguments)
            values = np.array(function(x, *gap))
            step = np.searchsorted(borders, x)
            near = np.abs(x - middles[step]) < reach[step]
            if near.any():
                step, gap = step[near], [a[near] for a in gap]
                t = (x[near] - middles[step]) / reach[step] / 2 + 0.5
                before, after = function(middles[step] + [[-1], [1]] * reach[step], *gap)
                values[near] = before + (after - before) * t * t * (3 - 2 * t)
            return values

        return ramped

    q = spread(road.q_at) if callable(road.q) else road.q
    if is_product(road.e):  # It stays one, which makes its averages quick.
        return replace(road, q=q, e=replace(road.e, scale=spread(road.e.scale_at)))
    return replace(road, q=q, e=spread(road.e_at))


def _kept(road: Corridor, positions: Array, keep: Mileposts) -> Array:
    """Those of the positions that ``keep`` names, up to rounding."""
    wanted = design(listed(keep), road.start, road.end, "keep")
    nearest = np.searchsorted((positions[1:] + positions[:-1]) / 2, wanted)
    missing = np.abs(np.append(positions, np.inf)[nearest] - wanted) > 1e-9 * road.length
    if missing.any():
        raise ValueError(
            f"keep holds {wanted[missing][0]:.12g}, which is not among the positions. "
            "They must list the kept sensors too: pass np.union1d(positions, keep)."
        )
    return np.unique(positions[nearest])
