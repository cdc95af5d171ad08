"""A plan from its file, however a spreadsheet has saved it again."""

import math
import re
from dataclasses import replace

import numpy as np

from ..._support.arrays import Array, read_only
from ...model.purchases import as_written
from ...traffic.modelling import ERRORS
from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.formats import Opener
from ..tables.paths import PathLike, find_one
from ..tables.raw_table import Chunk
from ..tables.refusals import NoTableError
from .edits import changes, may_lack_a_row
from .plan_files import COLUMNS, STALE, SavedPlan

_FIGURES = "budget", "cost", "expected_error", "lower_bound"  # These may run to thousands.


def read_plan(path: PathLike, *, encoding: str | None = None) -> SavedPlan:
    """Read a CSV file written by ``save_plan``, even after a spreadsheet has saved it again.

    If its rows have been edited, ``check`` says so, and the plan is no longer ``optimal``.
    """
    table = _PlanTable(path, encoding)
    if (version := table.common("plan_format")) not in (1, 2, 3):
        raise ValueError(
            f"{table.name} has plan format {version:g}, and this release reads "
            "formats 1 to 3. Update the course."
        )
    plan = _of_format_1(table)
    if version >= 2:
        plan = _with_new_sensors(plan, table, needs_kind=version == 2)
    if version == 3:
        plan = _with_purchases(plan, table)
    return _with_doubts(plan, table)


def _of_format_1(table: "_PlanTable") -> SavedPlan:
    """What every format holds."""
    x, roles = table.numbers("milepost"), table.words("role")
    if not re.fullmatch("end,((kept )?sensor,)*end", ",".join(roles)):
        raise ValueError(
            f"{table.name}: in order of milepost, the roles must be 'end', then 'sensor' or "
            f"'kept sensor', then 'end', not {listing(map(repr, roles))}."
        )
    return SavedPlan(
        positions=read_only(x[1:-1]),
        names=tuple(table.text("name")[1:-1]),
        q=read_only(table.numbers("q")[1:-1]),
        keep=tuple(x[np.array(roles) == "kept sensor"].tolist()),
        ends=(float(x[0]), float(x[-1])),
        unit=cells.unit(table.text("unit")[0]),
        n=int(table.common("budget")),
        expected_error=table.common("expected_error"),
        lower_bound=table.common("lower_bound"),
        gap=table.common("gap"),
        optimal=set(table.words("optimal")) == {"yes"},
        assumptions=tuple(filter(None, "".join(table.text("assumptions")).split(" | "))),
        check=table.check,
    )


def _with_new_sensors(plan: SavedPlan, table: "_PlanTable", needs_kind: bool) -> SavedPlan:
    new, kinds = np.array(table.words("new")), set(table.words("error_kind"))
    known = {*ERRORS} if needs_kind else {*ERRORS, ""}
    if not set(new) <= {"yes", "no"} or len(kinds) > 1 or not kinds <= known:
        raise ValueError(
            f"{table.name}: new must be 'yes' or 'no', and error_kind must be one of "
            f"{listing(map(repr, ERRORS))}, the same on every row."
        )
    return replace(
        plan,
        new=tuple(table.numbers("milepost")[new == "yes"].tolist()),
        error=kinds.pop() or None,
        error_unit=table.text("error_unit")[0] or None,
    )


def _with_purchases(plan: SavedPlan, table: "_PlanTable") -> SavedPlan:
    kinds = zip(plan.positions.tolist(), table.text("bought")[1:-1], strict=True)
    return replace(
        plan,
        n=len(plan.positions),
        bought={milepost: kind.strip() for milepost, kind in kinds if kind.strip()},
        cost=float(sum(map(as_written, table.numbers("cost")))),
    )


def _with_doubts(plan: SavedPlan, table: "_PlanTable") -> SavedPlan:
    budget = table.common("budget")
    if found := changes(plan, budget):
        doubt = f"The file has been edited: {'; '.join(found)}. {STALE}"
        return replace(plan, optimal=False, check=(*plan.check, doubt))
    if may_lack_a_row(plan, budget, table.numbers("cost") if plan.bought else np.empty(0)):
        doubt = f"The budget has room for another sensor. Has a row been deleted? If so: {STALE}"
        return replace(plan, check=(*plan.check, doubt))
    return plan


class _PlanTable:
    """A plan's columns, with the rows in order of milepost. ``check`` doubts the file."""

    def __init__(self, path: PathLike, encoding: str | None) -> None:
        file, notes = find_one(path, "path"), Notes()
        known = {name: (name.replace("_", ""),) for name in COLUMNS}
        try:
            table = Opener(known, {}, encoding, notes).tables(file)[0]
        except NoTableError:
            raise ValueError(f"{file.name} is not a plan written by save_plan.") from None
        self._rows, self._places = table.whole(notes), table.roles
        self.name, self.check = table.name, notes.report().check
        self._thousands = self._thousands_mark()
        order = np.argsort(self.numbers("milepost"), kind="stable")
        self._rows = Chunk(table, self._rows.frame.iloc[order])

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
        return self._rows.parse(lambda cell: self._number(cell, column), self._place(column))

    def _number(self, cell: str, column: str) -> float:
        if column == "gap" and cells.plain(cell) == "inf":
            return math.inf
        bare = re.sub("[$€£¥]", "", cell).strip()  # A spreadsheet may have formatted the money.
        mark = self._thousands
        if mark and column in _FIGURES and re.fullmatch(rf"[1-9]\d?\d?([{mark}]\d{{3}})+", bare):
            bare = bare.replace(mark, "")
        try:
            value, percent = cells.quantity(bare, self._rows.table.decimal, ("%",))
        except cells.NoNumberError:
            value, percent = math.nan, None
        if math.isnan(value):
            raise ValueError("must be a number. Write one in its place")
        return value / 100 if percent else value

    def _thousands_mark(self) -> str | None:
        """The mark that is not for decimals, if the file's numbers show which one is."""
        columns = self._places.keys() & {"milepost", "q", "gap", *_FIGURES}
        written = (cell for column in columns for cell in self.text(column))
        return {".": ",", ",": ".", None: None}[cells.decimal_mark(written, "")]

    def _place(self, column: str) -> int:
        if column not in self._places:
            raise ValueError(f"{self.name} is not a whole saved plan: it has no {column} column.")
        return self._places[column]
