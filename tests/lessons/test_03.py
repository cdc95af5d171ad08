"""Lesson 03's prose, on its own variables."""

from dataclasses import replace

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
    assert round(lesson.A[total.argmin()], 1) == 0.8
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


def test_only_a_q_that_varies_changes_the_spacing(lesson):
    low, high, stretch = (result.spacing for result in lesson.best.values())
    assert low == pytest.approx(high)
    assert stretch[lesson.x == 21] < 0.6 * low[lesson.x == 21]


def test_the_subgradient_lines_lie_above_the_dual(lesson):
    assert round(lesson.gaps(6)) - 21 == 9 and lesson.gaps(24) < 21
    for w in (6, 24):
        line = lesson.dual(w) + (lesson.others - w) * (lesson.gaps(w) - 21)
        assert np.all(lesson.curves["φ"] <= line + 1e-9)


def test_two_dips_make_the_count_jump(lesson):
    assert np.all(np.diff(lesson.bumpy(0, lesson.a) / lesson.a) > 0)  # It is super-linear.
    assert not np.any((lesson.bought > 16) & (lesson.bought < 60))
    before, after = lesson.prices[[lesson.jump - 1, lesson.jump]]
    bought = 40 / lesson.a[np.argmin((lesson.bumpy(0, lesson.a) + after) / lesson.a)]
    assert lesson.bought[lesson.jump - 1] > 60 and bought < 16
    assert (before, after) == pytest.approx((2.31, 2.31), abs=0.02)


def test_the_solutions_numbers(lesson):
    uniform = cl.solve_continuum(cl.Corridor(10, 0.2, cl.PowerLaw()), n=9)
    assert lesson.price == pytest.approx(uniform.multiplier)
    assert lesson.sensors_to_buy == 25 and round(lesson.gaps(8), 1) == 26
    assert lesson.quiet_and_busy == (6, 8)
