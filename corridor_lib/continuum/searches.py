"""Choosing a search to suit an e that has no closed form."""

from dataclasses import replace

import numpy as np

from .._support.arrays import Array
from .assumptions import Continued, is_convex, sample
from .bisection import nested_bisection
from .grid import Grid, Optimum
from .newton import newton
from .scan import scan
from .series import require_convergence

NOTHING_TO_DO = "e is 0 everywhere on the road, so there is nothing to optimise."


def search(grid: Grid, method: str) -> tuple[str, Optimum]:
    """The name of the search that suits this e, and what it finds. Where e is 0, A is infinite."""
    gaps, errors = sample(grid)
    live = errors.max(axis=1) > 0
    if not live.any():
        raise ValueError(NOTHING_TO_DO)
    part, errors = grid.only(live), errors[live]
    if continued := Continued.where_needed(part, gaps, errors):
        stand_in = replace(part, road=replace(part.road, e=continued))
        used, best = _run(stand_in, method, *sample(stand_in))
        continued.require_no_weight(best)
        best = best._replace(caveat=continued.caveat(best, gaps, errors))
    else:
        used, best = _run(part, method, gaps, errors)
    require_convergence(grid.road, part.x, part.q, best.spacing, best.cost)
    spacing, cost = np.full(len(grid.x), np.inf), np.zeros(len(grid.x))
    spacing[live], cost[live] = best.spacing, best.cost
    return used, best._replace(spacing=spacing, cost=cost)


def _run(grid: Grid, method: str, gaps: Array, errors: Array) -> tuple[str, Optimum]:
    convex = is_convex(grid, gaps, errors)
    if method == "bisection":
        if not convex:
            raise ValueError(
                "e is not convex in a, so C + w / A may have several dips and bisection may stop "
                "in the wrong one. The default method handles such an e."
            )
        return "bisection", nested_bisection(grid)
    if convex and (found := newton(grid)):
        return "Newton", found
    return "scan", scan(grid, gaps, errors)
