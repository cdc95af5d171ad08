"""Lesson 07's prose, on its own variables."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.views.lesson07_lower_bounds import optimum_and_bounds


def test_the_consultant(charge):
    short = cl.Corridor(6, 0, cl.PowerLaw(), charge=charge)
    assert cl.expected_error(short, [1.5, 3.5]) == pytest.approx(12.5)
    assert cl.continuum_bound(short, n=2) == pytest.approx(12)


def test_a_convex_road_breaks_the_bound_only_under_the_midpoint_charge(lesson):
    midpoint, average = replace(lesson.convex, charge="midpoint"), lesson.convex
    assert cl.solve_continuum(midpoint, n=0).predicted_error == pytest.approx(1 / 9, rel=1e-3)
    assert cl.expected_error(midpoint, []) == 1 / 16
    with pytest.raises(ValueError, match="not concave"):
        cl.continuum_bound(midpoint, n=0)
    assert cl.continuum_bound(average, n=0) < cl.expected_error(average, []) == pytest.approx(0.2)


def test_a_faulty_station_does_harm(lesson):
    assert lesson.through > lesson.around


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


def test_the_proof_holds_for_random_designs(lesson, charge):
    arch = replace(lesson.arch, charge=charge)
    assert cl.continuum_bound(arch, n=4) <= lesson.costs.min()
    assert np.all(lesson.costs <= lesson.errors)
    for design, cost in zip(lesson.designs[:20], lesson.costs, strict=False):
        assert cost <= cl.expected_error(arch, design) * (1 + 1e-4)


def test_the_cheapest_cover_meets_the_finite_site_condition(lesson):
    m, library = lesson.m, cl.bounding_error(lesson.utah)
    for left, right in zip(lesson.j, lesson.k, strict=True):
        a, along = m[right] - m[left], np.linspace(m[left], m[right], 12)[1:-1]
        values = [lesson.cheapest_cover(x, a) for x in along]
        assert max(values) <= lesson.utah.e[left, right]
        assert values == pytest.approx(library(along, a))
    assert cl.continuum_bound(lesson.utah, n=6) < cl.failure_free_bound(lesson.utah, n=6)


def test_utahs_plan_is_within_11_per_cent(lesson):
    assert cl.expected_error(lesson.utah, lesson.plan) < 1.11 * lesson.informed_bound(
        lesson.utah, 6
    )


def test_exercise_4(lesson):
    assert lesson.first_n == 16 and max(lesson.gaps["average"].values()) < 0.06
    midpoint, average = (cl.two_bottlenecks(0, c).sites(np.arange(41)) for c in lesson.gaps)
    for u in (0, 1, 2):
        assert cl.failure_free_bound(midpoint, u) < 0.9 * cl.failure_free_bound(average, u)


def test_the_explorer_as_released_gives_exercise_4s_answer():
    explorer = views.bounds_explorer()
    for n, gap in (15, "6.3%"), (16, "5.8%"):
        explorer.controls["n"].value = n
        assert f"optimality gap of {gap}" in explorer.caption.value


def test_an_explorer_opens_on_the_charge_asked_for(charge):
    assert views.bounds_explorer(charge=charge).values["charge"] == charge
    with pytest.raises(ValueError, match="charge must be"):
        views.bounds_explorer(charge="mean")
