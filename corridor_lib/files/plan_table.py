"""The columns of a saved plan's file, however a spreadsheet has written it since."""

import math
from collections.abc import Iterable

import numpy as np

from .._support.validate import Array
from ..traffic.report import Notes
from . import cells
from .finding import PathLike, find_one
from .headers import NoTableError, open_tables
from .tables import Batch


class PlanTable:
    """A file with some of the ``columns``. ``check`` holds doubts about the file itself."""

    def __init__(self, path: PathLike, columns: Iterable[str], encoding: str | None) -> None:
        file, notes = find_one(path, "path"), Notes()
        known = {name: (name.replace("_", ""),) for name in columns}
        try:
            table = open_tables(file, known, {}, encoding, notes)[0]
        except NoTableError:
            raise ValueError(f"{file.name} is not a plan written by save_plan.") from None
        self._batches, self._places = list(table.batches(notes)), table.roles
        self.name, self.check = table.name, notes.report().check

    def text(self, column: str) -> list[str]:
        place = self._place(column)
        return [row[place] for batch in self._batches for row in batch.rows]

    def words(self, column: str) -> list[str]:
        """The cells in lower case, with no stray spaces or final full stop."""
        return [cells.plain(cell).rstrip(".") for cell in self.text(column)]

    def unit(self, column: str) -> str | None:
        """The unit of length that the column's first cell names."""
        return cells.unit(self.text(column)[0])

    def numbers(self, column: str) -> Array:
        place = self._place(column)
        return np.array([x for batch in self._batches for x in _numbers(batch, place, column)])

    def _place(self, column: str) -> int:
        if column not in self._places:
            raise ValueError(f"{self.name} is not a whole saved plan: it has no {column} column.")
        return self._places[column]


def _numbers(batch: Batch, place: int, column: str) -> list[float]:
    def number(cell: str) -> float:
        if column == "gap" and cells.plain(cell) == "inf":
            return math.inf
        value, percent = cells.quantity(cell, batch.table.decimal, ("%",))
        if math.isnan(value):
            raise ValueError("must be a number")
        return value / 100 if percent else value

    return batch.parse(number, place)
