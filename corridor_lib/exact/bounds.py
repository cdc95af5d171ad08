"""Lower bounds on the expected error of every design with at most n sensors.

Each is the exact optimum of an easier problem. None assumes anything about the pair errors: they
hold even where an extra sensor raises the error. ``keep`` lists the mileposts of sensors already
built, which count towards n, and ``forbid`` those where none may go.
"""

import numpy as np

from .._support.arrays import Array, Mask
from .._support.validate import whole_number
from ..continuum.bounds import continuum_bounds
from ..model.corridor import Corridor, Sites
from ..model.problem import Mileposts, Problem
from ..model.spacing import MAX_SENSORS

MAX_WORK = 3e10  # Sensors times sites squared: about half a minute.


def failure_free_bound(sites: Sites, n: int, keep: Mileposts = (), forbid: Mileposts = ()) -> float:
    """D(n), the least error with at most ``n`` sensors that never fail.

    In every scenario the survivors are such a design, so their average is at least D(n).
    Kept sensors need not be among the survivors, unless their q is 0.
    """
    problem = _checked(sites, n, keep, forbid)
    certain = problem.kept & (problem.q == 0)
    return float(shortest_paths(problem.e, problem.budget, problem.kept, certain)[-1])


def level_bound(
    sites: Sites | Corridor, n: int, keep: Mileposts = (), forbid: Mileposts = ()
) -> float:
    """The bound that lets each level r of failures have a design of its own.

    The level-r pairs split the sensors into r + 1 interleaved chains, each a failure-free design.
    With n = u (r + 1) + b and one q for all sites,

        E >= sum over r of q^r (1 - q)^2 [b D(u + 1) + (r + 1 - b) D(u)].

    If q varies, each pair keeps its own (1 - q_j)(1 - q_k), and the least q stands for the failed
    sensors between them. That is still a bound, but weakens quickly as q spreads.

    Given a Corridor in place of ``sites``, it bounds sensors *anywhere* on the road, with
    ``continuum_bound`` standing for D. That needs one q for the whole road, and either
    ``charge="average"`` or an e that is concave in x. Otherwise a ValueError says so.
    """
    if isinstance(sites, Corridor):
        if np.size(keep) or np.size(forbid):  # type: ignore[arg-type]
            raise ValueError("keep and forbid go with Sites. Pass road.sites(mileposts).")
        return _levels_anywhere(sites, whole_number(n, "n", most=MAX_SENSORS))
    return _levels_on_sites(_checked(sites, n, keep, forbid))


def informed_bound(sites: Sites, n: int, keep: Mileposts = (), forbid: Mileposts = ()) -> float:
    """The least error for a planner who sees each sensor work or fail before placing the next.

    That planner could ignore the news and follow any fixed design, so can only do better.
    """
    problem = _checked(sites, n, keep, forbid)
    q, e, end = problem.q, problem.e, len(problem.q) - 1
    # value[i, j]: the least error from working site j on, with i new sensors for the sites >= k.
    value = np.tile(e[:end, end], (problem.budget + 1, 1))
    for k in range(end - 1, 0, -1):
        place = (1 - q[k]) * (e[:k, k] + value[:, [k]]) + q[k] * value[:, :k]
        if problem.kept[k]:
            value = place
        else:
            np.minimum(value[1:, :k], place[:-1], out=value[1:, :k])
    return float(value[-1, 0])


def _levels_on_sites(problem: Problem) -> float:
    n = problem.sensors
    q = problem.q[1:-1].min() if n else 0.0
    if q == 1:
        return float(problem.e[0, -1])
    # An end acts as an endless queue of sensors that each fail with probability q.
    works = 1 - np.pad(problem.q[1:-1], 1, constant_values=q)
    e = problem.e * works * works[:, None]
    nowhere = np.zeros_like(problem.kept)
    best = shortest_paths(e, n, nowhere, nowhere)
    if problem.kept.any():  # No chain has more new sensors than the whole design.
        best = np.maximum(best, shortest_paths(e, problem.budget, problem.kept, nowhere)[-1])
    return _sum_of_levels(np.append(best, best[-1]), q, n)


def _levels_anywhere(road: Corridor, n: int) -> float:
    q = constant_q(road)
    if q is None:
        raise ValueError(
            "For sensors anywhere, level_bound needs one q for the whole road, but q varies. "
            "Use informed_bound(road.sites(mileposts), n), which follows any q, and bounds the "
            "designs on those sites."
        )
    chains = n // np.arange(1, n + 2)  # Only these sizes of chain occur, and one more than each.
    needed = np.union1d(chains, chains + 1).clip(max=n) if q else np.array([n])
    best = np.zeros(n + 2)
    best[needed] = (1 - q) ** 2 * continuum_bounds(road, needed)
    return _sum_of_levels(best, q, n)


def constant_q(road: Corridor) -> float | None:
    """The road's one q, or None if it varies."""
    q = road.q_at(np.linspace(road.start, road.end, 4001))
    return None if np.ptp(q) else float(q[0])


def _sum_of_levels(best: Array, q: float, n: int) -> float:
    """The level bound's series, where ``best[m]`` is (1 - q)^2 D(m)."""
    r = np.arange(n)
    u, b = np.divmod(n, r + 1)
    below_n = q**r @ (b * best[u + 1] + (r + 1 - b) * best[u])
    from_n_on = q**n * (n * best[1] / (1 - q) + best[0] / (1 - q) ** 2)  # Geometric series.
    return float(below_n + from_n_on)


def shortest_paths(e: Array, n: int, free: Mask, certain: Mask) -> Array:
    """The least sum of e from end to end, stopping at no more than 0, 1, ..., n sites between.

    A stop at a ``free`` site is not counted. Every path must stop at the ``certain`` sites.
    """
    end = len(e) - 1
    # rest[i, j]: the least sum from site j to the end, with at most i counted stops after j.
    rest = np.zeros((n + 1, end + 1))
    onward = rest.copy()  # The same, but with the stop at j counted too.
    furthest = end
    for j in range(end - 1, -1, -1):
        ahead = slice(j + 1, furthest + 1)
        rest[:, j] = (e[j, ahead] + onward[:, ahead]).min(axis=1)
        onward[:, j] = rest[:, j] if free[j] else np.append(np.inf, rest[:-1, j])
        if certain[j]:
            furthest = j
    return rest[:, 0]


def _checked(sites: Sites, n: int, keep: Mileposts, forbid: Mileposts) -> Problem:
    problem = Problem.of(sites, whole_number(n, "n"), keep, forbid)
    if problem.sensors * len(problem.q) ** 2 > MAX_WORK:
        raise ValueError(
            f"n = {n} with {len(problem.q):,} sites is too large for this bound: n times the "
            f"square of the sites may be up to {MAX_WORK:.0e}. optimize gives a bound at any size."
        )
    return problem
