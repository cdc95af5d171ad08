"""The sheets of a workbook as DataFrames, through calamine or, as in a browser, openpyxl."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import IO, Any, Literal

import pandas as pd

from . import limits
from .paths import File
from .raw_table import Row
from .refusals import ScopeError

_REMEDY = "Save its sheets as CSV."


def is_workbook(file: File) -> bool:
    return file.start().startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(file: File) -> Iterator[tuple[str, pd.DataFrame | None]]:
    """Each sheet's name and cells, loaded in its turn. A hidden sheet gives None."""
    with _opened(file) as book:
        inner: Any = book.book
        if _engine() == "openpyxl":
            hidden = {sheet.title for sheet in inner if sheet.sheet_state != "visible"}
        else:
            states = {sheet.name: str(sheet.visible) for sheet in inner.sheets_metadata}
            hidden = {name for name, state in states.items() if "Hidden" in state}
        for name in map(str, book.sheet_names):
            yield name, None if name in hidden else _cells(book, name)


def sheet(file: File, name: str) -> pd.DataFrame:
    """One sheet, loaded afresh, so that a folder of workbooks is never all in memory."""
    with _opened(file) as book:
        return _cells(book, name)


def pems_description(name: str, rows: list[Row]) -> dict[str, str]:
    """The date and road on a PeMS export's description sheet, as if they were columns."""
    if name.casefold() != "pems report description":
        return {}
    filled = ([cell.strip() for cell in row if cell.strip()] for row in rows)
    facts = {row[0].casefold(): row[1] for row in filled if len(row) == 2}
    found = {"route": facts["segment name"]} if "segment name" in facts else {}
    if date := re.match(r"(\d\d)/(\d\d)/(\d{4})", facts.get("start date", "")):
        found["date"] = f"{date[3]}-{date[1]}-{date[2]}"
    return found


def _cells(book: pd.ExcelFile, name: str) -> pd.DataFrame:
    """A sheet with its rows numbered as the spreadsheet shows them."""
    frame = pd.read_excel(
        book, name, header=None, dtype=object, keep_default_na=False, na_values=[""]
    )
    return frame.set_axis(range(1, len(frame) + 1))


def _engine() -> Literal["calamine", "openpyxl"]:
    return "calamine" if find_spec("python_calamine") else "openpyxl"


@contextmanager
def _opened(file: File) -> Iterator[pd.ExcelFile]:
    with file.open() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # On styles and other things unread.
        try:
            if zipfile.is_zipfile(stream):
                _check_size(file, stream)
            stream.seek(0)
            with pd.ExcelFile(stream, _engine()) as book:
                yield book
        except (ScopeError, MemoryError):
            raise
        except Exception as error:  # Each engine has many kinds of its own.
            fault = f"{file.name} cannot be opened as a workbook ({error})."
            if _engine() == "openpyxl":
                fault += " Without python-calamine, as in a browser, only .xlsx and .xlsm open."
            raise ValueError(
                f"{fault} If it is a zip archive, unzip it first. If it has a password or is "
                "damaged, save it again as .xlsx or CSV."
            ) from None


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
