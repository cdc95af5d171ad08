"""All that a study mentions by name, by whatever route it would reach it.

A function's parts show ``config.Q``, but not ``settings.Q`` where ``settings`` is an argument, nor
``getattr(config, key)``. So every name or string in a study's code and values is taken as a word,
and every word is looked up wherever the study could look. What is found may bring more words.
"""

import functools
import os
import re
import sys
from collections.abc import ItemsView, KeysView, ValuesView
from types import FunctionType, MappingProxyType, ModuleType
from typing import Any

from .fingerprint import Fingerprint
from .user_code import is_installed, is_own_module

_NEVER_OWN = {"__main__", *sys.stdlib_module_names}


class Mentions(Fingerprint):
    """A fingerprint that also covers the variables which the value's ``words`` name.

    A word is looked up in three kinds of place: the user's modules that the study holds or names,
    the environment (for which `os` stands) if the study reads it, and, after an "@" as in a pandas
    query, the globals of the user's ``functions``. ``found`` has each place's variables.
    """

    def __init__(self, value: Any, *, details: bool = False) -> None:
        self.words: set[str] = set()
        self.functions: list[FunctionType] = []
        self._places: dict[int, Any] = {}  # By the id of their variables, so that none is twice.
        super().__init__(value, details=details)
        while True:
            known = len(self.words), len(self._places)
            self.found = {place: self._look_up(place) for place in self._places.values()}
            variables = [found for found in self.found.values() if found]
            self.digest = self._digest([value, *variables])[:16]
            if known == (len(self.words), len(self._places)):
                break

    @property
    def reads_all(self) -> bool:
        """Whether the study may read all of a module's variables, without naming them."""
        return "vars" in self.words or "__dict__" in self.words

    def _digest(self, value: Any) -> str:
        if isinstance(value, str):
            self._add_word(value)
        try:
            return super()._digest(value)
        except RecursionError:  # The study may never use what a word happens to name.
            return "deep"

    def _parts(self, value: Any) -> list[Any]:
        parts = super()._parts(value)
        self._add_module(value)
        if isinstance(value, FunctionType) and not is_installed(value.__globals__.get("__name__")):
            self.functions.append(value)
            self._places.setdefault(id(value.__globals__), value)
        if isinstance(value, FunctionType | type) and "<" not in value.__qualname__:
            self._digest(value.__module__)  # Its module's name is a word.
        return parts + _hidden_parts(value)

    def _add_word(self, word: str) -> None:
        if word in self.words or word == "_":  # A shell sets $_ to the command that it runs.
            return
        self.words.add(word)
        for name in re.findall(r"@(\w+)", word):
            self.words.update([name, f"@{name}"])
        if word.partition(".")[0] not in _NEVER_OWN:
            self._add_module(sys.modules.get(word))
        if word in ("environ", "getenv"):
            self._places[id(os.environ)] = os

    def _add_module(self, value: Any) -> None:
        if is_own_module(value):
            self._places[id(vars(value))] = value
            self._digest(value.__package__)  # A relative import reaches into it.

    def _look_up(self, place: ModuleType | FunctionType) -> dict[str, Any]:
        if place is os:
            found = {name: text for name, text in os.environ.items() if name in self.words}
        elif isinstance(place, FunctionType):
            found = {name: v for name, v in place.__globals__.items() if f"@{name}" in self.words}
        elif self.reads_all:
            found = vars(place)
        else:
            found = {name: v for name, v in vars(place).items() if name in self.words}
        return {name: found[name] for name in sorted(found) if not name.startswith("__")}


def _hidden_parts(value: Any) -> list[Any]:
    """What a plain fingerprint does not see inside a view, or a partial dressed as its function."""
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MappingProxyType):
        return list(value.items())
    if isinstance(value, KeysView | ValuesView | ItemsView):
        return list(value)
    return []
