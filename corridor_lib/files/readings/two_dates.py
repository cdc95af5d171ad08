"""Rows that have two dates: one in a date column, and one inside the time."""

import datetime as dt
from collections.abc import Collection

from ...traffic.report import Notes
from .time_stamps import Day, Stamp, Unsure


def settle_two_dates(stamps: list[Stamp], day_first: bool | None, notes: Notes) -> list[Stamp]:
    """The date column overrules the times, unless it would merge their days or scatter them."""
    pairs = list(dict.fromkeys((stamp.day, stamp.other) for stamp in stamps if stamp.other))
    own = _meanings({day for day, _ in pairs}, day_first)
    column = _meanings({other for _, other in pairs}, day_first)
    clashes = [(day, other) for day, other in pairs if own[day].isdisjoint(column[other])]
    if not clashes:
        return stamps
    settled = {other: min(dates) for other, dates in column.items() if len(dates) == 1}
    by_column = [
        stamp._replace(day=settled.get(stamp.other, stamp.other)) if stamp.other else stamp
        for stamp in stamps
    ]
    only_swapped = all(_either_way(day) & _either_way(other) for day, other in clashes)
    doubt = f"The date column says {clashes[0][1]} where the time says {clashes[0][0]}."
    if len({stamp.day for stamp in by_column}) < len({stamp.day for stamp in stamps}):
        notes.say("check", f"{doubt} The times tell more days apart, and are used.", "dates")
        return stamps
    if only_swapped and _span(own) < _span(column):  # A spreadsheet may have spoilt either.
        notes.say("check", f"{doubt} The times keep the days together, and are used.", "dates")
        return stamps
    notes.say("check", f"{doubt} The column is used, unless columns={{'date': None}}.", "dates")
    return by_column


def _meanings(days: Collection[Day], day_first: bool | None) -> dict[Day, set[dt.date]]:
    """What each of a column's dates may mean, given that they all have day and month one way."""
    unsure = [day for day in days if isinstance(day, Unsure)]
    orders = [order for order in (False, True) if all(day.date(order) for day in unsure)]
    if day_first in orders:
        orders = [bool(day_first)]
    return {day: _dates(day, orders or [False, True]) for day in days}


def _either_way(day: Day) -> set[dt.date]:
    return _dates(day, [False, True])


def _dates(day: Day, orders: list[bool]) -> set[dt.date]:
    if isinstance(day, Unsure):
        return {date for order in orders if (date := day.date(order))}
    return {day} if isinstance(day, dt.date) else set()


def _span(meanings: dict[Day, set[dt.date]]) -> dt.timedelta:
    dates = set().union(*meanings.values())
    return max(dates) - min(dates)
