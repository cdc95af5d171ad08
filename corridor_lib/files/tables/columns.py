"""Recognising columns by the names that agencies usually give them."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from . import cells
from .names import key
from .unit_words import SECONDS_IN, any_of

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
        f"(elapsed|time)(time)?({any_of(*SECONDS_IN)})?",
        "timestep|step|t",
        "(time)?period(ending|beginning|starting)",
    ),
    "date": ("(sample|local|reading|start)?date", "day", "reportdate"),
    "hour": ("hours?|hrs?|hourofday",),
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
    "travel_time": (f"(avg|average|mean)?traveltime({any_of(*SECONDS_IN)})?",),
}
# These count only where they are needed: a travel time, say, where there is no speed.
SPARE = {"segment", "length", "order", "imputed", "volume", "travel_time"}
VAGUE = "distance", "miles", "x"  # Some agencies mean a segment's length, or a longitude.
COORDINATES = (
    "A latitude or longitude is no milepost, and must first become a distance along the road: "
    "help(cl.read_sites) has a recipe."
)
LANE_SPEED = re.compile(r"(lane|l)\d+(avg|average|mean)?speed|(avg)?speed(lane|l)?\d+")


def times_across(header: Sequence[str]) -> list[int]:
    """The columns that are named by a time, if they follow names and make up most of the row."""
    timed = [i for i, name in enumerate(header) if re.search(r"\d:\d\d", name)]
    if len(timed) < 2 or not timed[0] or re.search(r"\d", "".join(header[: timed[0]])):
        return []
    return timed if 2 * len(timed) > len(header) - timed[0] else []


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
