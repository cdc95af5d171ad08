"""A plan as a CSV file that a spreadsheet opens safely, and that reads back."""

import csv
import io
import math
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._support.arrays import Array, read_only
from ..._support.display import Summary, span
from ..._support.validate import instance
from ...exact.optimum import Plan, spending_of
from ...model.purchases import amount, as_written
from ...traffic.data_sites import SitesFromData, modelled_rows
from ...traffic.modelling import ERRORS
from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.formats import Opener
from ..tables.paths import PathLike, find_one
from ..tables.refusals import NoTableError
from .writing import write_whole

# Columns are read by name, so their order is for the eye: the long assumptions come last.
COLUMNS = (
    *("role", "new", "milepost", "name", "bought", "cost", "q", "unit", "budget", "expected_error"),
    *("lower_bound", "gap", "optimal", "error_kind", "error_unit", "plan_format", "assumptions"),
)
# The format that first had a column. Format 2 is for errors that are modelled between stations,
# and format 3 for a plan in money, whose budget is an amount.
SINCE = {"new": 2, "error_kind": 2, "error_unit": 2, "bought": 3, "cost": 3}
# A spreadsheet runs a cell that starts with = + - or @. Some also start a cell at each semicolon.
_RISKY = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@'＝＋－＠])""")


@dataclass(frozen=True, repr=False, eq=False)
class SavedPlan(Summary):
    """A plan read from its file. ``names`` and ``q`` go with ``positions``.

    If its errors were modelled between stations, ``error`` names their kind, and ``new`` holds the
    mileposts, ends included, where a sensor must be built. A plan in money has ``new`` too, with
    what is ``bought``, as {milepost: name}, and its ``cost``. Then ``n`` only counts its sensors.
    """

    positions: Array
    names: tuple[str, ...]
    q: Array
    keep: tuple[float, ...]
    ends: tuple[float, float]
    unit: str | None
    n: int
    expected_error: float
    lower_bound: float
    gap: float
    optimal: bool
    assumptions: tuple[str, ...]
    check: tuple[str, ...]  # Doubts about the file itself.
    new: tuple[float, ...] = field(default=(), kw_only=True)
    error: str | None = field(default=None, kw_only=True)
    error_unit: str | None = field(default=None, kw_only=True)
    bought: dict[float, str] | None = field(default=None, kw_only=True)
    cost: float | None = field(default=None, kw_only=True)

    def _rows(self) -> dict[str, str]:
        rows = {
            "mileposts": listing(self.positions, 30) or "none",
            "expected error": f"{self.expected_error:.6g}",
            "gap": "0: proved optimal" if self.optimal else f"{100 * self.gap:.3g}%",
        }
        if self.bought is not None and self.cost is not None:
            bought = listing((f"{name} at {x:.10g}" for x, name in self.bought.items()), 30)
            rows |= {"bought": bought or "nothing", "cost": amount(self.cost)}
        if self.error:
            rows |= modelled_rows(self.new, self.error, self.error_unit)
        return rows | ({"check": " ".join(self.check)} if self.check else {})


class Row(NamedTuple):
    """An end or a sensor of a plan. It is ``new`` if none stands there yet."""

    role: str
    milepost: float
    name: str
    q: float
    new: bool
    bought: str
    cost: float


def save_plan(plan: Plan, path: PathLike, *, overwrite: bool = False) -> None:
    """Write ``plan`` as CSV: a row for each end and each sensor. ``read_plan`` reads it back.

    An existing file is replaced only with ``overwrite=True``, and stays whole if writing fails.
    """
    write_whole(path, (".csv",), plan_csv(plan), overwrite)


def plan_csv(plan: Plan) -> bytes:
    """The contents of a plan's file."""
    rows, sites, version = plan_rows(plan), SitesFromData.of(plan.sites), plan_format(plan)
    text = io.StringIO()
    columns = [name for name in COLUMNS if SINCE.get(name, 1) <= version]
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    common = {
        "unit": sites.unit,
        "budget": money.budget if (money := spending_of(plan)) else plan.n,
        **{name: float(getattr(plan, name)) for name in ("expected_error", "lower_bound", "gap")},
        "optimal": "yes" if plan.optimal else "no",
        "plan_format": version,
        "error_kind": sites.error if sites.roughness else "",
        "error_unit": sites.error_unit,
    }
    for i, row in enumerate(rows):
        assumed = " | ".join(assumptions(plan) + reading_notes(plan)) if i == 0 else ""
        texts = {"name": row.name, "bought": row.bought, "assumptions": assumed}
        guarded = {name: _RISKY.sub(r"\1'", words) for name, words in texts.items()}
        writer.writerow(common | row._asdict() | guarded | {"new": "yes" if row.new else "no"})
    return text.getvalue().encode("utf-8-sig")


def read_plan(path: PathLike, *, encoding: str | None = None) -> SavedPlan:
    """Read a CSV file written by ``save_plan``, even after a spreadsheet has saved it again."""
    table = _PlanTable(path, encoding)
    if (version := table.common("plan_format")) not in (1, 2, 3):
        raise ValueError(
            f"{table.name} has plan format {version:g}, and this release reads "
            "formats 1 to 3. Update the course."
        )
    order = np.argsort(x := table.numbers("milepost"))
    roles = np.array(table.words("role"))[order]
    x, inner = x[order], order[1:-1]
    if not re.fullmatch("end,((kept )?sensor,)*end", ",".join(roles)):
        raise ValueError(
            f"{table.name}: in order of milepost, the roles must be 'end', then 'sensor' or "
            f"'kept sensor', then 'end', not {listing(map(repr, roles.tolist()))}."
        )
    new = np.array(table.words("new") if version > 1 else ["no"] * len(x))[order]
    kinds = set(table.words("error_kind") if version > 1 else [""])
    known = {*ERRORS} if version == 2 else {*ERRORS, ""}
    if not set(new) <= {"yes", "no"} or len(kinds) > 1 or not kinds <= known:
        raise ValueError(
            f"{table.name}: new must be 'yes' or 'no', and error_kind must be one of "
            f"{listing(map(repr, ERRORS))}, the same on every row."
        )
    money: dict[str, Any] = {}
    if version == 3:
        rows = zip(x[1:-1].tolist(), np.array(table.text("bought"), object)[inner], strict=True)
        money["bought"] = {at: kind.strip() for at, kind in rows if kind.strip()}
        money["cost"] = float(sum(map(as_written, table.numbers("cost"))))
    return SavedPlan(
        positions=read_only(x[1:-1]),
        names=tuple(table.text("name")[i] for i in inner),
        q=read_only(table.numbers("q")[inner]),
        keep=tuple(x[roles == "kept sensor"].tolist()),
        ends=(float(x[0]), float(x[-1])),
        unit=cells.unit(table.text("unit")[0]),
        n=len(inner) if money else int(table.common("budget")),
        expected_error=table.common("expected_error"),
        lower_bound=table.common("lower_bound"),
        gap=table.common("gap"),
        optimal=set(table.words("optimal")) == {"yes"},
        assumptions=tuple(filter(None, "".join(table.text("assumptions")).split(" | "))),
        check=table.check,
        new=tuple(x[new == "yes"].tolist()),
        error=kinds.pop() or None,
        error_unit=(version > 1 and table.text("error_unit")[0]) or None,
        **money,
    )


class _PlanTable:
    """A plan's columns, however a spreadsheet has written them. ``check`` doubts the file."""

    def __init__(self, path: PathLike, encoding: str | None) -> None:
        file, notes = find_one(path, "path"), Notes()
        known = {name: (name.replace("_", ""),) for name in COLUMNS}
        try:
            table = Opener(known, {}, encoding, notes).tables(file)[0]
        except NoTableError:
            raise ValueError(f"{file.name} is not a plan written by save_plan.") from None
        self._rows, self._places = table.whole(notes), table.roles
        self.name, self.check = table.name, notes.report().check

    def text(self, column: str) -> list[str]:
        """The cells, without the apostrophes that kept a spreadsheet from running them."""
        written = self._rows.text(self._place(column))
        return [re.sub(r"(^|[;\t\r\n])'", r"\1", cell) for cell in written]

    def words(self, column: str) -> list[str]:
        """The cells in lower case, with no stray spaces or final full stop."""
        return [cells.plain(cell).rstrip(".") for cell in self.text(column)]

    def common(self, column: str) -> float:
        """The number that every row holds."""
        if len(values := set(self.numbers(column).tolist())) != 1:
            found = listing(sorted(values)) or "absent"
            raise ValueError(f"{self.name}: {column} must be one value on every row, not {found}.")
        return float(values.pop())

    def numbers(self, column: str) -> Array:
        def number(cell: str) -> float:
            if column == "gap" and cells.plain(cell) == "inf":
                return math.inf
            bare = re.sub("[$€£¥]", "", cell)  # A spreadsheet may have formatted the money.
            value, percent = cells.quantity(bare, self._rows.table.decimal, ("%",))
            if math.isnan(value):
                raise ValueError("must be a number")
            return value / 100 if percent else value

        return self._rows.parse(number, self._place(column))

    def _place(self, column: str) -> int:
        if column not in self._places:
            raise ValueError(f"{self.name} is not a whole saved plan: it has no {column} column.")
        return self._places[column]


def plan_rows(plan: Plan) -> list[Row]:
    """The first end, each sensor, and the last end."""
    instance(plan, "plan", Plan)
    sites, last = SitesFromData.of(plan.sites), len(plan.sites.mileposts) - 1
    kept = set(sites.index(plan.keep).tolist())
    purchases = money.purchases if (money := spending_of(plan)) else []
    bought = {milepost: (name, cost) for milepost, name, cost, _ in purchases}
    return [
        Row(
            "end" if j in (0, last) else "kept sensor" if j in kept else "sensor",
            float(sites.mileposts[j]),
            sites.names[j] if sites.names else "",
            float(sites.q[j]),
            sites.mileposts[j] in sites.new or (sites.mileposts[j] in bought and j not in kept),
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
    return said


def reading_notes(plan: Plan) -> list[str]:
    """The report of the files behind the plan."""
    return [
        sentence if heading == "read" else f"{heading.capitalize()}: {sentence}"
        for heading, sentence in SitesFromData.of(plan.sites).report.lines()
    ]
