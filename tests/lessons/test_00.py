"""What lesson 00 says is true. Its explorer's sentences are tested in tests/views."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.lesson00_start_here import Settings


def road(charge="midpoint", **settings):
    """The explorer's road."""
    return replace(Settings(**settings).road(), charge=charge)


def plan(road, n=12, **options):
    return cl.discretize(cl.solve_continuum(road, n, **options))


def error(road, n=12, **options):
    return cl.expected_error(road, plan(road, n, **options))


def even(road, n=12):
    return cl.expected_error(road, cl.even_spacing(road, n))


def test_the_explorers_plan_beats_even_spacing(charge):
    assert error(road(charge)) < 0.9 * even(road(charge))


def test_a_higher_bottleneck_draws_only_some_of_the_sensors():
    near = [np.sum(abs(plan(road(peak=peak)) - 12) < 5) for peak in (1, 10)]
    assert near == [3, 6]


def test_twice_the_sensors_nearly_halve_the_error_and_more_with_a_larger_exponent(charge):
    roads = [road(charge, exponent=p) for p in (2, 3, 4)]
    square, cube, fourth = (error(each, 24) / error(each) for each in roads)
    assert 0.55 > square > 0.5 > cube > fourth


@pytest.mark.parametrize("q", [0.5, 0.7, 0.9])
def test_q_moves_no_sensor_but_it_is_better_to_leave_the_ends(q, charge):
    failing = road(charge, q=q)
    assert plan(failing) == approx(plan(road()))
    assert error(failing, reliable_ends=True) < 0.97 * error(failing)


@pytest.mark.parametrize(("n", "helps"), [(12, False), (60, True)])
def test_a_risky_stretch_gains_sensors_which_helps_only_if_there_are_many(charge, n, helps):
    risky = road(charge, extra=0.8)
    knows, ignores = plan(risky, n), plan(road(), n)
    assert np.sum(abs(knows - 29) < 4) > np.sum(abs(ignores - 29) < 4)
    assert (cl.expected_error(risky, knows) < cl.expected_error(risky, ignores)) == helps


def test_the_library_finds_the_best_split(lesson, charge):
    assert lesson.busy[lesson.total.argmin()] == 8 and lesson.total.min() == approx(75)
    assert np.diff([0, *lesson.eleven, 20]) == approx([2.5] * 4 + [1.25] * 8, abs=0.01)
    charged = replace(lesson.small, charge=charge)
    assert error(charged, 11) == approx(75) and even(charged, 11) == approx(250 / 3)


def test_with_few_working_sensors_the_prediction_is_worse_than_no_sensors(lesson, charge):
    plain = replace(lesson.unreliable, charge=charge)
    assert lesson.poor.predicted_error > cl.expected_error(plain, []) > error(plain, 2)


def test_19_is_the_first_budget_below_200_and_even_spacing_is_still_above(lesson, charge):
    first = next(n for n in range(1, 61) if error(road(charge), n) < 200)
    assert first == lesson.smallest_budget == 19
    assert even(road(charge), 19) > 200


@pytest.mark.parametrize(("n", "exact", "evenly"), [(18, 203, 236), (19, 193, 224)])
def test_the_explorer_shows_the_answer_to_exercise_0_2(n, exact, evenly):
    explorer = views.main_explorer()
    explorer.controls["n"].value = n
    told = explorer.still().description
    assert f"exact error is {exact}," in told and f"even spacing ({evenly})" in told


def test_the_three_lines_make_the_explorers_plan(lesson):
    assert lesson.positions == approx(plan(road()))
    closest = np.diff(lesson.positions).argmin()
    assert lesson.positions[closest] < 12 < lesson.positions[closest + 1]


def test_if_long_gaps_cost_little_more_the_bottleneck_takes_nearly_all():
    near = [np.sum(abs(plan(road(peak=10, exponent=p)) - 12) < 5) for p in (2, 1.2)]
    assert near[0] == 6 and near[1] >= 8


def test_q_moves_sensors_once_it_does_not_raise_every_error_alike():
    def factors(shape):
        x = [0, 12], [4, 1.5]  # The open road and the bottleneck, with their spacings.
        return cl.ihc_cost(road(shape=shape, q=0.6), *x) / cl.ihc_cost(road(shape=shape), *x)

    assert np.ptp(factors("power law")) == approx(0, abs=1e-9)
    assert np.ptp(factors("forgiving")) > 0.1
    assert plan(road(shape="forgiving", q=0.6)) != approx(plan(road(shape="forgiving")), abs=0.02)


def test_the_ends_are_what_spoils_the_prediction(lesson):
    with_ends = cl.solve_continuum(lesson.unreliable, 2, reliable_ends=True)
    assert with_ends.predicted_error == approx(error(lesson.unreliable, 2), rel=0.01)
