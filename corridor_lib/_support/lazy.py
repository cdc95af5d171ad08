"""Names of a package that load their module only when they are first used."""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module


def on_first_use(name: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for the package ``name``.

    Each missing name of its ``__all__`` comes from the import under its ``if TYPE_CHECKING``.
    """
    package = sys.modules[name]

    def find(wanted: str) -> object:
        if wanted in vars(package).get("__all__", ()):
            for line in ast.walk(ast.parse(inspect.getsource(package))):
                if isinstance(line, ast.ImportFrom) and wanted in (a.name for a in line.names):
                    module = import_module(f".{line.module}", name)
                    return vars(package).setdefault(wanted, getattr(module, wanted))
        raise AttributeError(f"module {name!r} has no attribute {wanted!r}")

    return find, lambda: sorted({*vars(package), *package.__all__})
