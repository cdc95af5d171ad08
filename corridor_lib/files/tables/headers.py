"""Finding the header among a table's top rows, and with it the roles, units and decimal mark."""

import re
from dataclasses import dataclass, field

from ...traffic.report import listing
from . import cells, columns, names
from .columns import Named, Vocabulary
from .raw_table import Body, RawTable, Row
from .refusals import NoTableError

HEAD = 100  # The header is looked for in this many rows.

# The fields that begin each row of a PeMS station_5min file, as in public copies of the
# Clearinghouse's specification. Five more follow for each lane.
PEMS_5MIN = (
    *("Timestamp", "Station", "District", "Freeway", "Direction of Travel", "Lane Type"),
    *("Station Length", "Samples", "% Observed", "Total Flow", "Avg Occupancy", "Avg Speed (mph)"),
)
_PEMS_ROW = re.compile(r"\d[^|]*(\|\d[\d., ]*){3}\|[nsew]\.?\|[^|]*")
_DIGIT = re.compile(r"\d")
_TIMES = {"time", "date", "minute", "hour"}
_OTHER_UNIT = re.compile(r"\W*(|hh:mm(:ss)?|veh.*|deg.*|units?)\W*")

# A row scores 1 for each role that it names. Rows that name none rank in this order.
_TIMES_ACROSS, _UNKNOWN_CORNER, _SPARE_NAMES = 0.75, 0.5, 0.25


@dataclass
class HeaderFinder:
    """Looks for columns that have the ``known`` names, or those that the user has ``named``."""

    known: Vocabulary
    named: Named
    argument: str = field(default="columns", kw_only=True)  # What takes those names.

    @property
    def timed(self) -> bool:
        """Whether it looks for readings, and not for a list or a plan."""
        return "time" in self.known

    def claims(self, row: Row) -> dict[str, list[int]]:
        return columns.candidates(row, self.known, self.named)

    def best_row(self, head: list[Row]) -> tuple[float, int]:
        """The score and index of the row most like a header. A score of 0 means that none is."""
        best = 0.0, 0
        for index, row in enumerate(head):
            if self.timed and _is_pems(row):
                return best if best[0] >= 3 else (3.0, index)
            filled = [cell for cell in row if cell.strip()]
            claims = self.claims(row)
            if claims and not claims.keys() & _TIMES and _is_data(head, index):
                claims = {}  # A cell such as 'PK' or 'Station' makes no header.
            roles = claims.keys() - columns.SPARE
            score: float = len(roles)
            if not roles and len(claims) > 1:
                score = _SPARE_NAMES
            if self.timed and columns.times_across(row):
                score += _TIMES_ACROSS
            elif self.timed and len(filled) > 1:  # In the wide layout, stations are the names.
                stations = sum(":" not in cell for cell in filter(_DIGIT.search, filled))
                if roles & _TIMES:
                    score += min(stations, 2)
                elif not roles and stations >= max(len(row) - 1, 2) and not _DIGIT.search(row[0]):
                    score = _UNKNOWN_CORNER
            if score > best[0]:
                best = score, index
            if best[0] >= 3 and not roles:
                break
        return best

    def table(
        self, name: str, body: Body, head: list[Row], length: int, mark: str = "", first: int = 1
    ) -> RawTable:
        """``head`` holds the top rows, numbered from ``first``, and ``mark`` is their separator."""
        score, index = self.best_row(head)
        if not score:
            raise self._no_table(name, head, first)
        is_pems = self.timed and _is_pems(head[index])
        header = list(PEMS_5MIN) if is_pems else [cells.text(cell) for cell in head[index]]
        claims = self.claims(header)
        if score == _UNKNOWN_CORNER and "time" not in self.named:
            claims["time"] = [0]
        start = index + 1
        if is_pems:  # An odd first row must be read, or refused, like any other.
            index = start = next(
                i for i, row in enumerate(head) if row[11:] and cells.plain(row[0])[:1].isdigit()
            )
        elif start < len(head) and _is_units(head[start]):
            for i, unit in enumerate(head[start][: len(header)]):
                if re.search(r"[\w%]", unit) and not names.unit(header[i]):
                    header[i] += f" ({cells.text(unit).strip('()[]')})"
            start += 1
        sample = (cell for row in head[index:] for cell in row)
        mileposts = (row[i] for row in head[start:] for i in claims.get("milepost", []) if row[i:])
        decimal = cells.decimal_mark(mileposts, "") or cells.decimal_mark(sample, mark) or "."
        above = head[max(-first, 0) : index]
        titles = [words for row in above if (words := cells.text(" ".join(row)))]
        row = first + start - 1
        naming = self.named, self.argument
        return RawTable(name, body, header, row, length, decimal, claims, titles, *naming, is_pems)

    def _no_table(self, name: str, head: list[Row], first: int) -> NoTableError:
        filled = [[cell for cell in row if cell.strip()] for row in head]
        widest = max(filled, key=len, default=[])
        if not widest:
            return NoTableError(f"{name} is empty.")
        number = filled.index(widest) + first
        holds = f"Row {number} holds" if number >= 0 else "The columns are"
        found = f"{holds} {listing((f'{cells.text(cell)!r:.200}' for cell in widest), 40)}"
        naming = f"say what yours mean, as in {self.argument}={{'milepost': 'its name'}}"
        if self.timed and _begins_as_pems(max(head, key=len)):
            fault = "it begins as PeMS's files do, but holds no speeds, as with their daily totals "
            fault += "(station_day). Give the Station 5-Minute files, called station_5min."
        elif len(widest) > 1 and not any(cell.strip()[0].isdigit() for cell in widest):
            missing = "time, speed or milepost" if self.timed else "milepost"
            fault = f"no {missing} column was recognised. {found}: {naming}."
            if names.has_coordinate(*widest):
                fault += f" {columns.COORDINATES}"
        elif self.timed and widest[1:] and re.fullmatch(r"[\d. ]+", "".join(widest)):
            fault = f"there is no time column. {found}. If those are stations, add a column called "
            fault += "time; step numbers will do. If they are readings, add a row of names."
        else:
            fault = f"no header was recognised in the first {HEAD} rows. {found}. Add a row of "
            fault += f"column names, or {naming}."
        return NoTableError(f"{name}: {fault}", list(map(cells.text, widest)), self.argument)


def _is_data(head: list[Row], index: int) -> bool:
    """Whether a row has numbers, and the row above or below has them in just the same columns."""
    near = [
        [cell.strip()[:1].isdigit() for cell in row] for row in head[max(index - 1, 0) : index + 2]
    ]
    own = near[min(index, 1)]
    return any(own) and near.count(own) > 1 and not columns.times_across(head[index])


def _is_pems(row: Row) -> bool:
    """PeMS's daily totals begin alike, but hold no speed, and have another number of fields."""
    if len(row) < len(PEMS_5MIN) or (len(row) - len(PEMS_5MIN)) % 5 > 1:
        return False
    return _begins_as_pems(row)


def _begins_as_pems(row: Row) -> bool:
    return bool(_PEMS_ROW.fullmatch("|".join(map(cells.plain, row[:6]))))


def _is_units(row: Row) -> bool:
    return all(cells.unit(cell) or _OTHER_UNIT.fullmatch(cells.plain(cell)) for cell in row)
