"""A progress bar that leaves nothing behind, in a terminal or a notebook."""

import io
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm


class _NotebookLine(io.StringIO):
    """A stream that shows the last line written to it, in one output of the running cell.

    The output starts empty and ends empty, so a saved notebook holds no timings, and no widget
    that would be dead when the notebook is opened again.
    """

    def __init__(self, shell: Any) -> None:
        super().__init__()
        self._publish = shell.display_pub.publish
        self._transient = {"display_id": uuid.uuid4().hex}
        self._publish({}, transient=self._transient)

    def write(self, text: str) -> int:
        if line := text.strip():
            self._publish({"text/plain": line}, transient=self._transient, update=True)
        return len(text)

    def erase(self) -> None:
        self._publish({}, transient=self._transient, update=True)


@contextmanager
def progress_bar(total: int, done: int, show: bool) -> Iterator[Callable[[int], object]]:
    """Yield a function that moves the bar on. Output sent to a file or a pipe gets no bar."""
    if not show:
        yield lambda count: None
        return
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    line = _NotebookLine(shell) if hasattr(shell, "kernel") else None
    place: dict[str, Any] = (
        {"file": line, "ncols": 80, "ascii": False} if line else {"disable": None}
    )
    try:
        with tqdm(
            total=total, initial=done, desc="sweep", unit="point", leave=False, miniters=0, **place
        ) as bar:
            yield bar.update
    finally:
        if line:
            line.erase()
