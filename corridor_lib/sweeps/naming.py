"""What tells one parameter value from another, and readable names for those that are not plain."""

import ast
import dataclasses
import functools
import inspect
import linecache
import numbers
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from ..traffic.report import HEADINGS, Report

_MAX_DEPTH = 4
_MAX_ITEMS = 12
# A label of over 100 characters loses its middle, since its end often tells two values apart.
_LONG = re.compile(r"\A(.{47}).{7,}(.{47})\Z", re.S)
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def is_plain(value: object) -> bool:
    """Whether a table can hold the value as it is."""
    return value is None or type(value) in (bool, int, float, str)


def native(value: Any) -> Any:
    """NumPy's numbers as Python's, so that [1, 2] and np.arange(1, 3) are the same grid."""
    return value.item() if isinstance(value, np.generic) and value.dtype.kind in "biufU" else value


def in_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] == "corridor_lib"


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


def labels(values: Sequence[Any]) -> list[Any]:
    """Plain values unchanged, and a different text for each of the others.

    Values that would read alike are numbered: "cost #1", "cost #2".
    """
    names = [v if is_plain(v) else _LONG.sub(r"\1 ... \2", describe(v)) for v in values]
    uses, taken = Counter(names), set(names)
    last: Counter[str] = Counter()
    for place, (value, name) in enumerate(zip(values, tuple(names), strict=True)):
        if not is_plain(value) and uses[name] > 1:
            while names[place] in taken:
                last[name] += 1
                names[place] = f"{name} #{last[name]}"
            taken.add(names[place])
    return names


def describe(value: Any, depth: int = 0) -> str:
    """The value much as one would type it, and never with a memory address."""

    def inner(item: Any) -> str:
        return describe(item, depth + 1)

    def listed(items: list[str]) -> str:
        return ", ".join(items[:_MAX_ITEMS] + ["..."] * (len(items) > _MAX_ITEMS))

    def call(name: str, args: Sequence[Any], keywords: Mapping[str, Any]) -> str:
        parts = [*map(inner, args), *(f"{key}={inner(item)}" for key, item in keywords.items())]
        return f"{name}({', '.join(parts)})"

    value = native(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    if is_plain(value):
        return repr(value)
    if depth > _MAX_DEPTH:
        return "..."
    if isinstance(value, FunctionType):
        name = _lambda_text(value.__code__) if value.__name__ == "<lambda>" else value.__name__
        captured = ", ".join(f"{key}={inner(item)}" for key, item in _captured(value).items())
        return f"{name} [{captured}]" if captured else name
    if isinstance(value, functools.partial):
        return call(inner(value.func), value.args, value.keywords)
    if inspect.ismethod(value):
        return f"{inner(value.__self__)}.{value.__name__}"
    if callable(value) and isinstance(getattr(value, "__name__", None), str):
        return inner(value.__wrapped__) if hasattr(value, "__wrapped__") else str(value.__name__)
    if isinstance(value, Mapping):
        pairs = islice(value.items(), _MAX_ITEMS + 1)
        return "{" + listed([f"{inner(key)}: {inner(item)}" for key, item in pairs]) + "}"
    if isinstance(value, set | frozenset):
        return "{" + listed(sorted(map(inner, value))) + "}"
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        if depth and len(value) > _MAX_ITEMS:
            return f"<{len(value):,} values>"
        return "(" + listed([inner(item) for item in value[: _MAX_ITEMS + 1]]) + ")"
    if is_record(value):
        return call(type(value).__name__, (), fields_of(value))
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value) if field.repr]
        return call(type(value).__name__, (), {name: getattr(value, name) for name in fields})
    text = str(value) if isinstance(value, numbers.Number | str) else repr(value)
    if text == object.__repr__(value):
        public = {k: v for k, v in getattr(value, "__dict__", {}).items() if not k.startswith("_")}
        return call(type(value).__name__, (), public)
    return " ".join(_ADDRESS.sub("", text).split())


def _captured(function: FunctionType) -> dict[str, Any]:
    """The default and enclosed values that tell apart functions made by one line of code."""
    code = function.__code__
    found: dict[str, Any] = {}
    if function.__name__ == "<lambda>" or "<locals>" in function.__qualname__:
        arguments, defaults = code.co_varnames[: code.co_argcount], function.__defaults__ or ()
        found.update(zip(arguments[len(arguments) - len(defaults) :], defaults, strict=True))
        found.update(function.__kwdefaults__ or {})
    found.update(enclosed(function))
    return {name: value for name, value in found.items() if value is not function}


def enclosed(function: FunctionType) -> Iterator[tuple[str, Any]]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            yield name, cell.cell_contents


@functools.lru_cache
def _lambda_text(code: CodeType) -> str:
    """The source of a lambda, picked out by position from any others on its line."""
    span = attrgetter("lineno", "end_lineno", "col_offset", "end_col_offset")
    with suppress(SyntaxError, ValueError):
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
        for node in reversed([*ast.walk(tree)]):  # Inner lambdas first.
            if isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno:
                parts = {span(part) for part in ast.walk(node.body) if isinstance(part, ast.expr)}
                if parts.intersection(code.co_positions()):
                    arguments = ", ".join(code.co_varnames[: code.co_argcount])
                    return f"lambda {arguments}: {ast.unparse(node.body)}"
    return "lambda"
