"""What a saved plan says, in its file and on its page: its rows and its assumptions."""

from typing import NamedTuple

from ..._support.display import span
from ..._support.validate import instance
from ..._support.version import __version__
from ...exact.optimum import Plan, spending_of
from ...model.purchases import amount
from ...traffic.data_sites import SitesFromData, new_sensors
from ...traffic.report import counted, listing

MOST_RECORDED = 1000  # Sensors. A spreadsheet's cell holds 32,767 characters.


class Row(NamedTuple):
    """An end or a sensor of a plan. It is ``new`` if none stands there yet."""

    role: str
    milepost: float
    name: str
    q: float
    new: bool
    bought: str
    cost: float


def plan_rows(plan: Plan) -> list[Row]:
    """The first end, each sensor, and the last end."""
    instance(plan, "plan", Plan)
    sites, last = SitesFromData.of(plan.sites), len(plan.sites.mileposts) - 1
    kept, new = set(sites.index(plan.keep).tolist()), set(new_sensors(plan))
    purchases = money.purchases if (money := spending_of(plan)) else []
    bought = {milepost: (name, cost) for milepost, name, cost, _ in purchases}
    return [
        Row(
            "end" if j in (0, last) else "kept sensor" if j in kept else "sensor",
            float(sites.mileposts[j]),
            sites.names[j] if sites.names else "",
            float(sites.q[j]),
            sites.mileposts[j] in new,
            *bought.get(sites.mileposts[j], ("", 0.0)),
        )
        for j in [0, *sites.index(plan.positions).tolist(), last]
    ]


def plan_format(plan: Plan) -> int:
    """The oldest format that can hold this plan."""
    return 3 if spending_of(plan) else 2 if SitesFromData.of(plan.sites).roughness else 1


def assumptions(plan: Plan) -> list[str]:
    """What someone who receives the plan must know, in sentences."""
    x, q = plan.sites.mileposts, plan.sites.q[1:-1]
    budget = amount(money.budget) if (money := spending_of(plan)) else plan.n
    said = [
        f"The budget is {budget}, among {len(q)} candidate sites.",
        f"The ends, at {x[0]:g} and {x[-1]:g}, are taken to have sensors that never fail, "
        "outside the budget.",
    ]
    if spending_of(plan):  # A site with no sensor has no q.
        q = plan.sites.q[plan.sites.index(plan.positions)]
    if len(q):
        said.append(f"Sensors are taken to fail independently, with probability {span(q)}.")
    if plan.keep:
        said.append(f"Sensors had to stay at {listing(plan.keep, len(x))}.")
    if plan.forbid:
        said.append(f"No sensor was allowed at {listing(plan.forbid, len(x))}.")
    return [*said, f"The plan was saved by corridor_lib {__version__}."]


def record(rows: list[Row]) -> str:
    """The sentence by which ``edits`` can tell that a row of the file has been changed."""
    sensors = rows[1:-1]
    if not sensors:
        return "The figures are for 0 sensors."
    mileposts = listing((row.milepost for row in sensors), MOST_RECORDED)
    q = listing((f"{row.q:.6g}" for row in sensors), MOST_RECORDED)
    return f"The figures are for {counted(len(sensors), 'sensor')}, at {mileposts}, with q {q}."


def reading_notes(plan: Plan) -> list[str]:
    """The report of the files behind the plan."""
    return [
        sentence if heading == "read" else f"{heading.capitalize()}: {sentence}"
        for heading, sentence in SitesFromData.of(plan.sites).report.lines()
    ]
