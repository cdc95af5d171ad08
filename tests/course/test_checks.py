"""What ``check`` tells a student."""

import io
import re
import sys
from contextlib import redirect_stdout, suppress

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

from corridor_lib.course import calling, check, slips
from corridor_lib.course.exercises import find
from tests.course.test_lessons import LESSONS, labels

every_exercise = pytest.mark.parametrize("label", [x for path in LESSONS for x in labels(path)])


@pytest.mark.parametrize(
    ("label", "answer", "message"),
    [
        ("1.1", ..., "not attempted"),
        ("5.1", [..., ..., ...], "not attempted"),
        ("1.2", lambda q: None, "returns nothing"),
        ("1.1", 99, "too high"),
        ("1.1", 1, "too low"),
        ("1.1", 15.6, "keep more digits"),
        ("1.1", "soon", "one number"),
        ("2.1", "21.6%", "as a fraction"),
        ("1.1", None, "print"),
        ("6.4", [5, 10], "with the fewest sensors"),
        ("12.2", [8, 16, 24, 32], "at least 1% below"),
        ("1.1", float("nan"), "one number"),
        ("5.1", [6, 8.485], "a list of 3 numbers"),
        ("5.1", [6, ..., ...], "a list of 3 numbers"),
        ("1.1", lambda: 15.52, "a value, not a function"),
        ("1.2", 3, "the function itself"),
        ("1.2", lambda q: 1 / 0, "raised ZeroDivisionError"),
        ("1.2", lambda q: q.clear() or 7, "gave 7, but should give 3.01"),
    ],
)
def test_wrong_answers_are_explained_without_raising(label, answer, message):
    verdict = check(label, answer)
    assert not verdict
    assert message in repr(verdict)


def test_a_rounded_right_answer_passes():
    assert check("1.1", 15.5)


@pytest.mark.parametrize("label", ["1.9", "99.1", "one", 1.9, 1, None])
def test_unknown_label_is_refused(label):
    with pytest.raises(ValueError, match="label must name an exercise"):
        check(label, 1)


def altered(label, change):
    """The right answer after a ``change`` to its value, or to each value that it returns."""
    exercise = find(label)
    if exercise.cases:
        return lambda *case: change(exercise.right(*case))
    return change(exercise.right())


@every_exercise
def test_general_slips_are_recognised_in_every_exercise(label):
    exercise = find(label)
    right = exercise.right(*(exercise.cases or [()])[0])
    assert check(float(label), altered(label, lambda value: value))
    advice = {"percentage": lambda value: 100 * np.array(value), "quotes": str}
    if np.size(right) > 1 and not (
        exercise.goal or exercise.ends
    ):  # Any order will do for a design.
        advice["order|first"] = lambda value: np.array(value)[::-1]
    for words, change in advice.items():
        verdict = check(label, altered(label, change))
        assert not verdict and re.search(words, verdict.message), verdict
    if exercise.cases:
        assert "return" in check(label, lambda *case: print(right)).message
        assert "**" in check(label, lambda *case: [x ^ 2 for x in (1.5, 2)]).message
        assert "**" in check(label, lambda *case: len(case) ^ 200).message


def test_a_caret_in_a_notebook_is_explained_whether_or_not_it_stops_the_cell(capsys):
    shell = InteractiveShell.instance()
    try:
        slips.explain_carets()
        shell.run_cell("from corridor_lib.course import check")
        assert "**" in shell.run_cell("x = 5 * 4^2\ncheck('0.1', x)").result.message
        assert "**" not in shell.run_cell("x = 22  # 4^2\ncheck('0.1', x)").result.message
        capsys.readouterr()
        shell.run_cell("x = 1 - 0.7^2\ncheck('2.1', x)")
        assert slips.CARET in capsys.readouterr().out
        shell.run_cell("x = 1 - '0.7'")
        assert slips.CARET not in capsys.readouterr().out
    finally:
        InteractiveShell.clear_instance()


def tight_bracket(too_high, guess):
    while too_high(guess):
        guess /= 2
    while not too_high(2 * guess):
        guess *= 2
    return guess, 2 * guess


@pytest.mark.parametrize(
    ("label", "answer"),
    [
        ("1.2", lambda q: np.sum((1 - q[:-1]) * (1 - q[1:]))),
        ("2.3", 4 / 9),
        ("3.3", 24),
        ("3.3", 25),
        ("4.2", tight_bracket),
    ],
)
def test_other_right_answers_pass(label, answer):
    assert check(label, answer)


@pytest.mark.parametrize("bracket", [(0, 1e9), (101, 120), (80, 90), (120, 90), 100, "wide"])
def test_what_is_no_bracket_or_is_not_found_from_the_guess_fails(bracket):
    assert not check("4.2", lambda too_high, guess: bracket)


def test_an_endless_loop_is_stopped_even_if_it_catches_errors(monkeypatch):
    def find_bracket(too_high, guess):
        while not too_high(guess):
            with suppress(Exception):
                guess * 2

    monkeypatch.setattr(calling, "MAX_STEPS", 10_000)
    before = sys.gettrace()
    assert "find_bracket(above_100, 3) did not end" in check("4.2", find_bracket).message
    names = {}
    exec("def spin(too_high, guess):\n    while True: pass", names)
    assert "did not end" in check("4.2", names["spin"]).message
    assert sys.gettrace() is before


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_verdict_prints_on_a_stream_with_few_characters(encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding=encoding)) as stream:
        print(check("1.1", 15.52), check("3.2", lambda w, m, q, n: find("3.2").right(w, m, q, -1)))
    stream.seek(0)
    assert re.fullmatch(r"OK Exercise 1.1: correct. X .*-omega\(N \+ 1\).*\n", stream.read())
