"""The columns of a saved plan's file, however a spreadsheet has written it since."""

import math
import re
from collections.abc import Iterable

from ..._support.validate import Array
from ...traffic.report import Notes, listing
from ..tables import cells
from ..tables.formats import Opener
from ..tables.paths import PathLike, find_one
from ..tables.refusals import NoTableError


class PlanTable:
    """A file with some of the ``columns``. ``check`` holds doubts about the file itself."""

    def __init__(self, path: PathLike, columns: Iterable[str], encoding: str | None) -> None:
        file, notes = find_one(path, "path"), Notes()
        known = {name: (name.replace("_", ""),) for name in columns}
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
