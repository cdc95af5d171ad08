"""An expected error in plain units, and a gain in words. A plan and its replay both speak so.

An error is a sum of squares. Its root is the *miss*, which is a speed or a time.
"""

import math
from typing import NamedTuple

SMALL_GAIN = 0.05  # As a share of the rival's miss.
NOT_SECONDS = (
    "The files do not state both units, so this is in seconds only if the speeds are in the "
    "mileposts' unit an hour. State them in the headings, as in 'milepost (ft)' and 'speed (mph)'."
)


class Yardstick(NamedTuple):
    """What is estimated, along what ``length`` of road, and the miss's ``unit`` if it is known."""

    error: str
    length: float
    unit: str | None

    @classmethod
    def of(cls, error: str, length: float, unit: str | None, speed_unit: str | None) -> "Yardstick":
        """From the units of mileposts and speeds. A time needs both, and a speed only its own."""
        if error == "speed":
            return cls(error, length, speed_unit)
        return cls(error, length, "s" if unit and speed_unit else None)

    def miss(self, error: float) -> float:
        """An expected error as a speed, which is a mean along the road, or as a time."""
        return math.sqrt(error / self.length if self.error == "speed" else error)

    def plain(self, error: float) -> str:
        """As in '4.9 mph' or '57.1 s'."""
        miss = self.miss(error)
        return f"{miss:,.{1 if miss >= 1 else 2}f} {self.unit or ''}".strip()

    def result(self, error: float) -> str:
        """The miss and what it means, in a sentence."""
        miss = self.plain(error)
        if self.error == "speed":
            unit = "" if self.unit else ", in the readings' own unit"
            return f"The speed between sensors is missed by {miss}, root mean square{unit}."
        said = (
            f"Travel times are missed by {miss}: the root of the expected sum of each gap's "
            "squared miss, not the miss of a whole trip."
        )
        return said if self.unit else f"{said} {NOT_SECONDS}"

    def gain(self, error: float, rivals_error: float, name: str) -> str:
        """A plan can lose: on other days, with sensors to keep, or if its search was cut short."""
        miss, rival = self.miss(error), self.miss(rivals_error)
        if miss >= rival * (1 - 1e-6):
            verdict = "better" if miss > rival * 1.001 else "as well"
            return f"There is no gain: {name} does {verdict}."
        gain = 1 - miss / rival
        said = f"plan's miss is {100 * gain:.{0 if gain >= 0.01 else 1}f}% below that of {name}"
        if gain < SMALL_GAIN:
            return f"The gain is small: the {said}, which would serve nearly as well."
        return f"The {said}."
