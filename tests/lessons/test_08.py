"""Lesson 08's prose, on its own variables."""

import re
from dataclasses import replace
from itertools import pairwise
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
    small, medium = road.sites(lesson.small.mileposts), road.sites(np.linspace(0, 40, 26))
    brute_force = min(cl.expected_error(small, design) for design in lesson.tried)
    assert min(lesson.label_method(small, n=4)) == pytest.approx(brute_force)
    whole = lesson.label(small, lesson.winner)[-1]
    assert whole == pytest.approx(cl.expected_error(small, lesson.winner))
    best = cl.optimize(medium, n=8).expected_error
    assert min(lesson.label_method(medium, n=8)) == pytest.approx(best)
    assert lesson.greedy_error(medium, 8) > 1.001 * best


def test_the_large_problem(lesson, charge):
    large = replace(lesson.road, charge=charge).sites(lesson.large.mileposts)
    assert lesson.shortest_path(large, 20) == pytest.approx(cl.failure_free_bound(large, 20))
    plan = cl.optimize(large, n=20, time_limit=None)
    ca = cl.discretize(cl.solve_continuum(lesson.road, n=20), large)
    assert plan.optimal
    assert excess(large, [ca, plan.positions]) == {"midpoint": [1.5], "average": [1.2]}[charge]


def test_the_shortest_path_in_small_numbers(lesson):
    three_miles = cl.Corridor(3, 0, cl.PowerLaw()).sites(np.arange(4))
    assert lesson.shortest_path(three_miles, 1) == pytest.approx(5)


def test_the_step_in_small_numbers(lesson):
    empty = lesson.label(lesson.uniform, [])
    assert empty[[3, 7]] == pytest.approx([9, 49])
    assert lesson.add_sensor(lesson.uniform, empty, 3)[7] == pytest.approx(37)


def test_discarding_keeps_exactly_the_undominated_labels(lesson):
    labels = list(np.random.default_rng(8).integers(0, 6, size=(60, 4)))
    tails = {tuple(h[1:]) for h in labels}
    best = [h for h in tails if not any(np.all(np.less_equal(g, h)) for g in tails - {h})]
    assert sorted(tuple(h[1:]) for h in lesson.undominated(labels, 0)) == sorted(best)


def test_without_failures_labels_do_not_cross(lesson):
    certain = cl.Sites(lesson.uniform.mileposts, 0, lesson.uniform.e)
    difference = lesson.label(certain, [5, 6]) - lesson.label(certain, [3, 6])
    assert difference[7:] == pytest.approx(8)


def test_two_labels_cross_and_the_third_is_dominated(lesson, charge):
    middle, late, early = lesson.curves.values()
    assert (middle < early).all()
    assert (np.sign(middle - late) == np.sign(np.arange(7, 21) - 10)).all()
    uniform = cl.Corridor(20, 0.5, cl.PowerLaw(), charge=charge).sites(np.arange(21))
    assert uniform.e == pytest.approx(lesson.uniform.e)


def test_a_high_q_moves_only_the_optimum_and_away_from_the_ends(charge):
    (*_, ca, best), (*_, ca_later, later) = (
        [design for design, _ in four_designs(10, q, 0, 0, charge)] for q in (0, 0.6)
    )
    assert np.array_equal(ca, ca_later)
    assert later[0] >= best[0] + 3 and later[-1] <= best[-1] - 3
    assert np.diff(later).max() == {"midpoint": 16, "average": 4}[charge]


def test_it_is_the_ends_reliability_that_moves_the_optimum():
    """On a ring there are no ends, and equal gaps are best at a high q too."""

    def on_a_ring(gaps, q=0.5):
        around = np.tile(gaps, 12)
        spans = [np.cumsum(around[first : first + 40]) for first in range(len(gaps))]
        return np.sum((1 - q) ** 2 * q ** np.arange(40) * np.square(spans))

    road = cl.Corridor(30, 0.5, cl.PowerLaw())
    even, drawn_in = np.full(8, 3.75), np.array([6, 3, 3, 3, 3, 3, 3, 6])
    with_ends = [cl.expected_error(road, np.cumsum(gaps)[:-1]) for gaps in (drawn_in, even)]
    assert with_ends[0] < with_ends[1] and on_a_ring(drawn_in) > on_a_ring(even)


def test_the_gathered_design_is_the_worst_under_the_average_charge(lesson):
    road = cl.two_bottlenecks(0.6, "average")
    no_failures, fair, gathered = (cl.expected_error(road, x) for x in lesson.optima.values())
    assert fair < no_failures < gathered
    assert road.e((13 + 29) / 2, 1) < 1.1


def test_the_real_road(lesson):
    assert [round(100 * x) for x in (lesson.above[6], max(lesson.above.values()))] == [6, 16]
    assert lesson.fewest.proved and lesson.fewest.n == 8
    limited = lesson.plans["with limits"]
    assert 296.35 in limited and 290.59 not in limited


def test_the_step_for_a_shared_power_supply_agrees_with_the_scenarios(lesson):
    e, q = lesson.small.e, 0.25
    h = lesson.add_sensor(lesson.small, e[0], 2)
    expected = 0
    for chance, sensor in (0.7, [2]), (0.3, []):
        for power, pair in (1 - q, [5, 9]), (q, []):
            gaps = pairwise([0, *sensor, *pair, 14])
            expected += chance * power * sum(e[gap] for gap in gaps)
    assert lesson.add_pair(e, h, 5, 9, q, 14) == pytest.approx(expected)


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


def test_the_explorers_axis_holds_the_bars_of_the_moves_that_the_lesson_invites(charge):
    stage = views.optimum_explorer().stage
    for q in 0, 0.4, 0.6:
        stage.render(n=10, q=q, extra=0, roughness=0, charge=charge)
        (bars,) = (ax for ax in stage.figure.axes if "above" in ax.get_title("left"))
        assert bars.get_xlim() == (0, 50)
        assert 5 < max(bar.get_segments()[0][1, 0] for bar in bars.collections) < 50
