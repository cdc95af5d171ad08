"""A progress bar that appears only when the work turns out to be long."""

from collections.abc import Iterable
from typing import Any

DELAY = 2  # Seconds.


def progress(total: int, what: str, unit: str, items: Iterable[Any] | None = None) -> Any:
    from tqdm.auto import tqdm  # Imported late, since in a notebook it loads ipywidgets.

    return tqdm(items, what, total, unit=unit, unit_scale=total > 9999, delay=DELAY, leave=False)
