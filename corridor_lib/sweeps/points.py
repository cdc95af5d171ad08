"""The points of a sweep, from the grid to the table. The last parameter changes fastest.

Every way of running a sweep goes through `evaluate` and `tabulate`, and results are reduced to
plain values on the spot. That is why a table does not depend on how it was made.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .naming import describe, labels
from .values import is_plain, native

MAX_POINTS = 1_000_000
EXCEPTION = "exception"  # The table's last column.

Study = Callable[..., Any]


class Parameters:
    """Every combination of the ``values`` that the function gets, with the table's ``labels``."""

    def __init__(self, grid: Any, named: dict[str, Any]) -> None:
        if not isinstance(grid, Mapping):
            raise ValueError(f"give each parameter a name, as in q=[0, 0.1], not {describe(grid)}.")
        if twice := [name for name in named if name in grid]:
            raise ValueError(f"{twice[0]} is given both in the dict and by name; give it once.")
        if not (parameters := {**grid, **named}):
            raise ValueError("sweep needs at least one parameter, such as q=[0.1, 0.2, 0.3].")
        self.values = {name: _values(name, given) for name, given in parameters.items()}
        if (size := math.prod(map(len, self.values.values()))) > MAX_POINTS:
            shape = " x ".join(f"{len(items):,} of {name}" for name, items in self.values.items())
            raise ValueError(
                f"the grid has {size:,} points ({shape}); the limit is {MAX_POINTS:,}. "
                "Use fewer values, or split the study."
            )
        self.labels: dict[str, list[Any]] = {}
        for name, given in parameters.items():
            if isinstance(given, Mapping):
                self.labels[name] = labels([native(key) for key in given])
            else:
                self.labels[name] = labels(self.values[name])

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


class Outcome(NamedTuple):
    """A point's results, or the message of the exception that it raised."""

    results: dict[str, Any]
    exception: str = ""

    @classmethod
    def failed(cls, error: BaseException, context: str = "") -> "Outcome":
        message = str(error)
        return cls({}, context + type(error).__name__ + (f": {message}" if message else ""))


def evaluate(function: Study, arguments: dict[str, Any]) -> Outcome:
    try:
        return Outcome(_results(function(**arguments), {*arguments, EXCEPTION}))
    except (Exception, SystemExit) as error:
        return Outcome.failed(error)


def _results(returned: Any, reserved: set[str]) -> dict[str, Any]:
    if returned is None:
        raise ValueError("the function returned None; end it with, say, return {'error': error}.")
    if not isinstance(returned, Mapping | pd.Series):
        returned = {"result": returned}
    results = {}
    for key, value in returned.items():
        name = str(key)
        while name in reserved or name in results or (name != str(key) and name in returned):
            name += "_result"
        results[name] = _plain(value, name)
    return results


def _plain(value: Any, name: str) -> Any:
    if is_plain(value := native(value)):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufUO":
        return _plain(value.tolist(), name)
    if isinstance(value, list | tuple | range | pd.Series):
        return [_plain(item, name) for item in value]
    raise ValueError(
        f"the result {name!r} holds {describe(value)[:60]}, of type {type(value).__name__}; "
        "return real numbers, text, or lists of them."
    )


def tabulate(parameters: dict[str, list[Any]], outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """A table of the parameters' columns, then the results, then the exception if any."""
    names = dict.fromkeys(name for outcome in outcomes for name in outcome.results)
    results = {name: [outcome.results.get(name) for outcome in outcomes] for name in names}
    columns = parameters | results | {EXCEPTION: [outcome.exception for outcome in outcomes]}
    return pd.DataFrame({name: _column(values) for name, values in columns.items()})


def _column(values: list[Any]) -> "pd.Series[Any]":
    column = pd.Series(values)
    # A gap makes pandas turn whole numbers into floats, which would change a 64-bit seed.
    if column.dtype.kind == "f" and any(type(v) is int and abs(v) > 2**53 for v in values):
        return pd.Series(values, dtype=object)
    return column
