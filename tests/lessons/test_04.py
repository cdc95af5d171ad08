"""Lesson 04's prose, on its own variables."""

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib import views


def test_one_search(lesson):
    assert lesson.bisect(lambda guess: guess**2 > 2, 1, 1000, 1e-9) == pytest.approx(np.sqrt(2))


def test_the_explorers_first_step_is_as_described():
    said = views.bisection_explorer().caption.value
    assert "the curve rises" in said and "ω = 7.36 buys 27." in said


def test_a_bracket_without_the_answer_gives_its_edge(lesson):
    assert lesson.best_spacing(lesson.road, w=1e6) == pytest.approx(100, rel=1e-5)


def test_two_dips(lesson):
    narrow, wide = (lesson.bisect(lesson.rising, *ends, 1e-6) for ends in [(0.2, 4), (0.5, 10)])
    assert wide > 2 * narrow and lesson.priced(wide) < lesson.priced(narrow)
    crossings = [np.count_nonzero(np.diff(np.array(s) > 3)) for s in lesson.savings.values()]
    assert crossings == [1, 1, 1, 3]


def test_the_solutions_numbers(lesson):
    assert lesson.inner_steps == 24**2 == 576
    off_by = np.array([abs(step.gaps - 21) for step in lesson.library.history])
    assert lesson.first_close_step == 1 + np.argmax(off_by < 0.1) and off_by[2] > off_by[1]


def test_both_searches_find_the_closed_form(lesson):
    spacing = lesson.best_spacing(lesson.road, w=5)
    assert spacing == pytest.approx(np.sqrt(5 / (lesson.c * lesson.K)))
    assert lesson.w == pytest.approx(lesson.closed_form, rel=1e-5)


def test_the_saving_is_about_what_a_whole_sensor_saves(lesson):
    road = cl.Corridor(10, 0, cl.PowerLaw())
    nine, ten = (cl.expected_error(road, cl.even_spacing(road, n)) for n in (9, 10))
    assert (nine, round(nine - ten, 2)) == pytest.approx((10, 0.91))
    assert lesson.saving(road, 1) == pytest.approx(1)


def test_the_steps_follow_the_formula_whatever_the_budget(lesson, monkeypatch):
    assert lesson.measured == lesson.k**2 == 289
    for n in (10, 1000):
        monkeypatch.setitem(lesson.best_price.__globals__, "n", n)
        lesson.calls.clear()
        lesson.best_price(cl.Corridor(40, 0.3, lesson.counted_e), lesson.guess, tolerance=0.1)
        assert len(lesson.calls) // 40 == 7**2


def test_a_wider_bracket_finds_the_spacing_at_a_very_high_price(lesson):
    found = lesson.bisect(lambda a: lesson.saving(lesson.road, a) > 1e6, 0.01, 10_000, 1e-6)
    assert found == pytest.approx(np.sqrt(1e6 / (lesson.c * lesson.K)), rel=1e-5)
