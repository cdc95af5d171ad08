"""A table of sites that came from readings. It remembers them, and puts a plan in plain units."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._support.arrays import Array
from ..exact.optimum import Plan, spending_of
from ..model.corridor import Sites
from ..model.evaluation import expected_error
from ..model.spacing import even_sites
from .report import Report, listing

OFTEN_OUT = 0.1  # A site is often out if its q is this far above the median.
SMALL_GAIN = 0.05  # As a share of the rival's miss.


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
        return self.error_unit or "speed² × length" * self._from_speeds

    def _miss(self, error: float) -> float:
        """An expected error as a speed, which is a mean along the road, or as a time."""
        return math.sqrt(error / np.ptp(self.mileposts) if self.error == "speed" else error)

    def _plain(self, error: float) -> str:
        """As in '4.9 mph' or '57.1 s'."""
        miss, unit = self._miss(error), self.speed_unit if self.error == "speed" else "s"
        return f"{miss:,.{1 if miss >= 1 else 2}f} {unit or ''}".strip()

    def _headline(self, plan: Plan) -> dict[str, str]:
        dead = plan.positions[self.q[self.index(plan.positions)] == 1]
        rows = self._result(plan) if self._from_speeds else {}
        if len(dead):
            rows["dead"] = f"The plan keeps dead stations, which add nothing: {listing(dead, 20)}."
        return rows

    def _result(self, plan: Plan) -> dict[str, str]:
        """What the plan misses by, what that can see, and what simpler designs miss by."""
        miss = self._plain(plan.expected_error)
        if self.error == "speed":
            unit = "" if self.speed_unit else ", in the readings' own unit"
            said = f"The speed between sensors is missed by {miss}, root mean square{unit}."
        else:
            said = (
                f"Travel times are missed by {miss}: the root of the expected sum of each gap's "
                "squared miss, not the miss of a whole trip."
            )
        rows = {"result": said}
        rows["caution"] = (
            "The road between stations is modelled, so this figure is an estimate."
            if self.roughness
            else "This is probably too low: measured at stations, it cannot see between them."
        )
        return rows | (self._rivals(plan) if plan.n else {})

    def _rivals(self, plan: Plan) -> dict[str, str]:
        money, (name, design, _, error) = spending_of(plan), rival_of(plan)
        who = "Even spacing" if set(plan.keep) <= set(design) else "Even spacing, keeping none,"
        if money:
            who, name = f"For the same money, {name}", "this rule of thumb"
        said = f"{who} misses by {self._plain(error)}, "
        if plan.keep:
            today = expected_error(money.before if money else self, plan.keep)
            said += f"the kept sensors as they stand by {self._plain(today)}, "
        rows = {"rivals": f"{said}and the ends alone by {self._plain(self.e[0, -1])}."}
        # A site that the plan uses too is no handicap to its rival.
        weak = self.mileposts[self.q > np.median(self.q[1:-1] if len(design) else 0) + OFTEN_OUT]
        weak = np.setdiff1d(weak, plan.positions)
        if not money and len(hit := self.index(np.intersect1d(list(design), weak))):
            fair = expected_error(self, even_design(plan, avoid=weak.tolist()))
            where = listing((f"{self.mileposts[j]:g} (out {self.q[j]:.0%})" for j in hit), 4)
            rows["fair rival"] = (
                f"Even spacing lands on {where}. A fair rival, which avoids such sites, misses by "
                f"{self._plain(fair)}."
            )
            error, name = min((error, name), (fair, "the fair rival"))
        return rows | {"gain": _gain(self._miss(plan.expected_error), self._miss(error), name)}

    def _about(self, positions: Array) -> dict[str, str]:
        """The unit of the expected error, and the new sensors if there are sites for any."""
        if not self.roughness:
            return {"kind of error": f"speed, in {self._error_unit}"} if self._from_speeds else {}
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


def rival_of(plan: Plan) -> tuple[str, dict[float, str], Sites, float]:
    """The simple design that a plan must beat: its name, sensors' kinds, table and error."""
    if money := spending_of(plan):
        name, spent = money.rival(plan.keep, plan.forbid)
        sites, design = spent.after, dict.fromkeys(plan.keep, "") | spent.bought
    else:
        name, sites, design = "even spacing", plan.sites, dict.fromkeys(even_design(plan), "")
    return name, design, sites, expected_error(sites, list(design))


def even_design(plan: Plan, avoid: Iterable[float] = ()) -> Array:
    """The allowed sites nearest to even spacing, for the plan's budget. None is dead.

    Where there are new sites, the kept sensors stay, and the others divide the longest gaps.
    """
    kept = plan.keep if SitesFromData.of(plan.sites).new else ()
    x = plan.sites.mileposts
    return even_sites(x, plan.n, kept, [*plan.forbid, *avoid, *x[plan.sites.q == 1]])


def _gain(miss: float, rival: float, name: str) -> str:
    """A plan with sensors to keep, or whose search was cut short, can lose to its rival."""
    if miss >= rival * (1 - 1e-6):
        return f"There is no gain: {name} does {'better' if miss > rival * 1.001 else 'as well'}."
    gain = 1 - miss / rival
    said = f"plan's miss is {100 * gain:.{0 if gain >= 0.01 else 1}f}% below that of {name}"
    if gain < SMALL_GAIN:
        return f"The gain is small: the {said}, which would serve nearly as well."
    return f"The {said}."


def modelled_rows(new: Iterable[float], error: str, unit: str | None) -> dict[str, str]:
    """How a plan names its ``new`` sensors and its kind of ``error``."""
    return {
        "new sensors": listing(new, 30) or "none",
        "kind of error": f"{_error_words(error, unit)}; modelled between stations",
    }


def _error_words(error: str, unit: str | None) -> str:
    return f"{error}, in {unit}" if unit else error
