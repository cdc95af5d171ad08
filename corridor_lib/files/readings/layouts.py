"""Which columns of a table hold its speeds, and what the report says of the other columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from ...traffic.report import Notes, listing
from ..tables import cells, columns, names
from ..tables.raw_table import Chunk, RawTable
from .row_stations import LARGEST_MILEPOST, Locator
from .station_list import describe_columns


@dataclass
class Layout:
    speeds: list[int]  # The columns of speeds, or of travel times.
    stations: list[int] = field(default_factory=list)  # If it is wide, the station of each.
    volumes: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)


def upright(table: RawTable, has_list: bool, notes: Notes) -> RawTable:
    """The table itself or, if its times run across, one with a row for each of its cells."""
    times = columns.times_across(table.header)
    if not times:
        return table
    kept = [i for i in range(len(table.header)) if i not in times]
    claims = {role: [kept.index(i) for i in at if i in kept] for role, at in table.claims.items()}
    claims |= {"time": [len(kept)], "speed": [len(kept) + 1]}
    guessed = not table.has("milepost") and not has_list
    if guessed or not table.has("milepost", "station", "detector", "segment", "name"):
        claims = {role: [i for i in at if i] for role, at in claims.items()}
        claims["milepost" if guessed else "station"] = [0]
    notes.say("read", "Layout: the times run across, and each cell is a row.", kind="across")
    if guessed:
        doubt = "The first column is taken as mileposts. If it holds ids, give their stations=."
        notes.say("check", doubt, kind="across")

    def body(_: RawTable, notes: Notes) -> Iterator[pd.DataFrame]:
        for chunk in table.chunks(notes):
            first = (cells.amount(cell, table.decimal) for cell in chunk.text(0))
            if guessed and not any(number <= LARGEST_MILEPOST for number in first):
                raise table.lacks("milepost", remedy=", or give the ids' list with stations=")
            named = chunk.frame.rename(columns={i: table.header[i] for i in times})
            long = named.melt(kept, ignore_index=False)
            yield long.set_axis(range(len(kept) + 2), axis=1)

    header = [*(table.header[i] for i in kept), "time", "speed"]
    claims = {role: at for role, at in claims.items() if at}
    return replace(table, body=body, header=header, claims=claims, titles=[])


def find_layout(table: RawTable, locator: Locator, notes: Notes) -> Layout:
    """Choose among a speed column, one for each lane, travel times, and one for each station."""
    if not table.has("milepost", "station", "detector"):
        table.take("segment")
    _doubt_usual_speeds(table, notes)
    placed = table.roles.keys() & {"milepost", "station", "detector", "segment"}
    headings = dict(enumerate(table.header))
    used = [i for i, name in headings.items() if columns.LANE_SPEED.fullmatch(names.key(name))]
    if "speed" in table.roles:
        layout = Layout([table.roles["speed"]])
    elif used and placed:
        layout = Layout(used)
        notes.say("merged", "The lanes' speed columns, by averaging.")
    elif table.has("travel_time") and placed:
        table.take("travel_time", "length")
        layout = Layout([table.roles["travel_time"]])
    else:
        found = {} if "milepost" in placed else locator.for_columns(table)
        if len(found) < (2 if placed else 1):
            missing = ["speed"] if locator.can_place(table) else ["speed", "milepost"]
            remedy = ", or name each column by its milepost, or by an id in stations="
            raise table.lacks(*missing, remedy=remedy)
        layout = _wide(table, found, locator, notes)
        used = [*found, *(i for i in range(min(found), max(found)) if not headings[i])]  # Reported.
    if not layout.stations:
        layout.volumes = table.claims.get("volume", [])
        if "imputed" in table.named or not (table.has("observed") or "observed" in table.named):
            table.take("imputed")
    describe_columns(table, notes)
    layout.unused = [i for i in headings if i not in {*table.roles.values(), *used}]
    unused = [repr(headings[i]) for i in layout.unused if headings[i]]
    if unused and not table.is_pems:
        notes.say("left_out", not_used(table, layout.unused))
    if not table.roles.keys() & {"observed", "imputed"}:
        _note_flags(unused, notes)
    has_days = table.has("date") and names.key(table.heading("date")) == "day"
    if has_days and "'month'" in map(str.casefold, unused):
        notes.say(
            "check",
            "The month is not used, so days of several months would be merged, or out of order. "
            "If there are several, join the year, month and day in a column called date.",
            kind="month",
        )
    return layout


def _doubt_usual_speeds(table: RawTable, notes: Notes) -> None:
    """In a probe vendor's export, average_speed is the usual speed for that hour of the week."""
    if not (table.is_probe() and table.has("speed")) or "speed" in table.named:
        return
    if names.key(name := table.heading("speed")) == "averagespeed":
        doubt = f"In probe exports, {name!r} is the usual speed at that hour, and no reading."
        if table.has("travel_time"):
            del table.roles["speed"]
            doubt += f" To use it all the same, give columns={{'speed': {name!r}}}."
        notes.say("check", doubt, kind="usual speed")


def not_used(table: RawTable, places: list[int]) -> str:
    """The report's sentence on these columns, if any has a name."""
    headings = listing(repr(table.header[i]) for i in places if table.header[i])
    return f"Columns not used: {headings}." if headings else ""


def note_unnamed(chunk: Chunk, layout: Layout, notes: Notes) -> None:
    """Count the cells that are lost because their column has no name."""
    for i in layout.unused:
        if not chunk.table.header[i]:
            filled = chunk.parse(lambda cell: bool(cell.strip()), i).sum()
            heading = "check" if layout.stations else "left_out"
            what = f"Cells of column {i + 1}, which has no name and is not used"
            notes.count(heading, what, filled, chunk.table.name, kind="unnamed")


def _note_flags(unused: list[str], notes: Notes) -> None:
    for pattern, meaning, role, kind in (
        ("status|quality|flag|valid|impute|health", "good", "observed", ""),
        ("missing|filled|estimated|interpolated", "bad", "imputed", "flag"),
    ):
        if flag := next((name for name in unused if re.search(pattern, name, re.I)), None):
            notes.say(
                "check",
                f"The column {flag} may mark bad readings, but is not used. If it is true or 1 "
                f"for {meaning} ones, give columns={{{role!r}: {flag}}}.",
                kind,
            )


def _wide(table: RawTable, found: dict[int, int], locator: Locator, notes: Notes) -> Layout:
    locator.check(table)
    wide = {i: station for i, station in found.items() if station >= 0}
    for station in set(found.values()) - set(wide.values()):
        reason = locator.reasons[~station].replace("Rows", "Columns")
        notes.say("left_out", f"{reason}: {list(found.values()).count(station)}.")
    if not wide:
        locator.choice.check_found(table.name, locator.station_list)
        raise ValueError(f"{table.name}: no column is left. {' '.join(notes.report().left_out)}")
    notes.say("read", "Layout: wide, with a column of speeds for each station.")
    among = {*range(min(found), max(found))}
    among |= {i for i, name in enumerate(table.header) if _may_be_a_spoilt_milepost(name)}
    for i in sorted(among - {*found, *table.roles.values()}):
        place = f"{table.name}, column {i + 1}"
        notes.count("check", "Columns among the stations that name none", 1, place)
    if "observed" in table.roles and "observed" not in table.named:
        notes.say(
            "check",
            f"{table.header[table.roles.pop('observed')]!r} is one figure for the whole road, and "
            "no station's outage. Speeds that the agency filled in look observed: give q yourself.",
            kind="whole road",
        )
    return Layout(list(wide), list(wide.values()))


def _may_be_a_spoilt_milepost(name: str) -> bool:
    """As with 'about 10.25' or '#REF!'. At either end, such a column would shorten the road."""
    return bool(re.search(r"\d[.,]\d", name)) or (name != "" and not cells.identifier(name))
