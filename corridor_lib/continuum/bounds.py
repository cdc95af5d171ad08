"""Lower bounds from the continuum approximation (CA) with no failures.

A design's own gaps are a feasible spacing A(x). So the CA optimum is at most the design's error,
provided that the CA charges no gap more than it really costs:

    the average of e(x, a) over a gap of length a  <=  the error of that gap.

A Corridor that charges a gap its average meets this with equality. With the midpoint charge,
Jensen's inequality gives it if e is concave in x. On Sites it is checked pair by pair. Failures do
not spoil the bound: in every scenario the survivors are a failure-free design.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, Indexes
from .._support.validate import instance, whole_number
from ..model.charges import on_average
from ..model.corridor import Corridor, Sites
from ..model.error_functions import ErrorFunction, PowerLaw
from ..model.problem import Mileposts, Problem
from ..model.spacing import MAX_SENSORS
from ..model.survey import survey
from .assumptions import is_convex, ladder, sample
from .dual import dual_values
from .grid import Grid, finer_and_finer, is_even
from .newton import newton
from .relaxation import solve_on

SLACK = 1e-6  # An average may exceed its pair error by this share. The bound is lowered to match.
MAX_CHECKED_SITES = 2001  # Checking a given e takes an integral for each pair.


def continuum_bound(
    problem: Corridor | Sites,
    n: int,
    keep: Mileposts = (),
    forbid: Mileposts = (),
    *,
    e: ErrorFunction | None = None,
) -> float:
    """The CA optimum at q = 0: a bound on every design with at most ``n`` sensors, for any q.

    For a Corridor with the midpoint charge, e must be concave in x. For Sites, the average of
    ``e(x, m_k - m_j)`` from m_j to m_k must be *at most* e_jk for every pair; by default
    ``bounding_error`` builds such an e. Where the condition fails there is no bound, and a
    ValueError says where. A feature of e narrower than 1/1,600 of the road can be missed,
    and so can a dip in e that spans less than about 4% of the gap's length.
    """
    n = whole_number(n, "n")
    if isinstance(problem, Corridor):
        if e is not None or np.size(keep) or np.size(forbid):  # type: ignore[arg-type]
            raise ValueError("e, keep and forbid go with Sites. Pass road.sites(mileposts).")
        return float(continuum_bounds(problem, np.array([n]))[0])
    instance(problem, "problem", Corridor, Sites)
    table = Problem.of(problem, n, keep, forbid)
    if e is None or (isinstance(e, _CheapestCover) and e.sites is problem):
        return _optimum_of_cheapest_cover(table.mileposts, table.e, n)
    x = table.mileposts
    road = Corridor(length=x[-1] - x[0], q=0, e=e, start=x[0], charge="average")
    excess = _require_below_table(road, x, table.e)
    return continuum_bound(road, n) / excess


def continuum_bounds(road: Corridor, counts: Indexes) -> Array:
    """For each of the ``counts``, a bound on the error of that many sensors that never fail.

    It is the CA optimum at q = 0, less what the grid and the search may have added to it. A power
    law has a closed form, and a convex e has Newton's method. Any other gets a floor from ``dual``.
    """
    most = whole_number(int(counts.max()), "n", most=MAX_SENSORS)
    road = replace(road, q=0)
    grids = _coarse_and_fine(road, most)
    if type(road.e) is PowerLaw:
        _require_concave(road, shortest=0)
        n = int(counts.min())  # One solution gives them all.
        errors = [grid.weights @ solve_on(replace(grid, n=n))[1].cost for grid in grids]
        coarse, fine = np.outer(errors, ((n + 1) / (counts + 1)) ** (road.e.exponent - 1))
        share = 1e-12
    else:
        gaps, errors_at_gaps = sample(grids[1])
        _require_concave(road, shortest=gaps[0])
        convex = len(gaps) == len(ladder(grids[1])) and is_convex(grids[1], gaps, errors_at_gaps)
        by_newton = _by_newton(grids, counts) if convex else None
        coarse, fine = dual_values(*grids, counts, gaps[0]) if by_newton is None else by_newton
        share = 1e-8
    if not is_even(grids[1].x):
        share = 1e-6  # For the width of the panel that holds a step.
    return np.asarray(np.maximum(0, fine * (1 - share) - np.abs(fine - coarse)))


def _coarse_and_fine(road: Corridor, n: int) -> tuple[Grid, Grid]:
    """Two grids. The difference between their results stands for the error of the finer one."""
    x = next(finer_and_finer(road, n, survey(road))).x
    if is_even(x):
        return Grid.along(road, n, 501), Grid.along(road, n, 2001)
    # Even grids could miss a step, and agree with each other all the same.
    return Grid.on_panels(road, n, x[::2]), Grid.on_panels(road, n, x)


def _by_newton(grids: tuple[Grid, Grid], counts: Indexes) -> Array | None:
    """The CA optima for a convex e, with a row for each grid. None if any is not found."""
    errors = np.empty((len(grids), len(counts)))
    for row, grid in zip(errors, grids, strict=True):
        live = grid.only(grid.road.e_at(grid.x, grid.road.length) > 0)
        for i, n in enumerate(counts.tolist()):
            if not len(live.x) or not (best := newton(replace(live, n=n))):
                return None
            row[i] = live.weights @ best.cost
    return errors


def bounding_error(sites: Sites) -> ErrorFunction:
    """An e(x, a) that meets the finite-site condition on any table, however rough.

    It is the least e_jk among the pairs that cover x and are at least a apart, and inf if there
    are none. Along a pair, that pair is itself a candidate, so e never exceeds its e_jk there.
    """
    instance(sites, "sites", Sites)
    return _CheapestCover(sites)


class _CheapestCover:
    def __init__(self, sites: Sites) -> None:
        self.sites = sites

    def __call__(self, x: ArrayLike, a: ArrayLike) -> Array:
        m = self.sites.mileposts
        x, a = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(a, dtype=float))
        next_site = np.searchsorted(m[1:-1], x, side="right") + 1
        least = np.full(x.shape, np.inf)
        for j in range(len(m) - 1):
            from_k_on = np.append(np.minimum.accumulate(self.sites.e[j, ::-1])[::-1], np.inf)
            k = np.maximum(next_site, np.searchsorted(m - m[j], a * (1 - 1e-12)))
            np.minimum(least, from_k_on[k], out=least, where=j < next_site)
        return least

    def __repr__(self) -> str:
        return "the least pair error that covers x with a gap of a or more"


def _optimum_of_cheapest_cover(m: Array, e: Array, n: int) -> float:
    """The CA optimum for ``bounding_error``, with no grid: the top of the dual function.

    At a price w, the road between two adjacent sites takes the covering pair with the least
    (e_jk + w) / (m_k - m_j). Each such choice gives the dual function a straight piece, so the
    next price to try is where the pieces on either side of the top cross.
    """

    def choose(price: float) -> tuple[float, float]:
        """The priced error and the number of gaps."""
        # Complex numbers are ordered by their real parts first, so 1/A rides along with its cost.
        best = np.full(len(m) - 1, complex(np.inf))
        for j in range(len(m) - 1):
            pairs = (e[j, j + 1 :] + price + 1j) / (m[j + 1 :] - m[j])
            best[j:] = np.minimum(best[j:], np.minimum.accumulate(pairs[::-1])[::-1])
        return float(np.diff(m) @ best.real), float(np.diff(m) @ best.imag)

    dense, sparse = choose(0.0), (float(e[0, -1]), 1.0)
    bound = dense[0]
    while dense[1] > (n + 1) * (1 + 1e-12):
        price = max(0.0, (sparse[0] - dense[0]) / (dense[1] - sparse[1]))
        priced, gaps = choose(price)
        bound = max(bound, priced * (1 - 1e-13) - price * (n + 1))  # Less rounding.
        if priced >= (dense[0] + price * dense[1]) * (1 - 1e-12):
            break
        piece = priced - price * gaps, gaps
        dense, sparse = (piece, sparse) if gaps > (n + 1) * (1 + 1e-12) else (dense, piece)
    return bound


class NotConcaveError(ValueError):
    """The midpoint charge, with an e for which the CA is no bound."""


def _require_concave(road: Corridor, shortest: float) -> None:
    """With the midpoint charge, e must be concave in x, for each gap from ``shortest`` on."""
    if road.charge == "average":
        return
    x = np.linspace(road.start, road.end, 4001)
    lengths = road.length * np.r_[np.linspace(1, 0.02, 50), np.geomspace(0.015, 1e-6, 30)]
    errors = road.e_at(x, lengths[lengths >= shortest, None])
    rounding = 1e-13 * (1 + abs(road.start) / road.length) * errors.max(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        bend = np.diff(errors, 2) - rounding
    if not (bend <= 0).all():
        row = np.argmin((bend <= 0).all(axis=1))
        raise NotConcaveError(
            f"e is not concave in x: it curves upward near milepost {x[1 + bend[row].argmax()]:.6g}"
            ", so the continuum approximation is not a lower bound on this road. For a bound "
            "that needs no such condition, pass road.sites(mileposts), or give the road "
            'charge="average".'
        )


def _require_below_table(road: Corridor, m: Array, e: Array) -> float:
    """The highest ratio of an average of e to its pair error, or 1 if that is more."""
    if len(m) > MAX_CHECKED_SITES:
        raise ValueError(
            f"e can be checked against at most {MAX_CHECKED_SITES:,} sites, not {len(m):,}. "
            "Leave e out, and one that meets the condition is built."
        )
    pair_error, excess = on_average(road)(m), 1.0
    for j in range(len(m) - 1):
        later = np.arange(j + 1, len(m))
        average = pair_error(np.full_like(later, j), later)
        above = average > e[j, j + 1 :] * (1 + SLACK)
        if above.any():
            k = j + 1 + above.argmax()
            raise ValueError(
                f"e averages {average[k - j - 1]:.7g} between mileposts {m[j]:g} and {m[k]:g}, but "
                f"must average at most their pair error, {e[j, k]:.7g}, to give a lower bound. "
                "Leave e out, and one that meets the condition is built."
            )
        excess = np.max(average / np.where(average > 0, e[j, later], 1), initial=excess)
    return float(excess)
