"""A table of sites that came from readings. It remembers them, and puts a plan in plain units."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..exact.optimum import Plan, spending_of
from ..model.corridor import Sites
from ..model.evaluation import expected_error
from .misses import Yardstick
from .modelling import error_dimension
from .report import Report, listing
from .rivals import rivals_of


@dataclass(frozen=True, init=False, repr=False, eq=False)
class SitesFromData(Sites):
    """``Sites`` that remember their source, so that a saved plan can state its assumptions.

    ``unit`` is that of the mileposts, if the files state one. ``days`` are the days of readings.
    ``error`` says what is estimated, "speed" or "travel time". ``error_unit`` and
    ``speed_unit`` may be unknown.

    If the road between the stations is modelled, ``roughness`` says how, ``new`` lists the sites
    that have no station, and ``excluded`` the stations that were left out of the model.
    """

    report: Report
    unit: str | None
    days: tuple[str, ...] = ()
    error: str = field(default="speed", kw_only=True)
    error_unit: str | None = field(default=None, kw_only=True, compare=False)
    speed_unit: str | None = field(default=None, kw_only=True, compare=False)
    roughness: str | None = field(default=None, kw_only=True)
    new: tuple[float, ...] = field(default=(), kw_only=True)
    excluded: tuple[float, ...] = field(default=(), kw_only=True)

    def __init__(self, sites: Sites, report: Report, unit: str | None = None, **about: Any) -> None:
        vars(self).update(vars(sites), report=report, unit=unit, **about)

    @classmethod
    def of(cls, sites: Sites) -> "SitesFromData":
        """Any ``Sites``, with nothing known about their source unless they came from data."""
        return sites if isinstance(sites, cls) else cls(sites, Report())

    @property
    def _from_speeds(self) -> bool:
        """False for a list of stations, whose e is the user's own and has no known meaning."""
        return bool(self.days or self.error_unit)

    @property
    def _error_unit(self) -> str:
        """The unit of e, or else what it is made of. It is empty if e has no known meaning."""
        if not self._from_speeds:
            return ""
        return self.error_unit or error_dimension(self.error)

    @property
    def _yardstick(self) -> Yardstick:
        return Yardstick.of(self.error, np.ptp(self.mileposts), self.unit, self.speed_unit)

    @property
    def _unbuilt(self) -> tuple[float, ...]:
        return self.new

    def _headline(self, plan: Plan) -> dict[str, str]:
        dead = plan.positions[self.q[self.index(plan.positions)] == 1]
        rows = self._result(plan) if self._from_speeds else {}
        if len(dead):
            rows["dead"] = f"The plan keeps dead stations, which add nothing: {listing(dead, 20)}."
        return rows

    def _result(self, plan: Plan) -> dict[str, str]:
        """What the plan misses by, what that can see, and what simpler designs miss by."""
        rows = {"result": self._yardstick.result(plan.expected_error)}
        rows["caution"] = (
            "The road between stations is modelled, so this figure is an estimate."
            if self.roughness
            else "This is probably too low: measured at stations, it cannot see between them."
        )
        return rows | (self._rivals(plan) if plan.n else {})

    def _rivals(self, plan: Plan) -> dict[str, str]:
        plain, rivals = self._yardstick.plain, rivals_of(plan)
        first, best = rivals[0], rivals[-1]
        said = f"{first.introduced} misses by {plain(first.error)}, "
        if plan.keep:
            money = spending_of(plan)
            today = expected_error(money.before if money else self, plan.keep)
            said += f"the kept sensors as they stand by {plain(today)}, "
        rows = {"rivals": f"{said}and the ends alone by {plain(self.e[0, -1])}."}
        if best is not first:
            rows["fair rival"] = f"{best.introduced} misses by {plain(best.error)}."
        rows["gain"] = self._yardstick.gain(plan.expected_error, best.error, best.name)
        return rows

    def _about(self, plan: Plan) -> dict[str, str]:
        """The unit of the expected error, and the new sensors if there are sites for any."""
        if not self.roughness:
            return {"kind of error": f"speed, in {self._error_unit}"} if self._from_speeds else {}
        return modelled_rows(new_sensors(plan), self.error, self.error_unit)

    def _title(self) -> str:
        return "Sites"

    def _rows(self) -> dict[str, str]:
        dead = [found.sentence for found in self.report.findings if found.kind == "dead"]
        notices = {"left out": " ".join(dead), "check": " ".join(self.report.check)}
        if self.roughness:
            kind = _error_words(self.error, self.error_unit)
            notices = {"sites with no station": str(len(self.new)), "kind of error": kind} | notices
        return super()._rows() | {label: text for label, text in notices.items() if text}


def new_sensors(plan: Plan) -> list[float]:
    """Where a sensor must be built, ends included: at a site with none, or as a new purchase."""
    used = {*plan.positions.tolist(), *plan.sites.mileposts[[0, -1]].tolist()}
    purchases = set(plan.bought) - set(plan.keep) if spending_of(plan) else set()
    return sorted(used.intersection(plan.sites._unbuilt) | purchases)


def modelled_rows(new: Iterable[float], error: str, unit: str | None) -> dict[str, str]:
    """How a plan names its ``new`` sensors and its kind of ``error``."""
    return {
        "new sensors": listing(new, 30) or "none",
        "kind of error": f"{_error_words(error, unit)}; modelled between stations",
    }


def _error_words(error: str, unit: str | None) -> str:
    return f"{error}, in {unit}" if unit else error
