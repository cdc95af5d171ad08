"""Each message of ``traffic`` that says what to pass is followed, and leads to the right result."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import corridor_lib as cl
from tests.traffic.made_up import PROBES, readings_from

from .following import advised, refusal

pytestmark = pytest.mark.filterwarnings("error")
X, SPEEDS = [0, 1, 3], [[60, 40, 72]] * 2
MEASURED, MODELLED = 1.5 * 24**2, 984  # The error from end to end, in the two kinds of table.
THREE = readings_from(X, SPEEDS, steps_a_day=1)


def checks(sites):
    return " ".join(sites.report.check)


def test_the_names_that_are_offered():
    q = advised(refusal(cl.load_example, "utah_i15"), r"q=(.*)\.")
    assert cl.optimize(cl.load_example("utah_i15", q), 6).expected_error == pytest.approx(399.98978)
    for name in advised(refusal(cl.load_example, "utah"), "one of (.*), not"):
        assert len(cl.load_example(name, q).mileposts) >= 17
    for name in advised(refusal(cl.example_file, "utah"), "one of (.*), not"):
        assert cl.example_file(name).is_file()
    error = advised(refusal(THREE.sites, error="time"), " or (.*), not")
    assert THREE.sites(error=error).e[0, -1] == pytest.approx(3108.33, abs=0.01)
    roughness = advised(refusal(THREE.sites, roughness="smooth"), "be (.*) or")
    assert THREE.sites(at=X, roughness=roughness).e[0, -1] == pytest.approx(MODELLED)


def test_a_q_is_given():
    probes = readings_from(X, SPEEDS, report=PROBES)
    sites = probes.sites(advised(refusal(probes.sites), r"q=(.*)\."))
    assert cl.expected_error(sites, [1]) == pytest.approx(0.1 * MEASURED) and not checks(sites)
    assert "give q yourself" in checks(THREE.sites()) and not checks(THREE.sites(q=0.1))
    size = advised(refusal(THREE.sites, [0.1] * 3, at=[0, 3, 2, 1]), r"or (\d+),")
    assert THREE.sites(np.arange(size) / 10, at=[0, 3, 2, 1]).q.tolist() == [0, 0.3, 0.2, 0]


def test_the_report_on_probe_data():
    frame = THREE.to_frame()
    probes = cl.read_detectors(frame.rename_axis(columns=f"probe {frame.columns.name}"))
    sites = advised(repr(probes), r"as in (.*\))\.", sites=probes.sites)
    assert cl.expected_error(sites, [1]) == pytest.approx(0.2 * MEASURED)


def test_a_dead_stations_site_takes_a_lower_q():
    readings = readings_from([0, 1, 2, 3], [[60, 40, np.nan, 72]])
    assert "A lower q assumes a new sensor" in checks(readings.sites(at=range(4)))
    assert readings.sites(0.1, at=range(4)).new == (2,)


def test_sites_that_stop_short_of_the_road():
    ends = advised(checks(THREE.sites(at=[0.5, 2])).replace(" and ", ", "), r"must hold (.*?)\. ")
    whole = THREE.sites(at=[0.5, 2, *ends])
    assert whole.e[0, -1] == pytest.approx(MODELLED) and "whole road" not in checks(whole)


def test_the_station_to_exclude(simulated):
    said = " ".join(simulated.report.check)
    sites = simulated.sites(exclude=advised(said, r"exclude=(\[.*?\])"))
    assert 28 not in sites.mileposts and "faulty" not in checks(sites)
    thirds = readings_from([0, 1 / 3, 1, 3], [[60, 5, 40, 72]])
    nearest = advised(refusal(thirds.sites, exclude=[0.3]), r"nearest is at (.*)\.")
    assert thirds.sites(exclude=[nearest]).e[0, -1] == pytest.approx(MEASURED)


def test_stations_that_were_never_observed_together():
    both = [60, 40, np.nan, 72]
    readings = readings_from([0, 1, 2, 3], [both, both, [60, np.nan, 50, 72]])
    exclude = advised(refusal(readings.sites), r"Add (.*) to exclude=")
    assert readings.sites(exclude=exclude).e[0, -1] == pytest.approx(MEASURED)
    said = refusal(readings.sites, at=X)
    for station in re.search(r"at (\d) and (\d) .* Add one of them to exclude=", said).groups():
        sites = readings.sites(exclude=[float(station)], at=[0, 3])
        without = readings.to_frame().drop(columns=float(station))
        assert_allclose(sites.e, cl.read_detectors(without).sites(at=[0, 3]).e)


@pytest.mark.parametrize(("options", "error"), [({}, MEASURED), ({"at": X}, MODELLED)])
def test_stations_that_keep_different_clocks(options, error):
    times = [f"2024-01-01 10:{tens}{minute}" for tens in (0, 1) for minute in (1, 2, 3)]
    frame = pd.DataFrame({"time": times, "milepost": 2 * X, "speed": np.ravel(SPEEDS)})
    interval = advised(refusal(cl.read_detectors(frame).sites, **options), r"interval=(.*)\.")
    sites = cl.read_detectors(frame, interval=interval).sites(0, **options)
    assert sites.e[0, -1] == pytest.approx(error)


def test_the_days_to_plan_on():
    day = re.search("there are only (.*?),", refusal(THREE.split, ["Monday"]))[1]
    assert "leave some to test on" in refusal(THREE.split, THREE.days)
    assert [part.days for part in THREE.split([day])] == [("day 1",), ("day 2",)]


def test_what_a_replay_takes():
    assert "Make one with optimize or spend" in refusal(cl.replay, [1], THREE)
    frame, sites = THREE.to_frame(), THREE.sites()
    for plan in cl.optimize(sites, 0), cl.spend(sites, 0, [cl.Sensor("radar", 1, 0)]):
        assert "Read them with read_detectors" in refusal(cl.replay, plan, frame)
        assert cl.replay(plan, cl.read_detectors(frame)).plan.replayed == pytest.approx(MEASURED)
