"""Opening a file as tables: which separator, which sheets, and which row is the header."""

import re
from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import islice

from ..traffic.report import Notes, listing
from . import cells, columns, decoding, workbooks
from .columns import Named, Vocabulary
from .finding import File
from .tables import Row, Rows, Table

HEAD = 100  # The header is looked for in this many rows.

# The fields that begin each row of a PeMS station_5min file. Five more follow for each lane.
PEMS_5MIN = (
    *("Timestamp", "Station", "District", "Freeway", "Direction of Travel", "Lane Type"),
    *("Station Length", "Samples", "% Observed", "Total Flow", "Avg Occupancy", "Avg Speed (mph)"),
)
_PEMS_ROW = re.compile(r"\d[^|]*(\|\d[\d., ]*){3}\|[nsew]\.?\|[^|]*")
_OTHER_UNIT = re.compile(r"\W*(|min(ute)?s?|s(ec)?|hh:mm(:ss)?|veh.*|deg.*|units?)\W*")


class NoTableError(ValueError):
    """The file has no row that could be a header."""


def open_tables(
    file: File, known: Vocabulary, named: Named, encoding: str | None, notes: Notes
) -> list[Table]:
    """The table of a text file, or one for each sheet of a workbook that has a header."""
    locate = partial(_locate, known=known, named=named)
    if workbooks.is_workbook(file):
        return _sheet_tables(file, locate, notes)
    text = decoding.survey(file, encoding)
    heads, faults = {}, []
    for separator in decoding.SEPARATORS:
        try:
            heads[separator] = _head(partial(text.rows, separator))
        except ValueError as fault:  # Quotation marks may make sense only with another separator.
            faults.append(fault)
    found = {mark: (*_header(head, known, named), mark) for mark, head in heads.items()}
    if not any(score for score, _, _ in found.values()):
        if faults:
            raise faults[0]
        raise _no_table(file.name, max(heads.values(), key=lambda head: sum(map(len, head))))
    _, _, mark = max(found.values(), key=lambda f: (f[0], len(heads[f[2]][f[1]]) if f[0] else 0))
    if text.doubt:
        notes.say("check", text.doubt)
    table = locate(file.name, partial(text.rows, mark), heads[mark], text.lines, mark)
    assert table is not None
    return [table]


def _sheet_tables(file: File, locate: Callable[..., Table | None], notes: Notes) -> list[Table]:
    tables: dict[str, Table] = {}
    implied: dict[str, str] = {}
    heads: dict[str, list[Row]] = {}
    for sheet in workbooks.sheets(file):
        if described := workbooks.pems_description(sheet):
            implied = described
            continue
        heads[sheet.name] = _head(partial(workbooks.rows, sheet))
        source = partial(workbooks.rows_again, file, sheet.name)
        name = f"{file.name}, sheet {sheet.name!r}"
        if table := locate(name, source, heads[sheet.name], sheet.total_height, ""):
            tables[sheet.name] = table
    if not tables:
        raise _no_table(file.name, max(heads.values(), key=len, default=[]))
    for name in heads:
        if name in tables:
            tables[name].implied = implied
        else:
            notes.say("left_out", f"The sheet {name!r}, which holds no table.")
    return list(tables.values())


def _head(source: Rows) -> list[Row]:
    with closing(source()) as rows:
        return list(islice(rows, HEAD))


def _header(head: list[Row], known: Vocabulary, named: Named) -> tuple[float, int]:
    """The score and index of the row most like a header. A score of 0 means that none is."""
    best = 0.0, 0
    for index, row in enumerate(head):
        if "time" in known and _is_pems(row):
            return best if best[0] >= 3 else (3.0, index)
        filled = [cell for cell in row if cell.strip()]
        roles = columns.candidates(row, known, named)
        score: float = len(roles)
        if "time" in known and len(filled) > 1:  # In the wide layout, stations are the names.
            stations = sum(bool(re.search(r"\d", cell)) and ":" not in cell for cell in filled)
            if roles.keys() & {"time", "date", "minute", "hour"}:
                score += min(stations, 2)
            elif not roles and stations >= max(len(row) - 1, 2) and not re.search(r"\d", row[0]):
                score = 0.5  # The corner above the times is empty, or has a name we don't know.
        if score > best[0]:
            best = score, index
        if best[0] >= 3 and not roles:
            break
    return best


def _is_pems(row: Row) -> bool:
    """PeMS's daily totals begin alike, but hold no speed, and have another number of fields."""
    if len(row) < len(PEMS_5MIN) or (len(row) - len(PEMS_5MIN)) % 5 > 1:
        return False
    return bool(_PEMS_ROW.fullmatch("|".join(map(cells.plain, row[:6]))))


def _locate(
    name: str,
    source: Rows,
    head: list[Row],
    length: int,
    separator: str,
    known: Vocabulary,
    named: Named,
) -> Table | None:
    score, index = _header(head, known, named)
    if not score:
        return None
    is_pems = "time" in known and _is_pems(head[index])
    header = list(PEMS_5MIN) if is_pems else [cells.text(cell) for cell in head[index]]
    start = index + 1
    if is_pems:  # An odd first row must be read, or refused, like any other.
        index = start = next(
            i for i, row in enumerate(head) if row[11:] and cells.plain(row[0])[:1].isdigit()
        )
    if not is_pems and start < len(head) and _is_units(head[start]):
        for i, unit in enumerate(head[start][: len(header)]):
            if re.search(r"[\w%]", unit) and not columns.unit(header[i]):
                header[i] += f" ({cells.text(unit).strip('()[]')})"
        start += 1
    roles = columns.candidates(list(PEMS_5MIN) if is_pems else head[index], known, named)
    if score < 1 and "time" not in named:
        roles["time"] = [0]
    sample = (cell for row in head[index:] for cell in row)
    mileposts = (row[i] for row in head[start:] for i in roles.get("milepost", []) if row[i:])
    decimal = cells.decimal_mark(mileposts, "") or cells.decimal_mark(sample, separator) or "."
    titles = [words for row in head[:index] if (words := cells.text(" ".join(row)))]
    return Table(name, source, header, start, length, decimal, roles, titles, separator, is_pems)


def _is_units(row: Row) -> bool:
    return all(cells.unit(cell) or _OTHER_UNIT.fullmatch(cells.plain(cell)) for cell in row)


def _no_table(name: str, head: list[Row]) -> NoTableError:
    filled = [[cell for cell in row if cell.strip()] for row in head]
    widest = max(filled, key=len, default=[])
    if not widest:
        return NoTableError(f"{name} is empty.")
    return NoTableError(
        f"{name}: no header was recognised in the first {HEAD} rows. "
        f"Row {filled.index(widest) + 1} holds {listing(f'{cell!r:.30}' for cell in widest)}. "
        "Add a row of column names, or say what yours mean, as in columns={'milepost': 'LOC'}."
    )
