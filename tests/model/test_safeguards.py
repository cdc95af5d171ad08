"""Small parts on which a number or a warning rests, each against a plain calculation."""

import numpy as np
import pytest
from scipy import stats

import corridor_lib as cl
from corridor_lib.model import fitting
from corridor_lib.model.purchases import amount


def test_a_simulations_interval_is_scipys_95_percent_one():
    run = cl.simulate_error(cl.two_bottlenecks(), [5, 11, 13, 22, 30], trials=500)
    expected = stats.norm.interval(0.95, run.errors.mean(), stats.sem(run.errors))
    assert (run.low, run.high) == pytest.approx(expected)


def test_a_simulation_states_its_limits():
    with pytest.raises(ValueError, match="from 2 to 100,000,000,"):
        cl.simulate_error(cl.two_bottlenecks(), [5], trials=1)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_small_errors_that_are_real_are_not_taken_for_rounding(unit):
    real = unit * np.array([2e-6, 1])
    assert fitting._noise_level(real) < real.min()
    with_no_void = unit * np.geomspace(1e-40, 1, 300)
    assert fitting._noise_level(with_no_void) == pytest.approx(unit * fitting.ROUNDING, abs=0)


def test_money_keeps_the_decimals_that_it_has():
    assert [amount(x) for x in (59000.0, 5999.9, 0.125)] == ["59,000", "5,999.90", "0.125"]
