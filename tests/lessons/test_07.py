"""Lesson 07's prose, on its own variables."""

from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check
from corridor_lib.course.exercises import find
from corridor_lib.views.drawing.style import END, WORKING
from corridor_lib.views.lesson07_lower_bounds import optimum_and_bounds


def test_the_consultant(charge):
    short = cl.Corridor(6, 0, cl.PowerLaw(), charge=charge)
    assert cl.expected_error(short, [1.5, 3.5]) == pytest.approx(12.5)
    assert cl.continuum_bound(short, n=2) == pytest.approx(12)


def test_a_convex_road_breaks_the_bound_only_under_the_midpoint_charge(lesson):
    midpoint, average = lesson.convex, replace(lesson.convex, charge="average")
    assert cl.solve_continuum(midpoint, n=0).predicted_error == pytest.approx(1 / 9, rel=1e-3)
    assert cl.expected_error(midpoint, []) == 1 / 16
    with pytest.raises(ValueError, match="not concave"):
        cl.continuum_bound(midpoint, n=0)
    assert cl.continuum_bound(average, n=0) < cl.expected_error(average, []) == pytest.approx(0.2)


def test_the_bounds_on_two_bottlenecks(lesson, charge):
    sites = replace(lesson.road, charge=charge).sites(lesson.sites.mileposts)
    error = cl.expected_error(sites, cl.discretize(lesson.ca, sites))
    informed, level = lesson.informed_bound(sites, 20), lesson.level_bound(sites, 20, 0.3)
    assert informed == pytest.approx(cl.informed_bound(sites, 20))
    assert level == pytest.approx(cl.level_bound(sites, 20))
    free = cl.failure_free_bound(sites, 20)
    assert free < informed < level < error < lesson.ca.predicted_error
    gaps = [round(100 * (error / bound - 1)) for bound in (free, level)]
    assert gaps == {"midpoint": [76, 6], "average": [82, 4]}[charge]
    assert error / free == pytest.approx(1.3 / 0.7, rel=0.06)


def test_piles_of_spares_act_as_the_ends(charge):
    road, q, design = cl.two_bottlenecks(0.3, charge), 0.3, [5, 11, 14, 30]
    e = road.sites([0, *design, 40]).e
    places = np.pad(np.arange(6), 40, mode="edge")
    pairs = combinations(range(len(places)), 2)
    total = sum(q ** (k - j - 1) * (1 - q) ** 2 * e[places[j], places[k]] for j, k in pairs)
    assert total == pytest.approx(cl.expected_error(road, design))


def test_the_small_case(lesson):
    miles = lesson.twelve_miles
    certain = cl.Sites(miles.mileposts, 0, miles.e)
    chains = [cl.expected_error(certain, chain) for chain in ([3, 6, 9], [3, 9], [6])]
    assert chains == pytest.approx([36, 54, 72])
    assert [cl.failure_free_bound(miles, u) for u in (3, 2, 1)] == pytest.approx([36, 48, 72])

    design, total = [3, 6, 9], 0
    for r in range(40):
        chains = [cl.expected_error(certain, design[first :: r + 1]) for first in range(r + 1)]
        total += 0.2**r * 0.64 * sum(chains)
    assert total == pytest.approx(cl.expected_error(miles, design))

    least = min(cl.expected_error(miles, x) for x in combinations(range(1, 12), 3))
    bound = lesson.level_bound(miles, 3, 0.2)
    assert round(bound, 2) == 46.46 and bound < least
    assert bound == pytest.approx(lesson.uniform_level_bound(12, 0.2, 3))


def test_the_spares_are_drawn_as_sensors_and_not_as_ends():
    picture = views.chains_figure(n=3, r=1)
    marks = [line for line in picture.figure.axes[0].lines if line.get_linestyle() == "None"]
    assert {line.get_marker() for line in marks} == {WORKING["marker"]} != {END["marker"]}
    assert [list(line.get_xdata()) for line in marks[2:]] == [[1, 3], [-1, 5], [2], [0, 4]]


def test_the_first_bounds_are_low_because_of_failures(lesson):
    certain = cl.Sites(lesson.sites.mileposts, 0, lesson.sites.e)
    error = cl.expected_error(certain, cl.discretize(lesson.ca, certain))
    assert error < 1.02 * cl.continuum_bound(lesson.road, n=20)


def test_only_the_smallest_q_is_safe(lesson):
    q = [0, 0.5, 0.5, 0.1, 0.5, 0.5, 0.1, 0.5, 0.5, 0.1, 0.5, 0.5, 0]
    sites = cl.Sites(np.arange(13), q, cl.Corridor(12, 0, cl.PowerLaw()).sites(np.arange(13)).e)
    on_reliable_sites = cl.expected_error(sites, [3, 6, 9])
    assert cl.level_bound(sites, 3) < on_reliable_sites < lesson.level_bound(sites, 3, np.mean(q))


def test_it_is_the_smallest_q_that_ruins_the_level_bound(lesson):
    """One reliable site hardly changes the optimum, but it lowers the smallest q."""
    same = lesson.road.sites(np.arange(41))
    one_reliable = cl.Sites(same.mileposts, np.where(same.mileposts == 1, 0.1, same.q), same.e)
    best = cl.optimize(one_reliable, 10).expected_error
    assert best == pytest.approx(cl.optimize(same, 10).expected_error)
    assert cl.level_bound(one_reliable, 10) < 0.6 * best < 0.9 * best < cl.level_bound(same, 10)


def test_the_informed_planner_gains_less_from_fewer_sites(lesson):
    def share(size):
        sites = lesson.road.sites(np.linspace(0, 40, size))
        return cl.informed_bound(sites, 6) / cl.optimize(sites, 6).expected_error

    assert share(11) > share(21) > share(41)


def test_any_sum_of_too_few_levels_is_named():
    for levels in range(1, 101):
        verdict = check("7.2", partial(find("7.2").right, levels=levels))
        assert ("Too few levels" if levels < 85 else "correct") in verdict.message


def shares(q, n, swing, charge):
    """The explorer's level and informed bounds, in per cent of the optimum."""
    best, (_, _, level, informed) = optimum_and_bounds(q, n, swing, charge)
    return round(100 * level / best), round(100 * informed / best)


@pytest.mark.parametrize("n", [10, 20])
def test_a_q_that_varies_harms_the_level_bound_more_than_a_high_q(n, charge):
    high, (level, informed) = shares(0.7, n, 0, charge)[0], shares(0.3, n, 0.2, charge)
    assert level < 45 and min(high, informed) > 70


def test_with_one_q_the_level_bound_is_low_only_under_the_midpoint_charge():
    assert min(shares(q, n, 0, "average")[0] for q in (0.3, 0.7) for n in (2, 10, 20)) >= 93
    assert [shares(0.3, n, 0, "midpoint")[0] for n in (2, 20)] == [80, 96]
    level, informed = shares(0.7, 20, 0, "midpoint")
    assert level < 80 < informed


def test_the_proof_holds_for_random_designs_on_a_concave_road(charge):
    arch = cl.Corridor(10, 0, cl.PowerLaw(lambda x: 1 + x * (10 - x) / 5), charge=charge)
    bound = cl.continuum_bound(arch, n=4)
    for design in np.sort(np.random.default_rng(7).uniform(0, 10, size=(20, 4))):
        cost = 0
        for left, right in pairwise([0, *design, 10]):
            along = left + (right - left) * (np.arange(200) + 0.5) / 200
            cost += arch.e(along, right - left).mean()
        assert bound <= cost <= cl.expected_error(arch, design) * (1 + 1e-4)


def test_the_cheapest_cover_meets_the_finite_site_condition(lesson):
    m, library = lesson.m, cl.bounding_error(lesson.utah)
    for left, right in combinations(range(len(m)), 2):
        a, along = m[right] - m[left], np.linspace(m[left], m[right], 6)[1:-1]
        values = [lesson.cheapest_cover(x, a) for x in along]
        assert max(values) <= lesson.utah.e[left, right]
        assert values == pytest.approx(library(along, a))
    assert cl.continuum_bound(lesson.utah, n=6) < cl.failure_free_bound(lesson.utah, n=6)


def test_utahs_plan_is_within_11_per_cent(lesson):
    assert cl.expected_error(lesson.utah, lesson.plan) < 1.11 * lesson.informed_bound(
        lesson.utah, 6
    )


def test_the_explorer_as_released_gives_exercise_4s_answer():
    explorer = views.bounds_explorer()
    for n, gap in (15, "6.3%"), (16, "5.8%"):
        explorer.controls["n"].value = n
        assert f"optimality gap of {gap}" in explorer.caption.value
    assert check("7.4", 16)


def test_the_explorers_axis_holds_still_and_holds_every_bar():
    stage = views.bounds_explorer().stage
    for q, swing in (0, 0), (0.3, 0), (0.7, 0), (0.3, 0.2):
        stage.render(q=q, n=10, swing=swing, charge="average")
        (ax,) = stage.figure.axes
        assert ax.get_xlim() == (0, 126)
        assert all(0 < bar[1, 0] < 100.001 for bar in ax.collections[-1].get_segments())


def test_an_explorer_opens_on_the_charge_asked_for(charge):
    assert views.bounds_explorer(charge=charge).values["charge"] == charge
    with pytest.raises(ValueError, match="charge must be"):
        views.bounds_explorer(charge="mean")
