"""Testing a plan against the outages that really happened, on days it was not made for."""

import math
from dataclasses import dataclass, field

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
from .data_sites import SitesFromData, rival_of
from .readings import Readings
from .report import counted
from .trial import Trial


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


@dataclass(frozen=True, repr=False, eq=False)
class Replay(Summary):
    """The scores of a ``plan`` and of ``even`` spacing on the test ``days``.

    For a plan in money, ``even`` is the best rule of thumb for that money, and ``rival`` names it.
    """

    plan: Score
    even: Score
    days: tuple[str, ...]
    cautions: tuple[str, ...]
    error_unit: str | None = field(default=None, kw_only=True, compare=False)
    rival: str = field(default="even spacing", kw_only=True)

    @property
    def gain(self) -> float:
        """The share of even spacing's mean daily error that the plan saves. NaN if that is 0."""
        rival = self.even.by_day.mean()
        return float(1 - self.plan.by_day.mean() / rival) if rival else math.nan

    @property
    def gain_interval(self) -> tuple[float, float]:
        """A rough range for the gain: Student's 95% interval on the paired days. NaN for one day.

        It holds the long-run gain less often than 95%. A few days with incidents carry much of the
        error, and a short test may meet none of them, which no formula can make up for. It also
        takes the days to be independent. ``python -m tools.replay_i405`` measures how it does.
        """
        days, gain = len(self.days), self.gain
        if days < 2 or math.isnan(gain):
            return math.nan, math.nan
        # A ratio of two means varies as the mean of these does. Student's t allows for few days.
        swings = (self.plan.by_day - (1 - gain) * self.even.by_day) / self.even.by_day.mean()
        margin = float(stdtrit(days - 1, 0.975) * swings.std(ddof=1) / math.sqrt(days))
        return gain - margin, min(gain + margin, 1.0)

    def _rows(self) -> dict[str, str]:
        labels = {
            "predicted": "predicted from the planning days",
            "independent": "test days, if outages were independent",
            "replayed": "test days, outages as they happened",
        }
        plan, even = vars(self.plan), vars(self.even)
        rival = self.rival if self.rival == "even spacing" else "its rival"
        rows = {} if rival == self.rival else {"its rival, for the same money": self.rival}
        for name, label in labels.items():
            rows[label] = f"plan {plan[name]:.4g}, {rival} {even[name]:.4g}"
        wins = int((self.plan.by_day < self.even.by_day).sum())
        rows[f"the plan beat {rival} on"] = f"{wins} of {counted(len(self.days), 'day')}"
        if not math.isnan(self.gain):
            low, high = self.gain_interval
            spread = "one day gives no interval"
            if len(self.days) > 1:
                spread = f"roughly {low:.0%} to {high:.0%}; a rare bad day can put it outside that"
            rows["its gain, day by day"] = f"{self.gain:.0%} ({spread})"
        return rows | ({"check": " ".join(self.cautions)} if self.cautions else {})


def replay(plan: Plan, readings: Readings) -> Replay:
    """Score ``plan`` on ``readings`` from other days (see ``Readings.split``).

    At each time step, the sensors that were observed are the working ones, and each pair of
    neighbours among them costs its pair error, measured on these readings. As in the model, the
    ends never fail. Even spacing has the same budget, on the nearest sites that are not forbidden.

    A new sensor has no readings. It fails independently, with its planned q, and the errors around
    it are modelled from the test days' stations. The ``cautions`` say what could not be seen.

    In a plan from ``spend``, each purchase fails with its own q, also where it repairs a station.
    The rival has the same money, and buys whichever one kind does best on the planning table. It
    spaces that kind evenly, either at once or after repairing the stations that are out most.
    """
    instance(plan, "plan", Plan, advice="Make one with optimize or spend.")
    instance(readings, "readings", Readings, advice="Read them with read_detectors.")
    money, (rival, theirs, their_sites, their_error) = spending_of(plan), rival_of(plan)
    ours = dict.fromkeys(plan.positions.tolist(), "") | (money.bought if money else {})
    designs = (ours, plan.sites), (theirs, their_sites)
    sites = SitesFromData.of(money.before if money else plan.sites)
    test = Trial(sites, np.union1d([*ours], [*theirs]), readings)

    def errors(e: Array, out: Array) -> list[float]:
        return [_mean_error(design, table, test.x, e, out) for design, table in designs]

    by_day = np.zeros((2, len(readings.days)))
    with progress_bar(len(readings.days), "Replaying", " days") as advance:
        for day in range(len(readings.days)):
            by_day[:, day] = errors(*test.on(day))
            advance()
    own, even = map(
        Score,
        (read_only(np.sort([*design])) for design in (ours, theirs)),
        (expected_error(plan.sites, plan.positions), their_error),
        errors(test.e, test.out.mean(axis=0, keepdims=True)),
        errors(test.e, test.out),
        read_only(by_day),
    )
    cautions = test.cautions([at for design, _ in designs for at in design if not design[at]])
    if any(ours.values()) or any(theirs.values()):
        cautions += ("What is bought has no record, so it fails independently, with its own q.",)
    return Replay(own, even, readings.days, cautions, error_unit=sites.error_unit, rival=rival)


def _mean_error(design: dict[float, str], sites: Sites, x: Array, e: Array, out: Array) -> float:
    """Over the steps of ``out``. A sensor with a kind is bought, and fails with its own q."""
    bought, out = sorted(at for at in design if design[at]), out.copy()
    out[:, x.searchsorted(bought)] = sites.q[sites.index(bought)]
    return float(step_errors(e, np.r_[0, x.searchsorted(sorted(design)), len(x) - 1], out).mean())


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
