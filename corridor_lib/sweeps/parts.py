"""The parts that make a value what it is, for its fingerprint.

A user's function is its code, its default and enclosed values, and the global variables that it
names. Installed libraries count by name alone. File names, line numbers, comments and memory
addresses are left out. So are this library's layout and the wording of its reports.

Stored sweeps hold digests of these lists, so neither their items nor their order may change.
"""

import dataclasses
import functools
import random
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ..traffic.report import Report
from .user_code import enclosed, in_library, is_installed, names_in
from .values import fields_of, is_record

_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
# Seeded afresh in each process, and held by every distribution in scipy.stats.
_GLOBAL_GENERATORS = [getattr(f, "__self__", None) for f in (np.random.rand, random.seed)]


def parts_of(value: Any) -> list[Any]:
    """What tells the value from others of its type."""
    if type(value) in (list, tuple):
        return list(value)
    if type(value) is dict or isinstance(value, pd.DataFrame):
        return list(value.items())
    if type(value) is np.ndarray:
        return _array_parts(value)
    if isinstance(value, pd.Series):
        return [value.index.to_numpy(), value.to_numpy()]
    if isinstance(value, CodeType):
        return _code_parts(value)
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, type):
        return _class_parts(value)
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.cached_property):
        return [value.func]
    return _instance_parts(value)


def is_own_generator(value: Any) -> bool:
    """Whether it is a random generator that the user made."""
    return isinstance(value, _GENERATORS) and not _is_global_generator(value)


def _is_global_generator(value: Any) -> bool:
    return any(value is generator for generator in _GLOBAL_GENERATORS)


def _array_parts(array: Any) -> list[Any]:
    data = array.tolist() if array.dtype.hasobject else array.tobytes()
    return [str(array.dtype), array.shape, data]


def _code_parts(code: CodeType) -> list[Any]:
    return [
        code.co_code,
        code.co_exceptiontable,
        code.co_argcount,
        code.co_kwonlyargcount,
        code.co_consts,
        code.co_names,
        code.co_varnames,
    ]


def _function_parts(function: FunctionType) -> list[Any]:
    """A library's lambdas and local functions, with "<" in their names, are known by their code."""
    code, module = function.__code__, function.__globals__.get("__name__")
    if in_library(module) and "<" not in function.__qualname__:
        return ["corridor_lib", function.__qualname__]
    if is_installed(module) and "<" not in code.co_qualname:
        return [module, code.co_qualname]
    used = carried_by(function)
    if not is_installed(module):
        for name in names_in(code, "LOAD_GLOBAL", "LOAD_NAME"):
            used.append(function.__globals__.get(name))
    return [code, *_with_attributes(used, sorted(names_in(code)))]


def carried_by(function: FunctionType) -> list[Any]:
    """The values that belong to the function itself, and not to its module."""
    defaults = [*(function.__defaults__ or ()), function.__kwdefaults__]
    return [*defaults, vars(function), *(value for _, value in enclosed(function))]


def _with_attributes(values: list[Any], names: list[str]) -> list[Any]:
    """The values, then whatever the user's modules among them hold under those names."""
    found, opened = list(values), set()
    for value in found:  # It grows as it goes, to reach helpers.roads.cost through two modules.
        is_users = isinstance(value, ModuleType) and not is_installed(value.__name__)
        if is_users and value not in opened:
            opened.add(value)
            found += [vars(value)[name] for name in names if name in vars(value)]
    return found


def _class_parts(cls: type) -> list[Any]:
    if is_installed(cls.__module__):
        return [cls.__qualname__]
    members = {
        name: member
        for name, member in vars(cls).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
    }
    return [cls.__qualname__, cls.__bases__, members]


def _instance_parts(value: Any) -> list[Any]:
    if isinstance(value, Report):
        return []
    if is_record(value):
        return list(fields_of(value).items())
    if is_installed(type(value).__module__) and "__wrapped__" in dir(value):
        return [value.__wrapped__]  # staticmethod, functools.cache, np.vectorize
    if dataclasses.is_dataclass(value) and hasattr(value, "__dict__"):
        return _dataclass_parts(value)
    if _is_global_generator(value):
        return []
    return _pickled_parts(value)


def _dataclass_parts(value: Any) -> list[Any]:
    """A cached property is left out, since merely looking at it adds it to the attributes."""
    parts: list[Any] = [type(value)]
    for name, attribute in vars(value).items():
        if not isinstance(getattr(type(value), name, None), functools.cached_property):
            parts.append((name, attribute))
    return parts


def _pickled_parts(value: Any) -> list[Any]:
    """What pickle would store. An object that it cannot, such as a lock, counts by its type."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return [type(value), getattr(value, "__name__", None), getattr(value, "pattern", None)]
    if isinstance(reduced, str):
        return [reduced]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
