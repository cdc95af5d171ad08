"""The time limit, the interrupt key and the progress line."""

import math
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, Self, TypeAlias

from .._validate import number

Stop: TypeAlias = Literal["time limit", "memory limit", "interrupt"]

QUIET_SECONDS = 2.0  # A shorter run shows nothing.


class _OutOfTime(Exception):
    pass


class Clock:
    """A ``with`` block that ends quietly at the time limit or on an interrupt, and notes which.

    The work inside calls ``tick`` often, and sets ``describe`` to say how far it has come.
    """

    def __init__(self, time_limit: float | None, progress: bool) -> None:
        unlimited = time_limit is None or time_limit == math.inf
        self.limit = math.inf if unlimited else number(time_limit, "time_limit", above=0)
        self.stopped_by: Stop | None = None
        self.describe: Callable[[], str] = str
        self._start = time.monotonic()
        self._next_report = QUIET_SECONDS if progress else math.inf
        self._show: Callable[[str], None] | None = None

    def tick(self) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed > self.limit:
            raise _OutOfTime
        if elapsed >= self._next_report:
            self._next_report = elapsed + 0.5
            self._show = self._show or _status_line()
            of_limit = f" of {self.limit:g}" if math.isfinite(self.limit) else ""
            self._show(f"{elapsed:.0f}{of_limit} s: {self.describe()}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool | None:
        if isinstance(error, _OutOfTime):
            self.stopped_by = "time limit"
        elif isinstance(error, KeyboardInterrupt):
            self.stopped_by = "interrupt"
        elif isinstance(error, MemoryError):
            self.stopped_by = "memory limit"
        if self._show:
            with suppress(KeyboardInterrupt):
                self._show("")
        return self.stopped_by is not None


def _status_line() -> Callable[[str], None]:
    """A function that rewrites one line, in a notebook or a terminal. Logs and pipes get none.

    In a notebook the line is an output that starts and ends empty, so none of it is saved.
    """
    shell: Any = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        publish, transient = shell.display_pub.publish, {"display_id": uuid.uuid4().hex}
        publish({}, transient=transient)
        return lambda text: publish(
            {"text/plain": text} if text else {}, transient=transient, update=True
        )
    if sys.stderr and sys.stderr.isatty():
        return lambda text: print(f"\r{text:<79.79}", end="\r", file=sys.stderr, flush=True)
    return lambda text: None
