"""Signs that a plan's rows have been edited, so that its error and its proof are another plan's.

The rows are compared with the budget, and with the sentences that ``contents`` wrote beside them.
"""

import re

import numpy as np

from ..._support.arrays import Array
from ...model.purchases import amount
from ...traffic.report import counted, listing
from .contents import MOST_RECORDED
from .plan_files import SavedPlan

_RECORD = r"The figures are for ([\d,]+) sensors?(?:, at (.*), with q (.*))?\."
_ENDS = r"The ends, at (\S+) and (\S+), are taken .*"
_RANGE_OF_Q = r"Sensors are taken to fail independently, with probability (\S+?)(?: to (\S+))?\."
_KEPT = r"Sensors had to stay at (.*)\."
_FORBIDDEN = r"No sensor was allowed at (.*)\."
_CANDIDATES = r"The budget is .*, among (\d+) candidate sites\."


def changes(plan: SavedPlan, budget: float) -> list[str]:
    """What the rows say that cannot be true of the plan that was saved."""
    x = plan.positions
    found = _against_record(plan)
    if len(twice := x[1:][np.diff(x) == 0]):
        found.append(f"two sensors share {listing(twice)}")
    if plan.cost is None and len(x) > budget:
        found.append(f"there are {counted(len(x), 'sensor')}, for a budget of {budget:g}")
    if plan.cost is not None and plan.cost > budget * (1 + 1e-9):
        found.append(f"the sensors cost {amount(plan.cost)}, for a budget of {amount(budget)}")
    if (ends := _said(plan, _ENDS)) and not np.allclose(plan.ends, _numbers(*ends), rtol=1e-5):
        found.append(f"the ends were at {ends[0]} and {ends[1]}")
    if (kept := _said(plan, _KEPT)) and (lost := _absent(_numbers(*kept), x)):
        found.append(f"a sensor had to stay at {listing(lost)}")
    if barred := sorted(set(x.tolist()) - set(_absent(x, _forbidden(plan)))):
        found.append(f"no sensor was allowed at {listing(barred)}")
    if not found and len(q := _numbers(*_said(plan, _RANGE_OF_Q))):
        outside = (plan.q < q[0] * (1 - 1e-3)) | (plan.q > q[-1] * (1 + 1e-3))  # It has 4 digits.
        if outside.any():
            found.append(f"q at {listing(x[outside])} is not one that was assumed")
    return found


def may_lack_a_row(plan: SavedPlan, budget: float, prices: Array) -> bool:
    """Whether a file with no record of its sensors leaves both a site and the means for another.

    That proves nothing, since a plan leaves out a sensor that would not help.
    """
    candidates = _said(plan, _CANDIDATES)
    if _said(plan, _RECORD) or not candidates:
        return False
    if len(plan.positions) + len(_forbidden(plan)) >= int(candidates[0]):
        return False
    if plan.cost is None:
        return len(plan.positions) < budget
    return budget > plan.cost and budget - plan.cost >= min(prices[prices > 0], default=0)


def _against_record(plan: SavedPlan) -> list[str]:
    """Files from before version 1.0.0 have no record of their sensors."""
    if not (record := _said(plan, _RECORD)):
        return []
    count, mileposts, shares = record
    x, q = plan.positions[:MOST_RECORDED], plan.q[:MOST_RECORDED]
    x_then, q_then = _numbers(mileposts), _numbers(shares)
    found = []
    if gone := _absent(x_then, plan.positions):
        found.append(f"there was a sensor at {listing(gone)}")
    if added := _absent(x, x_then):
        found.append(f"there was no sensor at {listing(added)}")
    if found:
        return found
    if int(count.replace(",", "")) != len(plan.positions):
        return [f"the number of sensors was {count}"]
    if len(q) == len(q_then) and len(changed := x[~np.isclose(q, q_then, rtol=1e-4)]):
        return [f"q has changed at {listing(changed)}"]
    return []


def _said(plan: SavedPlan, pattern: str) -> tuple[str, ...]:
    """The parts of the assumption that fits this pattern, if one does."""
    for sentence in plan.assumptions:
        if found := re.fullmatch(pattern, sentence.strip()):
            return found.groups(default="")
    return ()


def _forbidden(plan: SavedPlan) -> Array:
    return _numbers(*_said(plan, _FORBIDDEN))


def _numbers(*listings: str) -> Array:
    """The numbers in lists such as '1.5, 3 and 20 more'."""
    listed = " ".join(words.partition(" and ")[0] for words in listings)
    return np.array(re.findall(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?", listed), float)


def _absent(these: Array, among: Array) -> list[float]:
    """Those of ``these`` that are not ``among`` the others, apart from a spreadsheet's rounding."""
    return [x for x in these.tolist() if not np.isclose(x, among, rtol=1e-7).any()]
