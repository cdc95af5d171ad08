"""Check a student's answer, and say what is wrong with it."""

import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

Answer = Callable[..., Any]


@dataclass(frozen=True)
class Exercise:
    """``right`` computes the answer; ``mistakes`` maps a piece of advice to the slip that needs it.

    With ``cases``, the student gives a function, which is called with each tuple of arguments,
    as are ``right`` and the mistakes. Without, the student gives a number, a list or a word,
    and they are called with none. ``tolerance`` is relative.
    """

    right: Answer
    mistakes: Mapping[str, Answer] = field(default_factory=dict)
    cases: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 2e-3


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether an answer ``passed``, with a ``message`` for the student."""

    passed: bool
    message: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.message


def check(label: str, answer: Any) -> Verdict:
    """Check the ``answer`` to an exercise such as "2.1". A wrong or missing one raises nothing."""
    exercise = find(label)
    untried = Verdict(False, f"Exercise {label}: not attempted yet.")

    def wrong(why: str) -> Verdict:
        return Verdict(False, f"✗ Exercise {label}: not yet. {why}")

    if _is_blank(answer):
        return untried
    if callable(answer) != bool(exercise.cases):
        wanted = "the function itself, with no brackets after its name"
        return wrong(f"Pass {wanted if exercise.cases else 'a value, not a function'}.")
    cases = exercise.cases or [()]
    given = []
    for case in cases:
        try:
            given.append(answer(*deepcopy(case)) if exercise.cases else answer)
        except Exception as error:
            return wrong(f"{_call(answer, case)} raised {type(error).__name__}: {error}")
    if all(map(_is_blank, given)):
        note = " (The function returns nothing.)" if given[0] is None else ""
        return Verdict(False, untried.message + note)

    def agreement(model: Answer) -> list[bool]:
        pairs = zip(given, cases, strict=True)
        return [_same(value, model(*case), exercise.tolerance) for value, case in pairs]

    agrees = agreement(exercise.right)
    if all(agrees):
        return Verdict(True, f"✓ Exercise {label}: correct.")
    for advice, mistake in exercise.mistakes.items():
        if all(agreement(mistake)):
            return wrong(advice)
    first = agrees.index(False)
    value, expected = given[first], exercise.right(*cases[first])
    if exercise.cases:
        call = _call(answer, cases[first])
        return wrong(f"{call} gave {_show(value)}, but should give {_show(expected)}.")
    return wrong(_how_it_differs(value, expected))


def find(label: str) -> Exercise:
    """The exercise with this label."""
    match = re.fullmatch(r"(\d+)\.\d+", label) if isinstance(label, str) else None
    module = f"{__package__}.answers.lesson{int(match[1]):02d}" if match else ""
    known = import_module(module).EXERCISES if module and find_spec(module) else {}
    if label not in known:
        raise ValueError(f'label must name an exercise with a check, such as "1.1", not {label!r}.')
    exercise: Exercise = known[label]
    return exercise


def _is_blank(value: Any) -> bool:
    if isinstance(value, tuple | list) and value:
        return all(map(_is_blank, value))
    return value is None or value is ...


def _numbers(value: Any) -> np.ndarray | None:
    try:
        return None if isinstance(value, str) else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return None


def _same(value: Any, expected: Any, tolerance: float) -> bool:
    if isinstance(expected, str):
        return isinstance(value, str) and value.strip().casefold() == expected.casefold()
    numbers = _numbers(value)
    if numbers is None or numbers.shape != np.shape(expected):
        return False
    return bool(np.allclose(numbers, expected, rtol=tolerance, atol=1e-12))


def _how_it_differs(value: Any, expected: Any) -> str:
    """A nudge that does not give the answer away."""
    if isinstance(expected, str):
        return f"{value!r} is not it. Answer with one of the words offered, in quotes."
    numbers = _numbers(value)
    if numbers is None or numbers.shape != np.shape(expected) or np.isnan(numbers).any():
        wanted = f"a list of {np.size(expected)} numbers" if np.ndim(expected) else "one number"
        return f"The answer is {wanted}, not {_show(value)}."
    i = int(np.argmax(np.abs(numbers - expected)))
    side = "high" if numbers.flat[i] > np.ravel(expected)[i] else "low"
    near = np.allclose(numbers, expected, rtol=0.02, atol=0)
    advice = "It is close: if you rounded, keep more digits." if near else "Try the hint."
    return f"{numbers.flat[i]:.6g} is too {side}. {advice}"


def _call(function: Answer, case: tuple[Any, ...]) -> str:
    return f"{getattr(function, '__name__', 'Your function')}({', '.join(map(_show, case))})"


def _show(value: Any) -> str:
    numbers = None if value is None else _numbers(value)
    if numbers is None:
        return getattr(value, "__name__", None) or " ".join(repr(value).split())[:60]
    return np.array2string(
        numbers, separator=", ", threshold=12, formatter={"all": "{:.6g}".format}
    )
