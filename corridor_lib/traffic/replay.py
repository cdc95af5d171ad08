"""Testing a plan against the outages that really happened, on days it was not made for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.display import Summary
from .._support.validate import Array, read_only
from ..continuum.discretization import assign
from ..exact.optimum import Plan
from ..model.corridor import Sites
from ..model.evaluation import expected_error
from .pair_errors import pair_errors, residuals
from .readings import Readings
from .report import SitesFromData, counted, listing


@dataclass(frozen=True, eq=False)
class Score:
    """One design's error, three ways. Each differs from the one before in a single respect.

    ``predicted`` is the model's figure, from the planning tables. ``independent`` is the model's
    figure from the test days' own q and e. ``replayed`` takes the same e, but has the sensors fail
    together just as they did; ``by_day`` is its mean on each day.
    """

    positions: Array
    predicted: float
    independent: float
    replayed: float
    by_day: Array


@dataclass(frozen=True, repr=False, eq=False)
class Replay(Summary):
    """The scores of a ``plan`` and of ``even`` spacing on the test ``days``."""

    plan: Score
    even: Score
    days: tuple[str, ...]
    cautions: tuple[str, ...]

    def _rows(self) -> dict[str, str]:
        labels = {
            "predicted": "predicted from the planning days",
            "independent": "test days, if outages were independent",
            "replayed": "test days, outages as they happened",
        }
        plan, even = vars(self.plan), vars(self.even)
        rows = {
            label: f"plan {plan[name]:.4g}, even spacing {even[name]:.4g}"
            for name, label in labels.items()
        }
        wins = int((self.plan.by_day < self.even.by_day).sum())
        rows["the plan beat even spacing on"] = f"{wins} of {counted(len(self.days), 'day')}"
        return rows | ({"check": " ".join(self.cautions)} if self.cautions else {})


def replay(plan: Plan, readings: Readings) -> Replay:
    """Score ``plan`` on ``readings`` from other days (see ``Readings.split``).

    At each time step, the sensors that were observed are the working ones, and each pair of
    neighbours among them costs its pair error, measured on these readings. As in the model, the
    ends never fail. Even spacing has the same budget, on the nearest sites that are not forbidden.
    """
    if not isinstance(plan, Plan) or not isinstance(readings, Readings):
        raise ValueError(
            "replay takes a plan from optimize, then readings from read_detectors, not "
            f"{type(plan).__name__} and {type(readings).__name__}."
        )
    sites, x = plan.sites, plan.sites.mileposts
    speeds = _at_sites(readings, sites)
    down = np.isnan(speeds)
    e = pair_errors(x, residuals(x, speeds))
    unknown = np.isnan(e)
    tested = Sites(x, down.mean(axis=0), np.where(unknown, sites.e, e))

    def score(positions: Array) -> Score:
        errors = step_errors(tested, positions, down)
        by_day = np.bincount(readings.day, errors) / np.bincount(readings.day)
        return Score(
            read_only(np.array(positions)),
            expected_error(sites, positions),
            expected_error(tested, positions),
            float(errors.mean()),
            read_only(by_day),
        )

    cautions = []
    if isinstance(sites, SitesFromData) and (used := [d for d in readings.days if d in sites.days]):
        cautions.append(
            f"Days that were also used for planning flatter the plan: {listing(used, 3)}."
        )
    if down.all(axis=0).any():
        cautions.append(f"Never observed on these days: {listing(x[down.all(axis=0)])}.")
    if unknown.any():
        cautions.append(
            f"{counted(int(unknown.sum()), 'pair error')} could not be measured on these days, "
            "and came from the planning table."
        )
    return Replay(score(plan.positions), score(even_design(plan)), readings.days, tuple(cautions))


def step_errors(sites: Sites, positions: Array, down: NDArray[np.bool_]) -> Array:
    """The design's error at each time step. ``down[t, j]`` says that site j was out at step t."""
    errors, last = np.zeros(len(down)), np.zeros(len(down), dtype=np.intp)
    for k in sites.index(positions):
        errors += np.where(down[:, k], 0.0, sites.e[last, k])
        last = np.where(down[:, k], last, k)
    errors += sites.e[last, -1]
    return errors


def even_design(plan: Plan) -> Array:
    """The allowed sites nearest to even spacing, for the plan's budget."""
    x = plan.sites.mileposts
    allowed = np.setdiff1d(x[1:-1], plan.forbid)
    return assign(np.linspace(x[0], x[-1], min(plan.n, len(allowed)) + 2)[1:-1], allowed)


def _at_sites(readings: Readings, sites: Sites) -> Array:
    """The speeds at the plan's sites. A site without a station in the readings is always out."""
    if isinstance(sites, SitesFromData) and len({sites.unit, readings.unit} - {None}) > 1:
        raise ValueError(f"The plan is in {sites.unit}, but the readings are in {readings.unit}.")
    distance = np.abs(sites.mileposts[:, None] - readings.mileposts)
    present = distance.min(axis=1) < 1e-6
    if present.mean() <= 0.5:
        raise ValueError(
            f"The readings have no station at {listing(sites.mileposts[~present])}, which is half "
            "or more of the plan's sites. Are they from the same road?"
        )
    return np.where(present, readings.speeds[:, distance.argmin(axis=1)], np.nan)
