"""From the time stamps of all files to numbered time steps grouped into days."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...traffic.report import Notes
from ..tables import cells, columns
from ..tables.raw_table import RawTable
from .time_stamps import DUMMIES, Day, Stamp, Undated, Unsure, meanings, read_date, split_time

DAY = 86_400
_STAND_IN, _UNIX = dt.date(1900, 1, 1), dt.date(1970, 1, 1)
_NO_DATE = "The times have no date, so no two files share a day."
_JOINED = (
    "The times have no date. Files are taken to share a day if they give it the same number, or "
    "hold different stations: each station's first file is one day, and so on."
)
FIRST_UNDATED = dt.date.max.toordinal() + 2  # Days without a date are numbered after all dates.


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
    _has_clock: bool = True

    def reader(self, table: RawTable, order: int) -> tuple[list[int], Callable[..., int]]:
        """The columns that tell a row's time, and a function from their cells to its step."""
        has = table.roles.keys()
        parts = ["time"] if "time" in has else [role for role in ("hour", "minute") if role in has]
        roles = ["date"] * ("date" in has) + parts
        if not roles:
            raise table.lacks("time")
        column = table.heading(roles[-1])

        @lru_cache(maxsize=2**18)
        def step(*written: str) -> int:
            date, time = written[0] if parts and "date" in has else None, written[-1]
            if len(parts) == 2:
                time = f"{written[-2].strip()}:{time.strip():0>2}"
            stamp = self._stamp(date, time, column, table, order)
            if self.interval:
                stamp = stamp._replace(seconds=stamp.seconds - stamp.seconds % (60 * self.interval))
            self._origins.setdefault(stamp.day, table.name)
            return self.stamps.setdefault(stamp, len(self.stamps))

        return [table.roles[role] for role in roles], step

    def _stamp(
        self, cell: str | None, time: str, column: str, table: RawTable, order: int
    ) -> Stamp:
        """``cell`` is that of the date column, if there is one."""
        date = cells.plain(cell) if cell else table.implied.get("date", "")
        own, seconds, offset = split_time(time)
        number = other = None
        if seconds is None:
            own, number, seconds, offset = self._number(own, column, table, bool(date))
        if own and (cell is not None or date or self.several) and "own" not in table.implied:
            own = "" if meanings(own) & DUMMIES else own
        if cell is not None and not (date or own):
            raise ValueError("has no date. Fill in the date on every row")
        if own and cell:
            with suppress(ValueError):  # The column may hold the day of the week, or of the month.
                other = None if meanings(own) & meanings(date) else read_date(date)
        date = own or date
        if counted := date.isdigit() and len(date) < 4:
            date, number = "", int(date)
        if not date:
            if number is None or order:
                self.notes.say("read", _NO_DATE)
            return Stamp(Undated(order, number, table.name, counted), seconds)
        day = read_date(date)
        if isinstance(day, Unsure) and table.is_pems and self.day_first is None:
            day = day.date(day_first=False) or day
        if seconds >= DAY and isinstance(day, dt.date) and day < dt.date.max:
            day, seconds = day + dt.timedelta(seconds // DAY), seconds % DAY
        return Stamp(day, seconds, offset, other)

    def _number(
        self, words: str, column: str, table: RawTable, dated: bool
    ) -> tuple[str, int | None, float, int | None]:
        """Read a time that has no clock in it. Returns a date or a day number, seconds, offset."""
        if not re.fullmatch(r"(?!(19|20)\d\d[01]\d[0-3]\d$)[\d ]*[.,]?\d+(e\+?\d\d?)?", words):
            read_date(words)
            return words, None, 0, None  # A spreadsheet shows midnight as the date alone.
        value = cells.quantity(words, table.decimal)[0]
        if 5e8 < value < 5e9 or 5e11 < value < 5e12:
            self.notes.say("read", f"{column!r} is taken as Unix time, and the days are UTC days.")
            days, seconds = divmod(round(value if value < 5e9 else value / 1000), DAY)
            return str(_UNIX + dt.timedelta(days)), None, seconds, 0
        if scale := columns.seconds_in(column):
            days, seconds = divmod(round(value * scale), DAY)
            if dated and days:
                raise ValueError(f"is more than a day, if {column!r} is the time of day")
            return "", None if dated else days + 1, seconds, None
        if 32_874 <= value < 73_051 and re.search("date|stamp|time$", columns.key(column)):
            self.notes.say("read", f"{column!r} is taken as spreadsheet serial dates.")
            days, seconds = divmod(round(value * DAY), DAY)  # From 1990 to 2100.
            return str(days), None, seconds, None
        if self.interval:
            raise ValueError("has no unit, which interval= needs. Call the column 'minutes'")
        self.notes.say("read", f"{column!r} has no unit, and only puts the steps in order.")
        self._has_clock = False
        return "", None, value / 2**40, None  # Scaled so that it never runs past its day.

    def finish(self, stations: list[frozenset[int]]) -> Steps:
        """``stations`` holds those of each table."""
        stamps = _settle_two_dates(list(self.stamps), self.notes)
        stamps = _join_files(stamps, stations, self.notes)
        origins = {
            new.day: self._origins[old.day] for old, new in zip(self.stamps, stamps, strict=True)
        }
        dates, names = _calendar(origins, self.day_first, self.several, self.notes)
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
        times = _times(number[first], local[first]) if self._has_clock else None
        return Steps(place.ravel(), day, named, times, undated[first], usual, self.interval)


def _times(day: NDArray[np.intp], seconds: NDArray[np.float64]) -> NDArray[np.datetime64]:
    """Days without a date run from 1900-01-01, and keep their 24:00. A browser's ints overflow."""
    day = np.where(day < FIRST_UNDATED, day, day - FIRST_UNDATED + _STAND_IN.toordinal())
    since_1970 = float(DAY) * (day - _UNIX.toordinal()) + np.minimum(seconds, DAY - 1)
    return np.asarray(1000 * since_1970).astype("datetime64[ms]")


def _settle_two_dates(stamps: list[Stamp], notes: Notes) -> list[Stamp]:
    """A date column overrules the times' own dates, unless it would merge their days."""
    if not (odd := next((stamp for stamp in stamps if stamp.other), None)):
        return stamps
    by_column = [stamp._replace(day=stamp.other or stamp.day) for stamp in stamps]
    doubt = f"The date column says {odd.other} where the time says {odd.day}."
    if len({stamp.day for stamp in by_column}) < len({stamp.day for stamp in stamps}):
        notes.say("check", f"{doubt} The times tell more days apart, and are used.", "dates")
        return stamps
    notes.say("check", f"{doubt} The column is used, unless columns={{'date': None}}.", "dates")
    return by_column


def _join_files(stamps: list[Stamp], stations: list[frozenset[int]], notes: Notes) -> list[Stamp]:
    """Files without dates share a day if they hold different ``stations``, or number it alike."""
    loose = sorted({stamp.day for stamp in stamps if isinstance(stamp.day, Undated)}, key=_in_turn)
    if not loose:
        return stamps
    tables, at_once = defaultdict(list), defaultdict(list)
    for order in dict.fromkeys(day.order for day in loose):
        tables[stations[order]].append(order)
    for day, seconds, *_ in stamps:
        if isinstance(day, Undated) and day.counted:
            at_once[day.number, seconds].append(stations[day.order])
    by_number = all(map(_disjoint, at_once.values()))  # If not, they may be two months' days.
    in_step = _disjoint(tables) and len(set(map(len, tables.values()))) == 1
    same = defaultdict(list)
    for day in loose:
        turn = tables[stations[day.order]].index(day.order) if in_step else day.order
        same[None if day.counted and by_number else turn, day.number].append(day)
    joined: dict[Day, Day] = {}
    for first, *others in (days for days in same.values() if days[1:]):
        joined |= dict.fromkeys([first, *others], replace(first, file=f"{first.file} and others"))
    if joined:
        notes.reword(_NO_DATE, "")
        notes.say("check", _JOINED, "dates")
    elif not by_number or (len(tables) > 1 and _disjoint(tables)):
        notes.say("check", "If some files share a day, add a date column to show it.", "dates")
    return [stamp._replace(day=joined.get(stamp.day, stamp.day)) for stamp in stamps]


def _in_turn(day: Undated) -> tuple[int, int]:
    return day.order, day.number or 0


def _disjoint(sets: Collection[frozenset[int]]) -> bool:
    return sum(map(len, sets)) == len(set().union(*sets))


def _calendar(
    origins: dict[Day, str], day_first: bool | None, several: bool, notes: Notes
) -> tuple[dict[Day, int], dict[int, str]]:
    """Give each day a number that sorts it, and each number a name. ``origins`` has their files."""
    day_first, certain = _date_order(origins, day_first, notes)
    undated = sorted((day for day in origins if isinstance(day, Undated)), key=_in_turn)
    numbers: dict[Day, int] = {day: n for n, day in enumerate(undated, FIRST_UNDATED)}
    names = {}
    for day in origins:
        if isinstance(day, Undated):
            number = [] if day.number is None else [f"day {day.number}"]
            names[numbers[day]] = ", ".join([day.file] * (several or not number) + number)
        elif date := day.date(day_first) if isinstance(day, Unsure) else day:
            numbers[day] = date.toordinal()
            names[numbers[day]] = str(date if certain else day)
    return numbers, names


def _date_order(origins: dict[Day, str], day_first: bool | None, notes: Notes) -> tuple[bool, bool]:
    """Whether the day comes before the month, and whether that is certain."""
    unsure = [day for day in origins if isinstance(day, Unsure)]
    orders = [False, True] if day_first is None else [day_first]
    against = {order: [day for day in unsure if not day.date(order)] for order in orders}
    possible = [order for order in orders if not against[order]]
    if not possible:
        reasons = (
            f"{days[0]} in {origins[days[0]]} cannot have the {'day' if order else 'month'} first"
            for order, days in against.items()
        )
        raise ValueError(f"The date {', and '.join(reasons)}. Check the dates and day_first=.")
    doubtful = [day for day in unsure if day.first != day.second]
    if len(possible) == 1 or not doubtful:
        return possible[0], True
    doubt = f"{origins[doubtful[0]]}: {doubtful[0]} could have its day or its month first"
    if any(isinstance(day, dt.date) for day in origins):
        raise ValueError(f"{doubt}, and other dates are spelled another way. Give day_first=.")
    effect = "That changes only the order of the days: day_first= settles it."
    notes.say("check", f"{doubt}. {effect}")
    spans = [np.ptp([(d.date(o) or dt.date.min).toordinal() for d in unsure]) for o in orders]
    return bool(spans[1] < spans[0]), False
