"""Opening a file or a DataFrame as tables: which separator, which sheets, which header."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ..traffic.report import Notes, listing
from . import cells, columns, decoding, delimited, workbooks
from .columns import Named, Vocabulary
from .finding import USE_PANDAS, File, NoTableError
from .tables import Body, Row, Table

HEAD = 100  # The header is looked for in this many rows.
CHUNK_CELLS = 2_000_000  # Of a DataFrame or a sheet.

# The fields that begin each row of a PeMS station_5min file. Five more follow for each lane.
PEMS_5MIN = (
    *("Timestamp", "Station", "District", "Freeway", "Direction of Travel", "Lane Type"),
    *("Station Length", "Samples", "% Observed", "Total Flow", "Avg Occupancy", "Avg Speed (mph)"),
)
_PEMS_ROW = re.compile(r"\d[^|]*(\|\d[\d., ]*){3}\|[nsew]\.?\|[^|]*")
_OTHER_UNIT = re.compile(r"\W*(|min(ute)?s?|s(ec)?|hh:mm(:ss)?|veh.*|deg.*|units?)\W*")

# A row scores 1 for each role that it names. Rows that name none rank in this order.
_TIMES_ACROSS, _UNKNOWN_CORNER, _SPARE_NAMES = 0.75, 0.5, 0.25


@dataclass
class Opener:
    """Opens tables whose columns have the ``known`` names, or those that the user has ``named``."""

    known: Vocabulary
    named: Named
    encoding: str | None
    notes: Notes

    def tables(self, file: File) -> list[Table]:
        """The table of a text file or a DataFrame, or one for each sheet that has a header."""
        if isinstance(file.content, pd.DataFrame):
            tables = [self._frame_table(file.name, file.content)]
        elif workbooks.is_workbook(file):
            tables = self._sheet_tables(file)
        else:
            tables = [self._text_table(file)]
        for table in tables:
            table.known_as += file.known_as()
        return tables

    def _text_table(self, file: File) -> Table:
        text = decoding.survey(file, self.encoding)
        heads, faults = {}, []
        for separator in delimited.SEPARATORS:
            try:
                heads[separator] = delimited.head(text, separator, HEAD)
            except ValueError as fault:  # Quotation marks may suit only another separator.
                faults.append(fault)

        def merit(separator: str) -> tuple[float, int]:
            head = heads[separator]
            score, index = self._header(head)
            return score, len(head[index]) if score else sum(map(len, head))

        merits = {separator: merit(separator) for separator in heads}
        if faults and not any(score for score, _ in merits.values()):
            raise faults[0]
        mark = max(merits, key=merits.__getitem__)
        body = partial(delimited.body, text, mark)
        table = self._table(file.name, body, heads[mark], text.lines, mark)
        if text.doubt:
            self.notes.say("check", text.doubt)
        return table

    def _sheet_tables(self, file: File) -> list[Table]:
        tables, faults = [], []
        implied: dict[str, str] = {}  # Shared by the tables, wherever the description comes.
        for name, frame in workbooks.sheets(file):
            if frame is None:
                self.notes.say("left_out", f"The hidden sheet {name!r}.", kind="hidden")
            elif described := workbooks.pems_description(name, head := _head(frame)):
                implied |= described
            elif head:
                body = partial(_frame_body, partial(workbooks.sheet, file, name))
                try:
                    table = self._table(f"{file.name}, sheet {name!r}", body, head, len(frame))
                except NoTableError as fault:
                    faults.append((len(head), str(fault)))
                    self.notes.say("left_out", f"The sheet {name!r}, which holds no table.")
                else:
                    table.is_sheet, table.implied, table.known_as = True, implied, [name]
                    tables.append(table)
        if not tables:
            raise NoTableError(max(faults)[1] if faults else f"{file.name} is empty, or hidden.")
        return tables

    def _frame_table(self, name: str, frame: pd.DataFrame) -> Table:
        """Rows are numbered from 0, as by ``iloc``. The labels are the row before them."""
        labels, frame = self._with_index(frame)
        # Plain 0, 1, 2 are no header, but what header=None gives.
        above = [] if labels == list(map(str, range(len(labels)))) else [labels]
        opener, claims = self, columns.candidates(labels, self.known, self.named)
        dated = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind == "M"]
        if above and dated and "time" in self.known and not claims.keys() & {"time", "date"}:
            labels[dated[0]] = labels[dated[0]] or "time"
            opener = replace(self, named={"time": labels[dated[0]], **self.named})
        body = partial(_frame_body, lambda: frame)
        return opener._table(name, body, above + _head(frame), len(frame), first=-len(above))

    def _with_index(self, frame: pd.DataFrame) -> tuple[Row, pd.DataFrame]:
        """The labels and cells, with the index in front unless it only counts or repeats."""
        labels = [_label(label) for label in frame.columns]
        plain = labels == list(map(str, range(len(labels))))
        has_roles = plain or columns.candidates(labels, self.known, self.named)
        frame = frame.set_axis(range(len(labels)), axis=1)
        for level in reversed(range(frame.index.nlevels)):
            index = frame.index.get_level_values(level)
            if label := _label(index.name):
                needless = label in labels
            else:
                counts = has_roles or index.equals(pd.RangeIndex(len(index)))
                needless = index.dtype.kind in "iu" and bool(counts)
            if not needless:
                frame.insert(0, -1 - level, index)
                labels.insert(0, label)
        return labels, frame.set_axis(range(len(labels)), axis=1).reset_index(drop=True)

    def _header(self, head: list[Row]) -> tuple[float, int]:
        """The score and index of the row most like a header. A score of 0 means that none is."""
        best, timed = (0.0, 0), "time" in self.known
        for index, row in enumerate(head):
            if timed and _is_pems(row):
                return best if best[0] >= 3 else (3.0, index)
            filled = [cell for cell in row if cell.strip()]
            claims = columns.candidates(row, self.known, self.named)
            roles = claims.keys() - columns.SPARE
            score = len(roles) or _SPARE_NAMES * (len(claims) > 1)
            if timed and columns.times_across(row):
                score += _TIMES_ACROSS
            elif timed and len(filled) > 1:  # In the wide layout, stations are the names.
                stations = sum(_has_digit(cell) and ":" not in cell for cell in filled)
                if roles & {"time", "date", "minute", "hour"}:
                    score += min(stations, 2)
                elif not roles and stations >= max(len(row) - 1, 2) and not _has_digit(row[0]):
                    score = _UNKNOWN_CORNER
            if score > best[0]:
                best = score, index
            if best[0] >= 3 and not roles:
                break
        return best

    def _table(
        self, name: str, body: Body, head: list[Row], length: int, mark: str = "", first: int = 1
    ) -> Table:
        """``head`` holds the top rows, numbered from ``first``, and ``mark`` is their separator."""
        score, index = self._header(head)
        if not score:
            raise self._no_table(name, head, first)
        is_pems = "time" in self.known and _is_pems(head[index])
        header = list(PEMS_5MIN) if is_pems else [cells.text(cell) for cell in head[index]]
        claims = columns.candidates(header, self.known, self.named)
        if score == _UNKNOWN_CORNER and "time" not in self.named:
            claims["time"] = [0]
        start = index + 1
        if is_pems:  # An odd first row must be read, or refused, like any other.
            index = start = next(
                i for i, row in enumerate(head) if row[11:] and cells.plain(row[0])[:1].isdigit()
            )
        elif start < len(head) and _is_units(head[start]):
            for i, unit in enumerate(head[start][: len(header)]):
                if re.search(r"[\w%]", unit) and not columns.unit(header[i]):
                    header[i] += f" ({cells.text(unit).strip('()[]')})"
            start += 1
        sample = (cell for row in head[index:] for cell in row)
        mileposts = (row[i] for row in head[start:] for i in claims.get("milepost", []) if row[i:])
        decimal = cells.decimal_mark(mileposts, "") or cells.decimal_mark(sample, mark) or "."
        above = head[max(-first, 0) : index]
        titles = [words for row in above if (words := cells.text(" ".join(row)))]
        row = first + start - 1
        return Table(name, body, header, row, length, decimal, claims, titles, self.named, is_pems)

    def _no_table(self, name: str, head: list[Row], first: int) -> NoTableError:
        filled = [[cell for cell in row if cell.strip()] for row in head]
        widest = max(filled, key=len, default=[])
        if not widest:
            return NoTableError(f"{name} is empty.")
        number, timed = filled.index(widest) + first, "time" in self.known
        holds = f"Row {number} holds" if number >= 0 else "The columns are"
        found = f"{holds} {listing(f'{cell!r:.30}' for cell in widest)}"
        naming = "say what yours mean, as in columns={'milepost': 'LOC'}"
        if len(widest) > 1 and not any(cell.strip()[0].isdigit() for cell in widest):
            missing = "time, speed or milepost" if timed else "milepost"
            return NoTableError(f"{name}: no {missing} column was recognised. {found}: {naming}.")
        if timed and len(widest) > 1 and all(re.fullmatch(r"[\d. ]+", cell) for cell in widest):
            return NoTableError(
                f"{name}: there is no time column. {found}. If those are stations, add a column "
                "called time; step numbers will do. If they are readings, add a row of names."
            )
        return NoTableError(
            f"{name}: no header was recognised in the first {HEAD} rows. {found}. "
            f"Add a row of column names, or {naming}. If it is another format: {USE_PANDAS}"
        )


def _frame_body(load: Callable[[], pd.DataFrame], table: Table, _: Notes) -> Iterator[pd.DataFrame]:
    frame = load().loc[table.header_row + 1 :]
    rows = max(CHUNK_CELLS // frame.shape[1], 1)
    for start in range(0, len(frame), rows):
        yield frame.iloc[start : start + rows, : len(table.header)].infer_objects()


def _head(frame: pd.DataFrame) -> list[Row]:
    return [list(map(cells.written, row)) for row in frame.head(HEAD).itertuples(index=False)]


def _label(label: object) -> str:
    """A DataFrame's label as a file would show it. Several levels are joined."""
    parts = map(cells.written, label if isinstance(label, tuple) else [label])
    return " ".join(part for part in parts if not part.startswith("Unnamed: ")).strip()


def _has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def _is_pems(row: Row) -> bool:
    """PeMS's daily totals begin alike, but hold no speed, and have another number of fields."""
    if len(row) < len(PEMS_5MIN) or (len(row) - len(PEMS_5MIN)) % 5 > 1:
        return False
    return bool(_PEMS_ROW.fullmatch("|".join(map(cells.plain, row[:6]))))


def _is_units(row: Row) -> bool:
    return all(cells.unit(cell) or _OTHER_UNIT.fullmatch(cells.plain(cell)) for cell in row)
