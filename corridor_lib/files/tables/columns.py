"""Recognising columns by the names that agencies usually give them."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from . import cells

Named: TypeAlias = Mapping[str, str | None]
Vocabulary: TypeAlias = Mapping[str, Sequence[str]]

# For each role, patterns from the likeliest name to the least. See `key` for what they match.
# California's State_PM and Postmile (CA) restart in each county, so they are not among them.
_PLACE = {
    "milepost": (
        "abs(olute)?(pm|postmile|milepost|mp)|(pm|postmile|milepost)abs(olute)?",
        "(station|detector|site)?(mile(post|point|marker)|mp|mm|postmile|pm)",
        "(km|kilomet(er|re))(post|point|marker)|kp|pk|chainage|ref(erence)?(post|point)",
        "(lrs)?measure|position|miles?|km|kilomet(er|re)s?",
        "distance|x",
    ),
    "station": (
        "(station|vds|site|zone)(id|no|number|code)|vds",
        "station|site|sensor(id|no|number)?",
        "id",
    ),
    "detector": ("(detector|det|loop|device)(id|no|number)?",),
    "name": ("(station|site|detector)?name", "location(text|name|description)?|description|label"),
    "route": (
        "(route|rte|freeway|fwy|highway|hwy|road|roadway)(no|num|number)?",
        "(route|freeway|highway|road|roadway)(name|id)|corridor",
    ),
    "direction": ("(travel)?dir(ection)?(oftravel)?|bound",),
    "type": ("(lane|station|facility|location)type", "type|detector(type|class)"),
    "segment": ("tmc(code|id)?|xd(seg|segment)?(id)?", "(seg|segment|link)(id|code|no|number)"),
    "length": ("(tmc|seg|segment|link|section|station)?(length|len)",),
    "order": ("(road|seg|segment|link)(order|seq(uence)?)", "order|seq(uence)?"),
}
STATION_LIST: Vocabulary = _PLACE | {
    "q": ("q", "(fail(ure)?|outage)(prob(ability)?|rate|share)?|prob(ability)?offailure|pfail"),
}
READINGS: Vocabulary = _PLACE | {
    "time": (
        "(local|sample)?(timestamp|datetime)(local|utc)?|dateandtime",
        "(start|begin|local|sample|reading|measurement|interval)?time(ofday|local|utc)?",
        "measurement(start|tstamp)|(interval|period)(start|begin)|start|5minutes|ts",
        "(unix|epoch)(time)?(ms|s)?|end(time)?|(interval|period)end",
        "(elapsed|time)(time)?(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?)?",
        "timestep|step|t",
        "(time)?period(ending|beginning|starting)",
    ),
    "date": ("(sample|local|reading|start)?date", "day", "reportdate"),
    "hour": ("hours?|hr|hourofday",),
    "minute": ("minutes?|mins?|minuteofday",),
    "speed": (
        "speed",
        "(avg|average|mean|agg|harmonic|station)(speed|spd)|speed(avg|average|mean)|spd|velocity|v",
    ),
    "observed": ("(pct|percent)?obs(erved)?(pct|percent)?", "(is|was)observed|observedflag"),
    "lane": ("lane(id|no|nr|num|number)?",),
    "imputed": ("(is|was)(missing|imputed|filled|estimated|interpolated)",),
    "volume": (
        "(total|agg)?(volume|vol|flow)(veh\\d+min(ute)?s?)?|(vehicle|veh)?count|vehicles",
        r"(lane|l)\d+(volume|vol|flow|count)|(volume|vol|flow|count)(lane|l)?\d+",
    ),
    "travel_time": ("(avg|average|mean)?traveltime(s|secs?|seconds?|mins?|minutes?)?",),
}
# These count only where they are needed: a travel time, say, where there is no speed.
SPARE = {"segment", "length", "order", "imputed", "volume", "travel_time"}
VAGUE = "distance", "miles", "x"  # Some agencies mean a segment's length, or a longitude.
COORDINATES = (
    "A latitude or longitude is no milepost, and must first become a distance along the road: "
    "help(cl.read_sites) has a recipe."
)
LANE_SPEED = re.compile(r"(lane|l)\d+(avg|average|mean)?speed|(avg)?speed(lane|l)?\d+")

_SECONDS_IN = {
    "(s|secs?|seconds?)$": 1,
    "(mins?|minutes?)(ofday)?$": 60,
    "(h|hrs?|hours?)(ofday)?$": 3600,
}
_UNIT = re.compile(rf"(?<=[\W_])(?:in )?({'|'.join(cells.UNITS.values())})\W*$")


def unit(name: str) -> str | None:
    """The unit that a column's name states, as in 'Speed (mph)', 'speed_kph' or 'km'."""
    words = _words(name)
    if found := _UNIT.search(words):
        return cells.unit(found[1])
    if re.match(r"km|kilomet|[kp][pk]$", words):
        return "km"
    return "mi" if "mile" in words else "%" if "%" in words else None


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """The letters and digits of a column's name, without its unit."""
    letters = re.sub(r"[\W_]", "", _UNIT.sub("", _words(name)))
    if letters in ("avg", "average", "mean") and unit(name) in cells.SPEED_UNITS:
        return letters + "speed"
    return letters


def has_coordinate(*names: str) -> bool:
    words = {word for name in names for word in re.split(r"[\W_]", _words(name))}
    return bool(words & {"lat", "lon", "long", "lng", "latitude", "longitude"})


def seconds_in(name: str) -> int | None:
    """The seconds in the unit of time that ends a column's name, as in 'elapsed_min'."""
    return next((n for ending, n in _SECONDS_IN.items() if re.search(ending, key(name))), None)


def times_across(header: Sequence[str]) -> list[int]:
    """The columns that are named by a time, if they follow names and make up most of the row."""
    timed = [i for i, name in enumerate(header) if re.search(r"\d:\d\d", name)]
    if len(timed) < 2 or not timed[0] or re.search(r"\d", "".join(header[: timed[0]])):
        return []
    return timed if 2 * len(timed) > len(header) - timed[0] else []


def _words(name: str) -> str:
    return cells.plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))


def candidates(header: Sequence[str], known: Vocabulary, named: Named) -> dict[str, list[int]]:
    """For each role that the header fills, the columns with the best claim to it."""
    chosen = {
        role: [i for i, cell in enumerate(header) if cells.plain(cell) == cells.plain(name)]
        for role, name in named.items()
        if name is not None
    }
    taken = {i for places in chosen.values() for i in places}
    keys = {i: key(cell) for i, cell in enumerate(header) if i not in taken}
    keys = {i: name for i, name in keys.items() if name and not name.isdigit()}
    for role in known.keys() - named.keys() if keys else ():
        claims = ([i for i in keys if re.fullmatch(usual, keys[i])] for usual in known[role])
        chosen[role] = next(filter(None, claims), [])
    of_segments = chosen.get("segment") or "roadorder" in keys.values()
    if of_segments and any(keys.get(i) in VAGUE for i in chosen.get("milepost", [])):
        lengths = chosen.pop("milepost")
        chosen["length"] = chosen.get("length") or lengths
    return {role: chosen[role] for role in known if chosen.get(role)}


def checked(named: Named | None, known: Vocabulary, argument: str = "columns") -> Named:
    """The user's own names for columns. ``None`` for a role means that no column fills it."""
    if named is None:
        return {}
    if not isinstance(named, Mapping) or not all(
        role in known and isinstance(name, str | None) for role, name in named.items()
    ):
        raise ValueError(
            f"{argument} must map roles to the names in the file, as in {{'milepost': 'LOC'}}, "
            f"not {named!r:.80}. The roles are {', '.join(known)}."
        )
    return named
