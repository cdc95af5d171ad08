"""From a workbook to rows of text cells, so that it is then read just as a CSV file is."""

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from . import limits
from .finding import File

_REMEDY = "Save its sheets as CSV."


def is_workbook(file: File) -> bool:
    return file.start().startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(file: File, only: str | None = None) -> Iterator[CalamineSheet]:
    """Each sheet that holds cells, loaded in its turn."""
    with file.open() as stream, _explaining(file):
        if zipfile.is_zipfile(stream):
            _check_size(file, stream)
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
        for name in book.sheet_names if only is None else [only]:
            if (sheet := book.get_sheet_by_name(name)).start is not None:
                yield sheet


def rows(sheet: CalamineSheet) -> Generator[list[str], None, None]:
    """The rows from the top of the sheet, so that messages number them as the spreadsheet does."""
    for row in sheet.iter_rows():
        yield [cell if isinstance(cell, str) else _text(cell) for cell in row]


def rows_again(file: File, name: str) -> Generator[list[str], None, None]:
    """The rows of a sheet, loaded afresh, so that a folder of workbooks is never all in memory."""
    for sheet in sheets(file, name):
        yield from rows(sheet)


def pems_description(sheet: CalamineSheet) -> dict[str, str]:
    """The date and road on a PeMS export's description sheet, as if they were columns."""
    if sheet.name.casefold() != "pems report description":
        return {}
    filled = ([cell.strip() for cell in row if cell.strip()] for row in rows(sheet))
    facts = {row[0].casefold(): row[1] for row in filled if len(row) == 2}
    found = {"route": facts["segment name"]} if "segment name" in facts else {}
    if date := re.match(r"(\d\d)/(\d\d)/(\d{4})", facts.get("start date", "")):
        found["date"] = f"{date[3]}-{date[1]}-{date[2]}"
    return found


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _check_size(file: File, stream: IO[bytes]) -> None:
    """Refuse from the archive's directory and each sheet's stated extent, without unpacking."""
    with zipfile.ZipFile(stream) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check(size, limits.WORKBOOK_BYTES, file.name, "bytes unpacked", _REMEDY)
        for name in archive.namelist():
            with archive.open(name) as part:
                extent = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096))
            if extent:
                width = sum(26**n * (letter - 64) for n, letter in enumerate(extent[1][::-1]))
                what = f"cells in a sheet, which reaches {(extent[1] + extent[2]).decode()}"
                limits.check(width * int(extent[2]), limits.CELLS, file.name, what, _REMEDY)


@contextmanager
def _explaining(file: File) -> Iterator[None]:
    try:
        yield
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(
            f"{file.name} cannot be opened as a workbook ({error}). If it is a zip archive, unzip "
            "it first. If it has a password or is damaged, save it again."
        ) from None
