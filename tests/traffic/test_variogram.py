"""Pair errors at any mileposts, against closed forms, simulation and the real roads."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import trapezoid

import corridor_lib as cl
from corridor_lib.traffic.variogram import gap_errors, measured_walk_share, variogram
from tools.hide_stations import study

from .made_up import PROBES, readings_from

TINY = readings_from([0, 1, 3], [[60, 40, 72]])


@pytest.fixture(scope="module")
def utah():
    return cl.read_detectors(cl.example_file("utah_speeds.csv"))


@pytest.mark.parametrize(
    "gap, speed, travel_time",
    [((0, 1), 66.6667, 75), ((0, 3), 984, 3108.33), ((0.5, 2), 210.444, 313.54)],
)
def test_three_stations(gap, speed, travel_time):
    found = [TINY.sites(0, at=gap, error=error).e[0, 1] for error in ("speed", "travel time")]
    assert_allclose(found, [speed, travel_time], rtol=1e-5)


def test_utah(utah):
    for at, expected in ((288.54, 296.86), [643.2, 12395.1]), ((290, 291), [10.6105, 49.887]):
        tables = (utah.sites(0, [291.15], at=at, error=error) for error in ("speed", "travel time"))
        assert_allclose([table.e[0, 1] for table in tables], expected, rtol=1e-5)
    stations = utah.mileposts[utah.mileposts != 291.15]
    sites = utah.sites(0.25, [291.15], at=[*stations, *np.arange(288.6, 296.85, 0.1)])
    assert (len(sites.mileposts), len(sites.new)) == (101, 83)
    built = stations[1:-1]
    budgets = cl.error_by_budget(sites, 19, keep=built)
    assert_allclose(budgets.expected_error[[0, 3]], [95.2899, 79.3851], rtol=1e-6)
    assert np.setdiff1d(budgets.plans[19].positions, built).tolist() == [291.1, 293.8, 295.2]
    assert cl.fewest_sensors(sites, 80, keep=built).n == 19
    assert 1.7 < sites.corridor().e.exponent < 2.1


def test_a_random_walk_has_the_closed_forms_wherever_the_stations_are():
    rng = np.random.default_rng(0)
    x, at = 500 + np.r_[0, np.sort(rng.uniform(0, 9, 7)), 9], 500 + np.sort(rng.uniform(0, 9, 30))
    d, a = 7 * np.abs(x - x[:, None]), np.triu(at - at[:, None])
    assert_allclose(gap_errors(x, d, at, False), 7 * a**2 / 6, rtol=1e-8)
    assert_allclose(gap_errors(x, d, at, True), 7 * a**3 / 12, rtol=1e-8)


@pytest.mark.parametrize("walk_share", [1, 0.4, 0])
def test_the_model_against_a_simulation_of_it(walk_share):
    rng = np.random.default_rng(1)
    x, u = np.array([0, 1, 1.5, 3]), np.linspace(0, 3, 121)
    at_stations = rng.normal([60, 45, 50, 70], [3, 9, 5, 2], (6000, 4))
    d = variogram(at_stations)
    v = np.array([np.interp(u, x, row) for row in at_stations])
    for link, (first, last) in enumerate(itertools.pairwise([0, 40, 60, 120])):
        size = np.sqrt(walk_share * d[link, link + 1] / (last - first))
        walk = rng.normal(0, size, (len(v), last - first)).cumsum(axis=1)
        v[:, first + 1 : last + 1] += walk - walk[:, -1:] * np.linspace(0, 1, last - first + 1)[1:]
    sites = [8, 36, 60, 75, 110]
    speed, travel = (gap_errors(x, d, u[sites], timed, walk_share) for timed in (False, True))
    for (j, first), (k, last) in itertools.combinations(enumerate(sites), 2):
        t = np.linspace(0, 1, last - first + 1)
        miss = v[:, first : last + 1] - (1 - t) * v[:, [first]] - t * v[:, [last]]
        found = trapezoid(miss**2, dx=0.025).mean(), (trapezoid(miss, dx=0.025) ** 2).mean()
        assert_allclose([speed[j, k], travel[j, k]], found, rtol=0.05, atol=1e-9)


def test_the_variogram_is_the_mean_squared_difference():
    rng = np.random.default_rng(2)
    v = rng.normal(60, 9, (5000, 5))
    assert_allclose(variogram(v), np.mean((v[:, :, None] - v[:, None]) ** 2, axis=0))
    assert not readings_from(range(4), np.full((9, 4), 65.3)).sites(0, at=[0, 0.3, 3]).e.any()


@pytest.mark.parametrize("growth, share", [(0.5, 1), (1, 1), (1.5, 12 / 8.75 - 1), (2, 0)])
def test_roughness_is_read_from_the_variogram(growth, share):
    x = np.array([0, 1, 1.5, 3, 3.2, 5])
    assert measured_walk_share(np.abs(x - x[:, None]) ** growth) == pytest.approx(share, abs=1e-9)


def test_measured_roughness_sees_that_a_straight_profile_costs_nothing():
    straight = readings_from([0, 1, 3, 4], [[60, 55, 45, 40], [30, 32, 36, 38]])
    assert straight.sites(0, at=[0, 2.5, 4]).e[0, -1] > 10
    assert straight.sites(0, at=[0, 2.5, 4], roughness="measured").e.max() < 1e-6


def test_hidden_stations_on_utah(utah):
    found = study(utah, [291.15], [slice(0, None, 2), slice(1, None, 2)], range(3, 9))
    assert_allclose([found["random walk"], found["stations seen"]], [4.4, 8], atol=0.5)


@pytest.mark.parametrize(
    "unit, length, speed_unit, speed",
    [("km", 1.609344, "km/h", 1.609344), ("m", 1609.344, "mph", 1), ("mi", 1, "ft/s", 22 / 15)],
)
def test_travel_time_is_in_seconds_whatever_the_units(unit, length, speed_unit, speed):
    x, v = np.array([0, 1, 3]), np.array([[60, 0.5, 72]])
    other = readings_from(length * x, speed * v, unit=unit, speed_unit=speed_unit)
    sites = other.sites(0, error="travel time")
    assert_allclose(sites.e, readings_from(x, [[60, 3, 72]]).sites(0, error="travel time").e)
    assert sites.error_unit == "s²" and ": 1 reading." in repr(sites.report)
    unknown = readings_from(x, v, unit=None).sites(0, error="travel time")
    assert "A unit is not stated" in repr(unknown)


def test_new_sites_take_a_stated_q_and_have_no_name(simulated):
    sites = simulated.sites(exclude=[28], at=[30, 28, 23 + 1e-9, 20.6, 23, 20])
    assert sites.mileposts.tolist() == [20, 20.6, 23, 28, 30]
    assert (sites.new, sites.names) == ((28,), ("SIM01", "SIM02", "SIM06", "", "SIM17"))
    typical = np.median(simulated.outage[~np.isin(simulated.mileposts, [20.6, 28])])
    assert_array_equal(sites.q[1:-1], [1, simulated.outage[5], typical])
    assert f"median q, which is {typical:.3g}" in repr(sites.report)
    assert "modelled, not measured" in repr(sites)
    assert TINY.sites([0, 0.2, 0.1, 0], at=[3, 2, 0.5, 0]).q.tolist() == [0, 0.1, 0.2, 0]


@pytest.mark.parametrize(
    "options, message",
    [
        ({"at": [-0.5, 3]}, "holds -0.5, outside"),
        ({"at": [0, 3], "exclude": [3]}, "run from 0 to 1"),
        ({"at": [1, 1]}, "from 2 to"),
        ({"at": []}, "from 2 to"),
        ({"at": np.linspace(0, 3, 6000)}, "5,001"),
        ({"at": 2}, "flat list"),
        ({"at": "0, 3"}, "must be numbers"),
        ({"at": [0, np.nan]}, "finite"),
        ({"at": [0, 3], "q": [0.1] * 3}, "one for each milepost of at"),
        ({"error": "time"}, "'speed' or 'travel time'"),
        ({"roughness": 2}, "'random walk' or 'measured'"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        TINY.sites(**options)


def test_probe_data_need_a_q_and_have_no_sensors_yet():
    probes = readings_from([0, 1, 3], [[60, 40, 72]] * 2, 1, report=PROBES)
    for readings in probes, probes.split()[0]:
        with pytest.raises(ValueError, match=r"never fail.*Give q"):
            readings.sites()
    assert probes.sites(0.1, at=[0, 1, 2, 3]).new == (0, 1, 2, 3)
    said = repr(probes.sites(0.1).report)
    assert "probe vehicles" in said and "Give q" not in said


def test_sites_that_stop_short_of_an_end_say_so():
    short = TINY.sites(0.2, at=np.arange(0, 3, 0.5))
    assert "from 0 to 2.5" in short.report.check[0] and "hold 0 and 3" in short.report.check[0]
    assert "whole road" not in repr(TINY.sites(0.2, at=[0, 0.5, 3]))


def test_a_dead_station_keeps_its_outage_unless_told_otherwise(simulated):
    at = [20, 20.6, 23, 30]
    dead = simulated.sites(at=at)
    assert dead.q[1] == 1 and dead.new == () and "dead stations: 20.6." in repr(dead)
    plan = cl.optimize(dead, 2, keep=[20.6, 23])
    assert plan.expected_error == pytest.approx(cl.expected_error(dead, [23]))
    assert "dead stations" in repr(plan)
    assert cl.optimize(dead, 2).positions.tolist() == [23]
    replayed = cl.replay(plan, simulated).plan
    assert replayed.independent == pytest.approx(plan.expected_error)

    given = simulated.sites(0.2, at=at)
    assert given.q[1] == 0.2 and given.new == (20.6,) and "dead stations: 20.6." in repr(given)
    assert simulated.sites([0, 1, 0.2, 0], at=at).new == ()
    freed = simulated.sites(exclude=[20.6], at=at)
    assert freed.q[1] < 0.2 and freed.new == (20.6,) and "Sites at dead" not in repr(freed)


@pytest.mark.parametrize("kind", [np.array, list, set, pd.Series, pd.Index])
def test_mileposts_in_single_precision_act_as_in_double(kind):
    road = readings_from([288.54, 289.09, 291.15, 296.86], [[60, 50, 40, 72], [60, np.nan, 45, 70]])
    at = [288.54, 289.09, 290.1, 296.86]
    single = road.sites(exclude=kind(np.float32([291.15])), at=kind(np.float32(at)))
    assert (single.mileposts.tolist(), single.new, single.q[1]) == (at, (290.1,), 0.5)
    assert_array_equal(single.e, road.sites(exclude=[291.15], at=at).e)


@pytest.mark.parametrize("error", ["speed", "travel time"])
def test_a_steady_offset_is_flagged_but_a_queue_is_not(error):
    v = np.random.default_rng(0).normal(65, 2, (288, 6))
    v[190:230, 1] = 20
    v[:, 4:] -= 5
    said = [readings_from(range(6), rows).sites(0.2, error=error).report for rows in (v, v[:3])]
    assert next(line for line in said[0].check if "offset" in line).endswith(": 3 to 4.")
    assert "offset" not in repr(said[1])


def test_utahs_first_three_links_are_mostly_offsets(utah):
    links = "288.54 to 288.84, 288.84 to 289.09, 289.09 to 289.34, 295.83 to 296.35."
    assert utah.sites(0.25, [291.15]).report.check[0].endswith(links)
