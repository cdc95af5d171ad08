"""From a spacing A(x) to mileposts, and from mileposts to candidate sites."""

import numpy as np

from .._support.arrays import Array
from .._support.validate import instance
from ..model.corridor import Sites
from ..model.spacing import assign
from .grid import is_even
from .relaxation import ContinuumSolution


def discretize(solution: ContinuumSolution, sites: Sites | None = None) -> Array:
    """The ``solution.n`` sensor mileposts, ascending, without the ends.

    Sensor number i stands where the integral of 1/A from the start reaches i. (With reliable
    ends, the first gap counts for more than 1.) With ``sites``, the sensors then move to distinct
    candidate sites, by the least total squared distance. A site with q = 1 is the last resort.
    """
    instance(solution, "solution", ContinuumSolution, advice="Get one from solve_continuum.")
    x, count = running_count(solution)
    positions: Array = np.interp(solution.end_gaps[0] + np.arange(solution.n), count, x)
    if sites is None:
        return positions
    instance(sites, "sites", Sites, advice="For a list of mileposts, use road.sites(mileposts).")
    ends = sites.mileposts[[0, -1]]
    if np.abs(ends - x[[0, -1]]).max() > 1e-6 * solution.road.length:
        raise ValueError(
            f"sites run from {ends[0]:g} to {ends[1]:g}, but the solution is for a road from "
            f"{x[0]:g} to {x[-1]:g}. The first and last sites must be the road's ends."
        )
    candidates = sites.mileposts[1:-1]
    if solution.n > len(candidates):
        raise ValueError(
            f"n is {solution.n}, but there are only {len(candidates)} sites between the ends."
        )
    alive = candidates[sites.q[1:-1] < 1]
    return assign(positions, alive if len(alive) >= solution.n else candidates)


def running_count(solution: ContinuumSolution) -> tuple[Array, Array]:
    """A fine grid of mileposts, and the integral of 1/A up to each. It ends at the budget."""
    from scipy.interpolate import PchipInterpolator  # Slow to import, so not before it is needed.

    road, budget = solution.road, solution.n - 1 + sum(solution.end_gaps)
    along = np.linspace(0, 1, len(solution.x))
    fine = np.linspace(0, 1, max(8001, 4 * len(along)))
    if not is_even(solution.x):
        along = (solution.x - road.start) / road.length
        fine = np.interp(fine, np.linspace(0, 1, len(along)), along)
    count = PchipInterpolator(along, road.length / solution.spacing).antiderivative()(fine)
    return road.start + road.length * fine, count * budget / count[-1]
