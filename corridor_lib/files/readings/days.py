"""Putting the days of all files in order, whether they have dates or not."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...traffic.report import Notes
from .row_times import NO_DATE
from .time_stamps import Day, Stamp, Undated, Unsure

FIRST_UNDATED = dt.date.max.toordinal() + 2  # Days without a date are numbered after all dates.
_JOINED = (
    "The times have no date. Files are taken to share a day if they give it the same number, or "
    "hold different stations: each station's first file is one day, and so on."
)


def join_files(stamps: list[Stamp], stations: list[frozenset[int]], notes: Notes) -> list[Stamp]:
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
        notes.reword(NO_DATE, "")
        notes.say("check", _JOINED, "dates")
    elif not by_number or (len(tables) > 1 and _disjoint(tables)):
        notes.say("check", "If some files share a day, add a date column to show it.", "dates")
    return [stamp._replace(day=joined.get(stamp.day, stamp.day)) for stamp in stamps]


def _in_turn(day: Undated) -> tuple[int, int]:
    return day.order, day.number or 0


def _disjoint(sets: Collection[frozenset[int]]) -> bool:
    return sum(map(len, sets)) == len(set().union(*sets))


def calendar(
    origins: dict[Day, str], day_first: bool | None, several: bool, notes: Notes
) -> tuple[dict[Day, int], dict[int, str]]:
    """Give each day a number that sorts it, and each number a name. ``origins`` has their files."""
    day_first, certain = _date_order(origins, day_first, notes)
    undated = sorted((day for day in origins if isinstance(day, Undated)), key=_in_turn)
    numbers: dict[Day, int] = {day: n for n, day in enumerate(undated, FIRST_UNDATED)}
    names = {}
    for day in origins:
        if isinstance(day, Undated):
            names[numbers[day]] = _name(day, several)
        elif date := day.date(day_first) if isinstance(day, Unsure) else day:
            numbers[day] = date.toordinal()
            names[numbers[day]] = str(date if certain else day)
    return numbers, names


def _name(day: Undated, several: bool) -> str:
    if day.number is None:
        return day.file
    return f"{day.file}, day {day.number}" if several else f"day {day.number}"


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
