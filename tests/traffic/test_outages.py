"""The modelled table when stations are out at different times."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import corridor_lib as cl
from corridor_lib.traffic.outages import consistent_variogram
from corridor_lib.traffic.variogram import variogram
from tools.blank_days import study

from .made_up import readings_from

NAN = np.nan


@pytest.fixture(scope="module")
def utah():
    return cl.read_detectors(cl.example_file("utah_speeds.csv"))


def walks_inside(e):
    """For each pair, the sum of its links' own errors."""
    so_far = np.r_[0, np.diag(e, 1).cumsum()]
    return np.triu(so_far - so_far[:, None])


def test_one_station_out_for_one_day_leaves_more_than_the_other_days_show(utah):
    speeds = utah.speeds.copy()
    speeds[utah.day == utah.days.index("2019-08-13"), utah.mileposts == 296.35] = NAN
    whole, blanked, other_days = (
        road.sites(0.25, [291.15], error="travel time").e[-3, -1]
        for road in (utah, replace(utah, speeds=speeds), utah.split(["2019-08-13"])[1])
    )
    assert whole == pytest.approx(46.4, abs=0.05)
    assert other_days < blanked < whole  # That day's jam is partly lost with the station.


@pytest.mark.parametrize("error", ["speed", "travel time"])
def test_plans_survive_a_quarter_of_the_station_days(utah, error):
    found = study(utah, [291.15], error)
    assert found["mean excess"] < 0.03 and abs(found["mean miss"]) < 0.06


def test_the_variogram_of_a_known_gaussian_is_recovered():
    rng = np.random.default_rng(0)
    mixing = rng.normal(0, 3, (6, 6))
    v = 60 + rng.normal(size=(20_000, 6)) @ mixing
    true = ((mixing[:, :, None] - mixing[:, None]) ** 2).sum(axis=0)
    v[rng.random(v.shape) < 0.2] = NAN
    assert_allclose(consistent_variogram(v), true, rtol=0.05, atol=1e-9)


def test_stations_that_are_never_out_keep_what_they_measured():
    v = np.random.default_rng(1).normal(60, 9, (300, 5))
    whole = variogram(v)
    v[:100, 1] = v[50:200, 3] = NAN
    assert_allclose(consistent_variogram(v)[::2, ::2], whole[::2, ::2], atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_no_entry_falls_below_its_walks_whatever_is_out_or_stuck(seed):
    rng = np.random.default_rng(seed)
    steps, stations = rng.choice([2, 3, 8, 200]), rng.integers(3, 14)
    v = 70 - 65 * rng.random((steps, stations)) ** 8
    v[:, rng.random(stations) < rng.choice([0, 0.3, 0.9])] = 65
    v[:, 1] = v[:, rng.integers(stations)]
    v[1:][rng.random((steps - 1, stations)) < rng.choice([0.1, 0.5, 0.9])] = NAN
    road = readings_from(rng.uniform(0.1, 1, stations).cumsum(), v)
    for error in "speed", "travel time":
        e = road.sites(0.2, at=road.mileposts, error=error).e
        assert (np.triu(e) >= walks_inside(e) - 1e-9 * e.max() - 1e-12).all()
    assert consistent_variogram(v).max() <= 4 * (np.nanmax(v) - np.nanmin(v)) ** 2 + 1e-12


def test_a_road_at_one_speed_costs_nothing_whatever_is_out():
    v = np.full((9, 4), 65.3)
    v[:3, 1] = v[2:5, 3] = NAN
    assert readings_from(range(4), v).sites(0, at=[0, 0.3, 3]).e.max() < 1e-12


def test_a_link_that_no_step_shows_is_refused():
    with pytest.raises(ValueError, match="1 and 2 were never observed together"):
        readings_from(range(3), [[60, 50, NAN], [60, NAN, 50]]).sites(at=[0, 2])


def test_stations_that_never_met_are_joined_through_those_between_and_flagged():
    v = 60 + np.random.default_rng(2).normal(0, 2, (4000, 5)).cumsum(axis=1)
    v[:2000, 1] = v[2000:, 3] = NAN
    sites = readings_from(range(5), v).sites(at=range(5))
    assert sites.e[1, 3] == pytest.approx(4 * 2**2 / 6, rel=0.1)
    assert "may be far out: 1 and 3." in repr(sites)
