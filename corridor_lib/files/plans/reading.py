"""A plan from its file, however a spreadsheet has saved it again."""

import math
import re
from typing import Any

import numpy as np

from ..._support.arrays import Array, read_only
from ...model.purchases import as_written
from ...traffic.modelling import ERRORS
from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.formats import Opener
from ..tables.paths import PathLike, find_one
from ..tables.refusals import NoTableError
from .plan_files import COLUMNS, SavedPlan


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
