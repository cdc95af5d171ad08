"""Small parts on which a number or a warning rests, each against a plain calculation."""

import re

import numpy as np
import pytest
from scipy import stats

import corridor_lib as cl
from corridor_lib.model import fitting
from corridor_lib.model.purchases import amount
from corridor_lib.model.spacing import even_sites
from corridor_lib.model.survey import survey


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


def test_even_sites_count_the_kept_ones():
    assert even_sites(np.arange(13.0), 3, keep=[3]).tolist() == [3, 6, 9]


def test_a_table_counts_its_candidates_without_the_ends():
    assert re.search(r"between them\W+3\n", repr(cl.two_bottlenecks().sites([0, 5, 9, 20, 40])))


def test_a_users_function_may_name_an_argument_as_scipys_curves_do():
    assert cl.expected_error(cl.Corridor(3, 0, lambda x, a, nu=2: a**nu), []) == 9


def test_the_average_charge_asks_for_e_only_on_the_road():
    def e(x, a):
        return np.where(x <= 10, (1 + x) * a**2, np.nan)

    road = cl.Corridor(10, 0, e, charge="average")
    assert cl.expected_error(road, [4]) == pytest.approx(3 * 4**2 + 8 * 6**2)


@pytest.mark.parametrize("length", [1e-3, 10, 1e7])
def test_a_survey_closes_in_on_a_step_that_only_short_gaps_feel(length):
    step = length / np.pi
    road = cl.Corridor(length, 0, lambda x, a: np.where((x > step) & (a < length / 2), 2, 1) * a**2)
    ((before, after),) = survey(road).steps
    assert before <= step < after < before + 1e-7 * length


def test_a_survey_marks_a_corner_and_leaves_a_gentle_curve_unmarked():
    corner = survey(cl.Corridor(10, 0, cl.PowerLaw(lambda x: 1 + abs(x - np.pi))))
    assert len(corner.corners) and corner.corners == pytest.approx(np.pi, abs=0.01)
    assert not len(survey(cl.Corridor(10, 0, cl.PowerLaw(lambda x: 2 + np.sin(5 * x)))).corners)


def test_a_fit_tells_the_last_link_from_the_one_before():
    last_only = np.array([False, False, True])
    quiet = fitting._within(last_only, np.arange(4.0), np.array([0.5, 1.5, 2.5]))
    assert quiet.tolist() == last_only.tolist()


def test_a_cost_meets_the_budget_if_they_agree_to_14_digits():
    sites = cl.Corridor(2, 0.5, cl.PowerLaw()).sites([0, 1, 2])
    for cost, sensors in (1.000_000_000_000_005, 1), (1.000_000_000_000_015, 0):
        assert cl.spend(sites, 1, [cl.Sensor("radar", cost, 0.1)]).n == sensors
