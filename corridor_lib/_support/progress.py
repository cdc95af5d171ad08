"""Progress that leaves nothing behind, in a terminal or a notebook. Logs and pipes get none."""

import io
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

QUIET_SECONDS = 2.0  # Shorter work shows nothing.


def running_shell() -> Any:
    """The IPython shell that runs this code, or None. Asking does not import IPython."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


class StatusLine(io.StringIO):
    """A stream that shows only the last line written to it, until it is erased.

    In a notebook the line is an output that starts and ends empty, so a saved notebook holds no
    timings, and no widget that would be dead when it is opened again.
    """

    def __init__(self) -> None:
        super().__init__()
        shell = running_shell()
        self._notebook = shell.display_pub if hasattr(shell, "kernel") else None
        self._transient = {"display_id": uuid.uuid4().hex}
        self._started = False

    def write(self, text: str) -> int:
        if line := text.strip():
            self._show(line)
        return len(text)

    def erase(self) -> None:
        if self._started:
            self._show("")

    def _show(self, line: str) -> None:
        if self._notebook is not None:
            if not self._started:
                self._notebook.publish({}, transient=self._transient)
            data = {"text/plain": line} if line else {}
            self._notebook.publish(data, transient=self._transient, update=True)
        elif sys.stderr and sys.stderr.isatty():
            print(f"\r{line:<79.79}", end="\r", file=sys.stderr, flush=True)
        self._started = True


@contextmanager
def progress_bar(
    total: int, what: str, unit: str, **options: Any
) -> Iterator[Callable[..., object]]:
    """Yield a function that moves a bar on, by one or by a count. ``options`` go to tqdm."""
    from tqdm import tqdm  # Solving a problem loads only NumPy and SciPy.

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # tqdm would start a thread, and warn in a browser, which has none.

    line = StatusLine()
    options = {"ascii": False, "unit_scale": total > 9999, "delay": QUIET_SECONDS} | options
    try:
        with Bar(None, what, total, file=line, unit=unit, ncols=79, miniters=0, **options) as bar:
            yield bar.update
    finally:
        line.erase()
