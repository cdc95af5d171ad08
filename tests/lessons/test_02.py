"""What lesson 02 says is true."""

import numpy as np
import pytest
from pytest import approx

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.drawing.picture import new_figure
from corridor_lib.views.lesson02_infinite_homogeneous_corridor import _levels_scene


def bars(q=0.3, p=2, spacing=1):
    """The heights in the explorer's left and right panels."""
    figure = new_figure(4)
    _levels_scene(figure)(q, p, spacing)
    return [np.array(ax.collections[0].get_segments())[:, 1, 1] for ax in figure.axes]


def test_the_gap_around_a_driver_is_three_miles_not_two(lesson):
    assert round(lesson.gaps.mean(), 1) == 2
    assert round(np.average(lesson.gaps, weights=lesson.gaps), 1) == 3
    assert lesson.mine == approx(3, rel=1e-3) and lesson.library == approx(3)


def test_the_levels_are_as_likely_as_in_the_simulation(lesson):
    miles_at_level = np.bincount(lesson.gaps - 1, weights=lesson.gaps)
    assert bars(q=0.5)[0][:10] == approx(miles_at_level[:10] / lesson.gaps.sum(), abs=0.002)


@pytest.mark.parametrize("q", [0, 0.2, 0.5, 0.9])
def test_the_closed_form_is_the_sum(lesson, q):
    assert cl.failure_factor(q, exponent=2) == approx((1 + q) / (1 - q))
    assert lesson.cost(lesson.e, 0, 2, q, levels=500) == approx(2 * (1 + q) / (1 - q))


def test_the_exponent_moves_only_the_cost_and_the_spacing_moves_no_bar():
    (chances, shares), (same, steeper) = bars(), bars(p=3)
    assert same == approx(chances)
    assert (np.diff(steeper / shares) > 0).all() and steeper[0] < shares[0]
    assert np.array(bars(spacing=2.5)) == approx(np.array([chances, shares]))


def test_a_road_with_ends_costs_less_than_the_ihc_and_approaches_it(lesson, charge):
    rates = [
        cl.expected_error(cl.Corridor(m, 0.5, lesson.e, charge=charge), range(1, m)) / m
        for m in lesson.lengths
    ]
    assert rates == approx(lesson.exact)
    assert (np.diff([*rates, 3]) > 0).all()
    assert round(rates[2], 1) == 2.6 and 3 - rates[5] < 0.05


def test_twenty_levels_are_ten_times_too_small_at_a_high_q(lesson):
    assert lesson.cost(lesson.e, x=0, spacing=1, q=0.95) < 39 / 10
    assert lesson.cost(lesson.e, x=0, spacing=1, q=0.95, levels=500) == approx(39)


def test_exercise_2_1(lesson):
    assert lesson.level_two_or_higher == approx(0.216)


def test_the_explorer_shows_the_answer_to_exercise_2_3(lesson):
    explorer = views.ihc_explorer()
    for q, level in (0.4, 1), (lesson.first_q, 2):
        explorer.controls["q"].value = q
        assert f"Level {level} has the largest share" in explorer.still().description
    assert bars(q=lesson.first_q)[0].argmax() == 0


def test_without_its_ends_a_ten_mile_stretch_costs_what_the_ihc_does(lesson):
    def gap_around_a_driver(working):
        gaps = np.diff(working)
        return np.average(gaps, weights=gaps)

    ends = np.arange(0, 1_000_001, 10)
    assert gap_around_a_driver(np.union1d(lesson.working, ends)) == approx(2.6, abs=0.01)
    assert gap_around_a_driver(lesson.working) == approx(3, abs=0.01)


def test_level_2_has_the_probability_3_in_16(lesson):
    assert lesson.gaps[lesson.gaps == 3].sum() / lesson.gaps.sum() == approx(3 / 16, abs=0.002)


def test_without_a_power_law_the_spacing_does_change_the_shares(lesson):
    def share_of_level_0(e, spacing):
        return lesson.cost(e, 0, spacing, 0.3, levels=1) / lesson.cost(e, 0, spacing, 0.3)

    assert share_of_level_0(lesson.e, 3) == approx(share_of_level_0(lesson.e, 0.5))
    assert share_of_level_0(cl.Forgiving(), 3) > 1.2 * share_of_level_0(cl.Forgiving(), 0.5)
