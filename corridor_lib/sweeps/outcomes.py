"""One point of a sweep, from the call to its row in the table.

Every way of running a sweep goes through `evaluate` and `tabulate`, and results are reduced to
plain values on the spot. That is why a table does not depend on how it was made.
"""

import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .naming import describe, is_plain, native
from .parameters import EXCEPTION

Study = Callable[..., Any]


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
