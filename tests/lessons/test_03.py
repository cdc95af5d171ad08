"""Lesson 03's prose, on its own variables."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check


def test_the_auction_finds_the_best_split(lesson):
    best = min(range(1, 12), key=lambda quiet: 100 / quiet + 400 / (12 - quiet))
    assert (lesson.gaps_bought(1, 6.25), lesson.gaps_bought(4, 6.25)) == (best, 12 - best) == (4, 8)


def test_the_inner_problem_has_one_dip(lesson):
    total = lesson.error + lesson.payment
    assert np.count_nonzero(np.diff(np.diff(total) > 0)) == 1


def test_the_budget_is_met_at_the_top_of_the_dual(lesson, charge):
    solution = cl.solve_continuum(replace(lesson.road, charge=charge), lesson.n)
    assert round(solution.multiplier, 1) == round(lesson.w_best, 1) == 12.3
    assert round(lesson.gaps(lesson.w_best), 1) == 21
    assert lesson.dual(lesson.w_best) == pytest.approx(solution.predicted_error, rel=1e-4)


def test_the_explorer_meets_the_budget_there_too():
    explorer = views.price_explorer()
    assert "raise the price" in explorer.caption.value
    explorer.controls["w"].value = 12.3
    assert "The budget is met" in explorer.caption.value


def test_no_price_buys_eleven_whole_gaps(lesson):
    assert {2 * lesson.gaps_bought(1, w) for w in np.linspace(2, 6, 400)} == {8, 10, 12, 14}
    assert (lesson.gaps_bought(1, 3.33), lesson.gaps_bought(1, 3.34)) == (6, 5)
    assert pytest.approx(100 / 6 + 10 / 3 * 6) == 100 / 5 + 10 / 3 * 5


def test_the_price_is_what_a_sensor_saves(lesson):
    error = {n: cl.solve_continuum(lesson.road, n).predicted_error for n in range(15, 41)}
    assert round(500 * (error[20] - error[21]), -3) == 6000
    assert min(error, key=lambda n: 500 * error[n] + 3000 * n) == round(lesson.gaps(6)) - 1 == 29


def test_what_to_buy_by_the_exact_error(lesson, charge):
    road = replace(lesson.road, charge=charge)
    designs = {n: cl.discretize(cl.solve_continuum(road, n)) for n in range(15, 41)}
    error = {n: cl.expected_error(road, design) for n, design in designs.items()}
    dollars = {n: 500 * error[n] + 3000 * n for n in error}
    assert dollars[21] < dollars[20] and dollars[29] < 1.001 * min(dollars.values())
    exercise = min(error, key=lambda n: error[n] + 8 * n)
    assert exercise == {"midpoint": 24, "average": 25}[charge] and check("3.3", exercise)


def test_the_closed_form(lesson):
    assert (lesson.integral / 21) ** 2 == pytest.approx(lesson.solution.multiplier)
    assert lesson.integral**2 / 21 == pytest.approx(lesson.solution.predicted_error)


def test_two_dips_make_the_count_jump(lesson):
    assert np.all(np.diff(lesson.bumpy(0, lesson.a) / lesson.a) > 0)  # It is super-linear.
    bought = np.array(lesson.bought)
    assert not np.any((bought > 16) & (bought < 60))
    assert (bought[lesson.prices < 2.31] > 60).all() and (bought[lesson.prices > 2.32] < 16).all()


def test_without_the_bump_the_count_does_not_jump(lesson):
    bought = [40 / lesson.a[np.argmin((lesson.a**2 + w) / lesson.a)] for w in lesson.prices]
    assert np.abs(np.diff(bought)).max() < 0.5


def test_the_solutions_numbers(lesson):
    uniform = cl.solve_continuum(cl.Corridor(10, 0.2, cl.PowerLaw()), n=9)
    assert lesson.price == pytest.approx(uniform.multiplier)
    assert lesson.sensors_to_buy == 25 and round(lesson.gaps(8), 1) == 26
    affordable = [(i, j) for i, j in product(range(1, 25), repeat=2) if 4 * i + 9 * j <= 96]
    best = min(affordable, key=lambda pair: 100 / pair[0] + 400 / pair[1])
    assert lesson.quiet_and_busy == list(best)


def test_the_auctions_prices_and_its_lower_bound(lesson):
    def bound(w):
        return sum(min(100 * c / g + w * g for g in range(1, 100)) for c in (1, 4)) - 12 * w

    assert (bound(4), bound(6.25)) == (72, 75)
    for w, bought in (5.55, 13), (5.56, 12), (7.14, 12), (7.15, 11):
        assert lesson.gaps_bought(1, w) + lesson.gaps_bought(4, w) == bought


def test_engineers_who_differ_can_buy_eleven(lesson):
    assert lesson.gaps_bought(1, 3.5) + lesson.gaps_bought(1.2, 3.5) == 11


def test_only_a_q_that_varies_changes_the_spacing():
    def spacing(q):
        return cl.solve_continuum(cl.two_bottlenecks(q), 20, nodes=41).spacing

    assert spacing(0.1) == pytest.approx(spacing(0.6))
    assert spacing(lambda x: 0.1 + x / 80)[-1] < 0.8 * spacing(0.1)[-1]


def test_the_duals_slope_is_the_gaps_over_the_budget(lesson):
    for w in (6, 24):
        slope = (lesson.dual(w + 0.05) - lesson.dual(w - 0.05)) / 0.1
        assert slope == pytest.approx(lesson.gaps(w) - 21, abs=0.05)


@pytest.mark.parametrize(("scales", "target"), [([1, 4], 75), ([1, 4], 90), ([2, 0.5, 9], 300)])
def test_exercise_3_5_bounds_the_fewest_gaps_that_any_split_needs(lesson, scales, target):
    splits = np.array(list(product(range(1, 16), repeat=len(scales))))
    errors = (100 * np.array(scales) / splits).sum(axis=1)
    fewest = splits[errors <= target].sum(axis=1).min()
    bounds = [lesson.fewest_gaps_bound(scales, target, price) for price in np.arange(40) / 200]
    assert fewest - 1 < max(bounds) <= fewest + 1e-9


def test_exercise_3_5_proves_twelve_gaps(lesson):
    assert lesson.fewest_gaps_bound([1, 4], 75, 0.16) == pytest.approx(12)
