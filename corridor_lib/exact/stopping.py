"""The time limit, the interrupt key and the progress line."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Literal, Self, TypeAlias

from .._support.progress import QUIET_SECONDS, StatusLine
from .._support.validate import number

Stop: TypeAlias = Literal["time limit", "memory limit", "interrupt"]
Tick: TypeAlias = Callable[[], None]  # ``Stopwatch.tick``, which raises when the time is up.


class _OutOfTime(Exception):
    pass


class Stopwatch:
    """A ``with`` block that ends quietly at the time limit or on an interrupt, and notes which.

    The work inside calls ``tick`` often, and sets ``describe`` to say how far it has come.
    """

    def __init__(self, time_limit: float | None, progress: bool) -> None:
        unlimited = time_limit is None or time_limit == math.inf
        self.limit = math.inf if unlimited else number(time_limit, "time_limit", above=0)
        self.stopped_by: Stop | None = None
        self.describe: Callable[[], str] = str
        import_module("scipy.spatial.distance")  # For ``Merger``. Loading it is not searching.
        self._start = time.monotonic()
        self._next_report = QUIET_SECONDS if progress else math.inf
        self._line = StatusLine()

    def tick(self) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed > self.limit:
            raise _OutOfTime
        if elapsed >= self._next_report:
            self._next_report = elapsed + 0.5
            of_limit = f" of {self.limit:g}" if math.isfinite(self.limit) else ""
            self._line.write(f"{elapsed:.0f}{of_limit} s: {self.describe()}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool | None:
        if isinstance(error, _OutOfTime):
            self.stopped_by = "time limit"
        elif isinstance(error, KeyboardInterrupt):
            self.stopped_by = "interrupt"
        elif isinstance(error, MemoryError):
            self.stopped_by = "memory limit"
        with suppress(KeyboardInterrupt):
            self._line.erase()
        return self.stopped_by is not None
