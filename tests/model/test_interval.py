"""The simulation's interval is the 95% one that it says it is."""

import pytest
from scipy import stats

import corridor_lib as cl


def test_the_interval_is_scipys_for_the_same_trials():
    run = cl.simulate_error(cl.two_bottlenecks(), [5, 11, 13, 22, 30], trials=500)
    expected = stats.norm.interval(0.95, run.errors.mean(), stats.sem(run.errors))
    assert (run.low, run.high) == pytest.approx(expected)
