"""The words for units. A unit is one of these, whole, or it is unknown."""

SPELLINGS = {
    "mph": (
        *("mph", "mi/h", "mi/hr", "miles/h", "miles/hr", "miles/hour"),
        *("mile per hour", "miles per hour"),
    ),
    "km/h": (
        *("km/h", "km/hr", "km/hour", "kph", "kmh", "kmph", "km_h", "km h"),
        *("kilometers per hour", "kilometres per hour"),
    ),
    "m/s": ("m/s", "m/sec", "mps"),
    "ft/s": ("ft/s", "ft/sec", "fps"),
    "mi": ("mi", "mile", "miles"),
    "km": ("km", "kilometer", "kilometers", "kilometre", "kilometres"),
    "m": ("m", "meter", "meters", "metre", "metres"),
    "ft": ("ft", "feet"),
    "%": ("%", "pct", "percent", "percentage"),
    "ms": ("ms", "msec", "millisecond", "milliseconds"),
    "s": ("s", "sec", "secs", "second", "seconds"),
    "min": ("min", "mins", "minute", "minutes"),
    "h": ("h", "hr", "hrs", "hour", "hours"),
}
UNIT_OF = {word: unit for unit, words in SPELLINGS.items() for word in words}

SPEED_UNITS = ("mph", "km/h", "m/s", "ft/s")
LENGTH_UNITS = ("mi", "km", "m", "ft")
SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600}


def any_of(*units: str) -> str:
    """A pattern that matches each spelling of these units."""
    return "|".join(word for unit in units for word in SPELLINGS[unit])
