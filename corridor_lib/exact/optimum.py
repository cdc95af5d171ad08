"""The true optimum on a table of candidate sites, with a proof or an honest gap.

The search holds a design, whose error is at or above the optimum, and a bound, which is at or
below it. It works until the two meet, which proves the design. If it is stopped sooner, the gap
between them says how much could still be gained. The method itself is in ``labels``.
"""

import math
from dataclasses import dataclass, field, replace

from .._support.arrays import Array, read_only
from .._support.display import Summary
from .._support.validate import whole_number
from ..model.corridor import Sites
from ..model.problem import Mileposts, Problem
from ..model.purchases import Spending, amount
from ..model.two_charges import charge_caution
from .labels import TOLERANCE
from .search import Search
from .stopping import Stop, Stopwatch


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Summary):
    """Sensor mileposts for ``sites`` and a budget of ``n``, with how far from the best they can be.

    No design within the budget, ``keep`` and ``forbid`` has an expected error below
    ``lower_bound``. The ``gap`` is expected_error / lower_bound - 1. An ``optimal`` plan is proved
    best, to a part in 10^9, and its gap is 0. Otherwise ``stopped_by`` says what ended the search.

    A plan from ``spend`` has a budget of money instead, and ``n`` only counts its sensors. Its
    ``sites`` hold the q's as ``bought``.
    """

    positions: Array
    expected_error: float
    lower_bound: float
    gap: float
    optimal: bool
    sites: Sites
    n: int
    keep: tuple[float, ...] = ()
    forbid: tuple[float, ...] = ()
    stopped_by: Stop | None = None
    _spending: Spending | None = field(default=None, kw_only=True)

    @property
    def bought(self) -> dict[float, str]:
        """{milepost: name} for each purchase. One at a kept site is a repair."""
        if self._spending:
            return dict(self._spending.bought)
        return {x: "sensor" for x in self.positions.tolist() if x not in self.keep}

    @property
    def cost(self) -> float:
        """The money spent. In a plan for a count of sensors, each new one costs 1."""
        return self._spending.cost if self._spending else float(len(self.bought))

    def _rows(self) -> dict[str, str]:
        rows = self.sites._headline(self) | self._purchase_rows() | self._figure_rows()
        if caution := charge_caution(self.sites, self.positions):
            rows["caution"] = caution
        return rows | self.sites._about(self)

    def _figure_rows(self) -> dict[str, str]:
        sensors = str(len(self.positions))
        if not self._spending:
            sensors += f" (budget {self.n})"
        if self.keep:
            sensors += f", {len(self.keep)} of them kept"
        unproved = f"{100 * self.gap:.3g}%: not proved optimal ({self.stopped_by or 'unfinished'})"
        return {
            "sensors": sensors,
            "mileposts": _listing(self.positions.tolist()),
            "expected error": f"{self.expected_error:.6g}",
            "lower bound": f"{self.lower_bound:.6g}",
            "gap": "0: proved optimal" if self.optimal else unproved,
        }

    def _purchase_rows(self) -> dict[str, str]:
        if not self._spending:
            return {}
        groups: dict[str, list[float]] = {}
        for x, name in self.bought.items():
            groups.setdefault(f"{'repair with' if x in self.keep else 'buy'} {name}", []).append(x)
        rows = {what: f"{len(x)}, at {_listing(x)}" for what, x in sorted(groups.items())}
        return rows | {"cost": f"{amount(self.cost)} (budget {amount(self._spending.budget)})"}


def spending_of(plan: Plan) -> Spending | None:
    """The budget, offers and purchases of a plan from ``spend``. A plan for a count has none."""
    return plan._spending


def with_spending(plan: Plan, money: Spending) -> Plan:
    """The plan as one in ``money``, on the sites as bought."""
    return replace(plan, sites=money.after, _spending=money)


def _listing(mileposts: list[float]) -> str:
    shown = [f"{x:.7g}" for x in mileposts]
    if len(shown) > 30:
        shown[20:-5] = ["..."]
    return ", ".join(shown) or "none"


def optimize(
    sites: Sites,
    n: int,
    keep: Mileposts = (),
    forbid: Mileposts = (),
    time_limit: float | None = 10,
    *,
    memory_limit: float = 600,
    progress: bool = True,
) -> Plan:
    """The design with at most ``n`` sensors that has the least expected error,

        E = sum over sensors j < k of (1 - q_j) (1 - q_k) q_{j+1} ... q_{k-1} e_jk.

    ``keep`` lists the mileposts of sensors already built, which count towards n, and ``forbid``
    those where none may go. No new sensor is placed that saves nothing, so there may be fewer than
    n. Of designs that tie, as mirror images do on a uniform road, any one may be returned.

    The search stops after ``time_limit`` seconds (None for no limit), when its labels would need
    more than ``memory_limit`` megabytes, or on an interrupt. It then returns the best design so
    far, with a valid bound and ``optimal=False``. Two copies of the table and 30 MB come on top of
    that memory. After two seconds it shows its progress, unless ``progress`` is False.
    """
    watch = Stopwatch(time_limit, progress)
    problem = Problem.of(sites, whole_number(n, "n"), keep, forbid)
    search = run(problem, memory_limit, watch)
    return plan_from(search, search.bound, int(n), watch)


def run(problem: Problem, memory_limit: float, watch: Stopwatch) -> Search:
    """Search until the design is proved, or a limit is met."""
    search = Search(problem, memory_limit, watch.tick)
    watch.describe = lambda: describe(search)
    with watch:
        while not search.finished:
            search.advance()
    search.trim()
    return search


def plan_from(search: Search, bound: float, n: int, watch: Stopwatch) -> Plan:
    """The best design of a search, as a Plan for a budget ``n`` that has this lower ``bound``."""
    problem, (error, design) = search.problem, search.best
    optimal = bool(bound >= error * (1 - TOLERANCE))
    bound = error if optimal else float(bound)
    return Plan(
        positions=read_only(problem.mileposts[problem.placed(design)]),
        expected_error=error,
        lower_bound=bound,
        gap=gap(error, bound),
        optimal=optimal,
        sites=problem.sites,
        n=n,
        keep=tuple(problem.mileposts[problem.kept].tolist()),
        forbid=tuple(problem.forbidden.tolist()),
        stopped_by=None if optimal else watch.stopped_by or "memory limit",
    )


def describe(search: Search) -> str:
    """The progress line."""
    error, bound = search.error, search.bound
    return f"best error {error:.6g}, lower bound {bound:.6g}, gap {gap(error, bound):.2%}"


def gap(error: float, bound: float) -> float:
    """error / bound - 1. Nothing beats an error of 0; a bound of 0 says nothing of any other."""
    if error <= bound:
        return 0.0
    return error / bound - 1 if bound > 0 else math.inf
