"""Buy or repair: the best plan for a budget of money.

This is the search of ``optimize``, with more choices at each site and a cost for each. The price
that bounds it is then the error that one more unit of money saves.
"""

from collections.abc import Iterable
from dataclasses import replace

from ..model.corridor import Sites
from ..model.problem import Mileposts, Problem
from ..model.purchases import Sensor, Spending
from .optimum import Plan, plan_from, run, with_spending
from .stopping import Stopwatch


def spend(
    sites: Sites,
    budget: float,
    sensors: Iterable[Sensor],
    keep: Mileposts = (),
    forbid: Mileposts = (),
    time_limit: float | None = 10,
    *,
    memory_limit: float = 600,
    progress: bool = True,
) -> Plan:
    """The purchases that give the least expected error for at most ``budget``.

    A site takes at most one of the kinds of ``sensors``. ``keep`` lists the sensors that stand
    already. Each is free and fails with its q in ``sites``, unless a purchase replaces it: that is
    a repair. Nothing is bought at the mileposts in ``forbid``. Of equally good plans, the cheapest
    is taken. The result's ``bought`` is {milepost: name}, and its ``cost`` the money spent.

    Amounts are added exactly, as the decimals that they are written as. A sum that agrees with the
    budget to 14 digits meets it. The limits, the progress line and the proof are ``optimize``'s.
    Ties are broken last, so a limit can leave a plan that is proved best but is not the cheapest.
    """
    watch = Stopwatch(time_limit, progress)
    kinds = tuple(sensors) if isinstance(sensors, Iterable) else (sensors,)
    money = Spending(budget, kinds, sites, {})
    problem = Problem.in_money(money, keep, forbid)
    search = run(problem, memory_limit, watch)
    if search.proved:
        with watch:
            search.economize()
        search.trim()  # A purchase that is free may still save nothing.
    design, x = search.best[1], problem.mileposts.tolist()
    bought = {x[j]: kinds[design[j] - 1].name for j in design.nonzero()[0]}
    plan = plan_from(search, search.bound, int(problem.placed(design).sum()), watch)
    return with_spending(plan, replace(money, bought=bought))
