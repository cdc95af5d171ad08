"""How a worker's copies of the user's modules, and its environment, differ from the caller's.

A difference has two possible causes: the caller has edited a module or assigned to it, or the user
has set something up on the worker. Nothing records which. A variable is taken to be set up if
another of the module's functions assigns it with ``global``, if the worker's value could not be
sent (a connection, say), or if the caller has nothing in it and nothing else differs.
"""

import importlib
import inspect
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle  # type: ignore[import-untyped]

from .._support.warning import warn
from .fingerprint import Fingerprint
from .needs import Needs
from .notice import tell
from .parts import carried_by
from .user_code import is_own_module, names_in

ENVIRONMENT = "os.environ"


class Variable(NamedTuple):
    """A variable of one of the user's modules, or of the ``ENVIRONMENT``."""

    place: str
    name: str

    def __str__(self) -> str:
        if self.place == ENVIRONMENT:
            return f"{ENVIRONMENT}[{self.name!r}]"
        return f"{self.place}.{self.name}"


@dataclass
class Differences:
    """The variables in which a worker differs from the caller, by whose value the study gets."""

    set_up: set[Variable] = field(default_factory=set)  # The worker's, plainly as the user meant.
    kept: set[Variable] = field(default_factory=set)  # The worker's, though it may be stale.
    overruled: set[Variable] = field(default_factory=set)  # The caller's, over a possible set-up.
    outdated: set[Variable] = field(default_factory=set)  # The caller's, over old code or nothing.

    @property
    def need_copies(self) -> bool:
        return bool(self.overruled or self.outdated)

    def add(self, other: "Differences") -> "Differences":
        """Take in another worker's, and return those of them that are new."""
        news = Differences(
            other.set_up - self.set_up,
            other.kept - self.kept,
            other.overruled - self.overruled,
            other.outdated - self.outdated,
        )
        self.set_up |= news.set_up
        self.kept |= news.kept
        self.overruled |= news.overruled
        self.outdated |= news.outdated
        return news

    def report(self) -> None:
        """Name each variable that has two values, and say whose the study gets."""
        if self.set_up:
            tell(f"The workers use their own {listed(self.set_up)}, which you have not set here.")
        if self.kept:
            warn(
                f"the workers use their own {listed(self.kept)}, which is not what you have here. "
                "If you did not set that up, pass a number of new workers, as in executor=2"
            )
        if self.overruled:
            warn(
                f"the sweep uses your {listed(self.overruled)}, where the workers have another "
                "value. If you meant theirs, set it on them with a function of that module that "
                "declares it global"
            )


class Expected:
    """Digests of the caller's variables that a study needs, for a worker to `compare` with.

    Workers that the sweep itself started are ``fresh``: nobody has set anything up on them.
    """

    def __init__(self, needs: Needs, fresh: bool) -> None:
        self._fresh = fresh
        self._places: list[str] = []
        self._digests: dict[Variable, str] = {}
        self._empty: set[Variable] = set()
        self._assigned: set[Variable] = set()
        for module, found in needs.modules().items():
            self._add(module.__name__, found)
            for name in _assigned_elsewhere(module, needs.functions):
                self._assigned.add(Variable(module.__name__, name))
        if os in needs.found:
            self._add(ENVIRONMENT, needs.found[os])
        # A worker may have a variable that the caller lacks, so it needs the other words too.
        self._words = {variable.name for variable in self._digests}
        if self._places:
            self._words.update(word for word in needs.words if word.isidentifier())
        self._reads_all = needs.reads_all

    def _add(self, place: str, found: dict[str, Any]) -> None:
        self._places.append(place)
        for name, value in found.items():
            self._digests[Variable(place, name)] = _digest(value)
            if value is None or (isinstance(value, dict | list | set) and not value):
                self._empty.add(Variable(place, name))

    def mentions(self, variable: Variable) -> bool:
        if variable.name.startswith("__"):
            return False
        return variable.name in self._words or (self._reads_all and variable.place != ENVIRONMENT)

    def compare(self) -> Differences:
        """On a worker: find the differences, and decide whose value the study gets in each."""
        found = Differences()
        filled_in = set()
        theirs = self._workers_values()
        for variable in self._digests.keys() - theirs.keys():
            if variable.place == ENVIRONMENT:
                found.kept.add(variable)
            else:
                found.outdated.add(variable)
        for variable, value in theirs.items():
            if _digest(value) == self._digests.get(variable):
                continue
            empty = variable in self._empty or variable not in self._digests
            is_set_up = self._is_set_up(variable, value)
            if is_set_up and empty:
                found.set_up.add(variable)
            elif is_set_up:
                found.kept.add(variable)
            elif empty and not self._fresh:
                filled_in.add(variable)
            elif self._fresh or inspect.isroutine(value):
                found.outdated.add(variable)
            else:
                found.overruled.add(variable)
        if found.need_copies:  # What the worker has filled in may be a cache of the old results.
            found.overruled |= filled_in
        else:
            found.kept |= filled_in
        return found

    def _is_set_up(self, variable: Variable, value: Any) -> bool:
        if variable.place == ENVIRONMENT:  # No study can be given another environment.
            return True
        return not self._fresh and (variable in self._assigned or not _can_be_sent(value))

    def _workers_values(self) -> dict[Variable, Any]:
        values = {}
        for place in self._places:
            for name, value in variables_of(place).items():
                variable = Variable(place, name)
                # A worker may have imported more of a package than the caller has.
                is_extra = isinstance(value, ModuleType) and variable not in self._digests
                if self.mentions(variable) and not is_extra:
                    values[variable] = value
        return values


def listed(items: Iterable[object]) -> str:
    return ", ".join(sorted(map(str, items)))


def variables_of(place: str) -> dict[str, Any]:
    """What this process has in one of the user's modules, or in its environment."""
    if place == ENVIRONMENT:
        return dict(os.environ)
    try:
        return dict(vars(importlib.import_module(place)))
    except Exception:  # The file is on another machine, or halfway through an edit.
        return {}


def _assigned_elsewhere(module: ModuleType, used: list[FunctionType]) -> set[str]:
    """The globals that the module's functions assign, but for the functions that a study uses."""
    names = set()
    for value in vars(module).values():
        is_own = isinstance(value, FunctionType) and value.__globals__ is vars(module)
        if is_own and value not in used:
            names.update(names_in(value.__code__, "STORE_GLOBAL"))
    return names


def _can_be_sent(value: Any) -> bool:
    try:
        cloudpickle.dumps(value)
    except Exception:
        return False
    return True


class _WithoutGlobals(Fingerprint):
    """A module's variables are compared one by one, so none counts as part of its functions."""

    def _parts(self, value: Any) -> list[Any]:
        if isinstance(value, FunctionType):
            home = sys.modules.get(value.__globals__.get("__name__", ""))
            if is_own_module(home):
                return [value.__code__, *carried_by(value)]
        return super()._parts(value)


def _digest(value: Any) -> str:
    try:
        return _WithoutGlobals(value, details=True).digest
    except ValueError:
        return "too deep to tell"
