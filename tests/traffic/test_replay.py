"""Each day's own score, the gain's interval, and plans with sensors where there is no station."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import corridor_lib as cl

from .made_up import PROBES, readings_from

X = np.array([0, 1, 2.5, 3, 4, 6])
STEPS = 40


def speeds(days, outages=0.0):
    rng = np.random.default_rng(0)
    v = rng.normal(60, [1, 9, 8, 2, 1, 1], (days * STEPS, len(X)))
    v[:, 1:-1][rng.random((len(v), len(X) - 2)) < outages] = np.nan
    return v


TABLES = pytest.mark.parametrize(
    "options", [{}, {"at": [*X, 0.5, 1.7]}, {"error": "travel time"}], ids=["plain", "at", "time"]
)


@TABLES
@pytest.mark.parametrize("dead", [[], [2], [0]], ids=["none", "inner", "end"])
def test_a_day_at_one_speed_scores_zero_whatever_is_out(options, dead):
    v = speeds(3, outages=0.2)
    v[STEPS : 2 * STEPS] = 65 + 0 * v[STEPS : 2 * STEPS]
    v[STEPS : 2 * STEPS, dead] = np.nan
    readings = readings_from(X, v, STEPS)
    result = cl.replay(cl.optimize(readings.sites(**options), 2), readings)
    for score in result.plan, result.even:
        assert score.by_day[1] == 0 and (score.by_day[[0, 2]] > 1).all()
    assert ("all day on day 2" in repr(result)) == bool(dead)


@TABLES
def test_a_days_score_is_a_replay_on_that_day_alone(options):
    readings = readings_from(X, speeds(3, outages=0.2), STEPS)
    plan = cl.optimize(readings.sites(**options), 3)
    alone = [cl.replay(plan, readings.split([day])[0]).plan.replayed for day in readings.days]
    assert_allclose(cl.replay(plan, readings).plan.by_day, alone)


def test_a_sensor_that_is_out_all_day_still_costs_its_error():
    v = np.tile([60.0, 20, 60, 60], (4, 1))
    v[2:, 1] = np.nan
    readings = readings_from(range(4), v, 2)
    plan = cl.optimize(readings.sites(), 2, keep=[1, 2])
    assert_allclose(cl.replay(plan, readings).plan.by_day, [0, 40**2])


def test_the_gain_and_its_interval(simulated):
    result = cl.replay(cl.optimize(simulated.sites(), 4), simulated)

    def with_days(plan, even):
        scores = (dataclasses.replace(result.plan, by_day=np.array(days)) for days in (plan, even))
        return type(result)(*scores, result.days[: len(plan)], ())

    plan = np.array([50.0, 70, 65, 90, 40])
    steady = with_days(plan, [100.0] * 5)
    assert steady.gain == pytest.approx(0.37)
    assert_allclose(
        steady.gain_interval, stats.ttest_1samp(1 - plan / 100, 0).confidence_interval()
    )
    assert "37% (roughly 13% to 61%; a rare bad day" in repr(steady) and "95%" not in repr(steady)
    assert_allclose(with_days(plan, 2 * plan).gain_interval, 0.5)
    assert "one day gives no interval" in repr(with_days([1.0], [2.0]))
    assert "saved" not in repr(with_days([0.0, 0.0], [0.0, 0.0]))


def test_new_sensors_fail_as_planned_and_the_replay_says_so():
    readings = readings_from(X, speeds(2), STEPS)
    at = [0, 0.5, 1, 1.7, 2, 6]
    plan = cl.optimize(readings.sites([0, 0.3, 0, 0.5, 0.2, 0], at=at), 4, keep=at[1:-1])
    result = cl.replay(plan, readings)
    assert_allclose([result.plan.independent, result.plan.replayed], plan.expected_error)
    assert "No sensor stood at 0.5, 1.7, 2," in repr(result)
    assert "not the model between" in repr(result)


def test_a_sensor_built_since_is_watched_but_an_excluded_station_is_not():
    v = speeds(1, outages=0.3)
    before, after = readings_from(np.delete(X, 1), np.delete(v, 1, axis=1)), readings_from(X, v)
    built = cl.replay(cl.optimize(before.sites(0.1, at=X), 1, keep=[1]), after)
    assert built.plan.independent == pytest.approx(cl.expected_error(after.sites(at=X), [1]))
    plan = cl.optimize(after.sites(0.1, [1], at=X), 1, keep=[1])
    assert cl.replay(plan, after).plan.independent == pytest.approx(plan.expected_error)


def test_gaps_in_probe_data_are_not_failures():
    probes = readings_from(X, speeds(2, outages=0.3), STEPS, report=PROBES)
    plan = cl.optimize(probes.sites(0.1), 2)
    assert cl.replay(plan, probes).plan.replayed == pytest.approx(plan.expected_error)


def test_with_new_sites_even_spacing_keeps_the_built_sensors_too():
    readings = readings_from(X, speeds(1))
    plan = cl.optimize(readings.sites(0.1, at=np.arange(0, 6.1, 0.5)), 5, keep=[1, 3])
    assert_array_equal(cl.replay(plan, readings).even.positions, [1, 2, 3, 4, 5])


def test_readings_of_another_kind_are_refused():
    plan = cl.optimize(readings_from(X, speeds(1)).sites(0.1, at=[0.1, 2, 5.9]), 1)
    with pytest.raises(ValueError, match="same road"):
        cl.replay(plan, readings_from(X + 50, speeds(1)))
    with pytest.raises(ValueError, match="km/h² × mi"):
        cl.replay(plan, readings_from(X, speeds(1), speed_unit="km/h"))
    assert "planning table" in repr(cl.replay(plan, readings_from(X[1:], speeds(1)[:, 1:])))


def test_a_replay_prints_only_the_units_that_its_own_readings_state():
    known, unknown = (readings_from(X, speeds(1), unit=unit) for unit in ("mi", None))
    plan = cl.optimize(known.sites(0.1, error="travel time"), 2)
    assert cl.replay(plan, known).error_unit == "s²" and " s: " in repr(cl.replay(plan, known))
    result = cl.replay(plan, unknown)
    assert result.error_unit is None and " s: " not in repr(result)
    assert "do not state the same units" in repr(result)
    metric = readings_from(X, speeds(1), unit=None, speed_unit="km/h")
    with pytest.raises(ValueError, match="speeds are in mph, but the readings are in km/h"):
        cl.replay(cl.optimize(unknown.sites(0.1), 2), metric)


def test_a_replay_on_the_other_direction_says_so():
    times = pd.date_range("2023-03-14", periods=2, name="time")
    north = pd.DataFrame([[60, 40, 70], [50, 45, 60]], times, [1, 2, 3]).assign(direction="N")
    both = pd.concat([north, north.assign(direction="S")])
    planning, testing = cl.read_detectors(both, direction="N").split(times[:1])
    plan = cl.optimize(planning.sites(0.2), 1)
    assert planning.days == ("2023-03-14",) and "is for" not in repr(cl.replay(plan, testing))
    cautions = cl.replay(plan, cl.read_detectors(both, direction="S")).cautions
    assert "The plan is for N, but these readings are from S." in cautions


@pytest.mark.parametrize("last, flagged", [(2, True), (STEPS // 2, False)])
def test_a_scrap_of_a_day_is_pointed_out(last, flagged):
    readings = readings_from(X, speeds(3)[: 2 * STEPS + last], STEPS)
    cautions = cl.replay(cl.optimize(readings.sites(0.2), 2), readings).cautions
    assert any(said.endswith("in the gain: day 3.") for said in cautions) == flagged
