"""Recognising columns by the names that agencies usually give them."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from . import cells

Named: TypeAlias = Mapping[str, str | None]
Vocabulary: TypeAlias = Mapping[str, Sequence[str]]

# For each role, patterns from the likeliest name to the least. See `key` for what they match.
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
    ),
    "date": ("(sample|local|reading|start)?date", "day"),
    "hour": ("hours?|hr|hourofday",),
    "minute": ("minutes?|mins?|minuteofday",),
    "speed": (
        "speed",
        "(avg|average|mean|agg|harmonic|station)(speed|spd)|speed(avg|average|mean)|spd|velocity|v",
    ),
    "observed": ("(pct|percent)?obs(erved)?(pct|percent)?",),
    "lane": ("lane(id|no|nr|num|number)?",),
}
LANE_SPEED = re.compile(r"(lane|l)\d+(avg|average|mean)?speed|(avg)?speed(lane|l)?\d+")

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
    return re.sub(r"[\W_]", "", _UNIT.sub("", _words(name)))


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
    for role in known.keys() - named.keys():
        claims = ([i for i in keys if re.fullmatch(usual, keys[i])] for usual in known[role])
        chosen[role] = next(filter(None, claims), [])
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
