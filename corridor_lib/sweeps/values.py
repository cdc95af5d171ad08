"""The kinds of value that a sweep tells apart: plain ones, and the library's records."""

import dataclasses
from typing import Any

import numpy as np

from ..traffic.report import HEADINGS, Report
from .user_code import in_library


def is_plain(value: object) -> bool:
    """Whether a table can hold the value as it is."""
    return value is None or type(value) in (bool, int, float, str)


def native(value: Any) -> Any:
    """NumPy's numbers as Python's, so that [1, 2] and np.arange(1, 3) are the same grid."""
    return value.item() if isinstance(value, np.generic) and value.dtype.kind in "biufU" else value


def is_record(value: Any) -> bool:
    return in_library(type(value).__module__) and dataclasses.is_dataclass(value)


def fields_of(record: Any) -> dict[str, Any]:
    """The fields that tell one of the library's records, such as a Corridor, from another.

    A field that is added to a released record is keyword-only, and does not count while it has its
    default. So a sweep stored before it existed is still the same study, under the same labels.
    A field with ``compare=False`` follows from the others, and never counts.
    """
    if isinstance(record, Report):
        return {heading: getattr(record, heading) for heading in HEADINGS}
    found = {}
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        at_default = type(value) is type(field.default) and value == field.default
        if field.compare and not (field.kw_only and at_default):
            found[field.name] = value
    return found
