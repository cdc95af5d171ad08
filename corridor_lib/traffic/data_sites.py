"""A table of sites that came from readings, and remembers them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .._support.validate import Array
from ..model.corridor import Sites
from .report import Report, listing


@dataclass(frozen=True, init=False, repr=False, eq=False)
class SitesFromData(Sites):
    """``Sites`` that remember their source, so that a saved plan can state its assumptions.

    ``unit`` is that of the mileposts, if the files state one. ``days`` are the days of readings.
    ``error`` says what is estimated, "speed" or "travel time". ``error_unit`` may be unknown.

    If the road between the stations is modelled, ``roughness`` says how, ``new`` lists the sites
    that have no station, and ``excluded`` the stations that were left out of the model.
    """

    report: Report
    unit: str | None
    days: tuple[str, ...]
    error: str = field(default="speed", kw_only=True)
    error_unit: str | None = field(default=None, kw_only=True, compare=False)
    roughness: str | None = field(default=None, kw_only=True)
    new: tuple[float, ...] = field(default=(), kw_only=True)
    excluded: tuple[float, ...] = field(default=(), kw_only=True)

    def __init__(
        self,
        sites: Sites,
        report: Report,
        unit: str | None = None,
        days: tuple[str, ...] = (),
        **about: Any,
    ) -> None:
        vars(self).update(vars(sites), report=report, unit=unit, days=days, **about)

    @classmethod
    def of(cls, sites: Sites) -> "SitesFromData":
        """Any ``Sites``, with nothing known about their source unless they came from data."""
        return sites if isinstance(sites, cls) else cls(sites, Report())

    def _about(self, positions: Array) -> dict[str, str]:
        """What a plan with these sensors must say, if the road between stations is modelled."""
        if not self.roughness:
            return {}
        new = sorted({*positions.tolist(), *self.mileposts[[0, -1]].tolist()} & set(self.new))
        return modelled_rows(new, self.error, self.error_unit)

    def _title(self) -> str:
        return "Sites"

    def _rows(self) -> dict[str, str]:
        dead = [found.sentence for found in self.report.findings if found.kind == "dead"]
        notices = {"left out": " ".join(dead), "check": " ".join(self.report.check)}
        if self.roughness:
            kind = _error_words(self.error, self.error_unit)
            notices = {"sites with no station": str(len(self.new)), "kind of error": kind} | notices
        return super()._rows() | {label: text for label, text in notices.items() if text}


def modelled_rows(new: Iterable[float], error: str, unit: str | None) -> dict[str, str]:
    """How a plan names its ``new`` sensors and its kind of ``error``."""
    return {
        "new sensors": listing(new, 30) or "none",
        "kind of error": f"{_error_words(error, unit)}; modelled between stations",
    }


def _error_words(error: str, unit: str | None) -> str:
    return f"{error}, in {unit}" if unit else error
