"""Narrowing rows to the mainline of one route, in one direction."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ..._support.validate import finite
from ...traffic.report import ROAD, Notes, listing
from ..tables import cells
from ..tables.raw_table import RawTable
from ..tables.refusals import ScopeError

_BOUND = r"(north|south|east|west)[ -]?(?:bound)?|([nsew])/?b?"
_ROUTE = re.compile(r"([a-z. ]*?)[ _-]*0*(\d+)(?:[.,]0+)?([a-z]?)")
_SYSTEMS = {
    "i": "interstate|ih|is",
    "sr": "state ?(route|highway)|sh",
    "": "route|rte?|hwy|highway|fwy|freeway",
}
# CH is PeMS's conventional highway. P1 and P3 are the main road in a TMC table, and P4 a ramp.
_MAINLINE = re.compile(
    r"|ml|main[ _-]?(line|lanes?)?|gp|general[ _-]?purpose|freeway|through"
    r"|ch|conventional (highway|hwy)|p[13]\.\d+"
)
_OFF_MAINLINE = re.compile(
    r"or|fr|ff|hv|cd|on|off|hot|(fwy|freeway)\W*(to\W*)?(fwy|freeway)|coll\W*dist|p4\.\d+"
    r"|.*(ramp|hov|connector|collector|entrance|exit|aux|express|managed|frontage|arterial).*"
)


class Route(NamedTuple):
    """A route such as I-35W, split as ('i', '35w'), and a direction. Any part may be empty."""

    system: str
    number: str
    direction: str

    @classmethod
    @lru_cache(maxsize=1024)
    def parse(cls, route: str, direction: str) -> "Route":
        route, direction = cells.plain(route).rstrip("."), _direction(direction)
        joined = re.fullmatch(rf"(.*\d[a-z]??)(?:[ _-]+|(?=[nsew]b$))({_BOUND})", route)
        if joined and direction in ("", _direction(joined[2])):  # As in I405-N or I-5 NB.
            route, direction = joined[1], _direction(joined[2])
        if not (parts := _ROUTE.fullmatch(route)):
            return cls("", cells.identifier(route), direction)
        system = parts[1].replace(".", "").strip()
        system = next((s for s, words in _SYSTEMS.items() if re.fullmatch(words, system)), system)
        return cls(system, parts[2] + parts[3], direction)

    def admits(self, other: "Route") -> bool:
        """Whether ``other`` is this road, as far as this one is spelled out."""
        return (
            self.number in ("", other.number)
            and self.direction in ("", other.direction)
            and (self.system == other.system or "" in (self.system, other.system))
        )

    def __str__(self) -> str:
        route = "-".join(filter(None, (self.system, self.number)))
        return f"{route} {self.direction}".strip().upper()


@lru_cache(maxsize=1024)
def is_off_mainline(kind: str) -> bool:
    return bool(_OFF_MAINLINE.fullmatch(cells.plain(kind).rstrip(".")))


def _direction(cell: str) -> str:
    words = cells.plain(cell).rstrip(".")
    return words[0] if re.fullmatch(_BOUND, words) else words


class RouteFilter:
    """The road and stretch that the user asked for, and the roads that the files hold."""

    def __init__(self, route: object, direction: object, between: object, notes: Notes) -> None:
        for name, value in ("route", route), ("direction", direction):
            if isinstance(value, list | tuple | set):
                raise ValueError(f"{name} must be one value, not {value!r}: plan one road.")
        self.wanted = Route.parse(*("" if one is None else str(one) for one in (route, direction)))
        self.between, self.notes = (-math.inf, math.inf), notes
        if between is not None:
            ends = finite(between, "between")  # type: ignore[arg-type]
            if ends.shape != (2,):
                raise ValueError(f"between must be two mileposts, as in (8, 15), not {between!r}.")
            self.between = cells.as_typed(ends.min()), cells.as_typed(ends.max())
        self._seen: set[Route] = set()  # Every road with a mainline row.
        self._kept: set[Route] = set()

    def objection(self, route: str, direction: str, kind: str, milepost: float | None) -> str:
        """Why a row does not belong, in words for the report. There are none if it does."""
        kind = cells.plain(kind).rstrip(".")
        if is_off_mainline(kind):
            return "Rows for ramps and other lanes off the mainline"
        road = Route.parse(route, direction)
        self._seen.add(road)
        if not self.wanted.admits(road):
            return "Rows for other roads or directions"
        if milepost is not None and math.isnan(milepost):
            return "Rows without a milepost"
        if milepost is not None and not self.between[0] <= milepost <= self.between[1]:
            return "Rows outside the chosen stretch"
        if not _MAINLINE.fullmatch(kind):
            self.notes.say("check", f"Stations of type {kind!r} are taken to be on the mainline.")
        self._kept.add(road)
        return ""

    def check_single(self, table: RawTable, listed: RawTable | None = None) -> None:
        """Refuse rows of several roads, and list the choices."""
        mixed = [len(set(part) - {""}) > 1 for part in zip(*self._kept, strict=True)]
        if any(mixed):
            tables = (one for one in (table, listed) if one and one.has("route"))
            off = " and ".join(f"{one.argument}={{'route': None}}" for one in tables)
            renamed = f" If one road changes its name on the way, give {off}."
            raise ScopeError(
                f"{table.name}: the rows mix roads or directions: {_choices(self._kept)}. "
                f"Choose one with route= and direction=.{renamed if off and mixed[1] else ''}"
            )

    def check_found(self, name: str, listed: RawTable | None = None) -> None:
        """Refuse a choice that no row met. Otherwise, report the road."""
        if self._seen and not any(map(self.wanted.admits, self._seen)):
            why = f"no mainline station is on {self.wanted}. The choices are {_choices(self._seen)}"
            for role, part in ("direction", "direction"), ("route", "number"):
                if getattr(self.wanted, part) and not any(getattr(r, part) for r in self._seen):
                    why = f"no {role} is given there, so {role}= cannot be applied. Leave it out, "
                    why += f"or name the column with columns={{'{role}': 'its name'}}"
                    if listed:
                        why += f". If it is in {listed.name}, use {listed.argument}= instead"
            raise ScopeError(f"{name}: {why}.")
        if road := max(sorted(map(str, self._kept)), key=len, default=""):
            self.notes.say("read", f"{ROAD}{road}.")


def _choices(roads: set[Route]) -> str:
    spelled = {road._replace(system="") for road in roads if road.system}
    ordered = sorted(roads - spelled, key=lambda road: (road.number.zfill(9), road))
    return listing(filter(None, map(str, ordered)), most=120)
