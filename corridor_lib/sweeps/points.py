"""One point of a sweep, from the call to its row in the table.

Every way of running a sweep goes through `evaluate` and `tabulate`, and results are reduced to
plain values on the spot. That is why a table does not depend on how it was made.
"""

import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .grid import EXCEPTION
from .labels import describe, is_plain


class Outcome(NamedTuple):
    """A point's results, or the message of the exception that it raised."""

    results: dict[str, Any]
    exception: str = ""

    @classmethod
    def failed(cls, error: BaseException, context: str = "") -> "Outcome":
        message = str(error)
        return cls({}, context + type(error).__name__ + (f": {message}" if message else ""))


def evaluate(function: Callable[..., Any], arguments: dict[str, Any]) -> Outcome:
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
    if is_plain(value):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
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


def tabulate(rows: Sequence[tuple[dict[str, Any], Outcome]]) -> pd.DataFrame:
    """A table of (labels, outcome) pairs: parameters, results, then the exception if any."""
    records = [labels | outcome.results for labels, outcome in rows]
    names = dict.fromkeys(name for record in records for name in record)
    columns = {name: _column([record.get(name) for record in records]) for name in names}
    return pd.DataFrame(columns | {EXCEPTION: _column([outcome.exception for _, outcome in rows])})


def _column(values: list[Any]) -> "pd.Series[Any]":
    column = pd.Series(values)
    # A gap makes pandas turn whole numbers into floats, which would change a 64-bit seed.
    if column.dtype.kind == "f" and any(type(v) is int and abs(v) > 2**53 for v in values):
        return pd.Series(values, dtype=object)
    return column
