"""Testing a plan against the outages that really happened, on days it was not made for."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from .._support.arrays import Array, read_only
from .._support.display import Summary
from .._support.progress import progress_bar
from .._support.validate import instance
from ..exact.optimum import Plan, spending_of
from ..model.corridor import Sites
from ..model.evaluation import expected_error
from .data_sites import SitesFromData
from .misses import Yardstick
from .modelling import error_dimension
from .readings import Readings
from .report import counted
from .rivals import EVEN, rivals_of
from .trial import Trial

WAYS = {
    "predicted": "predicted from the planning days",
    "independent": "test days, if outages were independent",
    "replayed": "test days, outages as they happened",
}


@dataclass(frozen=True, eq=False)
class Score:
    """One design's error, three ways. Each differs from the one before in a single respect.

    ``predicted`` is the model's figure, from the planning tables. ``independent`` is the model's
    figure from the test days' own q and e. ``replayed`` takes the same e, but has the sensors fail
    together just as they did. ``by_day`` replays each day with an e from that day's speeds alone.
    """

    positions: Array
    predicted: float
    independent: float
    replayed: float
    by_day: Array


class Contender(NamedTuple):
    """A rival's ``score``, its ``name``, and how it is ``introduced`` as a sentence's subject."""

    score: Score
    name: str
    introduced: str


@dataclass(frozen=True, repr=False, eq=False)
class Replay(Summary):
    """The scores of a ``plan`` and of ``even`` spacing on the test ``days``.

    For a plan in money, ``even`` is the best rule of thumb for that money, and ``rival`` names it.
    Where the plan's summary has a fair rival, this summary has it too, and leads with that gain.
    """

    plan: Score
    even: Score
    days: tuple[str, ...]
    cautions: tuple[str, ...]
    error_unit: str | None = field(default=None, kw_only=True, compare=False)
    rival: str = field(default=EVEN, kw_only=True)
    _met: tuple[Contender, ...] = field(default=(), kw_only=True, compare=False)
    _yardstick: Yardstick | None = field(default=None, kw_only=True, compare=False)

    @property
    def gain(self) -> float:
        """The share of ``even``'s mean daily error that the plan saves. NaN if that is 0.

        An error is a squared miss, so this is about twice the gain that the summary leads with.
        """
        return _share_saved(self.plan, self.even)

    @property
    def gain_interval(self) -> tuple[float, float]:
        """A rough range for the gain: Student's 95% interval on the paired days. NaN for one day.

        It holds the long-run gain less often than 95%. A few days with incidents carry much of the
        error, and a short test may meet none of them, which no formula can make up for. It also
        takes the days to be independent. ``python -m tools.replay_i405`` measures how it does.
        """
        return _interval(self.plan, self.even)

    @property
    def _rivals(self) -> list[Contender]:
        """The rival whose score is ``even``, and then any fair rival."""
        if not self._met:
            return [Contender(self.even, self.rival, self.rival.capitalize())]
        return [self._met[0]._replace(score=self.even), *self._met[1:]]

    @property
    def _error_unit(self) -> str:
        error = self._yardstick.error if self._yardstick else "speed"
        return self.error_unit or error_dimension(error)

    def _headline(self) -> dict[str, str]:
        """The rows that a plan's summary opens with, but with the outages as they happened."""
        if not self._yardstick:
            return {}
        plain, best = self._yardstick.plain, self._rivals[-1]
        theirs = (f"{r.introduced} misses by {plain(r.score.replayed)}." for r in self._rivals)
        result = self._yardstick.result(self.plan.replayed)
        return {
            "result": f"On {counted(len(self.days), 'test day')}, {result[0].lower()}{result[1:]}",
            "rivals": " ".join(theirs),
            "gain": self._yardstick.gain(self.plan.replayed, best.score.replayed, best.name),
        }

    def _rows(self) -> dict[str, str]:
        rows = self._headline()
        rows["errors"] = f"Below are squared errors, in {self._error_unit}."
        designs = {"plan": self.plan} | {rival.name: rival.score for rival in self._rivals}
        for way, label in WAYS.items():
            errors = (f"{name} {getattr(score, way):.4g}" for name, score in designs.items())
            rows[label] = ", ".join(errors)
        for rival in self._rivals:
            rows[f"by day, against {rival.name}"] = self._day_by_day(rival.score)
        if self.cautions:
            rows["check"] = " ".join(self.cautions)
        return rows

    def _day_by_day(self, rival: Score) -> str:
        wins = int((self.plan.by_day < rival.by_day).sum())
        said = f"The plan won on {wins} of {counted(len(self.days), 'day')}"
        if math.isnan(saved := _share_saved(self.plan, rival)):
            return f"{said}."
        low, high = _interval(self.plan, rival)
        spread = "one day gives no interval"
        if len(self.days) > 1:
            spread = f"roughly {low:.0%} to {high:.0%}; a rare bad day can put it outside that"
        return f"{said}. Squared error saved: {saved:.0%} ({spread})."


def _share_saved(plan: Score, rival: Score) -> float:
    theirs = rival.by_day.mean()
    return float(1 - plan.by_day.mean() / theirs) if theirs else math.nan


def _interval(plan: Score, rival: Score) -> tuple[float, float]:
    days, gain = len(plan.by_day), _share_saved(plan, rival)
    if days < 2 or math.isnan(gain):
        return math.nan, math.nan
    # A ratio of two means varies as the mean of these does. Student's t allows for few days.
    swings = (plan.by_day - (1 - gain) * rival.by_day) / rival.by_day.mean()
    margin = float(stdtrit(days - 1, 0.975) * swings.std(ddof=1) / math.sqrt(days))
    return gain - margin, min(gain + margin, 1.0)


def replay(plan: Plan, readings: Readings) -> Replay:
    """Score ``plan`` on ``readings`` from other days (see ``Readings.split``).

    At each time step, the sensors that were observed are the working ones, and each pair of
    neighbours among them costs its pair error, measured on these readings. As in the model, the
    ends never fail. The rivals are those of the plan's own summary.

    A new sensor has no readings. It fails independently, with its planned q, and the errors around
    it are modelled from the test days' stations. The ``cautions`` say what could not be seen.

    In a plan from ``spend``, each purchase fails with its own q, also where it repairs a station.
    So it does in any later plan that is made from that plan's ``sites``.
    """
    instance(plan, "plan", Plan, advice="Make one with optimize or spend.")
    instance(readings, "readings", Readings, advice="Read them with read_detectors.")
    rivals, money = rivals_of(plan), spending_of(plan)
    designs = [(plan.positions, plan.sites)]
    designs += [(np.sort(list(rival.design)), rival.sites) for rival in rivals]
    sites = SitesFromData.of(money.before if money else plan.sites)
    test = Trial(sites, np.unique(np.concatenate([at for at, _ in designs])), readings)

    def errors(e: Array, out: Array) -> list[float]:
        return [_mean_error(positions, table, test.x, e, out) for positions, table in designs]

    by_day = np.zeros((len(designs), len(readings.days)))
    with progress_bar(len(readings.days), "Replaying", " days") as advance:
        for day in range(len(readings.days)):
            by_day[:, day] = errors(*test.on(day))
            advance()
    own, *theirs = map(
        Score,
        (read_only(positions.copy()) for positions, _ in designs),
        (expected_error(table, positions) for positions, table in designs),
        errors(test.e, test.out.mean(axis=0, keepdims=True)),
        errors(test.e, test.out),
        read_only(by_day),
    )
    cautions = test.cautions([x for at, table in designs for x in at if x not in table._bought])
    if any(table._bought.intersection(positions) for positions, table in designs):
        cautions += ("What is bought has no record, so it fails independently, with its own q.",)
    met = zip(theirs, rivals, strict=True)
    return Replay(
        own,
        theirs[0],
        readings.days,
        cautions,
        error_unit=test.error_unit,
        rival=rivals[0].rule or EVEN,
        _met=tuple(Contender(score, rival.name, rival.introduced) for score, rival in met),
        _yardstick=Yardstick.of(sites.error, np.ptp(test.x), readings.unit, readings.speed_unit),
    )


def _mean_error(positions: Array, sites: Sites, x: Array, e: Array, out: Array) -> float:
    """Over the steps of ``out``. A sensor that was bought fails with its own q."""
    bought, out = sorted(sites._bought.intersection(positions)), out.copy()
    out[:, x.searchsorted(bought)] = sites.q[sites.index(bought)]
    return float(step_errors(e, np.r_[0, x.searchsorted(positions), len(x) - 1], out).mean())


def step_errors(e: Array, chain: NDArray[np.intp], out: Array) -> Array:
    """At each time step, the error of the sites in ``chain``, whose first and last are the ends.

    ``out[t, j]`` is the chance that site j was out at step t: 0 or 1, where that is known.
    """
    down = np.pad(out[:, chain[1:-1]].T, ((1, 1), (0, 0)))
    errors = np.zeros(len(out))
    for k in range(1, len(chain)):
        reaches = 1.0 - down[k]  # The chance that k works, and that those back to j do not.
        for j in reversed(range(k)):
            errors += reaches * (1.0 - down[j]) * e[chain[j], chain[k]]
            reaches = reaches * down[j]
            if not reaches.any():
                break
    return errors
