"""Tell the user's own code from a library's, and read the names and values that it uses."""

import dis
import functools
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_LIBRARIES = {Path(sysconfig.get_path("stdlib")).resolve(), Path(__file__).resolve().parents[1]}


def in_library(module_name: str | None) -> bool:
    return (module_name or "").partition(".")[0] == "corridor_lib"


@functools.cache
def is_installed(module_name: str | None) -> bool:
    """Whether the module is Python's, this library's, or an installed package's."""
    path = getattr(sys.modules.get(module_name or ""), "__file__", None)
    if module_name == "__main__" or path is None:
        return module_name in sys.builtin_module_names
    folders = Path(path).resolve().parents
    return any(f in _LIBRARIES or f.name in ("site-packages", "dist-packages") for f in folders)


def is_own_module(value: Any) -> bool:
    """Whether it is a module of the user's, and not a compiled one."""
    if not isinstance(value, ModuleType) or is_installed(value.__name__):
        return False
    path = vars(value).get("__file__")
    return not path or path.endswith(".py")


def names_in(code: CodeType, *instructions: str) -> list[str]:
    """The globals, attributes and modules that the code names, once each and in order.

    Given ``instructions``, such as "LOAD_GLOBAL", only the names that they act on.
    """
    names: list[str] = []
    for block in _blocks(code):
        if instructions:
            steps = dis.get_instructions(block)
            names += [step.argval for step in steps if step.opname in instructions]
        else:
            names += block.co_names
    return list(dict.fromkeys(names))


def _blocks(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _blocks(constant)


def enclosed(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The names and values that the function takes from the one that made it."""
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            yield name, cell.cell_contents
