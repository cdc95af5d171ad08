"""Detector readings: which stations were out when, and the tables of the placement problem."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Array, read_only
from .._support.validate import probabilities, whole_number
from ..model.corridor import Sites
from ..model.per_site import by_site
from ..model.problem import Mileposts
from .data_sites import SitesFromData
from .modelling import Model, error_unit, note_outages
from .new_sites import places, station_at, without
from .pair_errors import known_residuals, pair_errors
from .report import PROBE, Notes, Report, counted, from_probes, listing
from .suspects import find_suspects, note_offsets

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Readings:
    """Speeds along one road: a row for each time step, a column for each of the ``mileposts``.

    A speed is NaN where the station was not observed. ``days[day[t]]`` names the day of step t.
    ``unit`` and ``speed_unit`` are None unless the files state them.
    """

    mileposts: Array
    speeds: Array
    day: NDArray[np.intp]
    days: tuple[str, ...]
    names: tuple[str, ...] | None
    unit: str | None
    speed_unit: str | None
    report: Report
    # Each step's local time, if the files had a clock. Sweeps count it among their ``details``.
    _times: NDArray[np.datetime64] | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        for array in self.mileposts, self.speeds, self.day:
            array.flags.writeable = False
        if self._times is not None and len(self._times) != len(self.day):  # After a ``replace``.
            object.__setattr__(self, "_times", None)

    @property
    def outage(self) -> Array:
        """For each station, the share of all time steps at which it was not observed."""
        return read_only(np.isnan(self.speeds).mean(axis=0))

    @property
    def suspects(self) -> tuple[float, ...]:
        """The mileposts of stations that disagree with their neighbours all day, or are stuck."""
        return tuple(find_suspects(self.mileposts, self.speeds))

    def sites(
        self,
        q: ArrayLike | None = None,
        exclude: Iterable[float] = (),
        *,
        at: Mileposts | None = None,
        error: Literal["speed", "travel time"] = "speed",
        roughness: Literal["random walk", "measured"] = "random walk",
    ) -> SitesFromData:
        """The placement problem on this road. The outermost sites are its ends.

        By default the sites are the stations, and the errors are measured at the stations alone.
        With ``at``, another ``error`` or another ``roughness``, the errors include the road
        between the stations, which is modelled: see ``variogram`` and ``outages``. Modelled errors
        are higher, so do not compare the two kinds. A measured table takes time as the cube of
        the stations, and needs each three of them to have been observed together.

        Parameters
        ----------
        q
            One failure probability, or one for each of ``mileposts``, or for each site that
            remains. With ``at``, a list has one for each milepost of ``at``. A Series that is
            indexed by milepost is read by its index. ``None`` takes the measured outages, which
            are 1 for a dead station, and the live stations' median for a site that has no
            station. Probe data need a ``q``.
        exclude
            The mileposts of stations to leave out. With ``at``, their places are free sites.
        at
            The mileposts of the sites, in any order, anywhere from the first station to the last.
            Include any station that a plan will ``keep``. Repeats count once.
        error
            What the sensors estimate: the "speed" along each gap, or its "travel time", for which
            speeds below 3 mph count as 3 mph.
        roughness
            The traffic between stations: a "random walk", or less rough if it is "measured" so.
        """
        model = Model(error, roughness, self.unit, self.speed_unit)
        probes = from_probes(self.report)
        if q is None and probes:
            raise ValueError(f"These speeds come from probes. {PROBE} Give q, such as q=0.1.")
        chosen = without(self.mileposts, exclude)
        kept = np.flatnonzero(chosen & (self.outage < 1))
        if len(kept) < 2:
            raise ValueError(f"The two ends need two stations with readings, not {len(kept)}.")
        stations, excluded = self.mileposts[kept], self.mileposts[~chosen].tolist()
        # A pair that is never observed together is refused or flagged below, if it is still there.
        # The request for a q, which probe data carry, has been met.
        notes = Notes(
            found
            for found in self.report.findings
            if found.kind not in ("apart", "probe") and found.milepost not in excluded
        )
        if probes:
            notes.say("read", "The speeds come from probe vehicles, not sensors.", kind="probe")
        if excluded:
            notes.say("left_out", f"Stations excluded by choice: {listing(excluded)}.")
        if at is None:
            x, q = stations, None if q is None else self._given_q(q, kept)
        else:
            x, q = places(at, q, stations, notes)
        station = station_at(x, self.mileposts)
        station[~chosen[station]] = -1
        if q is None:
            q = self._measured_q(kept, station, notes)
        else:
            notes.say("read", "q was given, not measured.")
        Sites(x, q, np.zeros((len(x), len(x))))  # Refuses a bad q before the long part.
        if (dead := (station >= 0) & (self.outage[station] == 1)).any():
            said = f"Sites at dead stations: {listing(x[dead], 20)}. Their q is 1 unless given."
            notes.say("check", f"{said} A lower q assumes a new sensor.", kind="dead site")
            station[dead & (np.asarray(q) < 1)] = -1
        names = self.names and [self.names[j] if j >= 0 else "" for j in station]

        speeds, period = self.speeds[:, kept], self._period()
        note_offsets(stations, model.values(speeds), notes)
        about: dict[str, Any] = {"days": self.days, "error": error, "speed_unit": self.speed_unit}
        about["error_unit"] = error_unit(error, self.unit, self.speed_unit)
        if at is None and (error, roughness) == ("speed", "random walk"):
            notes.say("read", f"The pair errors, in speed² × length, are measured over {period}.")
            e = pair_errors(x, known_residuals(x, speeds))
        else:
            model.describe(speeds, period, notes)
            note_outages(stations, speeds, notes)
            e = model.errors(stations, model.variogram(speeds), x, notes)
            new = x if probes else x[station < 0]
            about |= {"roughness": roughness, "new": (*new.tolist(),), "excluded": (*excluded,)}
        return SitesFromData(Sites(x, q, e, names), notes.report(), self.unit, **about)

    def _given_q(self, q: ArrayLike, kept: NDArray[np.intp]) -> Array:
        """The q of the stations ``kept``, from one for each of those, or for every station."""
        names = self.names and [self.names[j] for j in kept]
        q = probabilities(by_site(q, self.mileposts[kept], names, "q"), allow_one=True)
        return q[kept] if q.shape == self.mileposts.shape else q

    def _measured_q(self, kept: NDArray[np.intp], station: NDArray[np.intp], notes: Notes) -> Array:
        """For each site, the outages of its ``station``, or the median of those ``kept``."""
        outage = self.outage[kept]
        typical = float(np.median(outage))
        q = np.where(station >= 0, self.outage[station], typical)
        notes.say("read", f"q is each station's share of outages over {self._period()}.")
        if (station[1:-1] < 0).any():
            notes.say(
                "read" if typical or not outage.any() else "check",
                f"A site with no station takes the stations' median q, which is {typical:.3g}.",
                kind="typical q",
            )
        if not (q[1:-1] if (station >= 0).all() else outage).any():
            advice = "If the agency fills gaps in unmarked, give q yourself."
            notes.say("check", f"No outage is recorded, so q is 0. {advice}")
        if (worst := np.where(station >= 0, q, 0)[[0, -1]].max()) > 0.05:
            said = f"The ends are taken never to fail, but one was out {worst:.0%} of the time."
            notes.say("check", said)
        return q

    def to_frame(self) -> "pd.DataFrame":
        """The speeds as a DataFrame: a row for each time, and a column for each milepost.

        Choose hours, correct stations or draw days with pandas, and pass the result to
        ``read_detectors``. It takes each row as a step, so a day drawn twice counts twice, and
        only NaN as an outage. It knows the frame by ``columns.name``, which holds the units.

        Times are local. Days that had no date are dated from 1900-01-01 on. If the files had no
        clock, the index is the day's name and the step's number.
        """
        import pandas as pd

        index: pd.Index[Any]
        day = pd.Series(np.array(self.days, object)[self.day], name="day")
        if self._times is None:
            index = pd.MultiIndex.from_arrays([day, day.groupby(day).cumcount().rename("step")])
        else:
            index = pd.DatetimeIndex(self._times, name="time")
        title = f"speed ({self.speed_unit}) at milepost ({self.unit})".replace(" (None)", "")
        if from_probes(self.report):
            title = f"probe {title}"
        columns = pd.Index(self.mileposts, name=title)
        frame = pd.DataFrame(self.speeds, index, columns, copy=True)
        if self.names:
            frame.attrs["names"] = dict(zip(self.mileposts.tolist(), self.names, strict=True))
        if self._times is not None:  # A day may be known by its file, and not by its date.
            dates, first = np.unique(self._times.astype("M8[D]"), return_index=True)
            frame.attrs["days"] = dict(zip(map(str, dates), day[first], strict=True))
        return frame

    def split(self, days: int | Iterable[str] | None = None) -> tuple["Readings", "Readings"]:
        """Readings to plan with, and the remaining days to test the plan on.

        ``days`` is a number of first days (half of them by default), or names from ``.days``.
        """
        if len(self.days) < 2:
            raise ValueError("The readings cover one day, and splitting needs two or more.")
        if isinstance(days, Iterable):
            given = [days] if isinstance(days, str) else days  # Names, dates or Timestamps.
            wanted = [str(day).removesuffix(" 00:00:00") for day in given]
            if unknown := [day for day in wanted if day not in self.days]:
                raise ValueError(
                    f"days holds {unknown[0]!r}, but there are only {listing(self.days)}."
                )
            first = np.isin(self.days, wanted)
            if first.all() or not first.any():
                raise ValueError("days must name some of the days, and leave some to test on.")
        else:
            count = (len(self.days) + 1) // 2 if days is None else days
            first = np.arange(len(self.days)) < whole_number(count, "days", 1, len(self.days) - 1)
        return self._on(first), self._on(~first)

    def _on(self, days: NDArray[np.bool_]) -> "Readings":
        steps, names = days[self.day], tuple(compress(self.days, days))
        speeds, day = self.speeds[steps], np.cumsum(days)[self.day[steps]] - 1
        examined = "dead", "suspect", "apart"  # ``examine`` finds these afresh.
        notes = Notes(found for found in self.report.findings if found.kind not in examined)
        notes.say("left_out", f"{(~days).sum()} of the {len(days)} days, set apart.")
        examine(self.mileposts, speeds, notes)
        times = None if self._times is None else self._times[steps]
        return replace(
            self, speeds=speeds, day=day, days=names, report=notes.report(), _times=times
        )

    def _period(self) -> str:
        span = " to ".join(dict.fromkeys([self.days[0], self.days[-1]]))
        return f"{counted(len(self.days), 'day')} ({span})"

    def _summary(self) -> Report:
        x = self.mileposts
        size = (
            f"{counted(len(x), 'station')} from {x[0]:g} to {x[-1]:g}, at "
            f"{counted(len(self.day), 'time step')} on {self._period()}."
        )
        return Notes(self.report.findings).report(opening=size)

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_()


def examine(mileposts: Array, speeds: Array, notes: Notes) -> None:
    """Report dead stations, suspect ones, and pairs that were never observed together."""
    seen = ~np.isnan(speeds)
    live = seen.any(axis=0)
    if not live.all():
        dead = listing(mileposts[~live], 20)
        notes.say("left_out", f"Stations never observed: {dead}.", kind="dead")
    for milepost, symptom in find_suspects(mileposts, speeds).items():
        notes.say(
            "check",
            f"The station at {milepost:g} {symptom}. "
            f"If it is faulty, leave it out with exclude=[{milepost:.10g}].",
            kind="suspect",
            milepost=milepost,
        )
    counts = seen[:, live].astype(np.float32)
    x = mileposts[live]
    if apart := [f"{x[j]:g} and {x[k]:g}" for j, k in np.argwhere(np.triu(counts.T @ counts == 0))]:
        notes.say(
            "check",
            "Stations never observed together, so that their pair error is unknown: "
            f"{listing(apart, 4)}.",
            kind="apart",
        )
