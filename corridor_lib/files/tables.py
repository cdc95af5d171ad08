"""A table in a file, read in batches that know their row numbers."""

import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any, TypeAlias, TypeVar

from ..traffic.report import Notes, listing
from . import cells, columns

T = TypeVar("T")
Row: TypeAlias = list[str]
Rows: TypeAlias = Callable[[], Generator[Row, None, None]]

BATCH_CELLS = 6_000

_SUMMARY = re.compile(r"(grand )?totals?:?|sum|average|mean")
_SENTENCE = re.compile(r"#|```|.*[^\W\d]{3} [^\W\d]{2}")


@dataclass
class Table:
    """One table: a text file, or a sheet. ``claims`` lists the columns that fit each role."""

    name: str
    source: Rows
    header: Row
    header_row: int  # Counted from 1. For a file without a header, the row before its data.
    length: int
    decimal: str
    claims: dict[str, list[int]]
    titles: list[str]  # The text above the header.
    separator: str = ""  # Empty for a sheet.
    is_pems: bool = False
    implied: dict[str, str] = field(default_factory=dict)  # Roles with one value for every row.

    @cached_property
    def roles(self) -> dict[str, int]:
        """The column of each role that the table fills."""
        for role, places in self.claims.items():
            if len(places) > 1 and role != "name":
                names = [self.header[i] for i in places]
                remedy = f"Choose with columns={{{role!r}: {names[0]!r}}}"
                raise ValueError(
                    f"{self.place(self.header_row, *places)}: either could be the {role}. "
                    f"{remedy if len(set(names)) > 1 else 'Rename one'}."
                )
        return {role: places[0] for role, places in self.claims.items()}

    def require(self, named: columns.Named) -> None:
        """Refuse a name that the user gave and the header lacks."""
        for role, name in named.items():
            if name is not None and role not in self.claims:
                raise ValueError(
                    f"{self.place(self.header_row)}: the {role} column was given as {name!r}, but "
                    f"the columns are {listing(map(repr, filter(None, self.header)), 20)}."
                )

    def place(self, row: int, *places: int) -> str:
        names = " and ".join(repr(self.header[i]) for i in places if self.header[i])
        return f"{self.name}, row {row:,}" + (f", column {names}" if names else "")

    def lacks(self, role: str, remedy: str = "", argument: str = "columns") -> ValueError:
        return ValueError(
            f"{self.name}, row {self.header_row}: no {role} column was recognised among "
            f"{listing(map(repr, filter(None, self.header)), 20)}. "
            f"Name it with {argument}={{'{role}': 'its name'}}{remedy}."
        )

    def unit(self, role: str) -> str | None:
        return columns.unit(self.header[self.roles[role]])

    def batches(self, notes: Notes) -> Iterator["Batch"]:
        """The data rows, all as wide as the header, without blank rows, notes and totals."""
        width, done = len(self.header), self.header_row
        title = f"{self.titles[0]!r:.90}" if self.titles else ""
        notes.count("left_out", "Rows above the header", len(self.titles), title)
        with closing(self.source()) as source:
            remaining = islice(source, done, None)
            while rows := list(islice(remaining, max(BATCH_CELLS // width, 100))):
                if self.is_pems:
                    rows = [row[:width] for row in rows]
                numbers: Sequence[int] = range(done + 1, done + 1 + len(rows))
                done += len(rows)
                if self.separator and re.search("[\r\n]", "".join(map("".join, rows))):
                    self._check_quotes(rows, numbers)
                odd = [
                    i for i, row in enumerate(rows) if len(row) != width or not row[0][:1].isdigit()
                ]
                if dropped := {i for i in odd if not self._tidy(rows[i], numbers[i], notes)}:
                    numbers = [n for i, n in enumerate(numbers) if i not in dropped]
                    rows = [row for i, row in enumerate(rows) if i not in dropped]
                if rows:
                    yield Batch(self, rows, numbers)

    def _tidy(self, row: Row, number: int, notes: Notes) -> bool:
        """Fit an unusual row to the header's width, and say whether it holds data."""
        width = len(self.header)
        filled = [cell for cell in map(str.strip, row) if cell]
        if not filled:
            return False
        first = filled[0].casefold()
        alone = len(filled) == 1 or (first[0] == "#" and len(row) < width)
        if _SUMMARY.fullmatch(first) or (alone and _SENTENCE.match(first)):
            notes.count("left_out", "Rows of notes or totals", 1, self.place(number))
            return False
        if first.lstrip("\ufeff") == next(filter(None, self.header), "").casefold() and all(
            name.startswith(cells.text(cell)) for cell, name in zip(row, self.header, strict=False)
        ):
            return False  # The header again, where files were joined end to end.
        if any(map(str.strip, row[width:])):
            raise ValueError(
                f"{self.place(number)} has {len(row)} cells, but the header has {width}. "
                f"A cell that holds {self.separator!r} must be in quotation marks."
            )
        if len(row) < width and ("time" in self.roles or "date" in self.roles):
            notes.count("check", "Rows shorter than the header", 1, self.place(number))
        row[:] = row[:width] + [""] * (width - len(row))
        return True

    def _check_quotes(self, rows: list[Row], numbers: Sequence[int]) -> None:
        """A quotation mark left open swallows the rows below it, which must not pass unseen."""
        for row, number in zip(rows, numbers, strict=True):
            for lines in map(str.splitlines, row):
                if any(line.count(self.separator) >= len(self.header) - 1 for line in lines[1:]):
                    raise ValueError(
                        f"{self.place(number)}: the quotation mark before {lines[0]!r:.40} "
                        "is not closed on its row."
                    )


@dataclass
class Batch:
    """Some rows of a table."""

    table: Table
    rows: list[Row]
    numbers: Sequence[int]

    def parse(self, function: Callable[[Any], T], *places: int) -> list[T]:
        """Apply ``function`` to a column's cells, or tuples from several. Errors get a place."""
        pick = itemgetter(*places)
        try:
            return list(map(function, map(pick, self.rows)))
        except ValueError:
            for row, number in zip(self.rows, self.numbers, strict=True):
                try:
                    function(pick(row))
                except CellError as error:
                    raise error.at(self.table, row, number, error.places) from None
                except ValueError as error:
                    raise CellError(str(error)).at(self.table, row, number, places) from None
            raise

    def only(self, indexes: Sequence[int]) -> "Batch":
        return Batch(
            self.table, [self.rows[i] for i in indexes], [self.numbers[i] for i in indexes]
        )


class CellError(ValueError):
    """A fault in the given columns of a row whose number is not known yet."""

    def __init__(self, fault: str, *places: int) -> None:
        super().__init__(fault)
        self.places = places

    def at(self, table: Table, row: Row, number: int, places: Sequence[int]) -> ValueError:
        shown = " ".join(row[i].strip() for i in places)
        return ValueError(f"{table.place(number, *places)}: {shown!r:.60} {self}.")
