"""The rows of a text file. ``read_csv`` takes every block whose rows are all of the right width.

It would pad or cut the others without a word, so a block with such a row is read row by row.
"""

import csv
import io
import re
import warnings
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, islice
from typing import Any

import pandas as pd

from ...traffic.report import Notes
from . import limits
from .decoding import Text
from .raw_table import RawTable, Row

SEPARATORS = ";\t,|"
BLOCK = 16_000_000  # Characters read at once. One that holds an odd row is cut in 64.
_NUMBERS = "speed", "observed", "imputed", "volume", "travel_time", "length"
_REPEATED = "time", "date", "milepost", "route", "direction", "type", "lane"
# Before 3.1, pandas gets the last bit of a long decimal wrong unless it is asked not to.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}


def head(text: Text, separator: str, rows: int) -> list[Row]:
    with text.open() as stream:
        return [row for _, row in islice(_rows(stream, separator, text.file.name), rows)]


def body(text: Text, separator: str, table: RawTable, notes: Notes) -> Iterator[pd.DataFrame]:
    done = table.header_row

    def row_by_row(block: str, further: Iterable[str]) -> pd.DataFrame:
        lines = io.StringIO(block, newline="").readlines()
        rows: list[Row] = []
        for line, row in _rows(chain(lines, further), separator, table.name, done):
            rows.append(_fitted(row, done + len(rows) + 1, separator, table, notes))
            if line >= len(lines):  # A quoted cell may have run on past the block.
                break
        return pd.DataFrame(rows, dtype=object)

    def frames(block: str, further: Iterable[str]) -> Iterator[pd.DataFrame]:
        if (frame := _regular(block, separator, table)) is not None:
            yield frame
            return
        rest = io.StringIO(block, newline="")
        while part := rest.read(BLOCK // 64) + rest.readline():
            frame = _regular(part, separator, table)
            yield row_by_row(part, chain(rest, further)) if frame is None else frame

    with text.open() as stream:
        list(islice(_rows(stream, separator, table.name), done))
        size = 0
        while block := stream.read(BLOCK) + stream.readline(limits.LINE_BYTES):
            text.file.check_size(size := size + len(block))
            for frame in frames(block, stream):
                yield frame.set_axis(range(done + 1, done + 1 + len(frame)))
                done += len(frame)


def _regular(block: str, separator: str, table: RawTable) -> pd.DataFrame | None:
    """The block's cells, if each line is one row and all have the header's width."""
    data, mark, width = block.encode(), separator.encode(), len(table.header)
    outline = data.translate(None, bytes(set(range(256)) - set(mark + b'"\n\0')))
    outline += b"" if data.endswith(b"\n") else b"\n"
    if quoted := b'"' in outline:
        outline = re.sub(rb'"[^"\n\0]*"', b"", outline.replace(b'""', b""))
    found = outline.index(b"\n") + 1  # The cells in the first row.
    lines = len(outline) // found
    if found < width or outline != (mark * (found - 1) + b"\n") * lines:
        return None
    if found > width and not table.is_pems:  # Some programs end each row with a separator.
        ends = data.count(mark + b"\n") + data.count(mark + b"\r\n") + data.endswith(mark)
        if found > width + 1 or ends != lines or quoted:
            return None
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=separator,
                header=None,
                usecols=range(width),
                dtype=_types(table),
                decimal=table.decimal,
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=quoted,  # Slow, and it matters only before a quotation mark.
                low_memory=table.decimal == ".",  # Quicker, but it may mix numbers with text.
                **_EXACT,
            )
    except (ValueError, TypeError):  # Reading row by row copes with it, or explains it.
        return None
    return frame if len(frame) == lines else None


def _types(table: RawTable) -> dict[Hashable, str]:
    """Categories are much quicker than text, but pandas may turn them to numbers: 0042 to 42."""
    quick = _REPEATED if table.decimal == "." else ()
    numbers = (*_NUMBERS, "station", "route") if table.is_pems else _NUMBERS
    return {
        i: "category" if role in quick else "str"
        for role, places in table.claims.items()
        for i in places
        if role not in numbers
    }


def _rows(
    lines: Iterable[str], separator: str, name: str, above: int = 0
) -> Iterator[tuple[int, Row]]:
    """Each row, after the count of lines used so far."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise ValueError(
            f"{name}, near line {above + reader.line_num:,}: {error}. "
            "Is a quotation mark above it left open?"
        ) from None


def _fitted(row: Row, number: int, separator: str, table: RawTable, notes: Notes) -> Row:
    """The row at the header's width. One that holds no data becomes blank."""
    width = len(table.header)
    if re.search("[\r\n]", "".join(row)):  # An open quotation mark swallows the rows below it.
        for lines in map(str.splitlines, row):
            if any(line.count(separator) >= width - 1 for line in lines[1:]):
                raise ValueError(
                    f"{table.place(number)}: the quotation mark before {lines[0]!r:.40} "
                    "is not closed on its row."
                )
    row = row[:width] if table.is_pems else row
    if len(row) == width and row[0][:1].isdigit():
        return row
    if not table.holds_data(row, number, notes):
        return [""] * width
    if any(map(str.strip, row[width:])):
        raise ValueError(
            f"{table.place(number)} has {len(row)} cells, but the header has {width}. "
            f"A cell that holds {separator!r} must be in quotation marks."
        )
    if len(row) < width and table.has("time", "date"):
        notes.count("check", "Rows shorter than the header", 1, table.place(number))
    return row[:width] + [""] * (width - len(row))
