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
from ..files.plans.contents import Row, assumptions, plan_format, plan_rows, reading_notes
from ..files.plans.writing import write_whole
from ..files.tables.paths import PathLike
from ..model.purchases import amount
from ..model.two_charges import charge_caution
from ..traffic.data_sites import SitesFromData
from ..traffic.replay import Replay
from ..traffic.report import counted, listing
from .lesson10_your_own_corridor import plan_figure

SUFFIXES = (".html", ".htm")
TITLE = "Sensor plan"
FIGURES = "expected error", "lower bound", "gap", "kind of error"
KEY = {
    "Error if removed": "“If removed” takes that one sensor away, and leaves the others in place.",
    "Free to move": (
        "“Free to move” is the stretch in which a sensor can take any candidate site for under "
        f"{LEEWAY:.0%} more expected error. Moving several at once can cost more."
    ),
}


def save_plan_page(
    plan: Plan, path: PathLike, *, title: str = TITLE, overwrite: bool = False
) -> None:
    """Write ``plan`` as a page that needs no other file and no network.

    It gives the result, then each sensor's worth and room to move, then the assumptions.
    An existing file is replaced only with ``overwrite=True``, and stays whole if writing fails.
    """
    write_whole(path, SUFFIXES, plan_page(plan, title), overwrite)


def plan_page(plan: Plan, title: str = TITLE, tested: Replay | None = None) -> bytes:
    """The contents of a plan's page, with the desk's test of its settings if one was run."""
    drawn, columns, notes = plan_figure(plan), _columns(plan), reading_notes(plan)
    result = [*plan.sites._headline(plan).values(), charge_caution(plan.sites, plan.positions)]
    doubts = [note for note in notes if note.startswith("Check: ")]
    notes = [note for note in notes if note not in doubts]
    figures = plan._figure_rows() | plan.sites._about(plan)
    page = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8")).substitute(
        format=plan_format(plan),
        title=escape(str(title)),
        decision=escape(_decision(plan)),
        result=_each("p", filter(None, result)),
        png=b64encode(drawn.png).decode(),
        description=escape(drawn.description),
        sensors=_sensor_table(plan, columns),
        key=_key(columns),
        test=_test_section(plan, tested) if tested else "",
        assumptions=_each("li", doubts + assumptions(plan)),
        figures=_labelled_rows({label: figures[label] for label in FIGURES if label in figures}),
        notes=f'<h2>The data</h2><ul class="notes">{_each("li", notes)}</ul>' if notes else "",
    )
    return page.encode("utf-8", "replace")


def later_days(plan: Plan, tested: Replay) -> str:
    """What the desk's test did. It cannot replay ``plan`` itself, which has seen every day."""
    days, positions = len(SitesFromData.of(plan.sites).days), tested.plan.positions
    same = positions.tolist() == plan.positions.tolist()
    chosen = "the same sensors" if same else f"other sensors ({listing(positions, 30) or 'none'})"
    return (
        f"The same settings, given only the first {days - len(tested.days)} of the {days} days, "
        f"chose {chosen}. Those were replayed on the remaining days."
    )


def _test_section(plan: Plan, tested: Replay) -> str:
    return (
        f"<h2>A test on later days</h2>\n<p>{escape(later_days(plan, tested))}</p>\n"
        f'<table class="test">\n{_labelled_rows(tested._rows())}\n</table>'
    )


def _decision(plan: Plan) -> str:
    first, *_, last = rows = plan_rows(plan)
    said = (
        f"The plan has {counted(len(plan.positions), 'sensor')} on the road from milepost "
        f"{first.milepost:.10g} to {last.milepost:.10g}, besides one at each end."
    )
    if money := spending_of(plan):
        bought = ", ".join(f"{n} × {name}" for name, n in Counter(plan.bought.values()).items())
        cost = f"{amount(money.cost)} of a budget of {amount(money.budget)}"
        said += f" It buys {bought or 'nothing'}, for {cost}."
    new = ", ".join(f"{row.milepost:.10g}" for row in rows if row.new)
    return f"{said} To be built: {new}." if new else said


def _columns(plan: Plan) -> dict[str, list[str]]:
    """The table of sensors, without the columns that would be empty."""
    rows, sites, error = plan_rows(plan), SitesFromData.of(plan.sites), plan.expected_error
    found = list(margins(plan))
    stretches = [
        _stretch(low, high) if row.role == "sensor" else ""
        for row, (_, low, high) in zip(rows[1:-1], found, strict=True)
    ]
    # Between sites that are far apart, nothing is known of a move.
    close = sites.new or (not sites._from_speeds and set(stretches) - {"", "no"})
    misses = [sites._yardstick.plain(max(error + rise, 0)) for rise, _, _ in found]
    rises = [f"{rise / error:+z.1%}" if error else f"{rise:+.4g}" for rise, _, _ in found]
    milepost = f"Milepost ({sites.unit})" if sites.unit else "Milepost"
    columns = {
        "Role": [_role(row) for row in rows],
        milepost: [f"{row.milepost:.10g}" for row in rows],
        "Station": [row.name for row in rows],
        "Buy": [row.bought for row in rows],
        "Cost": [amount(row.cost) if row.bought else "" for row in rows],
        "Out of service": ["" if row.role == "end" else f"{row.q:.1%}" for row in rows],
        "Miss if removed": ["", *misses, ""] if sites._from_speeds else [],
        "Error if removed": ["", *rises, ""],
        "Free to move": ["", *stretches, ""] if close else [],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _stretch(low: float, high: float) -> str:
    return f"{low:.10g} to {high:.10g}" if low < high else "no"


def _role(row: Row) -> str:
    if row.new:
        return f"new {row.role}"
    return "repair" if row.bought else row.role


def _sensor_table(plan: Plan, columns: dict[str, list[str]]) -> str:
    lines = [f"<thead><tr>{_each('th', columns)}</tr></thead>"]
    for row, *cells in zip(plan_rows(plan), *columns.values(), strict=True):
        opening = '<tr class="new">' if row.new or row.bought else "<tr>"
        lines.append(f"{opening}{_each('td', cells)}</tr>")
    return "\n".join(lines)


def _key(columns: dict[str, list[str]]) -> str:
    """What the table's columns mean, for those that it has."""
    said = [words for heading, words in KEY.items() if heading in columns]
    return f'<p class="notes">{" ".join(said)}</p>' if said else ""


def _labelled_rows(rows: dict[str, str]) -> str:
    return "\n".join(
        f"<tr><th>{escape(label.capitalize())}</th><td>{escape(text)}</td></tr>"
        for label, text in rows.items()
    )


def _each(tag: str, texts: Iterable[str]) -> str:
    return "\n".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
