"""What the test days of a replay show of a plan's sites, and what they cannot show."""

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array
from .data_sites import SitesFromData
from .modelling import Model, error_unit
from .new_sites import station_at
from .pair_errors import pair_errors, residuals
from .readings import Readings
from .report import Notes, counted, from_probes, listing, road_of

FAR_WORSE = 0.1  # A station's share of outages is pointed out if it is this far above its q.


class Trial:
    """The ends and the sites ``in_use``, at mileposts ``x``, as the test ``readings`` show them.

    ``e`` is their table over all the test days. ``out[t, j]`` is 1 if site j was out at step t and
    0 if it was observed, or its planned q if it has no sensor to watch.
    """

    def __init__(self, sites: SitesFromData, in_use: Array, readings: Readings) -> None:
        _refuse_another_road(sites, readings)
        self._sites, self._readings = sites, readings
        self.error_unit = error_unit(sites.error, readings.unit, readings.speed_unit)
        self._used: NDArray[np.intp] = np.r_[0, sites.index(in_use), len(sites.mileposts) - 1]
        self.x = sites.mileposts[self._used]
        self._model = sites.roughness and Model(
            sites.error, sites.roughness, readings.unit, readings.speed_unit
        )
        # A measured table has a station for each site. A modelled one draws on every station.
        self._stations = _comparable(readings, sites.excluded) if self._model else sites.mileposts
        self._speeds = _columns(readings.speeds, station_at(self._stations, readings.mileposts))

        down = np.isnan(_columns(self._speeds, station_at(self.x, self._stations)))
        self._unbuilt = np.isin(self.x, sites.new) & down.all(axis=0) | from_probes(readings.report)
        self.out = np.where(self._unbuilt, sites.q[self._used], down)
        if self._model:  # The mean squares that the table is made from.
            self._pooled = [self._model.variogram(self._speeds)]
        else:
            self._pooled = list(residuals(self._stations, self._speeds))
        e = self._table(self._pooled)
        self._unknown = int(np.isnan(e).sum())
        self.e = np.where(np.isnan(e), sites.e[np.ix_(self._used, self._used)], e)
        self._incomplete: list[str] = []

    def on(self, day: int) -> tuple[Array, Array]:
        """One day's own ``e`` and ``out``.

        To pass over a station that is out all day would make its failure cost nothing. So what a
        day lacks comes from all the days, scaled by how the rest of that day compares with them.
        """
        steps = self._readings.day == day
        speeds = self._speeds[steps]
        if self._model:
            lacks = bool(np.isnan(np.diff(speeds)).all(axis=0).any())
            own = [self._model.variogram(speeds, self._pooled[0] if lacks else None)]
            level = own[0].sum() / usual if (usual := self._pooled[0].sum()) else 1.0
        else:
            own, lacks, seen, usual = list(residuals(self._stations, speeds)), False, 0.0, 0.0
            for today, pooled in zip(own, self._pooled, strict=True):
                seen, usual = seen + np.nansum(today), usual + pooled[~np.isnan(today)].sum()
                lacks |= bool((np.isnan(today) & ~np.isnan(pooled)).any())
            level = seen / usual if usual else 1.0
            for today, pooled in zip(own, self._pooled, strict=True):
                np.copyto(today, level * pooled, where=np.isnan(today))
        if lacks:
            self._incomplete.append(self._readings.days[day])
        e = self._table(own)
        return np.where(np.isnan(e), level * self.e, e), self.out[steps]

    def _table(self, mean_squares: list[Array]) -> Array:
        """The pair errors of ``x``, with NaN where the readings cannot tell."""
        if not self._model:
            return pair_errors(self._stations, mean_squares)[self._used][:, self._used]
        e = np.triu(np.full((len(self.x), len(self.x)), np.nan), 1)
        inside = (self._stations[0] <= self.x) & (self.x <= self._stations[-1])
        if inside.sum() > 1:
            found = self._model.errors(self._stations, mean_squares[0], self.x[inside], Notes())
            e[np.ix_(inside, inside)] = found
        return e

    def cautions(self, watched: list[float]) -> tuple[str, ...]:
        """Each reason to doubt the scores, once every day has been looked at.

        The sensors at the mileposts ``watched`` are those that should fail as they were seen to.
        """
        sites, said = self._sites, []
        if used := [day for day in self._readings.days if day in sites.days]:
            said.append(f"Days also used for planning flatter the plan: {listing(used, 3)}.")
        planned, tested = road_of(sites.report), road_of(self._readings.report)
        if planned and tested and planned != tested:
            said.append(f"The plan is for {planned}, but these readings are from {tested}.")
        live = self._stations[~np.isnan(self._speeds).all(axis=0)]
        if len(missed := np.setdiff1d(sites.mileposts, [*live, *sites.new])):
            said.append(f"Never observed on these days: {listing(missed)}.")
        if sites._from_speeds and (sites.error_unit is None) != (self.error_unit is None):
            said.append(
                "The plan's files and these do not state the same units, so the prediction may be "
                "on another scale."
            )
        if self._unknown:
            said.append(
                f"{counted(self._unknown, 'pair error')} could not be measured on these days, "
                "and came from the planning table."
            )
        if self._incomplete:
            said.append(
                f"Outages hid part of the road all day on {listing(self._incomplete, 3)}. That "
                "part of the day's error is estimated from the other days."
            )
        steps = np.bincount(self._readings.day)
        if short := [self._readings.days[day] for day in np.flatnonzero(steps < steps.max() / 2)]:
            said.append(
                "Days with under half the time steps of the longest count as whole days in the "
                f"gain: {listing(short, 3)}."
            )
        if len(unbuilt := np.intersect1d(watched, self.x[self._unbuilt])):
            said.append(
                f"No sensor stood at {listing(unbuilt)}, so failures there cannot be replayed. "
                "They are taken to be independent, with the planned q."
            )
        if self._model:
            said.append("This tests the change of days, and not the model between stations.")
        built = np.isin(self.x, watched) & ~self._unbuilt
        planned_q, out = sites.q[self._used], self.out.mean(axis=0)
        if planned_q[built].any() and not out[built].any():
            said.append("No sensor was seen to fail, so stations fail only in the prediction.")
        if len(worse := np.flatnonzero(built & (out > planned_q + FAR_WORSE))):
            where = (f"{self.x[j]:g} ({out[j]:.0%}, for q = {planned_q[j]:.2g})" for j in worse)
            said.append(f"Replayed with far more outages than planned: {listing(where, 4)}.")
        return tuple(said)


def _comparable(readings: Readings, excluded: tuple[float, ...]) -> Array:
    """The mileposts of stations that are not excluded, and were each observed with each other."""
    seen = (~np.isnan(readings.speeds)).astype(np.float32)
    together = seen.T @ seen
    live = seen.any(axis=0) & ~np.isin(readings.mileposts, excluded)
    for j in np.argsort(np.diag(together)):  # Of two that were always apart, the less seen goes.
        live[j] &= together[j, live].all()
    if live.sum() < 2:
        raise ValueError("The test days have fewer than two stations with readings to compare.")
    return readings.mileposts[live]


def _columns(speeds: Array, stations: NDArray[np.intp]) -> Array:
    """The speeds at these stations, with NaN throughout for station -1."""
    return np.where(stations >= 0, speeds[:, stations], np.nan)


def _refuse_another_road(sites: SitesFromData, readings: Readings) -> None:
    if len({sites.unit, readings.unit} - {None}) > 1:
        raise ValueError(f"The plan is in {sites.unit}, but the readings are in {readings.unit}.")
    unit = error_unit(sites.error, readings.unit, readings.speed_unit)
    if len({sites.error_unit, unit} - {None}) > 1:
        raise ValueError(
            f"The plan's errors are in {sites.error_unit}, but these readings give {unit}."
        )
    in_seconds = sites.error_unit == unit == "s²"  # Then both have been converted.
    if len({sites.speed_unit, readings.speed_unit} - {None}) > 1 and not in_seconds:
        raise ValueError(
            f"The plan's speeds are in {sites.speed_unit}, but the readings are in "
            f"{readings.speed_unit}."
        )
    x, stations = sites.mileposts, readings.mileposts
    old = np.setdiff1d(x, sites.new)
    absent = old[station_at(old, stations) < 0]
    if len(old) and len(absent) >= len(old) / 2:
        raise ValueError(
            f"The readings have no station at {listing(absent)}, which is half "
            "or more of the plan's sites. Are they from the same road?"
        )
    if np.mean((stations[0] <= x) & (x <= stations[-1])) <= 0.5:
        raise ValueError(
            f"The readings run from {stations[0]:g} to {stations[-1]:g}, and miss half or more of "
            f"the plan's sites, from {x[0]:g} to {x[-1]:g}. Are they from the same road?"
        )
