"""From the time stamps of all files to numbered time steps grouped into days."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...traffic.report import Notes
from ..tables.raw_table import RawTable
from .days import FIRST_UNDATED, calendar, join_files
from .row_times import UNIX_START, TimeColumn
from .time_stamps import DAY, Day, Stamp, Undated
from .two_dates import settle_two_dates

_STAND_IN = dt.date(1900, 1, 1)


class Steps(NamedTuple):
    """The time steps of all files, once they are in order."""

    place: NDArray[np.intp]  # For each step in the order met, its place in time.
    day: NDArray[np.intp]  # For each place, which of the ``days`` it is on.
    days: tuple[str, ...]
    times: NDArray[np.datetime64] | None  # For each place, the local time, if there is a clock.
    undated: NDArray[np.bool_]  # For each place, whether nothing but its file tells its day.
    seconds: float  # The usual length of a step.
    interval: float | None  # The minutes over which readings are averaged.


@dataclass
class Timeline:
    """Numbers the time steps of all files as they are met, and sorts them out at the end."""

    notes: Notes
    day_first: bool | None
    interval: float | None  # Minutes.
    several: bool  # Whether there is more than one table.
    stamps: dict[Stamp, int] = field(default_factory=dict)
    _origins: dict[Day, str] = field(default_factory=dict)
    _columns: list[TimeColumn] = field(default_factory=list)

    def reader(self, table: RawTable, order: int) -> tuple[list[int], Callable[..., int]]:
        """The columns that tell a row's time, and a function from their cells to its step."""
        roles = _time_roles(table)
        name, month_first = table.heading(roles[-1]), table.is_pems and self.day_first is None
        column = TimeColumn(
            table, name, order, self.several, month_first, self.interval, self.notes
        )
        self._columns.append(column)

        @lru_cache(maxsize=2**18)
        def step(*written: str) -> int:
            stamp = column.stamp(*_date_and_time(dict(zip(roles, written, strict=True))))
            if self.interval:
                stamp = stamp._replace(seconds=stamp.seconds - stamp.seconds % (60 * self.interval))
            self._origins.setdefault(stamp.day, table.name)
            return self.stamps.setdefault(stamp, len(self.stamps))

        return [table.roles[role] for role in roles], step

    def finish(self, stations: list[frozenset[int]]) -> Steps:
        """``stations`` holds those of each table."""
        for column in self._columns:
            column.finish()
        stamps = settle_two_dates(list(self.stamps), self.day_first, self.notes)
        stamps = join_files(stamps, stations, self.notes)
        origins = {
            new.day: self._origins[old.day] for old, new in zip(self.stamps, stamps, strict=True)
        }
        dates, names = calendar(origins, self.day_first, self.several, self.notes)
        zoned = {s.offset is not None: s.day for s in stamps if not isinstance(s.day, Undated)}
        if len(zoned) == 2:
            raise ValueError(
                f"{origins[zoned[True]]} has times with a time zone, and "
                f"{origins[zoned[False]]} has times without. Write them all one way."
            )
        number = np.array([dates[stamp.day] for stamp in stamps])
        local = np.array([stamp.seconds for stamp in stamps], float)
        carry, seconds = np.divmod(local - [stamp.offset or 0 for stamp in stamps], DAY)
        instants = np.column_stack([number + carry, seconds])
        ordered, first, place = np.unique(instants, axis=0, return_index=True, return_inverse=True)
        days, day = np.unique(number[first], return_inverse=True)
        undated = np.array([isinstance(s.day, Undated) and s.day.number is None for s in stamps])
        usual = float(np.median(np.diff(ordered @ [DAY, 1]))) if len(ordered) > 1 else 0.0
        named = tuple(names[n] for n in days)
        has_clock = all(column.has_clock for column in self._columns)
        times = _times(number[first], local[first]) if has_clock else None
        return Steps(place.ravel(), day, named, times, undated[first], usual, self.interval)


def _time_roles(table: RawTable) -> list[str]:
    """The roles of the columns that tell a row's time. The last is the finest."""
    wanted = ["date", "time"] if "time" in table.roles else ["date", "hour", "minute"]
    roles = [role for role in wanted if role in table.roles]
    if not roles:
        raise table.lacks("time")
    return roles


def _date_and_time(row: dict[str, str]) -> tuple[str | None, str]:
    """A row's date, if a column gives it beside the time, and its time."""
    if "hour" in row and "minute" in row:
        return row.get("date"), f"{row['hour'].strip()}:{row['minute'].strip():0>2}"
    for role in "time", "hour", "minute":
        if role in row:
            return row.get("date"), row[role]
    return None, row["date"]


def _times(day: NDArray[np.intp], seconds: NDArray[np.float64]) -> NDArray[np.datetime64]:
    """Days without a date run from 1900-01-01, and keep their 24:00. A browser's ints overflow."""
    day = np.where(day < FIRST_UNDATED, day, day - FIRST_UNDATED + _STAND_IN.toordinal())
    since_1970 = float(DAY) * (day - UNIX_START.toordinal()) + np.minimum(seconds, DAY - 1)
    return np.asarray(1000 * since_1970).astype("datetime64[ms]")
