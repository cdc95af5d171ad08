"""The points of a sweep: every combination of the parameters' values, last parameter fastest."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd

from .naming import describe, labels, native

MAX_POINTS = 1_000_000
EXCEPTION = "exception"  # The table's last column.


@dataclass(frozen=True)
class Parameters:
    """For each parameter, the values that the function gets and the labels that the table shows."""

    values: dict[str, list[Any]]
    labels: dict[str, list[Any]]

    @classmethod
    def of(cls, grid: Any, named: dict[str, Any]) -> "Parameters":
        if not isinstance(grid, Mapping):
            raise ValueError(f"give each parameter a name, as in q=[0, 0.1], not {describe(grid)}.")
        if twice := [name for name in named if name in grid]:
            raise ValueError(f"{twice[0]} is given both in the dict and by name; give it once.")
        if not (parameters := {**grid, **named}):
            raise ValueError("sweep needs at least one parameter, such as q=[0.1, 0.2, 0.3].")
        values = {name: _values(name, given) for name, given in parameters.items()}
        if (size := math.prod(map(len, values.values()))) > MAX_POINTS:
            shape = " x ".join(f"{len(items):,} of {name}" for name, items in values.items())
            raise ValueError(
                f"the grid has {size:,} points ({shape}); the limit is {MAX_POINTS:,}. "
                "Use fewer values, or split the study."
            )
        shown = {
            name: labels(list(map(native, given)) if isinstance(given, Mapping) else values[name])
            for name, given in parameters.items()
        }
        return cls(values, shown)

    def __len__(self) -> int:
        return math.prod(map(len, self.values.values()))

    def arguments(self, point: int) -> dict[str, Any]:
        return _pick(self.values, point)

    def row(self, point: int) -> dict[str, Any]:
        return _pick(self.labels, point)

    def columns(self) -> dict[str, list[Any]]:
        """Each parameter's label at every point."""
        columns = zip(*product(*self.labels.values()), strict=True)
        return dict(zip(self.labels, map(list, columns), strict=True))


def _pick(axes: dict[str, list[Any]], point: int) -> dict[str, Any]:
    picked = dict.fromkeys(axes)
    for name, items in reversed(axes.items()):
        point, place = divmod(point, len(items))
        picked[name] = items[place]
    return picked


def _values(name: Any, given: Any) -> list[Any]:
    if not isinstance(name, str):
        raise ValueError(f"a parameter's name must be text, not {name!r}.")
    if name == EXCEPTION:
        raise ValueError(f"a parameter cannot be called {name!r}: that column reports failures.")
    if isinstance(given, set | frozenset):
        raise ValueError(f"{name} is the set {describe(given)}, which has no order; give a list.")
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given[()]
    if isinstance(given, str | bytes | pd.DataFrame) or not isinstance(given, Iterable):
        return [native(given)]
    items = list(islice(given.values() if isinstance(given, Mapping) else given, MAX_POINTS + 1))
    if not items:
        raise ValueError(f"{name} has no values; give at least one.")
    if len(items) > MAX_POINTS:
        raise ValueError(f"{name} has over {MAX_POINTS:,} values, the limit for a whole grid.")
    return list(map(native, items))
