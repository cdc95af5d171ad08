"""What a column's name says: its words, and the unit among them."""

import re
from functools import lru_cache

from . import cells
from .unit_words import LENGTH_UNITS, SECONDS_IN, SPEED_UNITS, UNIT_OF, any_of

_LAST_UNIT = re.compile(rf"(?<=[\W_])(?:in )?({any_of(*SPEED_UNITS, *LENGTH_UNITS, '%')})\W*$")
# Words that are known even when they are run together with others, as in TRAVELTIMESECONDS.
_STEMS = re.compile(r"(time(?:s\b)?|elapsed|ofday|post|point|marker|abs(?:olute)?|miles?)")
# Words for a place along the road that imply its unit.
_MEASURED_IN = {"kp": "km", "pk": "km", "kilometrage": "km", "kilometrierung": "km"}


def words(name: str) -> list[str]:
    """The words and numbers of a name: 'TravelTime_5min' has travel, time, 5 and min."""
    apart = _STEMS.sub(r" \1 ", _spaced(name).replace("_", " "))
    return re.findall(r"[^\W\d]+|\d+", apart)


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """The letters and digits of a name, without its unit of speed or length."""
    letters = re.sub(r"[\W_]", "", _LAST_UNIT.sub("", _spaced(name)))
    if letters in ("avg", "average", "mean") and unit(name) in SPEED_UNITS:
        return letters + "speed"
    return letters


def unit(name: str) -> str | None:
    """The unit of speed, length or share that a name states, as in 'Speed (mph)' or 'km_post'."""
    if last := _LAST_UNIT.search(_spaced(name)):
        return UNIT_OF[last[1]]
    stated = {_MEASURED_IN.get(word) or UNIT_OF.get(word) for word in words(name)} & {"mi", "km"}
    if len(stated) == 1:
        return stated.pop()
    return "%" if "%" in _spaced(name) else None


def time_unit(name: str) -> str | None:
    """The unit of time that is a name's last word, as in 'elapsed_min' or 'minute of day'.

    A name such as 'min_travel_time', 'time (min:sec)' or 'period_5min' leaves it unknown.
    """
    phrase = re.sub(r" of ?day$", "", " ".join(words(name)))
    if re.search(r"\d+ \w+$", phrase):
        return None
    units = [UNIT_OF.get(word) for word in phrase.split()]
    stated = {unit for unit in units if unit in SECONDS_IN}
    return units[-1] if len(stated) == 1 and units[-1] in stated else None


def has_coordinate(*names: str) -> bool:
    found = {word for name in names for word in re.split(r"[\W_]", _spaced(name))}
    return bool(found & {"lat", "lon", "long", "lng", "latitude", "longitude"})


def _spaced(name: str) -> str:
    return cells.plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
