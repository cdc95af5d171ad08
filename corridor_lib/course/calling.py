"""Call a student's function, which may fail, expect arrays, or never end."""

import sys
import time
from collections.abc import Callable
from copy import deepcopy
from types import FrameType
from typing import Any

import numpy as np

MAX_STEPS = 5_000_000  # Of the student's own code, in one call. They take a second or two.
MAX_SECONDS = 60  # For a loop whose every turn is slow.


class Endless(BaseException):
    """Stops a loop. It is no Exception, so that the student's own ``except`` lets it through."""


def call(function: Callable[..., Any], case: tuple[Any, ...]) -> Any:
    """The function's result on a copy of the ``case``, with arrays for lists if it needs them."""
    try:
        return _watched(function, deepcopy(case))
    except (TypeError, AttributeError) as with_lists:
        if not any(isinstance(argument, list) for argument in case):
            raise
        arrays = tuple(np.array(a) if isinstance(a, list) else a for a in deepcopy(case))
        try:
            return _watched(function, arrays)
        except Exception:
            raise with_lists from None


def _watched(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Count the steps as they run, which needs neither threads nor signals: a browser has none."""
    notebook = getattr(function, "__globals__", None)
    steps, deadline = 0, time.monotonic() + MAX_SECONDS

    def watch(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal steps
        if frame.f_globals is not notebook and frame.f_globals.get("__name__") != "__main__":
            return None
        frame.f_trace_opcodes = True  # A loop on one line never starts a new line.
        steps += 1
        if steps > MAX_STEPS or time.monotonic() > deadline:
            raise Endless
        return watch

    before = sys.gettrace()
    sys.settrace(watch)
    try:
        return function(*arguments)
    finally:
        sys.settrace(before)
