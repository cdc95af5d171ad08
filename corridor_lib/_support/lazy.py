"""Names of a package that load their module only when they are first used."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module


def on_first_use(name: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for a package, from its imports under ``TYPE_CHECKING``."""
    package = sys.modules[name]
    nodes = ast.walk(ast.parse(inspect.getsource(package)))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: f".{line.module}" for line in imports for alias in line.names}

    def find(wanted: str) -> object:
        if wanted not in homes:
            raise AttributeError(f"module {name!r} has no attribute {wanted!r}")
        return getattr(import_module(homes[wanted], name), wanted)

    return find, lambda: sorted({*vars(package), *homes})
