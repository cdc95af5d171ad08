"""Lesson 06's prose, on its own variables. Its measured tables have no charge to choose."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views


def test_the_road(lesson):
    assert (len(lesson.m), round(np.ptp(lesson.m)), len(lesson.readings.days)) == (19, 8, 13)
    medians = lesson.medians.round(1)
    assert medians[lesson.odd] == 41.6 and all(abs(medians[~lesson.odd] - 70.5) <= 5.5)


def test_pair_errors(lesson):
    assert lesson.pair_error([0, 1, 4], np.array([[60, 40, 68]]), 0, 2) == 968
    assert not np.diagonal(lesson.sites.e, 1).any()


def test_q_is_joined_by_lines_and_each_end_takes_its_neighbours(lesson):
    by_hand = (3 - 1.5) / (3 - 1) * 0.1 + (1.5 - 1) / (3 - 1) * 0.5
    assert lesson.toy.corridor().q([0, 1.5, 6]) == pytest.approx([0.1, by_hand, 0.5])


def test_the_four_slopes(lesson):
    assert [round(p, 2) for p, _ in lesson.lines.values()] == [0.65, 1.64, 1.79, 1.96]
    assert lesson.gap[lesson.upper].max() > lesson.gap[~lesson.upper].max()


def test_the_suspect_attracts_sensors_and_makes_a_second_one_harmful(lesson):
    near = [
        np.sum((x > 290) & (x < 291.6)) for x in (lesson.misled, lesson.plans["suspect left out"])
    ]
    assert near == [3, 1] and np.sum((lesson.misled > 290) & (lesson.misled <= 291.15)) == 3
    one, two = (lesson.design(lesson.fitted, lesson.sites, n) for n in (1, 2))
    assert cl.expected_error(lesson.sites, two) > cl.expected_error(lesson.sites, one)
    assert 291.15 in two and 291.15 not in one


def test_what_the_mistake_costs(lesson):
    five, moved, answer = lesson.scores.values()
    assert round(five / answer, 2) == 1.13 and round(moved / answer, 3) == 1.016
    assert round(lesson.even[5] / answer, 3) == 1.036


def test_even_spacing_is_as_good(lesson):
    assert (np.sum(lesson.planned < lesson.even), np.sum(lesson.planned > lesson.even)) == (7, 8)
    c = lesson.smooth.e(lesson.along, 1)
    assert (c.min().round(1), c.max().round(1)) == (4.6, 35.5)


def test_the_plans_do_not_depend_on_the_fitted_roads_charge(lesson, charge):
    road = replace(lesson.smooth, charge=charge)
    assert np.array_equal(lesson.design(road, lesson.clean), lesson.plans["suspect left out"])


def test_both_fits_peak_near_the_suspect(lesson):
    for c in [lesson.scale(x) for x in lesson.along], lesson.fitted.e(lesson.along, 1):
        assert abs(lesson.along[np.argmax(c)] - 291) < 0.5


def test_interpolation_keeps_the_table_and_plans_worse(lesson):
    assert lesson.interpolated.e(lesson.midpoint, lesson.gap) == pytest.approx(lesson.error)
    assert (np.diff(lesson.interpolated.e(292.7, lesson.a)) < 0).any()
    other = lesson.design(lesson.interpolated, lesson.sites)
    assert cl.expected_error(lesson.sites, lesson.misled) < cl.expected_error(lesson.sites, other)


def test_the_solutions_numbers(lesson):
    assert lesson.outer_pair_error == 1230
    assert lesson.oddest_station(lesson.sites) == 291.15
    assert lesson.fewest_sensors == 9


def test_the_explorer_gives_exercise_3s_answer():
    stage = views.utah_explorer().stage
    said = [stage.render(n=n, q=0.25, without=True)[1] for n in (8, 9)]
    eight, nine = (float(text.split("exact error is ")[1].split(",")[0]) for text in said)
    assert eight > 150 > nine


def test_the_closing_problem(lesson, charge):
    valley = replace(lesson.valley, charge=charge)
    poles = valley.sites(lesson.poles.mileposts)
    assert poles.e[[7, 4, 36], [9, 12, 44]] == pytest.approx([3, 96, 352])
    assert len(lesson.my_design) == 16 and round(cl.expected_error(poles, lesson.my_design)) == 737
    assert round(cl.solve_continuum(valley, n=16).predicted_error) == 749
    assert round(cl.optimize(poles, n=15, time_limit=None).expected_error) == 804
