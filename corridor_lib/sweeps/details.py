"""What a table holds besides its ``parts``: names, units, types, attributes and times.

Earlier releases left these out of a fingerprint. So a saved sweep keeps a digest without them,
which any release's file can be compared with, and another with them.
"""

from typing import Any

import pandas as pd

from ..model.corridor import Sites
from ..model.purchases import Sensor
from ..traffic.readings import Readings
from ..traffic.report import Report, from_probes


def details_of(value: Any) -> list[Any]:
    """The rest of what tells the value from others. For most values there is none."""
    if isinstance(value, pd.DataFrame):  # Each column is a Series, and one of its parts.
        return [_axis(value.index), _axis(value.columns), _metadata(value)]
    if isinstance(value, pd.Series):
        return [_axis(value.index), value.name, _dtype(value.dtype), _metadata(value)]
    if isinstance(value, Readings):
        return [value._times]
    if isinstance(value, Report) and from_probes(value):  # The one finding that changes numbers.
        return ["probe"]
    if isinstance(value, Sensor) and any(value._indexes):  # They say which site has which cost.
        return [None if index is None else tuple(index) for index in value._indexes]
    if isinstance(value, Sites):  # A replay treats a station that was repaired as new.
        return sorted(value._bought)
    return []


def _axis(index: "pd.Index[Any]") -> list[Any]:
    """An Index that stands alone needs none of this: its parts are all that pickle stores."""
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    described = [(level.name, _dtype(level.dtype), _labels(level)) for level in levels]
    return [described, getattr(index, "freqstr", None)]


def _labels(level: "pd.Index[Any]") -> Any:
    if isinstance(level, pd.DatetimeIndex):  # With a time zone, each would be an object.
        return level.to_numpy("datetime64[ns]")
    return level.to_numpy()


def _dtype(dtype: Any) -> list[Any]:
    if isinstance(dtype, pd.CategoricalDtype):
        return [_axis(dtype.categories), dtype.ordered]
    return [str(dtype)]


def _metadata(table: Any) -> list[Any]:
    """``_metadata`` is where pandas asks a subclass to list attributes of its own."""
    added = [name for name in type(table)._metadata if name != "_name"]
    attributes = {name: getattr(table, name, None) for name in added}
    return [table.attrs, table.flags.allows_duplicate_labels, attributes]
