"""A table from a text file, a sheet or a DataFrame, read in chunks that know their row numbers."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._support.arrays import Array
from ...traffic.report import Notes, listing
from . import cells, columns, names
from .refusals import ColumnError, ScopeError

Row: TypeAlias = list[str]
# Yields the rows below a table's header, indexed by their numbers. The columns count from 0.
Body: TypeAlias = Callable[["RawTable", Notes], Iterator[pd.DataFrame]]

_SUMMARY = re.compile(r"(grand )?totals?:?|sum|average|mean")
_SENTENCE = re.compile(r"#|```|.*[^\W\d]{3} [^\W\d]{2}")


@dataclass
class RawTable:
    """One table. ``claims`` lists the columns that fit each role."""

    name: str
    body: Body
    header: Row
    header_row: int  # The number of the row before the data.
    length: int
    decimal: str
    claims: dict[str, list[int]]
    titles: list[str]  # The text above the header.
    named: columns.Named  # The user's own names for columns.
    argument: str  # The keyword that takes those names.
    is_pems: bool = False
    implied: dict[str, str] = field(default_factory=dict)  # Roles with one value for every row.
    is_sheet: bool = False
    known_as: dict[str, str] = field(default_factory=dict)  # Its sheet's, file's and folder's name.

    @cached_property
    def roles(self) -> dict[str, int]:
        """The column of each role that the table fills. A spare role is here once it is taken."""
        claims = {role: places for role, places in self.claims.items() if role not in columns.SPARE}
        for role, places in claims.items():
            if len(places) > 1 and role != "name":
                headings = [self.header[i] for i in places]
                remedy = f"Choose with {self.argument}={{{role!r}: {headings[0]!r}}}"
                if len(set(map(cells.plain, headings))) < len(headings):
                    remedy = "Rename one"
                raise self._refusal(f"either could be the {role}. {remedy}.", *places)
        return {role: places[0] for role, places in claims.items()}

    def has(self, *roles: str) -> bool:
        """Whether a column fits any of these roles."""
        return not self.claims.keys().isdisjoint(roles)

    def gives_mileposts(self) -> bool:
        return self.has("milepost") or (self.has("length") and self.has("order"))

    def is_probe(self) -> bool:
        """Whether its places are a probe vendor's segments, and not detectors."""
        ids = [self.claims[r][0] for r in ("station", "detector", "segment") if r in self.claims]
        if ids and names.key(self.header[ids[0]]).startswith(("tmc", "xd")):
            return True
        ordered = self.roles.keys() >= {"segment", "order"} and not self.has("station", "detector")
        return ordered or "probe" in self.implied

    def take(self, *spares: str) -> None:
        """Put these spare columns to use, if they are there."""
        self.roles |= {role: self.claims[role][0] for role in spares if role in self.claims}

    def heading(self, role: str) -> str:
        return self.header[self.roles[role] if role in self.roles else self.claims[role][0]]

    def unit(self, role: str) -> str | None:
        return names.unit(self.heading(role))

    def absent(self) -> list[str]:
        """The roles for which the user gave a name that the header lacks."""
        return [role for role, name in self.named.items() if name and role not in self.claims]

    def require(self, but: Container[str] = ()) -> None:
        """Refuse such a name."""
        if role := next((role for role in self.absent() if role not in but), None):
            given = f"the {role} column was given as {self.named[role]!r}"
            raise self._refusal(f"{given}, but the columns are {self._names()}.")

    def place(self, row: int, *places: int) -> str:
        parts = [self.name]
        if row >= 0:
            parts.append(f"row {row:,}")
        if headings := [repr(self.header[i]) for i in places if self.header[i]]:
            parts.append(f"column {' and '.join(headings)}")
        return ", ".join(parts)

    def lacks(self, *roles: str, remedy: str = "") -> ValueError:
        """The refusal of a table that has no column for these roles."""
        naming = dict.fromkeys(roles, "its name")
        fault = f"no {' column, no '.join(roles)} column was recognised among {self._names()}."
        if "milepost" in roles and names.has_coordinate(*self.header):
            fault += f" {columns.COORDINATES}"
        if "milepost" in roles and self.has("length") and not self.has("order"):
            fault += (
                f" {self.heading('length')!r} is taken to hold lengths, which give "
                "mileposts only in a station list that also has their road_order."
            )
        has = "they are there, name them" if roles[1:] else "it is there, name it"
        return self._refusal(f"{fault} If {has} with {self.argument}={naming}{remedy}.")

    def _refusal(self, fault: str, *places: int) -> ColumnError:
        place = self.place(self.header_row, *places)
        return ColumnError(f"{place}: {fault}", self.header, self.argument)

    def _names(self) -> str:
        return listing(map(repr, filter(None, self.header)), 40)

    def chunks(self, notes: Notes) -> Iterator["Chunk"]:
        """The data, without blank rows, notes and totals."""
        title = f"{self.titles[0]!r:.90}" if self.titles else ""
        notes.count("left_out", "Rows above the header", len(self.titles), title)
        for frame in self.body(self, notes):
            chunk = Chunk(self, frame)
            keep = ~self._unusual(chunk)
            keep[~keep] = [
                self.holds_data(list(map(cells.written, row)), number, notes)
                for number, *row in frame[~keep].itertuples()
            ]
            if keep.any():
                yield chunk.only(keep)

    def whole(self, notes: Notes) -> "Chunk":
        """All the data of a small table."""
        frames = [chunk.frame.astype(object) for chunk in self.chunks(notes)]
        return Chunk(self, pd.concat(frames or [pd.DataFrame(columns=range(len(self.header)))]))

    def _unusual(self, chunk: "Chunk") -> NDArray[np.bool_]:
        """The few rows that begin as a blank row, a total, the header or a note would."""
        codes, distinct = chunk.distinct(0)
        starts = [cell.strip("\ufeff \t\xa0").casefold() for cell in distinct.text(0)]
        usual = "", self.header[0].casefold()
        odd = np.array([cell in usual or _SUMMARY.fullmatch(cell) for cell in starts], bool)[codes]
        worded = np.array([not cell[:1].isdigit() for cell in starts], bool)[codes]
        if worded.any() and len(self.header) > 1:
            worded &= chunk.parse(lambda cell: not cell.strip(), 1, dtype=bool)
        return np.asarray(odd | worded)

    def holds_data(self, row: Row, number: int, notes: Notes) -> bool:
        """False for a blank row, a total, a note, or the header again in files joined up."""
        filled = [cell for cell in map(str.strip, row) if cell]
        if not filled:
            return False
        first = filled[0].casefold()
        alone = len(filled) == 1 or (first[0] == "#" and len(row) < len(self.header))
        if _SUMMARY.fullmatch(first) or (alone and _SENTENCE.match(first)):
            notes.count("left_out", "Rows of notes or totals", 1, self.place(number), row=number)
            return False
        if _loose(filled[0]) != _loose(next(filter(None, self.header), "")):
            return True
        return not all(map(str.startswith, map(_loose, self.header), map(_loose, row)))


@dataclass
class Chunk:
    """Some rows of a table. Times, ids and mileposts repeat, so each spelling is read once."""

    table: RawTable
    frame: pd.DataFrame

    def only(self, rows: NDArray[np.bool_]) -> "Chunk":
        return self if rows.all() else Chunk(self.table, self.frame[rows])

    def first(self, marked: NDArray[np.bool_]) -> int:
        """The number of the first row that is marked, or that has a marked cell."""
        row, *_ = np.unravel_index(marked.argmax(), marked.shape)
        return int(self.frame.index[int(row)])

    def text(self, place: int) -> list[str]:
        column = self.frame[place]
        if column.dtype.kind == "M":  # Much quicker than one time after another.
            column = column.astype(str).where(column.notna(), "")
        return list(map(cells.written, column.tolist()))

    def distinct(self, *places: int) -> tuple[NDArray[np.intp], "Chunk"]:
        """Number the different contents of these columns, and pick the first row with each."""
        codes = _numbered(self.frame[places[0]]) if places else np.zeros(len(self.frame), np.intp)
        for own in (_numbered(self.frame[i]) for i in places[1:]):
            codes = pd.factorize(codes * len(own) + own)[0]
        # They are numbered as they come, so each first row raises the largest number so far.
        first = np.maximum.accumulate(codes).searchsorted(np.arange(codes.max(initial=-1) + 1))
        return codes, Chunk(self.table, self.frame.iloc[first])

    def parse(
        self, function: Callable[..., Any], *places: int, dtype: type = float
    ) -> NDArray[Any]:
        """For each row, ``function`` of its cells in these columns. A fault gets its place."""
        codes, distinct = self.distinct(*places)
        texts = [distinct.text(place) for place in places]
        results: list[Any] = []
        try:
            results.extend(map(function, *texts) if places else [function()])
        except ScopeError:  # It is no fault of these cells.
            raise
        except ValueError as fault:
            # Of the columns that tell a station, only the milepost can be unreadable.
            blamed = [i for i in places if i == self.table.roles.get("milepost")] or places
            n = len(results)
            shown = " ".join(texts[places.index(i)][n].strip() for i in blamed)
            place = self.table.place(distinct.frame.index[n], *blamed)
            raise ValueError(f"{place}: {shown!r:.60} {fault}.") from None
        return np.array(results, dtype)[codes]

    def numbers(self, function: Callable[[str], float], place: int) -> Array:
        """A column of numbers. ``function`` reads its cells only if pandas could not."""
        column = self.frame[place]
        if column.dtype.kind not in "iuf":
            return self.parse(function, place)
        values = column.to_numpy(float, na_value=np.nan)
        return np.where(np.isinf(values), np.nan, values)

    def amounts(self, place: int) -> Array:
        """A column of counts or distances that may not be needed, so that text is just NaN."""
        return self.numbers(partial(cells.amount, decimal=self.table.decimal), place)


@lru_cache(maxsize=1024)
def _loose(cell: str) -> str:
    """A heading in a form that is the same after pandas has read it as a number."""
    return cells.text(cell).casefold().replace(",", ".").strip("0").rstrip(".")


def _numbered(column: "pd.Series[Any]") -> NDArray[np.intp]:
    try:
        return pd.factorize(column, use_na_sentinel=False)[0]
    except TypeError:  # A DataFrame may hold lists, which have no hash.
        return _numbered(column.map(str))
