"""The continuum approximation (CA), solved by Lagrangian relaxation.

    minimise the integral of C(x, A(x))  subject to  the integral of 1 / A(x) <= N + 1

Charging a price w for each sensor splits this into one small problem at each x: minimise
C(x, A) + w / A. The price at which the budget is just met solves the original problem.

A power law has a closed form, below. Any other e needs a search, such as ``bisection``.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from .._support.arrays import Array, read_only
from .._support.display import Summary, span
from .._support.validate import instance, whole_number
from .._support.warning import warn
from ..model.corridor import Corridor
from ..model.error_functions import PowerLaw
from ..model.spacing import MAX_SENSORS
from ..model.survey import survey
from .ends import end_gaps
from .grid import Grid, Optimum, Step, finer_and_finer, is_fine_enough
from .ihc import failure_factor
from .searches import NOTHING_TO_DO, search

MAX_NODES = 100_001


def closed_form(grid: Grid, p: float) -> Optimum:
    """For e = c a^p, C is c K A^(p - 1), and the best density is proportional to (c K)^(1/p)."""
    c, k = grid.road.e_at(grid.x, 1.0), failure_factor(grid.q, p)
    need = (c * k) ** (1 / p)
    share = grid.weights @ need / grid.budget  # The need that one sensor meets.
    return Optimum(
        spacing=share / need,
        cost=need * share ** (p - 1),
        multiplier=float((p - 1) * share**p),
    )


@dataclass(frozen=True, repr=False, eq=False)
class ContinuumSolution(Summary):
    """The best ``spacing`` A at each milepost ``x`` of a ``road``, for a budget of ``n`` sensors.

    ``cost`` is C(x, A) and ``predicted_error`` its integral: an estimate, not a bound.
    ``multiplier`` is the error saved by one more sensor. Where e is 0 the spacing is inf.
    ``method`` names the search used. For bisection and Newton's method, ``history`` holds a
    named tuple (low, high, multiplier, gaps) for each multiplier tried, where ``gaps`` is the
    integral of 1/A. Newton's method keeps no bracket: its low and high are 0 and inf.
    ``end_gaps`` are the first and the last gap, counted in spacings: 1, unless ``reliable_ends``.
    """

    road: Corridor
    n: int
    x: Array
    spacing: Array
    cost: Array
    multiplier: float
    predicted_error: float
    method: str
    history: tuple[Step, ...]
    reliable_ends: bool = field(default=False, kw_only=True)
    end_gaps: tuple[float, float] = field(default=(1.0, 1.0), kw_only=True, compare=False)

    def _rows(self) -> dict[str, str]:
        ends = "end gaps of {:.4g} and {:.4g} spacings".format(*self.end_gaps)
        return {
            "sensors N": str(self.n),
            **({"reliable ends": ends} if self.reliable_ends else {}),
            "spacing A(x)": span(self.spacing),
            "multiplier ω": f"{self.multiplier:.6g}",
            "predicted error": f"{self.predicted_error:.6g}",
            "method": f"{self.method}, {len(self.x):,} nodes",
        }


def solve_continuum(
    road: Corridor,
    n: int,
    nodes: int | None = None,
    method: Literal["auto", "bisection"] = "auto",
    *,
    reliable_ends: bool = False,
) -> ContinuumSolution:
    """The spacing A(x) that gives the least predicted error with ``n`` sensors.

    ``nodes`` fixes the number of evenly spaced grid points. By default the grid suits the road:
    it is refined until the integrals settle, and closes in on any step in q or e. It may have
    up to 100,001 nodes, q may be up to 0.999, and n up to a million.

    ``method="auto"`` uses the closed form for a PowerLaw, Newton's method for any other e that
    is convex in a, and a global scan otherwise. ``"bisection"`` is the nested search of the course,
    and refuses an e that is not convex. A dent in e under 19% of the gap wide can be missed.

    ``reliable_ends=True`` allows for ends that never fail, by making the two end gaps longer.
    The predicted error and ``discretize`` follow it. With few sensors and a stretch where q is
    near 1, the prediction can still be more than twice the truth.
    """
    instance(road, "road", Corridor, advice="For Sites, pass sites.corridor().")
    n = whole_number(n, "n", most=MAX_SENSORS)
    if method not in ("auto", "bisection"):
        raise ValueError(f"method must be 'auto' or 'bisection', not {method!r}.")
    if not isinstance(reliable_ends, bool | np.bool_):
        raise ValueError(f"reliable_ends must be True or False, not {reliable_ends!r:.80}.")
    if nodes is None:
        grids = finer_and_finer(road, n, survey(road, n))
    else:
        grids = iter([Grid.along(road, n, whole_number(nodes, "nodes", 2, MAX_NODES))])
    for grid in grids:
        if reliable_ends:
            grid = _with_reliable_ends(grid, method)
        used, best = solve_on(grid, method)
        if nodes is not None or is_fine_enough(grid, best, scanned=used == "scan"):
            break
    if best.caveat:
        warn(best.caveat)
    x, spacing, cost = map(read_only, (grid.x, best.spacing, best.cost))
    return ContinuumSolution(
        road,
        n,
        x,
        spacing,
        cost,
        best.multiplier,
        float(grid.weights @ cost),
        used,
        best.history,
        reliable_ends=bool(reliable_ends),
        end_gaps=grid.end_gaps,
    )


def solve_on(grid: Grid, method: str = "auto") -> tuple[str, Optimum]:
    """The optimum on one grid, and the name of the method that found it."""
    if method != "auto" or type(grid.road.e) is not PowerLaw:
        return search(grid, method)
    with np.errstate(all="ignore"):
        best = closed_form(grid, grid.road.e.exponent)
    if not np.isfinite(best.multiplier):
        raise ValueError(f"e = {grid.road.e!r} is infinite, or overflows, on this road.")
    if not best.cost.any():
        raise ValueError(NOTHING_TO_DO)
    return "closed form", best


def _with_reliable_ends(grid: Grid, method: str) -> Grid:
    """The grid with its end gaps. Where q varies they depend on the spacing, and it on them."""
    first, last = 1 / (1 - grid.q[[0, -1]])
    grid = replace(grid, end_gaps=(float(first), float(last)))
    for _ in range(20 if np.ptp(grid.q) else 0):
        before = grid.end_gaps
        grid = replace(grid, end_gaps=end_gaps(grid, solve_on(grid, method)[1].spacing))
        if np.allclose(grid.end_gaps, before, rtol=1e-3):
            break
    return grid
