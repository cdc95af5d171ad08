"""What one cell says. Each function raises a ValueError that the table completes with the place."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from .unit_words import LENGTH_UNITS, UNIT_OF

_BLANK = re.compile(
    r"|-+|\.|\?|n/?a|nan|null|none|missing|no data|\\n|#[a-z/0!?]+|[+-]?inf(inity)?"
)
_NUMBER = re.compile(r"([+-]?[\d.,]*\d(?:[., ]\d+)*[.,]?(?:e[+-]?\d+)?) ?(\D*)")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_NO_NUMBER = "is not a number. Correct it, or leave the cell empty"


class NoNumberError(ValueError):
    """A cell holds other text. Where it may not be left empty either, callers say so instead."""


def written(value: Any) -> str:
    """A value from a DataFrame or a sheet, as a text file would hold it."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return ""
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(".0")


def text(cell: str) -> str:
    """The cell without padding, line breaks or invisible characters."""
    return " ".join(unicodedata.normalize("NFC", _CONTROLS.sub("", cell)).split())


@lru_cache(maxsize=2**14)
def plain(cell: str) -> str:
    """The cell in a form for comparing: one letter case, ordinary digits and minus signs."""
    words = unicodedata.normalize("NFKC", text(cell)).casefold()
    return re.sub("[\u2010-\u2015\u2212]", "-", words)


def unit(words: str) -> str | None:
    """The standard spelling of the unit that ``words`` are, if they are one."""
    return UNIT_OF.get(plain(words).strip("()[]. "))


def decimal_mark(sample: Iterable[str], separator: str) -> str | None:
    """The mark that decides a number such as 1,234, judged from the numbers that leave no doubt."""
    numbers = [found for cell in sample if (found := re.fullmatch(r"-?\d+([.,])\d+", text(cell)))]
    marks = {found[1] for found in numbers if not _EITHER.fullmatch(found[0])}
    if not marks and separator == ";":
        marks = {found[1] for found in numbers}
    if separator == ";" and "," in marks:
        return ","
    return marks.pop() if len(marks) == 1 else None


def quantity(cell: str, decimal: str, units: tuple[str, ...] = ()) -> tuple[float, str | None]:
    """The number in a cell, NaN if there is none, and which of ``units`` is written beside it."""
    words = plain(cell)
    if _BLANK.fullmatch(words):
        return math.nan, None
    found = _NUMBER.fullmatch(words)
    if not found or (found[2] and unit(found[2]) not in units):
        raise NoNumberError(_NO_NUMBER)
    digits = re.sub(r" (?=\d{3}\b)", "", found[1])
    if (either := _EITHER.fullmatch(digits)) and either[1] != decimal:
        raise ValueError(
            f"is ambiguous: {either[1]!r} could mark decimals or thousands. "
            "Write it with four decimals, or without the mark"
        )
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.rfind), "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise NoNumberError(_NO_NUMBER) from None
    return value if math.isfinite(value) else math.nan, unit(found[2]) if found[2] else None


def position(cell: str, decimal: str) -> tuple[float, str | None]:
    """A milepost, which may be written 'MP 12.5' or 'km 12.5', and its unit if it shows one."""
    words = plain(cell)
    label = re.match(r"(mp|mm|pm|km|mile ?(?:post|marker|point)?|post ?mile)[ _:=]*(?=\d)", words)
    value, written = quantity(words[label.end() if label else 0 :], decimal, LENGTH_UNITS)
    return as_typed(value), "km" if label and label[1] == "km" else written


def as_typed(value: float) -> float:
    """A milepost to six decimals, undoing what single precision adds: 289.09, not 289.089996."""
    if abs(value) < 1e7 and round(value, 6) != value == float(np.float32(value)):
        value = float(str(np.float32(value)))
    return round(value, 6)


def amount(cell: str, decimal: str) -> float:
    """A count or a distance, or NaN for any other text."""
    try:
        return position(cell, decimal)[0]
    except ValueError:
        return math.nan


@lru_cache(maxsize=2**14)
def identifier(cell: str) -> str:
    """A station id in a form that survives a spreadsheet: 0042, 42 and 42.0 are one station."""
    words = plain(cell)
    if re.fullmatch(r"\d([.,]\d+)?e\+\d\d?", words):
        words = f"{float(words.replace(',', '.')):.0f}"
    if re.fullmatch(r"\d{1,3}([, ]\d{3})+|\d{3}\.\d{3}", words):  # Shown with thousands marks.
        words = re.sub(r"\D", "", words)
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", words)
    return whole[1] if whole else "" if _BLANK.fullmatch(words) else words
