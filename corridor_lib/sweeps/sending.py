"""Give a worker the code and values that the caller has, whatever it has imported itself.

Pickle sends a module, and its functions and classes, by name alone. So all that a study mentions
goes by value, and is written into the worker's own modules and environment before the study runs.
"""

import functools
import importlib
import io
import os
import sys
import uuid
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from .._support.warning import warn
from .fingerprint import Mentions, is_installed, namespace
from .points import Study


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends the code of the modules in ``own`` by value, unless it is known to be ``unsent``."""

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self.unsent:
            return super().reducer_override(value)
        if isinstance(value, ModuleType) and id(vars(value)) in self.own:
            imported = sys.modules.get(value.__name__) is value
            return _module if imported else ModuleType, (value.__name__,)
        if isinstance(value, FunctionType) and (home := self.own.get(id(value.__globals__))):
            # cloudpickle would give it a copy of its globals, blind to a later config.Q = q.
            make, (code, _, *rest), (state, slots), *more = self._dynamic_function_reduce(value)
            slots["__globals__"] = {}
            return _function, (make, code, home, *rest), (state, slots), *more
        if isinstance(value, type) and sys.modules.get(value.__module__) in self.own.values():
            return cloudpickle.cloudpickle._dynamic_class_reduce(value)
        if isinstance(value, functools._lru_cache_wrapper) and not is_installed(value.__module__):
            return functools.lru_cache(**value.cache_parameters()), (value.__wrapped__,)
        return super().reducer_override(value)


class Sender:
    """Packs a function, with all that it mentions, as ``study``. `unpack` is the worker's half.

    Workers that an initializer has ``set_up`` keep their own value where the caller has none.
    """

    def __init__(self, function: Study, grid: dict[str, Any], set_up: bool) -> None:
        mentions = Mentions([function, grid])
        self._own = {id(vars(m)): m for m in {*mentions.found} - {os} if isinstance(m, ModuleType)}
        self._unsent: set[int] = set()
        changes = []
        for place, found in mentions.found.items():
            values = {name: v for name, v in found.items() if not (set_up and v is None)}
            for name in [*values]:
                try:
                    self.pack(values[name], name)
                except ValueError:
                    self._unsent.add(id(values.pop(name)))
                    warn(f"{place.__name__}.{name} cannot be sent, so each worker uses its own")
            unset = set() if set_up else mentions.words.difference(namespace(place))
            changes.append((place, values, unset))
        self.study = self.pack((function, changes, uuid.uuid4()), "the function")
        for name, axis in grid.items():
            self.pack(axis, f"a value of {name}")

    def pack(self, value: Any, what: str) -> bytes:
        pickler = _Pickler(stream := io.BytesIO())
        pickler.own, pickler.unsent = self._own, self._unsent
        try:
            pickler.dump(value)
        except Exception as error:
            raise ValueError(
                f"{what} cannot be sent to a worker ({error}). Open files and connections inside "
                "the function, keep widgets out of it, or leave out the executor."
            ) from error
        return stream.getvalue()


@functools.lru_cache(maxsize=1)  # Once in each sweep, so that a study keeps its own caches.
def unpack(study: bytes) -> Any:
    function, changes, _ = cloudpickle.loads(study)
    for place, values, unset in changes:
        names = namespace(place)
        names.update(values)
        for name in unset.intersection(names):
            if not isinstance(names[name], ModuleType):  # Importing again would not restore it.
                del names[name]
    return function


def _module(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except Exception:  # The file is on another machine, or halfway through an edit.
        return sys.modules.setdefault(name, ModuleType(name))


def _function(make: Any, code: Any, home: ModuleType, *rest: Any) -> Any:
    return make(code, vars(home), *rest)
