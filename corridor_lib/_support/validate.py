"""Checks on arguments. Each returns a clean value, or raises a ValueError saying what is right."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array


def instance(value: object, name: str, *kinds: type, advice: str = "") -> None:
    """Refuse a record of the wrong kind, such as Sites in place of a Corridor."""
    if not isinstance(value, kinds):
        names = (kind.__name__ for kind in kinds)
        wanted = " or ".join(word if word.endswith("s") else f"a {word}" for word in names)
        found = type(value).__name__.removesuffix("FromData")
        raise ValueError(f"{name} must be {wanted}, not {found}. {advice}".strip())


def number(value: object, name: str, above: float = -math.inf) -> float:
    """One finite number, greater than ``above``."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    if float(value) <= above:
        raise ValueError(f"{name} must be greater than {above:g}, not {float(value):g}.")
    return float(value)


def whole_number(value: object, name: str, least: int = 0, most: float = math.inf) -> int:
    """An integer from ``least`` to ``most``. A float such as 20.0 is accepted."""
    checked = number(value, name)
    if not checked.is_integer() or not least <= checked <= most:
        span = f"{least:,} or more" if math.isinf(most) else f"from {least:,} to {most:,.0f}"
        raise ValueError(f"{name} must be a whole number, {span}, not {value}.")
    return int(checked)


def floats(values: ArrayLike, name: str) -> Array:
    """A new array of floats, which may hold NaN."""
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, not {values!r:.80}.") from None


def finite(values: ArrayLike, name: str) -> Array:
    """A new array of finite floats."""
    array = floats(values, name)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds {array[~np.isfinite(array)][0]}.")
    return array


def probabilities(values: Any, name: str = "q", allow_one: bool = False) -> Array:
    """Failure probabilities in [0, 1), or in [0, 1] with ``allow_one``."""
    if isinstance(values, str):
        raise ValueError(f"{name} must be a number, not the text {values!r}: 30 percent is 0.3.")
    q = finite(values, name)
    wrong = (q < 0) | (q > 1 if allow_one else q >= 1)
    if wrong.any():
        value = q[wrong][0]
        top = "at most 1" if allow_one else "below 1"
        hint = f" If you mean {value:g} percent, write {value / 100:g}." if 1 < value <= 100 else ""
        raise ValueError(
            f"{name} must be a probability, at least 0 and {top}, not {value:g}.{hint}"
        )
    return q
