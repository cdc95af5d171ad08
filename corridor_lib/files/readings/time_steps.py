"""From the time stamps of all files to numbered time steps grouped into days."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...traffic.report import Notes
from ..tables import cells, columns
from ..tables.raw_table import Chunk, RawTable
from .time_stamps import Day, Stamp, Undated, Unsure, iso_stamps, read_date, split_time

DAY = 86_400
_UNDATED = dt.date.max.toordinal() + 2  # Days without a date are numbered after all dates.
_STAND_IN, _UNIX = dt.date(1900, 1, 1), dt.date(1970, 1, 1)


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
    day_first: bool | None = None
    interval: float | None = None  # Minutes.
    stamps: dict[Stamp, int] = field(default_factory=dict)
    _origins: dict[Day, str] = field(default_factory=dict)
    _tables: int = 0
    _has_clock: bool = True

    def reader(self, table: RawTable) -> Callable[[Chunk], NDArray[np.int32]]:
        """A function that gives the number of each row's step."""
        has = table.roles.keys()
        parts = ["time"] if "time" in has else [role for role in ("hour", "minute") if role in has]
        roles = ["date"] * ("date" in has) + parts
        if not roles:
            raise table.lacks("time")
        self._tables += 1
        order, name = self._tables, table.heading(roles[-1])
        places = [table.roles[role] for role in roles]

        @lru_cache(maxsize=2**18)
        def step(*written: str) -> int:
            row = dict(zip(roles, written, strict=True))
            time = row[roles[-1]]
            if len(parts) == 2:
                time = f"{row['hour'].strip()}:{row['minute'].strip():0>2}"
            date = row.get("date", "") if parts else ""
            if parts and "date" in row and not date.strip() and not split_time(time)[0]:
                raise ValueError("has no date. Fill in the date on every row")
            stamp = self._stamp(date or table.implied.get("date", ""), time, name, table, order)
            return self._step(stamp, table)

        def steps(chunk: Chunk) -> NDArray[np.int32]:
            codes, distinct = chunk.distinct(*places)
            stamps = iso_stamps(distinct.text(places[-1]))
            if stamps is None:
                return distinct.parse(step, *places).astype(np.int32)[codes]
            return np.array([self._step(stamp, table) for stamp in stamps], np.int32)[codes]

        return steps

    def _step(self, stamp: Stamp, table: RawTable) -> int:
        if self.interval:
            seconds = stamp.seconds - stamp.seconds % (60 * self.interval)
            stamp = Stamp(stamp.day, seconds, stamp.offset)
        self._origins.setdefault(stamp.day, table.name)
        return self.stamps.setdefault(stamp, len(self.stamps))

    def _stamp(self, date: str, time: str, column: str, table: RawTable, order: int) -> Stamp:
        own_date, seconds, offset = split_time(time)
        number = None
        if seconds is None:
            own_date, number, seconds, offset = self._number(own_date, column, table, bool(date))
        date = own_date or cells.plain(date)
        if date.isdigit() and len(date) < 4:
            date, number = "", int(date)
        if not date:
            if number is None or order > 1:
                self.notes.say("read", "The times have no date, so no two files share a day.")
            return Stamp(Undated(order, number, table.name), seconds)
        day = read_date(date)
        if isinstance(day, Unsure) and table.is_pems and self.day_first is None:
            day = day.date(day_first=False) or day
        if isinstance(day, dt.date) and day < dt.date.max and seconds >= DAY:
            day, seconds = day + dt.timedelta(seconds // DAY), seconds % DAY
        return Stamp(day, seconds, offset)

    def _number(
        self, words: str, column: str, table: RawTable, dated: bool
    ) -> tuple[str, int | None, float, int | None]:
        """Read a time that has no clock in it. Returns a date or a day number, seconds, offset."""
        if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", words) or not re.fullmatch(
            r"[\d ]*[.,]?\d+(e\+?\d\d?)?", words
        ):
            read_date(words)
            return words, None, 0, None  # A spreadsheet shows midnight as the date alone.
        value = cells.quantity(words, table.decimal)[0]
        name, scale = columns.key(column), columns.seconds_in(column)
        if 5e8 < value < 5e9 or 5e11 < value < 5e12:
            self.notes.say("read", f"{column!r} is taken as Unix time, and the days are UTC days.")
            days, seconds = divmod(round(value if value < 5e9 else value / 1000), DAY)
            return str(_UNIX + dt.timedelta(days)), None, seconds, 0
        if scale:
            days, seconds = divmod(round(value * scale), DAY)
            if dated and days:
                raise ValueError(f"is more than a day, if {column!r} is the time of day")
            return "", None if dated else days + 1, seconds, None
        if 32_874 <= value < 73_051 and re.search("date|stamp|time$", name):  # 1990 to 2100.
            self.notes.say("read", f"{column!r} is taken as spreadsheet serial dates.")
            days, seconds = divmod(round(value * DAY), DAY)
            return str(days), None, seconds, None
        if self.interval:
            raise ValueError("has no unit, which interval= needs. Call the column 'minutes'")
        self.notes.say("read", f"{column!r} has no unit, and only puts the steps in order.")
        self._has_clock = False
        return "", None, value / 2**40, None  # Scaled so that it never runs past its day.

    def finish(self) -> Steps:
        dates, names = self._calendar()
        zoned = {s.offset is not None: s.day for s in self.stamps if not isinstance(s.day, Undated)}
        if len(zoned) == 2:
            raise ValueError(
                f"{self._origins[zoned[True]]} has times with a time zone, and "
                f"{self._origins[zoned[False]]} has times without. Write them all one way."
            )
        number = np.array([dates[stamp.day] for stamp in self.stamps])
        seconds = np.array([stamp.seconds - (stamp.offset or 0) for stamp in self.stamps])
        carry, seconds = np.divmod(seconds, DAY)
        instants = np.column_stack([number + carry, seconds])
        ordered, first, place = np.unique(instants, axis=0, return_index=True, return_inverse=True)
        days, day = np.unique(number[first], return_inverse=True)
        undated = np.array(
            [isinstance(s.day, Undated) and s.day.number is None for s in self.stamps]
        )
        usual = float(np.median(np.diff(ordered @ [DAY, 1]))) if len(ordered) > 1 else 0.0
        named = tuple(names[n] for n in days)
        times = self._local_times(number)[first] if self._has_clock else None
        return Steps(place.ravel(), day, named, times, undated[first], usual, self.interval)

    def _local_times(self, number: NDArray[np.intp]) -> NDArray[np.datetime64]:
        """Each stamp, on the day of this ``number``. Undated days run from 1900-01-01."""
        number = np.where(number < _UNDATED, number, number - _UNDATED + _STAND_IN.toordinal())
        seconds = np.minimum([stamp.seconds for stamp in self.stamps], DAY - 1)  # For 24:00.
        since_1970 = DAY * (number - _UNIX.toordinal()) + seconds
        return np.asarray(1000 * since_1970).astype("datetime64[ms]")

    def _calendar(self) -> tuple[dict[Day, int], dict[int, str]]:
        """Give each day a number that sorts it, and each number a name."""
        unsure = [day for day in self._origins if isinstance(day, Unsure)]
        day_first, certain = self._date_order(unsure)
        undated = [day for day in self._origins if isinstance(day, Undated)]
        undated.sort(key=lambda day: (day.order, day.number or 0))
        numbers: dict[Day, int] = {}
        names = {}
        for n, loose in enumerate(undated, start=_UNDATED):
            parts = [loose.file] * (self._tables > 1 or loose.number is None)
            numbers[loose] = n
            names[n] = ", ".join(parts + [f"day {loose.number}"] * (loose.number is not None))
        for day in self._origins:
            date = day.date(day_first) if isinstance(day, Unsure) else day
            if isinstance(date, dt.date):
                numbers[day] = date.toordinal()
                names[numbers[day]] = str(date if certain else day)
        return numbers, names

    def _date_order(self, unsure: list[Unsure]) -> tuple[bool, bool]:
        """Whether the day comes before the month, and whether that is certain."""
        orders = [False, True] if self.day_first is None else [self.day_first]
        against = {order: [day for day in unsure if not day.date(order)] for order in orders}
        possible = [order for order in orders if not against[order]]
        if not possible:
            reasons = (
                f"{days[0]} in {self._origins[days[0]]} cannot have the "
                f"{'day' if order else 'month'} first"
                for order, days in against.items()
            )
            raise ValueError(f"The date {', and '.join(reasons)}. Check the dates and day_first=.")
        doubtful = [day for day in unsure if day.first != day.second]
        if len(possible) == 1 or not doubtful:
            return possible[0], True
        doubt = f"{self._origins[doubtful[0]]}: {doubtful[0]} could have its day or its month first"
        if any(isinstance(day, dt.date) for day in self._origins):
            raise ValueError(f"{doubt}, and other dates are spelled another way. Give day_first=.")
        self.notes.say(
            "check", f"{doubt}. That changes only the order of the days: day_first= settles it."
        )
        spans = [np.ptp([(d.date(o) or dt.date.min).toordinal() for d in unsure]) for o in orders]
        return bool(spans[1] < spans[0]), False
