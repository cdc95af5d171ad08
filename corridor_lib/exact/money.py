"""Buy or repair: the best plan for a budget of money.

This is the search of ``optimize``, with more choices at each site and a cost for each. The price
that bounds it is then the error that one more unit of money saves.
"""

from collections.abc import Iterable
from dataclasses import replace

from .._support.validate import number
from ..model.corridor import Sites
from ..model.problem import Mileposts, Problem, check_sites
from ..model.purchases import Sensor, Spending
from .optimum import Plan, describe, in_bytes, plan_from
from .search import Search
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
    """
    watch = Stopwatch(time_limit, progress)
    check_sites(sites)
    kinds = tuple(sensors) if isinstance(sensors, Iterable) else (sensors,)
    money = Spending(number(budget, "budget"), kinds, sites, {})
    problem = Problem.in_money(money, keep, forbid)
    search = Search(problem, in_bytes(memory_limit), watch.tick)
    with watch:
        watch.describe = lambda: describe(search)
        while not search.finished:
            search.advance()
        if search.proved:
            search.economize()
    design = search.best[1]
    names = [kinds[choice - 1].name for choice in design[design > 0]]
    money = replace(
        money, bought=dict(zip(problem.mileposts[design > 0].tolist(), names, strict=True))
    )
    plan = plan_from(search, search.bound, int(problem.placed(design).sum()), watch)
    return replace(plan, sites=money.after, _spending=money)
