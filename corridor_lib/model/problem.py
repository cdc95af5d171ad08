"""A table, a budget and the planner's restrictions, as the bounds and the searches see them.

Each site has a list of choices, each with a cost and a q. Choice 0 is free, and leaves the site as
it stands: with its kept sensor, or with none, which is the same as one that always fails. The other
choices buy a kind of sensor. A count of sensors is the case of one kind that costs 1.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Array, Indexes, Mask
from .._support.validate import instance, whole_number
from .corridor import Sites
from .evaluation import expected_error
from .purchases import ALLOWANCE, Spending, as_written, with_q

Mileposts: TypeAlias = ArrayLike | Iterable[float]
Design: TypeAlias = NDArray[np.int8]  # For each site, the number of its choice.
Units: TypeAlias = NDArray[np.int64]  # Money is counted in whole units, so that sums are exact.

LARGEST_ERROR = 1e300  # Sums along the road must not overflow.
NOT_OFFERED = 2**59  # A cost above every budget.


class Choices(NamedTuple):
    """What is on offer at one site. The first three are columns, so they combine with a row."""

    works: Array
    fails: Array
    cost: Units
    number: Design


@dataclass(frozen=True, eq=False)
class Problem:
    """The sites that matter: the ends, the ``kept`` ones, and those where something can be bought.

    ``fails`` and ``cost`` have a row for each site and a column for each choice. The ``budget`` is
    for purchases only, and is at most what can be spent. ``q`` is that of each site's kept sensor,
    or else of its ``best_buy``, and ``usual_cost`` is what a best buy costs on average.
    """

    sites: Sites
    mileposts: Array
    q: Array
    e: Array
    kept: Mask
    forbidden: Array
    budget: int
    fails: Array
    cost: Units
    best_buy: Design
    usual_cost: int

    @classmethod
    def of(cls, sites: Sites, n: int | None, keep: Mileposts, forbid: Mileposts) -> Self:
        """The problem for at most ``n`` sensors, kept ones included. ``n=None`` is no limit."""
        instance(sites, "sites", Sites, advice="For a Corridor, pass road.sites(mileposts).")
        size = len(sites.q)
        problem = cls._of(sites, np.ones((size, 1), np.int64), sites.q[:, None], size, keep, forbid)
        n, kept = size if n is None else whole_number(n, "n"), int(problem.kept.sum())
        if kept > n:
            raise ValueError(f"n includes the kept sensors: it must be {kept} or more, not {n}.")
        return replace(problem, budget=min(problem.budget, n - kept))

    @classmethod
    def in_money(cls, money: Spending, keep: Mileposts, forbid: Mileposts) -> Self:
        """The problem of spending this budget on these kinds of sensor."""
        cost, q = np.stack([sensor._at(money.before) for sensor in money.sensors], axis=-1)
        units, budget = _in_units(cost, money.budget)
        return cls._of(money.before, units, q, budget, keep, forbid)

    @classmethod
    def _of(
        cls, sites: Sites, cost: Units, q: Array, budget: int, keep: Mileposts, forbid: Mileposts
    ) -> Self:
        """``cost`` and ``q`` have a row for each site, and a column for each kind."""
        x = sites.mileposts
        kept, forbidden = _marked(sites, keep, "keep"), _marked(sites, forbid, "forbid")
        if (both := kept & forbidden).any():
            raise ValueError(f"Milepost {x[both][0]:g} is in both keep and forbid. Choose one.")
        ends = np.isin(x, x[[0, -1]])
        built = kept | ends
        q_now = np.where(built, sites.q, 1)

        may_buy = ~(forbidden | ends)
        changes_q = q != q_now[:, None]
        offered = may_buy[:, None] & changes_q & (cost <= budget)
        dearest = np.where(offered, cost, 0).max(axis=1)
        budget = min(budget, sum(dearest.tolist()))  # Python's integers cannot overflow.

        has_offer = offered.any(axis=1)
        used = built | has_offer
        best = _best_kind(cost, q, offered)
        every_site = np.arange(len(x))
        best_cost, best_q = cost[every_site, best], q[every_site, best]
        usual_cost = int(best_cost[has_offer].mean()) if budget else 1

        # Choice 0, which is free, comes before the kinds.
        fails = np.column_stack([q_now, np.where(offered, q, 1)])
        costs = np.column_stack([np.zeros(len(x), np.int64), np.where(offered, cost, NOT_OFFERED)])
        return cls(
            sites,
            mileposts=x[used],
            q=np.where(built, q_now, best_q)[used],
            e=_errors_among(sites, used),
            kept=kept[used],
            forbidden=x[forbidden],
            budget=budget,
            fails=fails[used],
            cost=costs[used],
            best_buy=(1 + best[used]).astype(np.int8),
            usual_cost=max(usual_cost, budget // int(used.sum()), 1),
        )

    @property
    def open(self) -> Mask:
        """The sites where a new sensor may go."""
        return np.pad(~self.kept[1:-1], 1)

    @property
    def sensors(self) -> int:
        """The sensors of a design that spends the budget at the usual cost, kept ones included."""
        return min(self.budget // self.usual_cost + int(self.kept.sum()), len(self.q) - 2)

    @property
    def usual_gap(self) -> float:
        """The usual distance, in sites, between working sensors."""
        working = self.sensors * (1 - self.q[1:-1].mean()) if self.sensors else 0
        return float(len(self.q) / (working + 1))

    @property
    def cheapest(self) -> int:
        """With less than this, nothing can be bought."""
        return int(self.cost[:, 1:].min())

    @property
    def is_count(self) -> bool:
        """Whether there is one kind, which costs 1 at every open site and repairs nothing."""
        return np.array_equal(self.cost[:, 1:], np.where(self.open, 1, NOT_OFFERED)[:, None])

    def choices(self) -> list[Choices]:
        site, number = np.nonzero(self.cost < NOT_OFFERED)
        fails, cost = self.fails[site, number, None], self.cost[site, number, None]
        works, numbers = 1 - fails, number.astype(np.int8)
        edges = pairwise(site.searchsorted(np.arange(len(self.q) + 1)).tolist())
        return [Choices(works[a:b], fails[a:b], cost[a:b], numbers[a:b]) for a, b in edges]

    def placed(self, design: Design) -> Mask:
        """The sites that have a sensor."""
        return self.kept | (design > 0)

    def q_of(self, design: Design) -> Array:
        return self.fails[np.arange(len(design)), design]

    def cost_of(self, design: Design) -> int:
        return int(sum(self.cost[np.arange(len(design)), design].tolist()))

    def error_of(self, design: Design) -> float:
        placed, q = self.placed(design), self.sites.q.copy()
        q[self.sites.mileposts.searchsorted(self.mileposts[placed])] = self.q_of(design)[placed]
        return expected_error(with_q(self.sites, q), self.mileposts[placed])


def _best_kind(cost: Units, q: Array, offered: Mask) -> Indexes:
    """For each site, the kind to try first. For e = a^2, the least cost (1 + q) / (1 - q)."""
    value_for_money = (1 - q) / (1 + q) / (cost + 0.5)  # The half is for a kind that is free.
    best: Indexes = np.where(offered, value_for_money, -1).argmax(axis=1)
    return best


def _errors_among(sites: Sites, used: Mask) -> Array:
    e = sites.e if used.all() else sites.e[np.ix_(used, used)]  # A large table is slow to copy.
    if e.max() > LARGEST_ERROR:
        raise ValueError(f"e holds {e.max():g}; pair errors must be below {LARGEST_ERROR:g}.")
    return e


def _in_units(cost: Array, budget: float) -> tuple[Units, int]:
    """The costs and the budget as whole numbers of the largest unit that divides every cost.

    Costs such as 1/3 and pi would need too small a unit. They are rounded up to a larger one, which
    cannot break the budget, and by far less than the ALLOWANCE, so that no plan is lost.
    """
    amounts, where = np.unique(cost, return_inverse=True)
    limit = as_written(budget) * ALLOWANCE
    exact = [x for x in map(as_written, amounts[np.isfinite(amounts)]) if x <= limit]
    limit = min(limit, len(cost) * max(exact, default=Fraction(0)))
    denominator = math.lcm(*(x.denominator for x in exact))
    unit = Fraction(math.gcd(*(int(x * denominator) for x in exact)) or 1, denominator)
    unit = max(unit, limit / (NOT_OFFERED - 1))
    units = np.full(len(amounts), NOT_OFFERED, dtype=np.int64)
    units[: len(exact)] = [math.ceil(x / unit) for x in exact]
    return units[where].reshape(cost.shape), limit // unit


def listed(mileposts: Any) -> Any:
    """A set, a generator or the keys of a dict as a list. Anything else as it is."""
    if isinstance(mileposts, Iterable) and not isinstance(mileposts, str | np.ndarray):
        return list(mileposts)
    return mileposts


def _marked(sites: Sites, mileposts: Mileposts, name: str) -> Mask:
    marked = np.zeros(len(sites.mileposts), dtype=bool)
    marked[sites.index(listed(mileposts), name)] = True
    return marked
