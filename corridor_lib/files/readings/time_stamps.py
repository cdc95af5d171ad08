"""What one time stamp says, however it is spelled: a day, a time of day, and a time zone."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import pandas as pd

from ..tables import cells

DAY = 86_400  # Seconds.
_CLOCK = re.compile(
    r"(?:(.*?\d)[t_ ,]+|(.*?[a-z])[ ,]+)??"
    r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt|[ecmp][sd]t)? ?(?:([+-])(\d\d?):?(\d\d)?)?"
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0} | {
    f"{zone}{season}t": (1 if season == "d" else 0) - behind
    for behind, zone in enumerate("ecmp", start=5)
    for season in "sd"
}
# The dates that pandas, spreadsheets and databases put on a time that has none.
DUMMIES = {dt.date(year, 1, 1) for year in (1, 1900, 1904, 1970)}
DUMMIES |= {dt.date(1899, 12, 30), dt.date(1899, 12, 31)}


class Unsure(NamedTuple):
    """A date such as 04/01/2019, until the other dates show which number is the month."""

    first: int
    second: int
    year: int

    def date(self, day_first: bool) -> dt.date | None:
        month, day = (self.second, self.first) if day_first else (self.first, self.second)
        try:
            return dt.date(self.year, month, day)
        except ValueError:
            return None

    def __str__(self) -> str:
        return f"{self.first:02}/{self.second:02}/{self.year}"


@dataclass(frozen=True)
class Undated:
    """A day known only by its file, and perhaps by its number in that file."""

    order: int
    number: int | None
    file: str
    counted: bool  # Whether a column gave the number, and not the time that has elapsed.


Day: TypeAlias = dt.date | Unsure | Undated


class Stamp(NamedTuple):
    day: Day
    seconds: float  # Into the day. For times of unknown unit, just the number written.
    offset: int | None = None  # Seconds ahead of UTC.
    other: Day | None = None  # What a date column says, if the time has a date of its own.


@lru_cache(maxsize=2**17)
def split_time(cell: str) -> tuple[str, float | None, int | None]:
    """The date, the seconds into the day, and the offset. Without a clock, all is 'date'."""
    words = cells.plain(cell)
    words = re.sub(r"^((?:19|20)\d{6})t?(\d\d)(\d\d)(\d\d)?(?=z?$)", r"\1 \2:\3:\4", words)
    clock = _CLOCK.fullmatch(re.sub(r":(?=z?$)", "", words))
    if not clock:
        return words, None, None
    date, worded_date, hour, minute, second, half, zone, sign, hours, minutes = clock.groups()
    if int(hour) > (12 if half else 24) or int(minute) > 59:
        raise ValueError("is not a time of day. Give elapsed time as a number, under 'minutes'")
    hour = int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)
    seconds = 3600 * hour + 60 * int(minute) + round(float((second or "0").replace(",", ".")))
    offset = 3600 * _ZONES[zone] if zone else None
    if sign:
        offset = int(sign + "1") * (3600 * int(hours) + 60 * int(minutes or 0))
    return date or worded_date or "", seconds, offset


def meanings(words: str) -> set[dt.date | None]:
    """The one or two dates that these words may mean."""
    day = read_date(words)
    return {day.date(True), day.date(False)} - {None} if isinstance(day, Unsure) else {day}


@lru_cache(maxsize=4096)
def read_date(words: str) -> dt.date | Unsure:
    words = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+|[t ]0?0:00(:00)?$", "", words)
    try:
        if re.fullmatch(r"[3-7]\d{4}", words):
            return dt.date(1899, 12, 30) + dt.timedelta(int(words))
        if iso := re.fullmatch(r"(\d{4})[-/._](\d\d?)[-/._](\d\d?)|(\d{4})(\d\d)(\d\d)", words):
            return dt.date(*map(int, filter(None, iso.groups())))
        if short := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d\d|\d{4})", words):
            year = dt.datetime.strptime(short[4], "%Y" if len(short[4]) == 4 else "%y").year
            unsure = Unsure(int(short[1]), int(short[3]), year)
            if unsure.date(True) or unsure.date(False):
                return (short[2] == "." and unsure.date(day_first=True)) or unsure
        elif re.search("[a-z]{3}", words) and len(re.findall(r"\d+", words)) == 2:
            return pd.Timestamp(words).date()
    except (ValueError, OverflowError):
        pass
    raise ValueError("is not a date or time. Write it as 2019-04-01 10:05")
