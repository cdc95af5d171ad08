"""Lesson 06's prose, on its own variables. Its measured tables have no charge to choose."""

from dataclasses import replace
from types import FunctionType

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


def test_q_is_joined_by_lines_and_each_end_takes_its_neighbours():
    squares = cl.Corridor(6, 0, cl.PowerLaw()).sites([0, 1, 3, 6]).e
    road = cl.Sites([0, 1, 3, 6], [0, 0.1, 0.5, 0], squares).corridor()
    by_hand = (3 - 1.5) / (3 - 1) * 0.1 + (1.5 - 1) / (3 - 1) * 0.5
    assert road.q([0, 1.5, 6]) == pytest.approx([0.1, by_hand, 0.5])


def scatter(sites):
    """The spread of the logarithms of the pair errors about their best straight line."""
    j, k = np.nonzero(sites.e)
    gap, error = np.log(sites.mileposts[k] - sites.mileposts[j]), np.log(sites.e[j, k])
    return np.std(error - np.polyval(np.polyfit(gap, error, 1), gap))


def test_the_two_clouds_go_with_the_suspect(lesson):
    assert round(lesson.p, 2) == 1.79
    assert scatter(lesson.clean) < 0.5 * scatter(lesson.sites)


def test_our_fit_gives_the_value_found_by_hand(lesson):
    pairs = {"midpoint": np.array([5, 5.1, 9]), "gap": np.array([1, 2, 1]), "p": 2}
    names = lesson.scale.__globals__ | pairs | {"error": np.array([20, 320, 7])}
    assert FunctionType(lesson.scale.__code__, names)(5, 2) == pytest.approx(40)


def test_logarithms_keep_one_huge_error_from_swamping_the_fit(lesson):
    error = lesson.error.copy()
    error[np.argmin(abs(lesson.midpoint - 294))] *= 1000
    spoiled = FunctionType(lesson.scale.__code__, lesson.scale.__globals__ | {"error": error})
    nearest = np.argsort(abs(lesson.midpoint - 294))[:20]
    plain_mean = np.mean((error / lesson.gap**lesson.p)[nearest])
    assert spoiled(294, 20) < 1.5 * lesson.scale(294) < plain_mean / 10


def test_both_fits_peak_near_the_suspect(lesson):
    for c in [lesson.scale(x) for x in lesson.along], lesson.fitted.e(lesson.along, 1):
        assert abs(lesson.along[np.argmax(c)] - 291.15) < 1


def test_few_pairs_follow_the_noise_and_many_flatten_the_peak(lesson):
    few, ours, many = ([lesson.scale(x, count) for x in lesson.along] for count in (2, 20, 100))
    assert np.abs(np.diff(few)).sum() > 2 * np.abs(np.diff(ours)).sum()
    assert max(many) < 0.7 * max(ours)


def test_the_peak_and_its_sensors_go_with_the_suspect(lesson):
    answer = lesson.design(lesson.smooth, lesson.clean)
    assert [np.sum((x > 290) & (x <= 291.15)) for x in (lesson.misled, answer)] == [3, 1]
    assert lesson.smooth.e(291.15, 1) < 0.15 * lesson.fitted.e(291.15, 1)


def record(above):
    """The budgets that the plan wins, and those that it loses."""
    return np.sum(above < 0), np.sum(above > 0)


def test_the_plan_wins_more_often_without_rounding_but_not_with_a_perfect_fit(lesson):
    assert record(lesson.measured) == record(lesson.rounded) == (7, 8)
    assert lesson.measured[-1] == lesson.rounded[-1] == 0
    assert record(lesson.anywhere) == (12, 4) and lesson.anywhere.min() > -2
    assert np.abs(lesson.rounded - lesson.anywhere).mean() > np.abs(lesson.anywhere).mean()


def test_it_is_how_few_the_stations_are_and_not_how_uneven(lesson):
    def with_even_sites(count):
        sites = lesson.perfect.sites(np.linspace(lesson.m[0], lesson.m[-1], count + 2))
        return record(lesson.against_even("", sites, sites))

    assert with_even_sites(16) == (8, 7) and with_even_sites(199) == (13, 3)


def test_a_level_c_is_why_there_is_little_to_gain(lesson):
    c = lesson.smooth.e(lesson.along, 1)
    assert np.mean((c > 9) & (c < 14)) > 0.75
    peaked = replace(lesson.fitted, charge="average").sites(lesson.m)
    gains = []
    for n in range(1, 17):
        planned, even = lesson.design(lesson.fitted, peaked, n), cl.even_spacing(peaked, n)
        gains.append(1 - cl.expected_error(peaked, planned) / cl.expected_error(peaked, even))
    assert np.sum(np.greater(gains, 0)) == 15 and np.median(gains) > 0.1


def test_the_plans_do_not_depend_on_the_fitted_roads_charge(lesson, charge):
    road, clean = replace(lesson.smooth, charge=charge), lesson.clean
    assert np.array_equal(lesson.design(road, clean), lesson.design(lesson.smooth, clean))


def test_interpolation_keeps_the_table_and_wins_only_on_the_clean_one(lesson):
    assert lesson.interpolated.e(lesson.midpoint, lesson.gap) == pytest.approx(lesson.error)
    assert (np.diff(lesson.interpolated.e(292.7, lesson.a)) < 0).any()
    errors = [
        cl.expected_error(table, lesson.design(table.corridor(method=method), table))
        for table in (lesson.sites, lesson.clean)
        for method in ("fit", "interpolate")
    ]
    assert errors == pytest.approx([475.8, 577.9, 192.6, 188.0], abs=0.05)


def test_the_explorers_axes_hold_still_and_hold_the_peak():
    stage, limits = views.utah_explorer().stage, set()
    for n, without in (1, False), (6, True), (14, False):
        stage.render(n=n, q=0.25, without=without)
        scale = stage.figure.axes[0]
        limits.add((scale.get_xlim(), scale.get_ylim()))
        assert 30 < max(scale.lines[-1].get_ydata()) < scale.get_ylim()[1]
    assert len(limits) == 1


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
