"""Lesson 04's prose, on its own variables."""

from dataclasses import replace

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views


def test_one_search(lesson):
    assert lesson.bisect(lambda guess: guess**2 > 2, 1, 1000, 1e-9) == pytest.approx(np.sqrt(2))


def test_both_searches_find_the_closed_form(lesson, charge):
    road = replace(lesson.road, charge=charge)
    assert lesson.best_spacing(road, w=5) == pytest.approx(np.sqrt(5 / (lesson.c * lesson.K)))
    library = cl.solve_continuum(road, lesson.n, method="bisection", nodes=41)
    assert lesson.best_price(road, lesson.guess) == pytest.approx(lesson.closed_form, rel=1e-5)
    assert library.multiplier == pytest.approx(lesson.w, rel=1e-4)


def test_the_explorers_first_step_is_as_described():
    said = views.bisection_explorer().caption.value
    assert "the curve rises" in said and "ω = 7.36 buys 27." in said


def test_the_steps_follow_the_formula(lesson):
    assert lesson.measured == lesson.formula.tolist()
    assert (lesson.measured[3], lesson.measured[7]) == (289, 900)
    assert all(lesson.measured[2 * d - 1] <= 4 * lesson.measured[d - 1] for d in (1, 2, 3, 4))


def test_a_bracket_without_the_answer_gives_its_edge(lesson):
    assert lesson.best_spacing(lesson.road, w=1e6) == pytest.approx(100, rel=1e-5)


def test_two_dips(lesson):
    narrow, wide = lesson.found
    assert wide > 2 * narrow and lesson.priced(wide) < lesson.priced(narrow)
    assert [np.count_nonzero(np.diff(s > 3)) for s in lesson.savings.values()] == [1, 1, 1, 3]


def test_a_straight_piece_has_a_flat_saving(lesson):
    assert np.allclose([lesson.saving(lesson.straight, a) for a in (1.1, 1.5, 1.9)], 1)


def test_newtons_method_gives_the_same_for_a_fiftieth_of_the_work(lesson):
    assert lesson.spacing == pytest.approx(lesson.answer, rel=1e-4)
    road, work, errors = cl.Corridor(40, 0.3, lesson.counted_forgiving), [], []
    for method in ("bisection", "auto"):
        lesson.calls.clear()
        errors.append(cl.solve_continuum(road, 20, nodes=41, method=method).predicted_error)
        work.append(sum(lesson.calls))
    assert work[0] > 50 * work[1] and errors[0] == pytest.approx(errors[1], rel=1e-5)


def test_the_solutions_numbers(lesson):
    assert lesson.inner_steps == 24**2 == 576
    assert lesson.first_close_step == 5 and lesson.off_by[2] > lesson.off_by[1]
