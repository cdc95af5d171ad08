"""Check a student's answer, and say what is wrong with it."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .._support.display import printable
from . import slips
from .calling import Endless, call

Answer = Callable[..., Any]


@dataclass(frozen=True)
class Exercise:
    """``right`` computes the answer; ``mistakes`` maps a piece of advice to the slip that needs it.

    With ``cases``, the student gives a function, which is called with each tuple of arguments,
    as are ``right`` and the mistakes. Without, the student gives a number or a list,
    and they are called with none. ``tolerance`` is relative. ``noise`` is absolute, for the
    result of a simulation.

    ``also_right`` maps a remark to another answer that passes. Where there are many,
    ``accepts(value, *case)`` says whether a value is one of them, and ``goal`` is the advice
    for one that is not. If the answer is a design, ``ends`` are the mileposts of its road's ends.
    Where only a part or a score of a value matters, ``judged_by(value, *case)`` gives it. Values
    that tie in it count as one, for the mistakes too.

    ``waits_for`` is said of a blank answer, and ``if_endless`` of a function that was stopped.
    """

    right: Answer
    mistakes: Mapping[str, Answer] = field(default_factory=dict)
    cases: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 2e-3
    also_right: Mapping[str, Answer] = field(default_factory=dict)
    accepts: Callable[..., bool] | None = None
    goal: str = ""
    ends: tuple[float, ...] = ()
    noise: float = 0
    judged_by: Answer | None = None
    waits_for: str = ""
    if_endless: str = "Does each turn of your loop change what the loop tests?"


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether an answer ``passed``, with a ``message`` for the student."""

    passed: bool
    message: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return printable(self.message)


def check(label: str | float, answer: Any) -> Verdict:
    """Check the ``answer`` to an exercise such as "2.1". A wrong or missing one raises nothing."""
    exercise = find(label)
    passed, remark = _judge(exercise, answer)
    if passed is None:
        remark = remark or exercise.waits_for
        return Verdict(False, f"Exercise {label}: not attempted yet. {remark}".strip())
    if passed:
        return Verdict(True, f"✓ Exercise {label}: correct. {remark}".strip())
    if slips.uses_caret(answer, cell=sys._getframe(1).f_code.co_filename):
        remark = f"{slips.CARET} {remark}"
    return Verdict(False, f"✗ Exercise {label}: not yet. {remark}")


def find(label: str | float) -> Exercise:
    """The exercise with this label, which may have lost its quotes."""
    match = re.fullmatch(r"(\d+)\.\d+", str(label))
    module = f"{__package__}.answers.lesson{int(match[1]):02d}" if match else ""
    known = import_module(module).EXERCISES if module and find_spec(module) else {}
    if str(label) not in known:
        raise ValueError(f'label must name an exercise with a check, such as "1.1", not {label!r}.')
    exercise: Exercise = known[str(label)]
    return exercise


def _judge(exercise: Exercise, answer: Any) -> tuple[bool | None, str]:
    """Whether the answer passes, or None if it is still blank, and what to say."""
    if answer is None:
        return None, "(The answer is None. After x = print(3), x is None: write x = 3.)"
    if _is_blank(answer):
        return None, ""
    if callable(answer) != bool(exercise.cases):
        wanted = "the function itself, with no brackets after its name"
        return False, f"Pass {wanted if exercise.cases else 'a value, not a function'}."
    if not exercise.cases:
        value = slips.sensors(answer, exercise.ends) if exercise.ends else answer
        return _compare(exercise, answer, [(value, ())])
    given = []
    for case in exercise.cases:
        try:
            given.append((call(answer, case), case))
        except Endless:
            outcome = f"did not end, so it was stopped. {exercise.if_endless}"
            return False, f"{_written(answer, case)} {outcome}"
        except Exception as error:
            return False, f"{_written(answer, case)} {slips.raised(error)}"
    if not all(_is_blank(value) for value, _ in given):
        return _compare(exercise, answer, given)
    if slips.prints(answer):
        return False, slips.PRINT
    return None, "(The function returns nothing.)" if given[0][0] is None else ""


def _compare(
    exercise: Exercise, answer: Any, given: list[tuple[Any, tuple[Any, ...]]]
) -> tuple[bool, str]:
    """Judge the values that were ``given``, each beside its case."""

    def misses(model: Answer) -> list[tuple[Any, tuple[Any, ...]]]:
        return [(v, case) for v, case in given if not _matches(exercise, v, model(*case), case)]

    wrong = [miss for miss in misses(exercise.right) if not _accepted(exercise, *miss)]
    if not wrong:
        return True, ""
    for passes, known in (True, exercise.also_right), (False, exercise.mistakes):
        for remark, model in known.items():
            if not misses(model):
                return passes, remark
    value, case = wrong[0]
    expected = exercise.right(*case)
    slip = slips.in_the_value(value, expected, exercise.tolerance)
    if not exercise.cases:
        return False, slip or exercise.goal or slips.how_it_differs(value, expected)
    outcome = f"gave {slips.show(value)}, but should give {slips.show(expected)}."
    return False, f"{_written(answer, case)} {outcome} {slip or exercise.goal}".strip()


def _matches(exercise: Exercise, value: Any, model: Any, case: tuple[Any, ...]) -> bool:
    if slips.same(value, model, exercise.tolerance, exercise.noise):
        return True
    if exercise.judged_by is None:
        return False
    try:
        scores = exercise.judged_by(value, *case), exercise.judged_by(model, *case)
    except (TypeError, ValueError):  # The value is not even of the right form.
        return False
    return slips.same(*scores, exercise.tolerance)


def _accepted(exercise: Exercise, value: Any, case: tuple[Any, ...]) -> bool:
    try:
        return exercise.accepts is not None and exercise.accepts(value, *case)
    except (TypeError, ValueError):  # The value is not even of the right form.
        return False


def _is_blank(value: Any) -> bool:
    if isinstance(value, tuple | list) and value:
        return all(map(_is_blank, value))
    return value is None or value is ...


def _written(function: Answer, case: tuple[Any, ...]) -> str:
    return f"{getattr(function, '__name__', 'Your function')}({', '.join(map(slips.show, case))})"
