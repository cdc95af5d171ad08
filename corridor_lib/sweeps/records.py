"""The library's own records, such as a Corridor, as a sweep names and recognises them.

A field that is added to a released record is keyword-only, and does not count while it has its
default. So a sweep stored before it existed is still the same study, under the same labels.
A field with ``compare=False`` follows from the others, and never counts.
"""

import dataclasses
from typing import Any

from ..traffic.report import HEADINGS, Report


def in_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] == "corridor_lib"


def is_record(value: Any) -> bool:
    return in_library(type(value).__module__) and dataclasses.is_dataclass(value)


def fields_of(record: Any) -> dict[str, Any]:
    """The fields that tell this record from another."""
    if isinstance(record, Report):
        return {heading: getattr(record, heading) for heading in HEADINGS}
    found = {}
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        at_default = type(value) is type(field.default) and value == field.default
        if field.compare and not (field.kw_only and at_default):
            found[field.name] = value
    return found
