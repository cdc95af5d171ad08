"""Readable names for the values of a parameter that a table cannot hold as they are."""

import ast
import dataclasses
import functools
import inspect
import linecache
import numbers
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from .user_code import enclosed
from .values import fields_of, is_plain, is_record, native

_MAX_DEPTH = 4
_MAX_ITEMS = 12
_MAX_LABEL = 100
_KEPT_AT_EACH_END = 47
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def labels(values: Sequence[Any]) -> list[Any]:
    """Plain values unchanged, and a different text for each of the others.

    Values that would read alike are numbered: "cost #1", "cost #2".
    """
    names = [value if is_plain(value) else _shorten(describe(value)) for value in values]
    uses, taken = Counter(names), set(names)
    last: Counter[str] = Counter()
    for place, (value, name) in enumerate(zip(values, tuple(names), strict=True)):
        if not is_plain(value) and uses[name] > 1:
            while names[place] in taken:
                last[name] += 1
                names[place] = f"{name} #{last[name]}"
            taken.add(names[place])
    return names


def _shorten(label: str) -> str:
    """A long label loses its middle, since its end often tells two values apart."""
    if len(label) <= _MAX_LABEL:
        return label
    return f"{label[:_KEPT_AT_EACH_END]} ... {label[-_KEPT_AT_EACH_END:]}"


def describe(value: Any, depth: int = 0) -> str:
    """The value much as one would type it, and never with a memory address."""

    def inner(item: Any) -> str:
        return describe(item, depth + 1)

    def listed(items: list[str]) -> str:
        if len(items) > _MAX_ITEMS:
            items = [*items[:_MAX_ITEMS], "..."]
        return ", ".join(items)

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
