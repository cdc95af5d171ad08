"""How many sensors? The best error for every budget, and the fewest that reach a target.

A budget means *at most* so many sensors, so the optimum never rises with it. Hence a design for
one budget serves every larger one, a bound for one holds for every smaller one, and the fewest
sensors that reach a target can be found by bisection. Each budget has a search of its own, and
they take turns within one time limit.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

import numpy as np

from .._support.arrays import Array, Indexes
from .._support.display import Summary
from .._support.validate import number, whole_number
from ..model.corridor import MAX_SITES, Sites
from ..model.problem import Mileposts, Problem
from ..model.two_charges import charge_caution
from .labels import TOLERANCE
from .optimum import Plan, describe, plan_from
from .search import Search
from .stopping import Stopwatch

ROUNDING = 1e-12  # Taken off a bound that is the small difference of two large numbers.
MOST_ROWS = 32  # A longer Tradeoff shows only some of its budgets.


@dataclass(frozen=True, repr=False, eq=False)
class Tradeoff(Summary):
    """A Plan for each budget: ``plans[6]`` has at most six sensors. The arrays follow ``n``."""

    plans: dict[int, Plan]

    @property
    def n(self) -> Indexes:
        return np.array(list(self.plans))

    @property
    def expected_error(self) -> Array:
        return np.array([plan.expected_error for plan in self.plans.values()])

    @property
    def lower_bound(self) -> Array:
        return np.array([plan.lower_bound for plan in self.plans.values()])

    @property
    def optimal(self) -> bool:
        """Whether every plan is proved optimal."""
        return all(plan.optimal for plan in self.plans.values())

    def _rows(self) -> dict[str, str]:
        step = 1 + len(self.plans) // MOST_ROWS
        shown = list(self.plans.values())[::-step][::-1]  # The largest is always shown.
        rows = {}
        for plan in shown:
            proof = "proved optimal" if plan.optimal else f"gap {100 * plan.gap:.3g}%"
            rows[f"N = {plan.n}"] = f"error {plan.expected_error:.6g}, {proof}"
        for plan in reversed(shown):
            if caution := charge_caution(plan.sites, plan.positions):
                rows[f"caution, N = {plan.n}"] = caution
                break
        return rows


@dataclass(frozen=True, repr=False, eq=False)
class Fewest(Summary):
    """A ``plan`` that meets the ``target``. No design with under ``at_least`` sensors does."""

    target: float
    plan: Plan
    at_least: int

    @property
    def n(self) -> int:
        """The sensors in the plan, kept ones included."""
        return len(self.plan.positions)

    @property
    def proved(self) -> bool:
        """Whether fewer sensors are proved to miss the target."""
        return self.n <= self.at_least

    def _rows(self) -> dict[str, str]:
        verdict = "proved the fewest" if self.proved else f"at least {self.at_least} are needed"
        rows = self.plan._rows() | {"sensors": f"{self.n} ({verdict})"}
        return {"target error": f"{self.target:.6g}"} | rows


def error_by_budget(
    sites: Sites,
    n: int,
    keep: Mileposts = (),
    forbid: Mileposts = (),
    time_limit: float | None = 30,
    *,
    memory_limit: float = 600,
    progress: bool = True,
) -> Tradeoff:
    """The best plan for every budget from the number kept up to ``n``.

    The arguments are those of ``optimize``. The budgets take turns within the one ``time_limit``.
    The errors never rise with the budget, even if the search is cut short.
    """
    watch = Stopwatch(time_limit, progress)
    n = whole_number(n, "n", most=MAX_SITES)
    searches = _Searches(Problem.of(sites, n, keep, forbid), memory_limit, watch)
    most = searches.problem.budget
    # In case time runs out, cover the whole range early: 8, 0, 4, 2, 6, 1, 3, 5, 7.
    steps = 2 ** np.arange(most.bit_length() + 1)[::-1]
    waiting = list(dict.fromkeys(m for step in steps for m in range(most % step, most + 1, step)))
    with watch:
        while waiting:
            for new in waiting:
                searches.advance(new)
            waiting = [new for new in waiting if not searches[new].finished]
    searches.trim()
    best, bounds, plans = searches[0], searches.bounds(), {}
    for budget in range(searches.kept, n + 1):
        new = min(budget - searches.kept, most)
        if new in searches and searches[new].error < best.error:
            best = searches[new]
        plans[budget] = plan_from(best, bounds[new], budget, watch)
    return Tradeoff(plans)


def fewest_sensors(
    sites: Sites,
    target: float,
    keep: Mileposts = (),
    forbid: Mileposts = (),
    time_limit: float | None = 30,
    *,
    memory_limit: float = 600,
    progress: bool = True,
) -> Fewest:
    """The fewest sensors, kept ones included, whose expected error is at most ``target``.

    The other arguments are those of ``optimize``. If the search is cut short, the plan still meets
    the target, but may not be ``proved`` the smallest. If no design is found that meets it, a
    ValueError gives the least error that can be had.
    """
    watch = Stopwatch(time_limit, progress)
    target = number(target, "target")
    if target < 0:
        raise ValueError(f"target must be an error of 0 or more, not {target:g}.")
    searches = _Searches(Problem.of(sites, None, keep, forbid), memory_limit, watch)
    most, enough = searches.problem.budget, target * (1 + TOLERANCE)

    def meets(new: int, rounds: int) -> bool:
        """Whether so many rounds of search find a design that meets the target."""
        search = searches[new]
        while search.rounds < rounds and not search.finished:
            if not search.bound <= enough < search.error:
                break
            searches.advance(new)
        return search.error <= enough

    with watch:
        for rounds in count(1):
            # The optimum never rises with the budget: double it until it is enough, then bisect.
            low = high = 0
            while not meets(high, rounds) and high < most:
                low, high = high + 1, min(2 * high + 1, most)
            new = bisect_left(range(high + 1), True, low, key=partial(meets, rounds=rounds))
            if new == 0 or searches[new - 1].finished or searches.bounds()[new - 1] > enough:
                break
        while not searches[min(new, most)].finished:
            searches.advance(min(new, most))

    met = [search for search in searches.values() if search.error <= enough]
    searches.trim()
    bounds = searches.bounds()
    if not met:
        least = min(search.error for search in searches.values())
        if bounds[-1] > enough:
            raise ValueError(
                f"target {target:g} is out of reach: no design on these sites has an error below "
                f"{min(bounds[-1], least):.7g}. A target of {least * (1 + 1e-6):.7g} can be met."
            )
        raise ValueError(
            f"The search was stopped ({watch.stopped_by or 'memory limit'}) before any design met "
            f"target {target:g}; the least error found is {least:.7g}. Raise it or the limit."
        )
    search = min(met, key=lambda search: (search.cost, search.error))
    n = searches.kept + search.cost
    plan = plan_from(search, bounds[n - searches.kept], n, watch)
    return Fewest(target, plan, min(n, searches.kept + int((bounds > enough).sum())))


class _Searches(dict[int, Search]):
    """A search for each number of new sensors, begun when it is first asked for."""

    def __init__(self, problem: Problem, memory: float, watch: Stopwatch) -> None:
        self.problem, self._memory, self._watch = problem, memory, watch
        self.kept = int(problem.kept.sum())
        self.__missing__(0)  # So that there is an answer however soon the search stops.

    def __missing__(self, new: int) -> Search:
        self[new] = Search(replace(self.problem, budget=new), self._memory, self._watch.tick)
        return self[new]

    def advance(self, new: int) -> None:
        search = self[new]
        self._watch.describe = lambda: f"N = {self.kept + new}, {describe(search)}"
        search.advance()

    def trim(self) -> None:
        for search in self.values():
            search.trim()

    def bounds(self) -> Array:
        """The best bound known for each budget. One for a larger budget holds for a smaller."""
        new = np.arange(self.problem.budget + 1)
        bounds = np.zeros(len(new))
        for budget, search in self.items():
            bounds[budget] = max(bounds[budget], search.bound)
            for height, price in search.lines:
                bounds = np.maximum(bounds, height * (1 - ROUNDING) - price * new)
        return np.maximum.accumulate(bounds[::-1])[::-1]
