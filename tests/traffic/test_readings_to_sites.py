"""From speeds to q and e, and back to the outages that happened."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl


def readings_of(mileposts, speeds, minutes=5):
    table = pd.DataFrame(speeds, columns=mileposts)
    table.index = pd.Index(minutes * table.index, name="elapsed_min")
    return cl.read_detectors({"speeds.csv": table.to_csv().encode()})


def by_definition(x, v):
    e = np.zeros((len(x), len(x)))
    for j, mid, k in itertools.combinations(range(len(x)), 3):
        estimate = v[:, j] + (v[:, k] - v[:, j]) * (x[mid] - x[j]) / (x[k] - x[j])
        e[j, k] += (x[mid + 1] - x[mid - 1]) / 2 * np.nanmean((v[:, mid] - estimate) ** 2)
    return e


@pytest.mark.parametrize("seed", range(5))
def test_pair_errors_match_the_definition(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.integers(1, 9, 8)) / 4
    v = np.where(rng.random((600, 8)) < 0.3, np.nan, rng.uniform(10, 70, (600, 8)))
    v[:, 0] = v[:, 4] = np.nan
    sites = readings_of(x, v).sites(exclude=[x[2]])
    kept = [1, 3, 5, 6, 7]
    assert_array_equal(sites.mileposts, x[kept])
    assert_allclose(sites.e, by_definition(x[kept], v[:, kept]), rtol=1e-10)
    assert_allclose(sites.q[1:-1], np.isnan(v).mean(axis=0)[kept[1:-1]])
    assert "never observed" in repr(sites)


def test_stations_never_observed_together_are_named_with_a_remedy():
    v = np.tile([60.0, 50, 55, 65], (10, 1))
    v[:7, 1] = v[7:, 2] = np.nan
    readings = readings_of([0, 1, 2, 3], v)
    assert "never observed together" in readings.report.check[0]
    assert "1 and 2" in readings.report.check[0]
    with pytest.raises(ValueError, match=r"never observed together.*Add \[1.0\] to exclude"):
        readings.sites()
    assert not readings.sites(exclude=[1]).report.check


def test_a_fault_is_flagged_but_a_queue_is_not():
    v = np.random.default_rng(0).normal(65, 2, (288, 9))
    v[190:230, 1] = 20  # A queue at one station, for three hours.
    v[:, 3] *= 0.6
    v[:, 6] = 65
    readings = readings_of(range(9), v)
    assert readings.suspects == (3, 6)
    assert 3 in readings.sites(0.1).mileposts
    assert not readings.sites(0.1, exclude=[3, 6]).report.check


def test_q_and_exclude(simulated):
    each = np.linspace(0, 0.8, 17)
    assert_array_equal(simulated.sites(each).q[1:-1], each[2:-1])
    for options, message in [
        ({"q": 30}, "percent"),
        ({"q": [0.1, 0.2]}, "one for each site"),
        ({"exclude": [28.1]}, "nearest is at 28"),
        ({"exclude": "28"}, "list of mileposts"),
        ({"exclude": simulated.mileposts > 25}, "mask"),
        ({"exclude": pd.Series(simulated.mileposts > 25)}, "mask"),
        ({"exclude": [True, False]}, "mask"),
        ({"exclude": simulated}, "exclude must be"),
        ({"exclude": simulated.mileposts[1:]}, "two ends"),
    ]:
        with pytest.raises(ValueError, match=message):
            simulated.sites(**options)


def test_split_shares_out_whole_days(simulated):
    first, rest = simulated.split()
    assert first.days + rest.days == simulated.days and len(first.days) == 5
    assert_array_equal(np.vstack([first.speeds, rest.speeds]), simulated.speeds)
    odd, even = simulated.split(simulated.days[::2])
    assert even.days == simulated.days[1::2] and set(odd.day) == set(range(5))
    for days in 0, 10, ["1999-01-01"], simulated.days:
        with pytest.raises(ValueError, match="days"):
            simulated.split(days)


def replay_of(patterns):
    """Two days of one speed profile. On the second, the three inner stations fail as given."""
    v = np.tile([60.0, 30, 55, 25, 65], (2 * len(patterns), 1))
    v[len(patterns) :, 1:4][np.array(patterns, dtype=bool)] = np.nan
    first, second = readings_of(range(5), v, minutes=1440 / len(patterns)).split()
    plan = cl.optimize(first.sites(0.5), 3, keep=[1, 2, 3])
    return plan, cl.replay(plan, second)


def test_replay_equals_the_model_when_outages_are_exactly_independent():
    plan, result = replay_of(list(itertools.product([0, 1], repeat=3)))
    assert_allclose([result.plan.replayed, result.plan.independent], plan.expected_error)
    assert not result.cautions


def test_replay_sees_outages_that_come_together():
    plan, result = replay_of([(0, 0, 0), (1, 1, 1)])
    assert result.plan.replayed == pytest.approx(plan.sites.e[0, -1] / 2)
    assert result.plan.independent == pytest.approx(plan.expected_error)
    assert_allclose(result.plan.by_day, [result.plan.replayed])


def test_replay_says_what_it_could_not_measure():
    plan, result = replay_of([(0, 1, 0), (0, 1, 0)])
    assert result.plan.replayed == pytest.approx(plan.sites.e[1, 3])
    assert "Never observed on these days: 2" in repr(result)
    assert "planning table" in repr(result)


def test_replay_compares_like_with_like(simulated):
    plan = cl.optimize(simulated.sites(), 4, forbid=[21.9])
    result = cl.replay(plan, simulated)
    assert_array_equal(result.even.positions, [22.4, 24.1, 26.2, 28])
    assert "also used for planning" in result.cautions[0]
    with pytest.raises(ValueError, match="same road"):
        cl.replay(cl.optimize(cl.load_example("i405"), 3), simulated)
    with pytest.raises(ValueError, match="must be a Plan"):
        cl.replay(simulated, plan)
