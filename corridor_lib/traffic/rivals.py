"""The simple designs that a plan must beat. Every summary, figure and replay takes them from here.

A plan for a count of sensors meets even spacing. Where a sensible engineer would see at once how to
do better, it meets that *fair rival* too. A plan in money meets the best rule of thumb.
"""

from typing import NamedTuple

import numpy as np

from .._support.arrays import Mask
from ..exact.optimum import Plan, spending_of
from ..model.corridor import Sites
from ..model.evaluation import expected_error
from ..model.purchases import amount
from .even_designs import fill_gaps, q_limits
from .report import listing
from .rules_of_thumb import best_rule

EVEN, FAIR, RULE = "even spacing", "the fair rival", "the rule of thumb"


class Rival(NamedTuple):
    """A design, as {milepost: the kind bought there, or ""}, and its ``error`` on its ``sites``."""

    name: str  # EVEN, FAIR or RULE.
    design: dict[float, str]
    sites: Sites
    error: float
    about: str = ""  # What the name leaves unsaid, as a phrase that can stand between commas.
    rule: str = ""  # For a plan in money: which rule of thumb it is, and the amount that it spent.
    spent: str = ""

    @property
    def introduced(self) -> str:
        """The rival as the subject of a sentence."""
        name = self.name.capitalize()
        if self.rule:
            return f"{name} ({self.rule}), which spends {self.spent},"
        return f"{name}, {self.about}," if self.about else name


def rivals_of(plan: Plan) -> list[Rival]:
    """One rival or two. The last is the stronger, and the plan's gain is measured against it."""
    if money := spending_of(plan):
        rule, spent = best_rule(money, plan.keep, plan.forbid)
        design, sites = dict.fromkeys(plan.keep, "") | spent.bought, spent.after
        error = expected_error(sites, list(design))
        return [Rival(RULE, design, sites, error, rule=rule, spent=amount(spent.cost))]
    even, fair = _even_spacing(plan), _fair_rival(plan)
    if fair.error >= even.error * (1 - 1e-9):
        return [even]
    return [even, fair._replace(about=_difference(plan, even, fair))]


def _even_spacing(plan: Plan) -> Rival:
    """Among stations alone it starts afresh. With new sites, it adds to the kept sensors."""
    x, live = plan.sites.mileposts, plan.sites.q < 1
    kept = np.isin(x, plan.keep)
    stay = kept if plan.sites._unbuilt else kept & ~live
    even = _spaced(plan, EVEN, stay, live)
    if not set(plan.keep) <= set(even.design):
        return even._replace(about="free to move the kept sensors")
    if (stay & live).any():
        return even._replace(about="which adds to the kept sensors")
    return even


def _fair_rival(plan: Plan) -> Rival:
    """It keeps what the plan must keep, and counts on no site that is often out."""
    x, q = plan.sites.mileposts, plan.sites.q
    kept = np.isin(x, plan.keep)
    limits = q_limits(q[1:-1][~np.isin(x[1:-1], plan.forbid)])
    tries = (_spaced(plan, FAIR, kept, q <= limit) for limit in limits)
    return min(tries, key=lambda rival: rival.error)


def _spaced(plan: Plan, name: str, stay: Mask, good: Mask) -> Rival:
    """The sensors that ``stay``, and the rest of the budget in the gaps between the ``good`` ones.

    One that stays but is not good, such as a dead one, takes up the budget and divides no gap.
    """
    x = plan.sites.mileposts
    allowed = good & ~stay & ~np.isin(x, plan.forbid)
    design = x[stay | fill_gaps(x, plan.n - int(stay.sum()), stay & good, allowed)]
    error = expected_error(plan.sites, design)
    return Rival(name, dict.fromkeys(design.tolist(), ""), plan.sites, error)


def _difference(plan: Plan, even: Rival, fair: Rival) -> str:
    """What the fair rival does that even spacing does not."""
    x, q = plan.sites.mileposts, plan.sites.q
    said = []
    if not set(plan.keep) <= set(even.design):
        said.append("adds to the kept sensors")
    own = plan.sites.index([at for at in fair.design if at not in plan.keep])
    worst_own = q[own].max(initial=0)
    avoided = [j for j in plan.sites.index(list(even.design)) if worst_own < q[j] < 1]
    if avoided and len(own):
        avoided.sort(key=lambda j: -q[j])
        where = listing((f"{x[j]:g} (out {q[j]:.0%})" for j in avoided), 3)
        said.append(f"does not count on {where}")
    return f"which {' and '.join(said or ['counts only on the more reliable sites'])}"
