"""Send a study with private copies of the user's modules, for workers whose own are out of date.

The copies belong to one sweep, and never enter ``sys.modules``.
"""

import functools
import io
import pickle
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from .differences import Variable, variables_of
from .needs import Modules

_CACHED: Any = type(functools.cache(print))


class ModuleCopy:
    """Stands for a module. Its attributes are the globals of the module's copied functions.

    cloudpickle gives all the functions of a module one dict of globals, so any of them leads to
    it. Without this, a study's ``config.Q = q`` would go unseen by the functions of ``config``.
    """

    def __init__(self, function: FunctionType) -> None:
        self.__dict__ = function.__globals__


def pack(study: Any, modules: Modules, unsent: set[Variable]) -> bytes:
    """The study, with copies of the modules. The ``unsent`` variables go by name alone."""
    by_name = {id(v): variable for variable, v in _variables(modules).items() if variable in unsent}
    copies = {module.__name__: module for module in modules}
    with _by_value(modules):
        return _dumps((copies, study), modules, by_name)


def unpack(packed: bytes) -> tuple[dict[str, ModuleCopy], Any]:
    """On a worker: the copies by their modules' names, and the study that uses them."""
    copies, study = _Unpickler(io.BytesIO(packed)).load()
    return copies, study


def unsendable(modules: Modules) -> set[Variable]:
    """The variables that cannot be pickled, such as a lock, but not those that only use one."""
    values = _variables(modules)
    names = {id(value): variable for variable, value in values.items()}
    found = set()
    with _by_value(modules):
        for variable, value in values.items():
            others = {key: name for key, name in names.items() if key != id(value)}
            try:
                _dumps(value, modules, others)
            except Exception:
                found.add(variable)
    return found


def _variables(modules: Modules) -> dict[Variable, Any]:
    return {
        Variable(module.__name__, name): value
        for module, found in modules.items()
        for name, value in found.items()
    }


@contextmanager
def _by_value(modules: Modules) -> Iterator[None]:
    """Have cloudpickle send the modules' functions and classes whole, for the time being."""
    with ExitStack() as stack:
        for module in modules:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def _dumps(value: Any, modules: Modules, by_name: dict[int, Variable]) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream, modules, by_name).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Uses pickle's two hooks, to send some values by name and to copy a module in part."""

    def __init__(self, stream: io.BytesIO, modules: Modules, by_name: dict[int, Variable]) -> None:
        super().__init__(stream)
        self._modules, self._by_name = modules, by_name

    def persistent_id(self, value: Any) -> str | None:
        variable = self._by_name.get(id(value))
        return None if variable is None else str(variable)

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and value in self._modules:
            function = FunctionType((lambda: None).__code__, vars(value))
            mentioned = {name: v for name, v in vars(value).items() if name in self._modules[value]}
            return ModuleCopy, (function,), mentioned
        if isinstance(value, _CACHED) and any(
            value.__module__ == m.__name__ for m in self._modules
        ):
            return _cached, (value.__wrapped__, value.cache_parameters())  # Or it goes by name.
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, variable: str) -> Any:
        module, _, name = variable.rpartition(".")
        return variables_of(module)[name]


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
