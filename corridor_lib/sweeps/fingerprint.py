"""A digest of what a function will compute, which stays the same when Python restarts.

It covers code, default values, enclosed values and the global variables that the code names, and
follows the user's own functions, classes and modules. Installed libraries count by name alone.
File names, line numbers, comments and memory addresses are left out. So are this library's
layout and the wording of its reports, which a later release may change.
"""

import dataclasses
import dis
import functools
import hashlib
import os
import random
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ..traffic.report import Report
from .naming import is_plain, native
from .records import fields_of, in_library, is_record

_INSTALLED = tuple(
    os.path.join(os.path.realpath(folder), "")
    for folder in (
        *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
        *(f for f in site.getsitepackages() if f.endswith("-packages")),
        site.getusersitepackages(),  # None in a browser.
        os.path.dirname(os.path.dirname(__file__)),
    )
    if folder
)
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
# Seeded afresh in each process, and held by every distribution in scipy.stats.
_GLOBAL_GENERATORS = [getattr(f, "__self__", None) for f in (np.random.rand, random.seed)]


class Fingerprint:
    """`digest` identifies the value. `has_generator` tells if a random generator is part of it."""

    def __init__(self, value: Any) -> None:
        self.has_generator = False
        self._seen: dict[int, tuple[Any, str]] = {}  # Holding each object keeps its id unique.
        try:
            self.digest = self._digest([value])[:16]
        except RecursionError:
            raise ValueError(
                "the function or a parameter refers to data nested too deeply to identify; "
                "pass it only the values that it needs."
            ) from None
        del self._seen

    def _digest(self, value: Any) -> str:
        if is_plain(value := native(value)):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            digest = hashlib.sha256(type(value).__qualname__.encode())
            if isinstance(value, bytes):
                digest.update(value)
            elif isinstance(value, set | frozenset):
                digest.update(",".join(sorted(map(self._digest, value))).encode())
            else:
                digest.update(",".join(map(self._digest, self._parts(value))).encode())
            self._seen[id(value)] = value, digest.hexdigest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) is dict:
            return list(value.items())
        if type(value) is np.ndarray:
            data = value.tolist() if value.dtype.hasobject else value.tobytes()
            return [str(value.dtype), value.shape, data]
        if isinstance(value, pd.DataFrame):
            return [*value.items()]
        if isinstance(value, pd.Series):
            return [value.index.to_numpy(), value.to_numpy()]
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount
            code = value.co_code, value.co_exceptiontable
            return [*code, *counts, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, FunctionType):
            if in_library(value.__globals__.get("__name__")) and "<" not in value.__qualname__:
                return self._library_function(value)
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
        if is_record(value):
            return self._library_record(value)
        if _is_installed(type(value).__module__) and "__wrapped__" in dir(value):
            return [value.__wrapped__]  # staticmethod, functools.cache, np.vectorize
        if dataclasses.is_dataclass(value) and hasattr(value, "__dict__"):
            cls = type(value)
            return [cls, *(item for item in vars(value).items() if not _is_cached(cls, item[0]))]
        if any(value is generator for generator in _GLOBAL_GENERATORS):
            return []
        self.has_generator |= isinstance(value, _GENERATORS)
        return _pickled_parts(value)

    def _library_function(self, function: FunctionType) -> list[Any]:
        return ["corridor_lib", function.__qualname__]

    def _library_record(self, record: Any) -> list[Any]:
        return [] if isinstance(record, Report) else [*fields_of(record).items()]


@functools.cache
def _is_in_library(path: str) -> bool:
    return os.path.realpath(path).startswith(_INSTALLED)


def _is_installed(module_name: str | None) -> bool:
    name = module_name or "__main__"
    path = getattr(sys.modules.get(name), "__file__", None)
    if name == "__main__" or path is None:
        return name in sys.builtin_module_names
    return _is_in_library(path)


def _is_cached(cls: type, name: str) -> bool:
    return isinstance(getattr(cls, name, None), functools.cached_property)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _globals(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals(constant)


def _function_parts(function: FunctionType) -> list[Any]:
    code, module = function.__code__, function.__globals__.get("__name__")
    installed = _is_installed(module)
    if installed and "<" not in code.co_qualname:
        return [module, code.co_qualname]
    used = [*(function.__defaults__ or ()), function.__kwdefaults__, vars(function)]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The variable has no value yet.
            used.append(cell.cell_contents)
    if not installed:
        used += [function.__globals__.get(name) for name in dict.fromkeys(_globals(code))]
    names, opened = sorted(set(_names(code))), set()
    for item in used:  # Grows as it goes, to reach helpers.roads.cost through two modules.
        if isinstance(item, ModuleType) and item not in opened and not _is_installed(item.__name__):
            opened.add(item)
            used += [vars(item)[name] for name in names if name in vars(item)]
    return [code, *used]


def _class_parts(cls: type) -> list[Any]:
    if _is_installed(cls.__module__):
        return [cls.__qualname__]
    own = {
        name: member
        for name, member in vars(cls).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
    }
    return [cls.__qualname__, cls.__bases__, own]


def _pickled_parts(value: Any) -> list[Any]:
    """What pickle would store. An object that it cannot, such as a lock, counts by its type."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return [type(value), getattr(value, "__name__", None), getattr(value, "pattern", None)]
    if isinstance(reduced, str):
        return [reduced]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
