"""What each sensor of a plan is worth, and how far it can move, while the others stay put.

Let j be the last working sensor before it, and k the first after it. Working at site m, it
replaces e_jk by e_jm + e_mk. So it saves (1 - q_m) times the mean of e_jk - e_jm - e_mk.
"""

from collections.abc import Iterator

import numpy as np

from .._support.arrays import Array
from .local_search import first_working
from .optimum import Plan, spending_of

LEEWAY = 0.01  # A move is free while it adds less than this share to the error.


def margins(plan: Plan) -> Iterator[tuple[float, float, float]]:
    """For each sensor, the error's rise without it, and the two ends of its free stretch.

    A stretch ends before a neighbour, or a site that is not allowed.
    """
    x, q, e = plan.sites.mileposts, plan.sites.q, plan.sites.e
    chain = np.r_[0, plan.sites.index(plan.positions), len(x) - 1]
    for i, site in enumerate(chain[1:-1], start=1):
        before, after = chain[i - 1 :: -1], chain[i + 1 :]
        j, k = first_working(q[before]), first_working(q[after])
        m = np.arange(before[0], after[0] + 1)
        saved = j @ e[np.ix_(before, after)] @ k - j @ e[np.ix_(before, m)]
        saved = (1 - _q_if_moved(plan, site)[m]) * (saved - e[np.ix_(m, after)] @ k)
        rise = float(saved[site - m[0]])
        free = (rise - saved < LEEWAY * plan.expected_error) & ~np.isin(x[m], plan.forbid)
        stops = np.r_[m[0], m[~free], m[-1]]
        yield rise, x[stops[stops < site].max() + 1], x[stops[stops > site].min() - 1]


def _q_if_moved(plan: Plan, site: int) -> Array:
    """A purchase takes the q of its kind along. It is NaN where it would break the budget."""
    money = spending_of(plan)
    name = money.bought.get(plan.sites.mileposts[site]) if money else None
    if not money or not name:
        return plan.sites.q
    cost, q = next(sensor._at(plan.sites) for sensor in money.sensors if sensor.name == name)
    spare = max(money.budget - money.cost, 0)  # A cost may pass the budget in its 15th digit.
    return np.where(cost - cost[site] <= spare, q, np.nan)
