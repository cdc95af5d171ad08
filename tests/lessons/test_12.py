"""The numbers in lesson 12's prose, and the causes that it names."""

from dataclasses import replace
from itertools import compress, product

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check
from corridor_lib.views.lesson12_sensors_anywhere import rivals


def test_the_puzzle(lesson, charge):
    six = replace(lesson.six, charge=charge)
    assert np.allclose([cl.expected_error(six, [a, 6 - a]) for a in (2, 2.4)], [22, 21.6])
    assert np.allclose(cl.discretize(cl.solve_continuum(six, 2, reliable_ends=True)), [2.4, 3.6])
    assert np.allclose(cl.refine(six, [2, 4]), [2.4, 3.6], atol=0.001)


def test_reliable_ends_help_but_come_close_only_under_the_average_charge(lesson, charge):
    road = replace(lesson.road, charge=charge)
    assert np.allclose(lesson.plain, cl.discretize(cl.solve_continuum(road, n=10)), atol=0.001)
    best = cl.refine(road, lesson.repaired)
    excess = [round(lesson.above(road, d, best), 1) for d in (lesson.plain, lesson.repaired)]
    assert excess == {"midpoint": [19.5, 12.4], "average": [5.7, 0.1]}[charge]
    assert lesson.above(lesson.road, lesson.repaired, lesson.refined) < 0.1


def test_the_end_gaps_are_long_only_because_the_ends_are_safer_than_the_sensors(lesson):
    assert np.allclose(cl.refine(replace(lesson.six, q=0), [2.4, 3.6]), [2, 4], atol=0.001)
    firsts = [lesson.with_ends(10, d=1 / (1 - q))[0] for q in (0, 0.3, 0.6)]
    assert firsts == sorted(set(firsts))


def test_the_mileposts_in_the_speakers_notes_beat_two_designs():
    road, _, errors = rivals(0.4, "average")
    assert errors[2] < cl.expected_error(road, [10.4, 14.8, 20.8, 28.2]) < min(errors[:2])


def test_no_axis_of_the_explorer_moves():
    explorer, limits = views.anywhere_explorer(), set()
    for move in {}, {"at1": 0.2, "q": 0}, {"at4": 12, "charge": "midpoint"}:
        explorer.stage.render(**explorer.values | move)
        limits.add(tuple(ax.viewLim.bounds for ax in explorer.stage.figure.axes))
    assert len(limits) == 1


def test_in_the_explorer_refined_can_be_beaten_only_on_midpoints(lesson, charge):
    road, designs, errors = rivals(0.4, charge)
    assert errors[2] < min(errors[:2])
    best = cl.refine(road, cl.optimize(road.sites(np.linspace(0, 40, 81)), 4).positions)
    gain = -lesson.above(road, best, designs[-1])
    assert gain > 1 if charge == "midpoint" else abs(gain) < 1e-4


def test_refining_the_cas_design_can_end_above_even_spacing(lesson, charge):
    works = replace(lesson.works, charge=charge)
    stuck = cl.refine(works, lesson.ca_design)
    start = cl.optimize(works.sites(range(41)), 4).positions
    designs = stuck, cl.even_spacing(works, 4), start, cl.refine(works, start)
    errors = [cl.expected_error(works, design) for design in designs]
    assert np.round(errors, 1).tolist() == [541.6, 469.1, 431.1, 430.9]

    inside = [int((works.q(design) > 0.5).sum()) for design in (lesson.ca_design, stuck, start)]
    assert inside == [3, 2, 0]
    moves = np.random.default_rng(12).uniform(-0.3, 0.3, (200, 4))
    assert min(cl.expected_error(works, stuck + move) for move in moves) > errors[0]


def test_with_no_jump_in_q_refining_does_not_get_stuck(lesson):
    gentle = replace(lesson.works, q=lambda x: 0.1 + 0.6 * np.exp(-(((x - 17) / 7) ** 2)))
    from_ca = cl.refine(gentle, cl.discretize(cl.solve_continuum(gentle, 4)))
    best = cl.refine(gentle, cl.optimize(gentle.sites(range(41)), 4).positions)
    assert lesson.above(gentle, from_ca, best) < 0.01


def test_the_ca_would_be_right_about_works_that_were_many_gaps_long(lesson):
    many = cl.discretize(cl.solve_continuum(lesson.works, 100))
    assert lesson.above(lesson.works, many, cl.even_spacing(lesson.works, 100)) < 0


def test_how_often_the_ca_is_within_one_percent(lesson):
    results = lesson.results
    assert (results.excess < 1).groupby(results.method).sum().to_dict() == {
        "CA": 19,
        "CA with ends": 30,
    }
    assert results[results.excess >= 1].q.min() == 0.4


@pytest.mark.parametrize("n", [2, 4, 8])
def test_on_the_smooth_road_a_start_from_optimize_finds_nothing_better(lesson, n):
    start = cl.optimize(lesson.road.sites(range(41)), n).positions
    ours = lesson.with_ends(n, d=1 / (1 - 0.6))
    assert lesson.above(lesson.road, ours, cl.refine(lesson.road, start)) < 1


def test_the_bounds(lesson):
    usual = replace(lesson.road, q=0.3)
    error = cl.expected_error(usual, cl.refine(usual, lesson.with_ends(20, d=1 / (1 - 0.3))))
    assert lesson.bound_anywhere(0.3, 20) == pytest.approx(cl.level_bound(usual, n=20), rel=1e-5)
    assert lesson.bound_anywhere(0, 20) == pytest.approx(cl.continuum_bound(usual, n=20), rel=1e-5)
    assert round(error / lesson.bound_anywhere(0.3, 20), 3) == 1.038
    assert round(error / lesson.bound_anywhere(0, 20), 2) == 1.81
    best = cl.expected_error(lesson.road, lesson.refined)
    assert round(best / lesson.bound_anywhere(0.6, 10), 2) == 1.13


def test_the_bound_is_close_again_when_more_sensors_work(lesson):
    error = cl.expected_error(lesson.road, lesson.with_ends(60, d=1 / (1 - 0.6)))
    assert error < 1.04 * lesson.bound_anywhere(0.6, 60)


@pytest.mark.parametrize(("q", "left", "right"), [(0.5, 2, 1), (0.3, 1, 3)])
def test_on_a_uniform_road_the_rule_for_a_sturdy_sensor_is_the_best(lesson, q, left, right):
    def error(positions):
        qs = [0, *[q] * left, 0, *[q] * right, 0]
        x = np.array([0, *positions, 18])
        return cl.expected_error(cl.Sites(x, qs, np.subtract.outer(x, x) ** 2), positions)

    design = lesson.with_sturdy(np.array([0, 18]), np.array([0, 1]), q, left, right)
    for move in 0.01 * np.eye(len(design)):
        assert error(design - move) > error(design) < error(design + move)


def test_the_lessons_own_function_does_not_solve_the_sturdy_exercise():
    def copied(x, count, q, left, right):
        n, d = left + 1 + right, 1 / (1 - q)
        return np.interp(d + np.arange(n), count / count[-1] * (n - 1 + 2 * d), x)

    assert "its two gaps are long too" in check("12.4", copied).message


def test_the_solutions(lesson):
    best = cl.refine(lesson.short, cl.even_spacing(lesson.short, 5))
    assert np.allclose(best, [12, 15, 18, 21, 24], atol=0.01)
    game, rival = lesson.game, lesson.rival
    assert round(lesson.above(game, lesson.my_mileposts, rival), 1) == -2.6
    assert lesson.above(game, [rival[0], rival[1], 20, rival[3]], rival) > 0
    assert lesson.fewest(40, 0.8, 950) == 7
    predicted = [cl.solve_continuum(lesson.flat, n).predicted_error for n in (14, 15)]
    assert predicted[0] > 950 >= predicted[1]


@pytest.mark.parametrize("point", [5, 17.5])
def test_the_gap_over_each_point_of_the_picture_averages_15_miles(point):
    gaps = []
    for works in product([False, True], repeat=5):  # At q = 0.5 all are equally likely.
        x = np.array([0, *compress([10, 15, 20, 25, 30], works), 40])
        gaps.append(x[x > point].min() - x[x < point].max())
    assert np.mean(gaps) == 15


def test_what_the_ends_are_worth(lesson, charge):
    flat = replace(lesson.flat, charge=charge)
    design = cl.discretize(lesson.ca)
    assert np.allclose([lesson.ca.predicted_error, cl.expected_error(flat, design)], 900)
    assert lesson.factor - 1 == pytest.approx(8)
    assert cl.solve_continuum(flat, n=7).predicted_error == pytest.approx(2 * 900)
    assert round(lesson.above(flat, cl.even_spacing(flat, 7), design)) == 8


def test_on_utah_the_excess_goes_with_the_scatter_and_then_with_the_rounding(lesson):
    means = lesson.trials.groupby("method")[["1. fit, anywhere", *lesson.tables]].mean()
    assert means.round(1).to_numpy().tolist() == [[1.0, 1.8, 7.6], [0.0, 0.7, 7.4]]
    assert len(lesson.utah.mileposts) == 16 + 2


@pytest.mark.parametrize("n", [3, 8])
def test_on_utahs_fit_the_refined_design_is_the_best_that_a_search_finds(lesson, n):
    road = lesson.fitted
    ours = cl.refine(road, cl.discretize(cl.solve_continuum(road, n, nodes=201)))
    searched = cl.optimize(road.sites(np.linspace(road.start, road.end, 41)), n).positions
    assert lesson.above(road, ours, cl.refine(road, searched)) < 0.01
