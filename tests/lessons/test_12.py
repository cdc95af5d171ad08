"""The numbers in lesson 12's prose, and its morals under both charges."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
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


def test_refining_on_midpoints_hides_a_bottleneck_in_a_long_gap(lesson):
    left, right = lesson.gamed[5:7]
    assert round(right - left) == 16 and lesson.road.e((left + right) / 2, 1) < 1.1
    assert round(lesson.c[(left < lesson.x) & (lesson.x < right)].mean()) == 2
    assert round(lesson.above(lesson.road, lesson.gamed, lesson.refined)) == 31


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


def test_how_often_the_ca_is_within_one_percent(lesson):
    results = lesson.results
    assert (results.excess < 1).groupby(results.method, sort=False).sum().tolist() == [8, 9, 19, 30]


@pytest.mark.parametrize(("q", "n"), [(0, 2), (0.2, 4), (0.4, 8), (0.6, 12)])
def test_what_refining_gains_on_midpoints_is_lost_under_the_average_charge(lesson, q, n):
    road, start = cl.two_bottlenecks(q), lesson.with_ends(n, d=1 / (1 - q))
    gamed = cl.refine(road, start)
    assert lesson.above(road, start, gamed) > 5
    assert lesson.above(replace(road, charge="average"), start, gamed) < 0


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


def test_the_solutions(lesson):
    best = cl.refine(lesson.short, cl.even_spacing(lesson.short, 5))
    assert np.allclose(best, [12, 15, 18, 21, 24], atol=0.01)
    game, rival = lesson.game, lesson.rival
    assert round(lesson.above(game, lesson.my_mileposts, rival), 1) == -2.6
    assert lesson.above(game, [rival[0], rival[1], 20, rival[3]], rival) > 0
    assert lesson.fewest(40, 0.8, 950) == 7
    predicted = [cl.solve_continuum(lesson.flat, n).predicted_error for n in (14, 15)]
    assert predicted[0] > 950 >= predicted[1]


def test_what_the_ends_are_worth(lesson, charge):
    flat = replace(lesson.flat, charge=charge)
    design = cl.discretize(lesson.ca)
    assert np.allclose([lesson.ca.predicted_error, cl.expected_error(flat, design)], 900)
    assert lesson.factor - 1 == pytest.approx(8)
    assert cl.solve_continuum(flat, n=7).predicted_error == pytest.approx(2 * 900)
    assert round(lesson.above(flat, cl.even_spacing(flat, 7), design)) == 8


def test_reliable_ends_help_little_on_utah(lesson):
    plain, with_ends = lesson.excess.values()
    assert np.mean([plain, with_ends], axis=1).round(1).tolist() == [7.6, 7.4]
    assert np.sign(np.subtract(plain, with_ends)).tolist() == [1] * 7 + [-1, -1, 0, 0]


def test_noise_alone_can_cause_as_large_an_excess(lesson):
    noisy = lesson.noisy
    assert (noisy.excess < 1).groupby(noisy.noise).sum().tolist() == [12, 7, 2]
    assert round(noisy.excess.max()) == 17
