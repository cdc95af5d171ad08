"""A plan from real speeds opens with plain units and fair rivals."""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

import corridor_lib as cl
from corridor_lib.traffic.data_sites import SitesFromData


def figures(sentence):
    return [float(word) for word in re.findall(r"(\d+\.\d+) (?:mph|s)\b", sentence)]


@pytest.fixture(scope="module")
def utah():
    return cl.read_detectors(cl.example_file("utah_speeds.csv"))


def test_the_miss_is_the_root_mean_square_miss_of_the_speeds_themselves(utah):
    plan = cl.optimize(utah.sites(q=0), 4)
    x, chain = utah.mileposts, np.r_[0, plan.sites.index(plan.positions), -1]
    squares = [(np.interp(x, x[chain], v[chain]) - v) ** 2 for v in utah.speeds]
    miss = np.sqrt(trapezoid(np.mean(squares, axis=0), x) / np.ptp(x))
    rows = plan._rows()
    assert next(iter(rows)) == "result" and f"missed by {miss:.1f}" in rows["result"]
    assert "cannot see between" in rows["caution"]


def test_utahs_small_gain_is_called_small(utah):
    measured = cl.optimize(utah.sites(0.25, [291.15]), 6)
    modelled = utah.sites(0.25, [291.15], at=measured.sites.mileposts)
    error = cl.expected_error(modelled, measured.positions)
    rows = dataclasses.replace(measured, sites=modelled, expected_error=error)._rows()
    assert re.findall(r"\d\.\d", rows["result"] + rows["rivals"]) == ["4.9", "5.1", "8.8"]
    assert rows["gain"].startswith("The gain is small: the plan's miss is 3% below")
    assert "modelled" in rows["caution"] and "fair rival" not in rows


def test_even_spacing_on_a_bad_station_gets_a_fair_rival():
    rows = cl.optimize(cl.load_example("i405"), 6)._rows()
    misses = np.sqrt(np.array([136.25, 241.6, 1562.43, 171.7]) / (14.341 - 8.03)).round(1)
    assert figures(rows["result"] + rows["rivals"] + rows["fair rival"]) == misses.tolist()
    assert "8.97 (out 35%)" in rows["fair rival"] and "10.67" not in rows["fair rival"]
    assert rows["gain"] == "The plan's miss is 11% below that of the fair rival."


def three_stations(milepost, speed, in_a_mile):
    x = in_a_mile * np.array([0, 1, 3])
    frame = pd.DataFrame({"time": "10:00", milepost: x, speed: [60, 40, 72]})
    return cl.optimize(cl.read_detectors(frame).sites(q=0, error="travel time"), 0)


@pytest.mark.parametrize("headings", [("position", "speed (mph)"), ("milepost (ft)", "speed")])
def test_no_seconds_are_printed_without_both_units_and_the_advice_works(headings):
    plan = three_stations(*headings, 5280)
    assert not figures(repr(plan)) and plan.sites.error_unit is None
    assert "in s²" not in plan._rows()["kind of error"]
    advised = re.findall(r"'(\w+ \(\w+\))'", plan._rows()["result"])
    assert figures(three_stations(*advised, 5280)._rows()["result"]) == [round(3108.33**0.5, 1)]


def test_travel_time_is_in_seconds():
    rows = three_stations("milepost (mi)", "speed (mph)", 1)._rows()
    assert figures(rows["result"]) == [round(3108.33**0.5, 1)]
    assert "not the miss of a whole trip" in rows["result"] and "rivals" not in rows


def test_a_plan_that_gains_nothing_says_so(simulated):
    sites = simulated.sites(0.1, [28])
    assert cl.optimize(sites, 99)._rows()["gain"].endswith("even spacing does as well.")
    bound = cl.optimize(sites, 4, keep=[26.9, 27.4, 28.6, 29.2])
    assert bound._rows()["gain"] == "There is no gain: even spacing does better."


@pytest.mark.filterwarnings("error")
def test_a_road_with_nothing_to_miss_or_nowhere_to_build():
    for stations in (1, 2), (1, 2, 3):
        flat = pd.DataFrame({"time": ["10:00", "10:05"]} | dict.fromkeys(stations, 60))
        rows = cl.optimize(cl.read_detectors(flat).sites(), 1)._rows()
        assert "missed by 0.00," in rows["result"] and rows["gain"].endswith("as well.")


def test_a_kept_dead_station_is_named():
    sites = SitesFromData.of(cl.Sites([0, 1, 2, 3], [0, 1, 0.1, 0], np.ones((4, 4))))
    assert cl.optimize(sites, 2, keep=[1])._rows()["dead"].endswith("add nothing: 1.")
    assert "dead" not in cl.optimize(sites, 2, keep=[2])._rows()


def test_an_error_of_the_users_own_is_given_no_unit():
    sites = cl.read_sites(cl.example_file("stations_template.csv"), e=cl.PowerLaw(1, 2))
    assert next(iter(cl.optimize(sites, 1)._rows())) == "sensors"


def test_a_purchase_at_a_station_that_is_not_kept_is_new_everywhere(simulated, tmp_path):
    sites = simulated.sites(0.5, [28], roughness="measured")
    plan = cl.spend(sites, 2, [cl.Sensor("radar", 1, 0.1)], keep=[21.3])
    cl.save_plan(plan, tmp_path / "plan.csv")
    new = cl.read_plan(tmp_path / "plan.csv").new
    assert len(new) == 2 and plan._rows()["new sensors"] == "{:g}, {:g}".format(*new)
