"""Money: the kinds of sensor that are for sale, and what a plan buys where."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, read_only
from .._support.display import Summary, span
from .._support.validate import floats, instance, number, probabilities
from .corridor import Sites
from .evaluation import expected_error
from .spacing import even_sites

MAX_KINDS = 50  # The search takes time in proportion.
# A float cannot hold 3 * 0.7 exactly. So sums that agree with the budget to 14 digits meet it.
ALLOWANCE = 1 + Fraction(1, 10**14)


@dataclass(frozen=True, init=False, repr=False)
class Sensor(Summary):
    """A kind of sensor, or of repair, that ``spend`` may buy.

    ``cost`` and the failure probability ``q`` are each one number, or one for each of
    ``sites.mileposts``: ascending, with both ends. A cost of ``inf`` means not offered there.
    """

    name: str
    cost: float | tuple[float, ...]
    q: float | tuple[float, ...]

    def __init__(self, name: str, cost: ArrayLike, q: ArrayLike) -> None:
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"name must be text, such as 'radar', not {name!r:.80}.")
        cost = floats(cost, f"The cost of {name!r}")
        if (wrong := ~(cost >= 0)).any():
            raise ValueError(
                f"The cost of {name!r} must be 0 or more, not {cost[wrong][0]:g}. "
                "Use inf where it is not offered."
            )
        q = probabilities(q, f"The q of {name!r}", allow_one=True)
        if max(cost.ndim, q.ndim) > 1:
            raise ValueError(f"The cost and q of {name!r} must each be a number or a flat list.")
        costs, qs = (tuple(x.tolist()) if x.ndim else x.item() for x in (cost, q))
        vars(self).update(name=str(name), cost=costs, q=qs)

    def _at(self, sites: Sites) -> tuple[Array, Array]:
        """The cost and the q at each site."""
        size = len(sites.mileposts)
        for field, values in {"cost": self.cost, "q": self.q}.items():
            if np.shape(values) not in ((), (size,)):
                raise ValueError(
                    f"The {field} of {self.name!r} must be one number or {size}, one for each "
                    f"site with both ends, not {np.size(values)}."
                )
        return np.full(size, self.cost), np.full(size, self.q)

    def _rows(self) -> dict[str, str]:
        costs = dict.fromkeys(map(amount, (np.min(self.cost), np.max(self.cost))))
        return {"name": self.name, "cost": " to ".join(costs), "q": span(np.array(self.q))}


class Purchase(NamedTuple):
    milepost: float
    name: str
    cost: float
    q: float


@dataclass(frozen=True, eq=False)
class Spending:
    """What a ``budget`` has ``bought``, as {milepost: name}, on sites as they were ``before``."""

    budget: float
    sensors: tuple[Sensor, ...]
    before: Sites
    bought: dict[float, str]

    def __post_init__(self) -> None:
        instance(self.before, "sites", Sites, advice="For a Corridor, pass road.sites(mileposts).")
        object.__setattr__(self, "budget", number(self.budget, "budget"))
        if self.budget < 0:
            raise ValueError(f"budget must be 0 or more, not {self.budget:g}.")
        if not 1 <= (kinds := len(self.sensors)) <= MAX_KINDS:
            raise ValueError(f"sensors must list from 1 to {MAX_KINDS} kinds, not {kinds}.")
        for i, kind in enumerate(self.sensors):
            instance(kind, "Each of sensors", Sensor, advice="Write Sensor(name, cost, q).")
            if any(other.name == kind.name for other in self.sensors[:i]):
                raise ValueError(f"sensors holds the name {kind.name!r} twice. Give each its own.")

    @property
    def purchases(self) -> list[Purchase]:
        offers = {sensor.name: np.transpose(sensor._at(self.before)) for sensor in self.sensors}
        bought = zip(self.before.index(list(self.bought)), sorted(self.bought.items()), strict=True)
        return [Purchase(x, name, *offers[name][j].tolist()) for j, (x, name) in bought]

    @property
    def cost(self) -> float:
        return min(self.budget, float(sum(as_written(p.cost) for p in self.purchases)))

    @property
    def after(self) -> Sites:
        """The sites with the q's as bought."""
        q = self.before.q.copy()
        q[self.before.index(list(self.bought))] = [purchase.q for purchase in self.purchases]
        return with_q(self.before, q)

    def rival(self, keep: Sequence[float], forbid: Sequence[float]) -> tuple[str, "Spending"]:
        """The best rule of thumb for the same money: its name, and what it buys.

        Each rule buys one kind. It spaces evenly as many as it can afford, either at once or after
        replacing the kept sensors that are out most.
        """
        worst = sorted(self.before.index(keep), key=lambda j: -self.before.q[j])
        repairs = {"even spacing of {}": [], "{} at the stations that are out most": worst}
        rules = {
            name.format(sensor.name): self._by_rule(sensor, keep, forbid, sites)
            for sensor in self.sensors
            for name, sites in repairs.items()
        }
        return min(
            rules.items(),
            key=lambda rule: expected_error(rule[1].after, np.union1d(keep, list(rule[1].bought))),
        )

    def _by_rule(
        self, sensor: Sensor, keep: Sequence[float], forbid: Sequence[float], repairs: list[int]
    ) -> "Spending":
        x, stands = self.before.mileposts, self.before.q
        cost, q = sensor._at(self.before)
        repaired: list[int] = []
        for j in repairs:
            if q[j] < stands[j] and _affordable(cost[[*repaired, j]], self.budget):
                repaired.append(j)
        working = [x[j] for j in self.before.index(keep) if stands[j] < 1 or j in repaired]
        closed = [*forbid, *keep, *x[(cost > self.budget) | (q == 1)]]

        def with_new(count: int) -> list[int]:
            new = np.setdiff1d(even_sites(x, len(working) + count, working, closed), working)
            return sorted([*repaired, *x.searchsorted(new)])

        count = bisect_left(
            range(1, len(x)), True, key=lambda n: not _affordable(cost[with_new(n)], self.budget)
        )
        return replace(self, bought=dict.fromkeys(x[with_new(count)].tolist(), sensor.name))


def with_q(sites: Sites, q: Array) -> Sites:
    """The same sites, with all that they know of their source, but with these q's."""
    changed = copy(sites)
    object.__setattr__(changed, "q", read_only(q))
    return changed


def as_written(money: float) -> Fraction:
    """The decimal that a float stands for, so that 0.1 and 0.2 add up to exactly 0.3."""
    return Fraction(repr(float(money)))


def _affordable(costs: Collection[float], budget: float) -> bool:
    return np.inf not in costs and sum(map(as_written, costs)) <= as_written(budget) * ALLOWANCE


def amount(money: float) -> str:
    """Money as text: 59,000 or 5,999.90, and more decimals only where it has them."""
    if round(money, 2) != money:
        return f"{money:,.12g}"
    return f"{money:,.2f}".removesuffix(".00")
