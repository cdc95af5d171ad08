"""From the cells that tell a row's time to its ``Stamp``: a day, and the seconds into it."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...traffic.report import Notes
from ..tables import cells, names
from ..tables.raw_table import RawTable
from ..tables.unit_words import SECONDS_IN
from .time_stamps import DAY, DUMMIES, Day, Stamp, Undated, Unsure, meanings, read_date, split_time

UNIX_START = dt.date(1970, 1, 1)
NO_DATE = "The times have no date, so no two files share a day."
_NUMBER = re.compile(r"(?!(19|20)\d\d[01]\d[0-3]\d$)[\d ]*[.,]?\d+(e\+?\d\d?)?")  # Not 20190401.
_NAME_THE_UNIT = "elapsed_seconds, elapsed_minutes or elapsed_hours"


class Time(NamedTuple):
    """What a time says without the help of a date column."""

    date: str = ""  # As it is written.
    seconds: float = 0
    offset: int | None = None  # Seconds ahead of UTC.
    day_number: int | None = None  # For elapsed time, counted from 1.


@dataclass
class TimeColumn:
    """Reads the times of one table, which is number ``order`` among all the tables."""

    table: RawTable
    name: str
    order: int
    several: bool  # Whether there are other tables.
    month_first: bool  # Whether the layout settles the order in 04/01/2019.
    interval: float | None
    notes: Notes
    _taken_as: set[str] = field(default_factory=set)  # What its bare numbers have been taken for.
    _has_fractions: bool = False

    @property
    def has_clock(self) -> bool:
        return "steps" not in self._taken_as

    def stamp(self, date_cell: str | None, time_cell: str) -> Stamp:
        """The stamp of one row. ``date_cell`` is None if the table has no date column."""
        date = cells.plain(date_cell) if date_cell else self.table.implied.get("date", "")
        time = self._time(time_cell, dated=bool(date))
        day_is_told_elsewhere = date_cell is not None or bool(date) or self.several
        if time.date and not (day_is_told_elsewhere and self._is_dummy(time.date)):
            return self._dated(time.date, time, by_column=_date_if_any(date) if date_cell else None)
        if date.isdigit() and len(date) < 4:
            return self._undated(int(date), time, counted=True)
        if date:
            return self._dated(date, time, by_column=None)
        if date_cell is not None:
            raise ValueError("has no date. Fill in the date on every row")
        return self._undated(time.day_number, time, counted=False)

    def finish(self) -> None:
        """Report the doubts that only the whole column can raise."""
        words = set(names.words(self.name))
        if "steps" in self._taken_as and not words & {"step", "steps", "day"}:
            self.notes.say(
                "check",
                f"The unit of {self.name!r} is unknown, so its numbers tell neither days nor "
                f"hours. Call it {_NAME_THE_UNIT}, or step if it only counts.",
                kind="time unit",
            )
        if "serial dates" in self._taken_as and not self._has_fractions and not self._names_dates():
            self.notes.say(
                "check",
                f"Each number in {self.name!r} is taken for a day. If they are not dates, call "
                f"it {_NAME_THE_UNIT}.",
                kind="time unit",
            )

    def _is_dummy(self, date: str) -> bool:
        """The dates of ``to_frame`` are meant, even where they look like a program's stand-in."""
        return "own" not in self.table.implied and bool(meanings(date) & DUMMIES)

    def _dated(self, date: str, time: Time, by_column: Day | None) -> Stamp:
        day = read_date(date)
        if isinstance(day, Unsure) and self.month_first:
            day = day.date(day_first=False) or day
        if time.seconds >= DAY and isinstance(day, dt.date) and day < dt.date.max:
            next_day = dt.timedelta(1)  # It begins at 24:00.
            other = by_column + next_day if isinstance(by_column, dt.date) else None
            return Stamp(day + next_day, time.seconds - DAY, time.offset, other)
        return Stamp(day, time.seconds, time.offset, by_column)

    def _undated(self, number: int | None, time: Time, counted: bool) -> Stamp:
        if number is None or self.order:
            self.notes.say("read", NO_DATE)
        return Stamp(Undated(self.order, number, self.table.name, counted), time.seconds)

    def _time(self, cell: str, dated: bool) -> Time:
        date, seconds, offset = split_time(cell)
        if seconds is not None:
            return Time(date, seconds, offset)
        if _NUMBER.fullmatch(date):
            return self._number(cells.quantity(date, self.table.decimal)[0], dated)
        read_date(date)  # This refuses all else. A spreadsheet shows midnight as the date alone.
        return Time(date)

    def _number(self, value: float, dated: bool) -> Time:
        """Unix time and serial dates are known by their size, and elapsed time by its unit."""
        unit = names.time_unit(self.name)
        if 5e8 < value < 5e9 and unit in (None, "s"):  # From 1985 to 2128.
            return self._unix(value)
        if 5e11 < value < 5e12 and unit in (None, "ms"):
            return self._unix(value / 1000)
        if unit:
            return self._elapsed(value * SECONDS_IN[unit], dated)
        may_be_dates = self._names_dates() or names.words(self.name)[-1:] == ["time"]
        if 32_874 <= value < 73_051 and may_be_dates:  # From 1990 to 2100.
            return self._serial(value)
        return self._step(value)

    def _unix(self, since_1970: float) -> Time:
        self._take_as("Unix time")
        self.notes.say("read", f"{self.name!r} is taken as Unix time, and the days are UTC days.")
        days, seconds = divmod(round(since_1970), DAY)
        return Time(str(UNIX_START + dt.timedelta(days)), seconds, offset=0)

    def _elapsed(self, elapsed: float, dated: bool) -> Time:
        self._take_as("elapsed time")
        if not dated:
            days, seconds = divmod(round(elapsed), DAY)
            return Time(seconds=seconds, day_number=days + 1)
        if round(elapsed) > DAY:
            raise ValueError(
                f"is more than a day, if {self.name!r} is the time of day. "
                "If it counts on from day to day, call it step"
            )
        return Time(seconds=round(elapsed))

    def _serial(self, value: float) -> Time:
        self._take_as("serial dates")
        self._has_fractions |= not value.is_integer()
        self.notes.say("read", f"{self.name!r} is taken as spreadsheet serial dates.")
        days, seconds = divmod(round(value * DAY), DAY)
        return Time(str(days), seconds)

    def _step(self, value: float) -> Time:
        if self.interval:
            raise ValueError(f"has no unit, which interval= needs. Call it {_NAME_THE_UNIT}")
        self._take_as("steps")
        self.notes.say("read", f"{self.name!r} has no unit, and only puts the steps in order.")
        return Time(seconds=value / 2**40)  # Scaled so that it never runs past its day.

    def _take_as(self, meaning: str) -> None:
        """One column has one meaning. Numbers that straddle two have been guessed wrongly."""
        if others := self._taken_as - {meaning}:
            raise ValueError(
                f"looks like {meaning}, and the numbers above it like {others.pop()}. Correct it, "
                f"or call the column {_NAME_THE_UNIT}, or step if it only counts"
            )
        self._taken_as.add(meaning)

    def _names_dates(self) -> bool:
        return bool(re.search("date|stamp", names.key(self.name)))


def _date_if_any(cell: str) -> dt.date | Unsure | None:
    """The date in a column that may hold the day of the week, or of the month, instead."""
    try:
        return read_date(cell)
    except ValueError:
        return None
