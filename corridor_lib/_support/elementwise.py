"""Call a user's function on arrays, whether it was written for arrays or for single numbers."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, read_only


def elementwise(function: Callable[..., Any], name: str, *arguments: ArrayLike) -> Array:
    """``function`` at each element of the broadcast ``arguments``.

    One call on whole arrays is tried first, then one on flat arrays of equal length, then a
    call for each element. The arrays are read-only, so ``a *= 2`` cannot damage the caller's.
    """
    arrays = [read_only(np.asarray(argument, dtype=float).view()) for argument in arguments]
    full = np.broadcast_arrays(*arrays)
    with np.errstate(all="ignore"):
        values = _on_arrays(function, arrays, full)
        if values is None:
            flat = [read_only(array.flatten()) for array in full]
            values = _on_arrays(function, flat, flat)
        if values is None:
            points = zip(*(array.tolist() for array in flat), strict=True)
            values = np.array([_on_numbers(function, name, point) for point in points])
    return values.reshape(full[0].shape)


def _on_arrays(function: Callable[..., Any], arrays: list[Array], full: Any) -> Array | None:
    """The result of a single call, or None if it fails or is not really element by element."""
    try:
        values = np.asarray(function(*arrays)).astype(float, casting="safe", copy=False)
    except Exception:
        return None
    if values.shape != full[0].shape:
        return None
    # Code such as np.mean([f(x), g(x)]) runs on arrays but mixes their elements.
    for i in (0, -1):
        with suppress(Exception):  # A function may work on arrays only.
            alone = float(function(*(array.flat[i] for array in full)))
            if abs(alone - values.flat[i]) > 1e-6 * min(abs(alone), abs(values.flat[i])):
                return None
    return values


def _on_numbers(function: Callable[..., Any], name: str, point: tuple[float, ...]) -> float:
    try:
        return float(function(*point))
    except OverflowError:
        return math.inf
    except Exception as error:
        where = ", ".join(f"{value:g}" for value in point)
        raise ValueError(
            f"{name}({where}) gave no number ({type(error).__name__}: {error})."
        ) from error
