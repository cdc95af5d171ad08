"""Lesson 08's prose, on its own variables."""

import re
from dataclasses import replace
from math import comb

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check
from corridor_lib.views.lesson08_the_true_optimum import four_designs


def excess(sites, designs):
    """How far each design is above the last, in per cent."""
    errors = np.array([cl.expected_error(sites, design) for design in designs])
    return (100 * (errors[:-1] / errors[-1] - 1)).round(1).tolist()


def test_thirteen_million_years():
    assert comb(99, 20) > 4e20 and comb(99, 20) / 1e6 / (365.25 * 24 * 3600) > 13e6


def test_our_methods_agree_with_brute_force_and_the_library(lesson, charge):
    road = replace(lesson.road, charge=charge)
    small, medium = road.sites(lesson.small.mileposts), road.sites(lesson.medium.mileposts)
    brute_force = min(cl.expected_error(small, design) for design in lesson.designs)
    assert lesson.label_method(small, n=4)[0] == pytest.approx(brute_force)
    whole = lesson.label(small, lesson.winner)[-1]
    assert whole == pytest.approx(cl.expected_error(small, lesson.winner))
    best = cl.optimize(medium, n=8).expected_error
    assert lesson.label_method(medium, n=8)[0] == pytest.approx(best)
    assert lesson.greedy_error(medium, 8) > 1.001 * best


def test_the_large_problem(lesson, charge):
    large = replace(lesson.road, charge=charge).sites(lesson.large.mileposts)
    assert lesson.shortest_path(large, 20) == pytest.approx(cl.failure_free_bound(large, 20))
    plan = cl.optimize(large, n=20, time_limit=None)
    ca = cl.discretize(cl.solve_continuum(lesson.road, n=20), large)
    assert plan.optimal
    assert excess(large, [ca, plan.positions]) == {"midpoint": [1.5], "average": [1.2]}[charge]


def test_two_labels_cross_and_the_third_is_dominated(lesson, charge):
    assert lesson.error_so_far([3, 6], 7) < lesson.error_so_far([5, 6], 7)
    assert lesson.error_so_far([3, 6], 20) > lesson.error_so_far([5, 6], 20)
    middle, late, early = lesson.curves.values()
    assert (middle < early).all()
    assert (np.sign(middle - late) == np.sign(np.arange(7, 21) - 10)).all()
    uniform = cl.Corridor(20, 0.5, cl.PowerLaw(), charge=charge).sites(np.arange(21))
    assert uniform.e == pytest.approx(lesson.uniform.e)


@pytest.mark.parametrize(
    ("n", "charge", "above"),
    [
        (12, "average", [7.9, 3.2, 4.8]),
        (30, "average", [10.7, 2.9, 0.5]),
        (12, "midpoint", [17.6, 11.9, 4.0]),
        (30, "midpoint", [16.0, 7.2, 0.2]),
    ],
)
def test_the_four_designs(lesson, n, charge, above):
    _, designs, sites = lesson.four_designs(n, charge)
    assert excess(sites, designs.values()) == above


def test_knowing_q_helps_the_ca_only_with_many_sensors(lesson):
    for n, helps in (12, False), (30, True):
        risky, designs, sites = lesson.four_designs(n, "average")
        blind = cl.discretize(cl.solve_continuum(replace(risky, q=0), n), sites)
        assert (excess(sites, [blind, designs["CA"]])[0] > 0) == helps


def test_the_optimum_steps_over_the_risky_stretch(lesson, charge):
    _, designs, _ = lesson.four_designs(12, charge)
    inside = {name: np.sum(abs(x - 29) < 1.5) for name, x in designs.items()}
    assert (inside["CA"], inside["optimum"]) == (2, 0)


def test_a_high_q_moves_only_the_optimum_and_away_from_the_ends(charge):
    (*_, ca, best), (*_, ca_later, later) = (
        [design for design, _ in four_designs(10, q, 0, 0, charge)] for q in (0, 0.6)
    )
    assert np.array_equal(ca, ca_later)
    assert later[0] >= best[0] + 3 and later[-1] <= best[-1] - 3
    assert np.diff(later).max() == {"midpoint": 16, "average": 4}[charge]


def test_the_gathered_design_is_the_worst_under_the_average_charge(lesson):
    road = cl.two_bottlenecks(0.6, "average")
    no_failures, fair, gathered = (cl.expected_error(road, x) for x in lesson.optima.values())
    assert fair < no_failures < gathered
    assert road.e((13 + 29) / 2, 1) < 1.1


def test_the_real_road(lesson):
    ca, optimum, limited = lesson.plans.values()
    assert np.round(excess(lesson.utah, [ca, limited, optimum])).tolist() == [6, 9]
    assert lesson.curve.optimal and lesson.fewest.proved and lesson.fewest.n == 8
    assert next(len(x) for x in lesson.by_ca if cl.expected_error(lesson.utah, x) < 150) == 9


def test_the_solutions_numbers(lesson, charge):
    assert lesson.one_sensor_label == pytest.approx([2.4, 5.8, 11.2])
    posts = cl.Corridor(30, 0.5, cl.PowerLaw(), charge=charge).sites(lesson.posts.mileposts)
    assert cl.optimize(posts, n=7).positions.tolist() == list(range(6, 25, 3))


def test_exercise_4_blames_the_charge(lesson):
    assert lesson.first_q == 0.4
    assert [round(100 * lesson.ca_excess(q, "average"), 1) for q in (0.4, 0.6)] == [2.3, 5.3]


def test_the_explorer_as_released_gives_exercise_4s_answer():
    explorer, poor = views.optimum_explorer(), []
    for q in np.arange(13) / 20:
        said = explorer.stage.render(**explorer.values | {"q": q})[1]
        if float(re.search(r"CA's design is ([\d.]+)%", said)[1]) > 10:
            poor.append(q)
    assert poor[0] == 0.4 and check("8.4", poor[0])
