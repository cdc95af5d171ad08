"""The numbers in lesson 09's prose, and its morals under both charges."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.examples import bottlenecks


@pytest.fixture
def error(lesson, charge):
    """The lesson's ``planned``, under either charge."""

    def error(q, n, p=2):
        road = cl.Corridor(40, q, cl.PowerLaw(bottlenecks, p), charge=charge)
        return cl.expected_error(road, lesson.design(road, n))

    return error


@pytest.fixture
def regret(lesson, charge):
    def regret(guess, truth):
        return lesson.regret(guess, replace(truth, charge=charge))["regret"]

    return regret


def test_the_numbers_of_the_core(lesson):
    assert lesson.mine.error.round().tolist() == [152, 103, 244, 169]
    assert np.allclose(lesson.slopes.loc[499][:3], [-0.5, -1, -2], atol=0.01)
    assert lesson.slopes.forgiving.round(1).iloc[[0, -1]].tolist() == [-1.1, -1.7]
    assert np.ceil(lesson.needed.loc[0.3].round(6)).tolist() == [38, 38, 29]
    assert np.allclose(lesson.needed.sweep, lesson.needed.formula, atol=1)
    assert round(lesson.worth, 2) == 1.68
    assert lesson.with_typo.error.isna().tolist() == [False, True, False]


@pytest.mark.parametrize("p", [1.5, 2, 3])
def test_the_error_falls_with_the_slope_that_the_ca_predicts(error, p):
    slope = np.log(error(0.3, 199, p) / error(0.3, 99, p)) / np.log(2)
    assert slope == pytest.approx(1 - p, abs=0.015)


def test_it_takes_38_sensors_to_match_20_perfect_ones(error):
    assert error(0.3, 38) <= error(0, 20) < error(0.3, 37)


def test_better_sensors_are_worth_about_what_the_formula_says(error):
    assert error(0.05, 20) < error(0.05, 18) < error(0.3, 30) < error(0.05, 17)  # 30 / 1.68 = 17.9
    assert error(0.1, 30) < 0.8 * error(0.05, 20)


def test_a_larger_exponent_raises_their_worth_but_punishes_few_sensors(error):
    def ratio(n, p):
        return error(0.05, n, p) / error(0.3, 30, p)

    assert round((cl.failure_factor(0.3, 4) / cl.failure_factor(0.05, 4)) ** (1 / 3), 2) == 2.03
    assert ratio(15, 4) < 1 < ratio(15, 2)
    assert 1 < ratio(10, 1.5) < ratio(10, 2) < ratio(10, 3) < ratio(10, 4)


def test_the_solutions(lesson, error):
    assert round(lesson.growth, 1) == 2.1
    assert abs(lesson.estimated_exponent(lesson.errors.index, lesson.errors["p = 3"]) - 3) < 0.1
    assert error(0.05, 16, 3) < error(0.3, 30, 3) < error(0.05, 15, 3)
    assert round(np.sqrt(cl.failure_factor(0.3, 3) / cl.failure_factor(0.05, 3)), 2) == 1.87


def test_to_guess_q_too_high_costs_more_than_too_low(lesson, charge):
    low, high = (cl.two_bottlenecks(q, charge=charge).sites(lesson.posts) for q in (0, 0.6))
    regrets = [lesson.optimum_regret(*pair)["regret"] for pair in [(high, low), (low, high)]]
    assert (
        np.round(regrets, 1).tolist() == {"average": [19.2, 5.6], "midpoint": [60.4, 18.4]}[charge]
    )


def test_the_design_for_a_high_q_keeps_away_from_the_ends(lesson):
    low, high = (plan.positions for plan in lesson.optima.values())
    assert high[0] >= low[0] + 3 and high[-1] <= low[-1] - 3
    assert lesson.constant_q.regret.round().tolist() == [0, 1, 6, 3, 0, 2, 19, 5, 0]


def test_a_wrong_q_on_one_stretch_costs_little(lesson, regret):
    roads = lesson.roads.values()
    regrets = [regret(guess, truth) for guess in roads for truth in roads]
    assert 5.9 < max(regrets) < 6.6 and -2 < min(regrets) < -1
    assert round(lesson.wrong_q.regret.max()) == 6


def test_a_wrong_milepost_costs_more_than_a_wrong_exponent(lesson, regret, charge):
    real = replace(lesson.real, charge=charge)
    even = cl.expected_error(real, cl.even_spacing(real, 20))
    unplanned = 100 * (even / cl.expected_error(real, lesson.design(real, 20)) - 1)
    by_exponent = max(regret(lesson.road_with(p=p), real) for p in lesson.regrets.index)
    near, far = (regret(lesson.road_with(centre=centre), real) for centre in (16, 20))
    assert by_exponent < 4 < near < unplanned < far
    assert round(100 * (lesson.even / lesson.fitted - 1)) == 14
    assert lesson.regrets.loc[2, [16, 20]].round().tolist() == [10, 27]


def test_bound_anywhere_is_a_bound_and_lower_bound_is_not(lesson):
    study = lesson.study
    assert study.loc[3, ["exact_error", "bound_anywhere"]].astype(float).round(1).tolist() == [
        253.3,
        241.8,
    ]
    for row in study.itertuples():
        road = cl.two_bottlenecks(row.q, charge="average")
        assert row.bound_anywhere <= cl.expected_error(
            road, cl.refine(road, lesson.design(road, row.n))
        )
    on_its_sites = cl.standard_study(0, lesson.quadratic, 2, 40)["lower_bound"]
    assert cl.expected_error(cl.two_bottlenecks(q=0), [11.35, 29.08]) < on_its_sites


def test_the_table_is_the_same_however_it_was_run(lesson):
    assert lesson.parallel.equals(lesson.serial) and lesson.resumed.equals(lesson.serial)


def test_planning_saves_most_on_a_high_and_narrow_bottleneck(lesson, charge):
    def saving(height, width):
        e = cl.PowerLaw(lambda x: 1 + (height - 1) * np.exp(-(((x - 20) / width) ** 2)))
        row = cl.standard_study(0.2, e, 20, 40, charge=charge)
        return 1 - row["exact_error"] / row["even_error"]

    assert abs(lesson.my_point(height=1, width=4)["saving"]) < 1e-6
    assert max(saving(2, 2), saving(50, 16)) < 0.06 and saving(50, 2) > 0.4
