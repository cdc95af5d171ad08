"""What a study needs of the user's modules when it runs in another process."""

import inspect
import sys
from types import FunctionType, ModuleType
from typing import Any

from .mentions import Mentions
from .user_code import is_installed, is_own_module, names_in

Modules = dict[ModuleType, dict[str, Any]]  # Each with the variables that the study mentions.


class Needs(Mentions):
    """All that a study mentions, and also the names by which pickle would send its code."""

    def _parts(self, value: Any) -> list[Any]:
        if inspect.isroutine(value) or inspect.isclass(value):
            home, name = getattr(value, "__module__", None), getattr(value, "__qualname__", "")
            # A lambda or a local function, with "<" in its name, goes whole and needs no module.
            if isinstance(home, str) and not is_installed(home) and "<" not in name:
                self._add_word(home)
                self._add_word(name.partition(".")[0])
        # But a module may hold one, such as a decorator's wrapper, that reads another's globals.
        if isinstance(value, FunctionType) and any(map(is_own_module, self._places.values())):
            self._add_word(value.__globals__.get("__name__", ""))
        return super()._parts(value)

    def modules(self) -> Modules:
        """The user's modules that pickle would send by name."""
        return {
            place: found
            for place, found in self.found.items()
            if isinstance(place, ModuleType)
            and is_own_module(place)
            and sys.modules.get(place.__name__) is place
        }

    def queried(self) -> list[tuple[Any, dict[str, Any]]]:
        """A notebook's functions, with the globals that only a query such as "a > @Q" names."""
        return [
            (place, found)
            for place, found in self.found.items()
            if found and isinstance(place, FunctionType) and place.__module__ == "__main__"
        ]

    def imported_as_it_runs(self) -> set[str]:
        """The modules that the study may fetch by name, which no copy can stand in for."""
        names = {module.__name__ for module in self.modules()}
        if "import_module" in self.words or "__import__" in self.words:
            return names
        if "sys" in self.words and "modules" in self.words:
            return names
        imported = set()
        for function in self.functions:
            for name in names_in(function.__code__, "IMPORT_NAME", "IMPORT_FROM"):
                # The name is empty in "from . import Q", which imports the function's package.
                imported.update((name or function.__module__).split("."))
        return {name for name in names if name.rpartition(".")[2] in imported}
