"""A plan as one HTML file, for someone who has neither Python nor the course."""

from base64 import b64encode
from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

from .. import Plan
from ..exact.margins import LEEWAY, margins
from ..exact.optimum import spending_of
from ..files.plans.contents import assumptions, plan_format, plan_rows, reading_notes
from ..files.plans.writing import write_whole
from ..files.tables.paths import PathLike
from ..model.purchases import amount
from ..traffic.data_sites import SitesFromData
from ..traffic.report import counted
from .lesson10_your_own_corridor import plan_figure

SUFFIXES = (".html", ".htm")
TITLE = "Sensor plan"


def save_plan_page(
    plan: Plan, path: PathLike, *, title: str = TITLE, overwrite: bool = False
) -> None:
    """Write ``plan`` as a page that needs no other file and no network.

    It gives the result, then each sensor's worth and room to move, then the assumptions.
    An existing file is replaced only with ``overwrite=True``, and stays whole if writing fails.
    """
    write_whole(path, SUFFIXES, plan_page(plan, title), overwrite)


def plan_page(plan: Plan, title: str = TITLE) -> bytes:
    """The contents of a plan's page."""
    drawn, sites, columns = plan_figure(plan), SitesFromData.of(plan.sites), _columns(plan)
    result, notes = sites._headline(plan), reading_notes(plan)
    doubts = [note for note in notes if note.startswith("Check: ")]
    notes = [note for note in notes if note not in doubts]
    marks = (' class="new"' * bool(row.new or row.bought) for row in plan_rows(plan))
    rows = (
        f"<tr{mark}>{_each('td', cells)}</tr>"
        for mark, *cells in zip(marks, *columns.values(), strict=True)
    )
    page = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8")).substitute(
        format=plan_format(plan),
        title=escape(str(title)),
        decision=escape(_decision(plan)),
        result=_each("p", result.values()),
        png=b64encode(drawn.png).decode(),
        description=escape(drawn.description),
        sensors=f"<thead><tr>{_each('th', columns)}</tr></thead>\n" + "\n".join(rows),
        leeway=f"{LEEWAY:.0%}",
        assumptions=_each("li", doubts + assumptions(plan)),
        figures="\n".join(
            f"<tr><th>{label.capitalize()}</th><td>{escape(text)}</td></tr>"
            for label, text in plan._rows().items()
            if label in ("expected error", "lower bound", "gap", "kind of error")
        ),
        notes=f'<h2>The data</h2><ul class="notes">{_each("li", notes)}</ul>' if notes else "",
    )
    return page.encode("utf-8", "replace")


def _decision(plan: Plan) -> str:
    first, *_, last = rows = plan_rows(plan)
    said = (
        f"The plan has {counted(len(plan.positions), 'sensor')} on the road from milepost "
        f"{first.milepost:.10g} to {last.milepost:.10g}, besides one at each end."
    )
    if money := spending_of(plan):
        bought = ", ".join(f"{n} × {name}" for name, n in Counter(plan.bought.values()).items())
        cost = f"{amount(money.cost)} of a budget of {amount(money.budget)}"
        return f"{said} It buys {bought or 'nothing'}, for {cost}."
    new = ", ".join(f"{row.milepost:.10g}" for row in rows if row.new)
    return f"{said} To be built: {new}." if new else said


def _columns(plan: Plan) -> dict[str, list[str]]:
    """The table of sensors, without the columns that would be empty."""
    rows, sites, error = plan_rows(plan), SitesFromData.of(plan.sites), plan.expected_error
    found = list(margins(plan))
    stretches = [
        "" if row.role != "sensor" else f"{low:.10g} to {high:.10g}" if low < high else "no"
        for row, (_, low, high) in zip(rows[1:-1], found, strict=True)
    ]
    # Between sites that are far apart, nothing is known of a move.
    close = sites.new or (not sites._from_speeds and set(stretches) - {"", "no"})
    misses = [sites._plain(max(error + rise, 0)) for rise, _, _ in found]
    rises = [f"{rise / error:+z.1%}" if error else f"{rise:+.4g}" for rise, _, _ in found]
    columns = {
        "Role": ["new " + r.role if r.new else "repair" if r.bought else r.role for r in rows],
        "Milepost" + f" ({sites.unit})" * bool(sites.unit): [f"{r.milepost:.10g}" for r in rows],
        "Station": [row.name for row in rows],
        "Buy": [row.bought for row in rows],
        "Cost": [amount(row.cost) if row.bought else "" for row in rows],
        "Out of service": ["" if row.role == "end" else f"{row.q:.1%}" for row in rows],
        "Miss if removed": ["", *misses, ""] if sites._from_speeds else [],
        "Error if removed": ["", *rises, ""],
        "Free to move": ["", *stretches, ""] if close else [],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _each(tag: str, texts: Iterable[str]) -> str:
    return "\n".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
