"""Money: the kinds of sensor that are for sale, and what a plan buys where."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, read_only
from .._support.display import Summary, span
from .._support.validate import floats, instance, number, probabilities
from .corridor import Sites
from .per_site import Index

MAX_KINDS = 50  # The search takes time in proportion.
# A float cannot hold 3 * 0.7 exactly. So sums that agree with the budget to 14 digits meet it.
ALLOWANCE = 1 + Fraction(1, 10**14)


@dataclass(frozen=True, init=False, repr=False)
class Sensor(Summary):
    """A kind of sensor, or of repair, that ``spend`` may buy.

    ``cost`` and the failure probability ``q`` are each one number, or one for each of
    ``sites.mileposts``: ascending, with both ends. A cost of ``inf`` means not offered there.
    A pandas Series that is indexed by the sites' mileposts or names is read by its index.
    """

    name: str
    cost: float | tuple[float, ...]
    q: float | tuple[float, ...]
    _indexes = (None, None)  # Those of the cost and the q, where they came as Series.

    def __init__(self, name: str, cost: ArrayLike, q: ArrayLike) -> None:
        if not isinstance(name, str) or not name.strip():
            raise ValueError(f"name must be text, such as 'radar', not {name!r:.80}.")
        cost, q = _by_milepost(cost), _by_milepost(q)
        indexes = Index.of(cost), Index.of(q)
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
        vars(self).update(name=str(name), cost=costs, q=qs, _indexes=indexes)

    def _at(self, sites: Sites) -> tuple[Array, Array]:
        """The cost and the q at each site."""
        cost = self._spread("cost", self.cost, self._indexes[0], sites)
        return cost, self._spread("q", self.q, self._indexes[1], sites)

    def _spread(self, field: str, given: ArrayLike, index: Index | None, sites: Sites) -> Array:
        what, values, size = f"The {field} of {self.name!r}", np.array(given), len(sites.mileposts)
        if index:
            values = values[index.rows(sites.mileposts, sites.names, what)]
        if values.shape not in ((), (size,)):
            raise ValueError(
                f"{what} must be one number or {size}, one for each site with both ends, "
                f"not {values.size}."
            )
        return np.full(size, values)

    def _rows(self) -> dict[str, str]:
        costs = dict.fromkeys(map(amount, (np.min(self.cost), np.max(self.cost))))
        return {"name": self.name, "cost": " to ".join(costs), "q": span(np.array(self.q))}


def _by_milepost(values: Any) -> Any:
    """A Series that is indexed by milepost, in ascending order. Anything else as it is."""
    index = Index.of(values)
    return values.sort_index() if index and index.of_mileposts else values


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
        return float(sum(as_written(purchase.cost) for purchase in self.purchases))

    @property
    def after(self) -> Sites:
        """The sites with the q's as bought. They remember where, for a later plan's replay."""
        q = self.before.q.copy()
        q[self.before.index(list(self.bought))] = [purchase.q for purchase in self.purchases]
        after = with_q(self.before, q)
        object.__setattr__(after, "_bought", self.before._bought | set(self.bought))
        return after


def with_q(sites: Sites, q: Array) -> Sites:
    """The same sites, with all that they know of their source, but with these q's."""
    changed = copy(sites)
    object.__setattr__(changed, "q", read_only(q))
    return changed


def as_written(money: float) -> Fraction:
    """The decimal that a float stands for, so that 0.1 and 0.2 add up to exactly 0.3."""
    return Fraction(repr(float(money)))


def affordable(costs: Collection[float], budget: float) -> bool:
    """Whether these costs, added exactly, are within the budget."""
    return np.inf not in costs and sum(map(as_written, costs)) <= as_written(budget) * ALLOWANCE


def amount(money: float) -> str:
    """Money as text: 59,000 or 5,999.90, and more decimals only where it has them."""
    if round(money, 2) != money:
        return f"{money:,.12g}"
    return f"{money:,.2f}".removesuffix(".00")
