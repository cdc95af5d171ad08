"""Slips that a student can make in any exercise, and what to say about a wrong value."""

import ast
import dis
import linecache
from collections.abc import Iterator
from types import CodeType
from typing import Any

import numpy as np

from .._support.progress import running_shell

CARET = "In Python a power is written **, as in a**2. The sign ^ means something else."
PRINT = "print only shows a value. Hand it back with return."


def same(value: Any, expected: Any, tolerance: float, noise: float = 0) -> bool:
    """Whether ``value`` is the expected number or list, to a relative and an absolute margin."""
    given = numbers(value, np.shape(expected))
    return given is not None and np.allclose(given, expected, rtol=tolerance, atol=noise + 1e-12)


def numbers(value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray | None:
    """An array of floats, or None for text, another ``shape``, and anything else."""
    try:
        given = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        return None
    return given if shape in (None, given.shape) and not _is_text(value) else None


def sensors(design: Any, ends: tuple[float, ...]) -> Any:
    """The mileposts of a list, a set or a plan, in order and without the road's ``ends``."""
    x = numbers([*design] if isinstance(design, set) else getattr(design, "positions", design))
    return design if x is None or x.ndim != 1 else np.sort(x[~np.isin(x, ends)])


def in_the_value(value: Any, expected: Any, tolerance: float) -> str:
    """Advice for a wrong value that is right but for its form. Otherwise nothing."""
    if _is_text(value) and any(map(str.isdigit, str(value))):
        percent = ", and write a percentage as a fraction" if "%" in str(value) else ""
        return f"That is text. Write numbers without quotes{percent}."
    if (given := numbers(value, np.shape(expected))) is None:
        return ""
    if same(given / 100, expected, tolerance):
        return "That is 100 times too large. Did you write a percentage? 30% is the fraction 0.3."
    if same(given * 100, expected, tolerance):
        return "That is 100 times too small. Does the question ask for a percentage?"
    if given.ndim and same(np.sort(given, axis=None), np.sort(expected, axis=None), tolerance):
        return "Those are the right values, in the wrong order."
    return ""


def how_it_differs(value: Any, expected: Any) -> str:
    """A nudge that does not give the answer away."""
    given = numbers(value, np.shape(expected))
    if given is None or np.isnan(given).any():
        wanted = f"a list of {np.size(expected)} numbers" if np.ndim(expected) else "one number"
        return f"The answer is {wanted}, not {show(value)}."
    i = int(np.argmax(np.abs(given - expected)))
    side = "high" if given.flat[i] > np.ravel(expected)[i] else "low"
    near = np.allclose(given, expected, rtol=0.02, atol=0)
    advice = "It is close: if you rounded, keep more digits." if near else "Try the hint."
    return f"{given.flat[i]:.6g} is too {side}. {advice}"


def raised(error: Exception) -> str:
    """What to say of a function that failed."""
    outcome = f"raised {type(error).__name__}: {error}"
    if "ellipsis" in str(error):
        return f"{outcome}. Does it use an earlier answer that is still three dots?"
    return outcome


def show(value: Any) -> str:
    """A value, briefly."""
    given = None if value is None else numbers(value)
    if given is None:
        return getattr(value, "__name__", None) or " ".join(repr(value).split())[:60]
    return np.array2string(given, separator=", ", threshold=12, formatter={"all": "{:.6g}".format})


def prints(function: Any) -> bool:
    return any(step.argval == "print" for step in _steps(getattr(function, "__code__", None)))


def uses_caret(answer: Any, cell: str) -> bool:
    """Whether ^ stands in a function, or else in the notebook ``cell`` that made a value."""
    if callable(answer):
        return any(s.argrepr in ("^", "^=") for s in _steps(getattr(answer, "__code__", None)))
    try:
        tree = ast.parse("".join(linecache.getlines(cell)))
    except SyntaxError:
        return False
    return any(isinstance(node, ast.BitXor) for node in ast.walk(tree))


def explain_carets() -> None:
    """``0.3^2`` stops a cell before it reaches ``check``, so advise after such a cell too."""
    if (shell := running_shell()) is not None:
        shell.events.register("post_run_cell", _after_cell)


def _after_cell(result: Any) -> None:
    error = getattr(result, "error_in_exec", None)
    if isinstance(error, TypeError) and ("for ^" in str(error) or "bitwise_xor" in str(error)):
        print(CARET)


def _is_text(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_is_text, value))
    return isinstance(value, str)


def _steps(code: CodeType | None) -> Iterator[dis.Instruction]:
    """The instructions of a function, and of the comprehensions and functions inside it."""
    for step in dis.get_instructions(code) if code else ():
        yield step
        if isinstance(step.argval, CodeType):
            yield from _steps(step.argval)
