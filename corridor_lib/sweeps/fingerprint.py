"""A digest of what a function will compute, which stays the same when Python restarts.

It covers code, default values, enclosed values and the global variables that the code names, and
follows the user's own functions, classes and modules. Installed libraries count by name alone.
File names, line numbers, comments and memory addresses are left out. So are this library's
layout and the wording of its reports. Stored sweeps hold these digests, so they must not change.
"""

import dataclasses
import dis
import functools
import hashlib
import os
import random
import re
import sys
import sysconfig
from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ..traffic.report import Report
from .naming import enclosed, fields_of, in_library, is_plain, is_record, native

_LIBRARIES = {Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1]}
_NOT_OWN = {"__main__", *sys.stdlib_module_names}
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
        if type(value) is dict or isinstance(value, pd.DataFrame):
            return list(value.items())
        if type(value) is np.ndarray:
            data = value.tolist() if value.dtype.hasobject else value.tobytes()
            return [str(value.dtype), value.shape, data]
        if isinstance(value, pd.Series):
            return [value.index.to_numpy(), value.to_numpy()]
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount
            code = value.co_code, value.co_exceptiontable
            return [*code, *counts, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, FunctionType):
            if in_library(value.__globals__.get("__name__")) and "<" not in value.__qualname__:
                return ["corridor_lib", value.__qualname__]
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
            return [] if isinstance(value, Report) else [*fields_of(value).items()]
        if is_installed(type(value).__module__) and "__wrapped__" in dir(value):
            return [value.__wrapped__]  # staticmethod, functools.cache, np.vectorize
        if dataclasses.is_dataclass(value) and hasattr(value, "__dict__"):
            cls, cached = type(value), functools.cached_property
            kept = (n for n in vars(value) if not isinstance(getattr(cls, n, None), cached))
            return [cls, *((name, vars(value)[name]) for name in kept)]
        if any(value is generator for generator in _GLOBAL_GENERATORS):
            return []
        self.has_generator |= isinstance(value, _GENERATORS)
        return _pickled_parts(value)


class Mentions(Fingerprint):
    """All that a study mentions, by whatever route it would reach it.

    Each name or string in its code and values is a word. Every word is looked up in the user's
    modules that the study holds or names, and in the environment if the study reads that.
    "@Q" names a global variable, as in pandas. ``found`` has the values, by their `namespace`.
    """

    def __init__(self, value: Any) -> None:
        self.words: set[str] = set()
        self._places: dict[int, Any] = {}
        super().__init__(value)
        size = -1
        while size < (size := len(self.words) + len(self._places)):  # Values bring new words.
            self.found = {place: self._look_up(place) for place in self._places.values()}
            self.digest = self._digest([value, *filter(None, self.found.values())])[:16]

    def _digest(self, value: Any) -> str:
        if isinstance(value, str) and value not in self.words and value != "_":  # A shell sets $_.
            self.words.update([value], *re.findall(r"(@(\w+))", value))
            if value.partition(".")[0] not in _NOT_OWN:
                self._enter(sys.modules.get(value))
            if value in ("environ", "getenv"):
                self._places[id(os.environ)] = os
        try:
            return super()._digest(value)
        except RecursionError:
            return "deep"

    def _parts(self, value: Any) -> list[Any]:
        parts = super()._parts(value)
        self._enter(value)
        if isinstance(value, FunctionType) and not is_installed(value.__globals__.get("__name__")):
            self._places.setdefault(id(value.__globals__), value)
        if isinstance(value, FunctionType | type) and "<" not in value.__qualname__:
            self._digest(value.__module__)
        if isinstance(value, functools.partial):  # Even if it is dressed as its function.
            parts += [value.func, value.args, value.keywords]
        if isinstance(value, MappingProxyType | KeysView | ValuesView | ItemsView):
            parts += value.items() if isinstance(value, Mapping) else value
        return parts

    def _enter(self, module: Any) -> None:
        own = isinstance(module, ModuleType) and not is_installed(module.__name__)
        if own and (vars(module).get("__file__") or ".py").endswith(".py"):  # Not compiled.
            self._places[id(vars(module))] = module
            self._digest(module.__package__)  # For a relative import.

    def _look_up(self, place: Any) -> dict[str, Any]:
        mark = "@" if isinstance(place, FunctionType) else ""
        whole = not mark and place is not os and self.words & {"vars", "__dict__"}
        items = sorted(namespace(place).items())
        return {n: v for n, v in items if (whole or mark + n in self.words) and n[:2] != "__"}


def namespace(place: Any) -> Any:
    """The variables of a module, the globals of a function, or for `os` the environment."""
    if place is os:
        return os.environ
    return place.__globals__ if isinstance(place, FunctionType) else vars(place)


@functools.cache
def is_installed(module_name: str | None) -> bool:
    path = getattr(sys.modules.get(module_name or ""), "__file__", None)
    if module_name == "__main__" or path is None:
        return module_name in sys.builtin_module_names
    folders = Path(path).resolve().parents
    return any(f in _LIBRARIES or f.name in ("site-packages", "dist-packages") for f in folders)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _function_parts(function: FunctionType) -> list[Any]:
    code, module = function.__code__, function.__globals__.get("__name__")
    installed = is_installed(module)
    if installed and "<" not in code.co_qualname:
        return [module, code.co_qualname]
    used = [*(function.__defaults__ or ()), function.__kwdefaults__, vars(function)]
    used += (value for _, value in enclosed(function))
    if not installed:
        steps = (step for part in _nested(code) for step in dis.get_instructions(part))
        loaded = (step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
        used += map(function.__globals__.get, dict.fromkeys(loaded))
    names, opened = sorted({name for part in _nested(code) for name in part.co_names}), set()
    for item in used:  # Grows as it goes, to reach helpers.roads.cost through two modules.
        if isinstance(item, ModuleType) and item not in opened and not is_installed(item.__name__):
            opened.add(item)
            used += [vars(item)[name] for name in names if name in vars(item)]
    return [code, *used]


def _class_parts(cls: type) -> list[Any]:
    if is_installed(cls.__module__):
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
