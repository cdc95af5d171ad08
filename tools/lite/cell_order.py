"""Which cells a cell builds on, found by reading them. It runs in the browser, for running.js."""

import ast
import dis
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import CodeType

from IPython.core.inputtransformer2 import TransformerManager

# What a cell seems to define, even if it is not valid Python or never gets so far.
DEFINITION = re.compile(r"^(?:def|class) (\w+)|^(\w+) *=", re.MULTILINE)


@dataclass
class Names:
    """The global names that a cell defines, imports, and takes from other cells."""

    defined: set[str] = field(default_factory=set)
    imported: set[str] = field(default_factory=set)
    taken: set[str] = field(default_factory=set)


def report(sources: str) -> None:
    """Print ``foundations`` for the page, which speaks JSON."""
    print(json.dumps(foundations(json.loads(sources))))


def foundations(sources: Sequence[str]) -> list[list[int]]:
    """For each cell, the places of the cells above that it builds on, directly or not."""
    cells = [names_in(source) for source in sources]
    return [_foundation(cells[: place + 1]) for place in range(len(cells))]


def _foundation(cells: Sequence[Names]) -> list[int]:
    """What the last of these cells builds on."""
    last = len(cells) - 1
    found: set[int] = set()
    unread = [last]
    while unread:
        place = unread.pop()
        for name in cells[place].taken:
            home = _home(name, cells[:place])
            if home is None:  # A function may call one that is defined further down.
                home = _home(name, cells[:last])
            if home is not None and home not in found:
                found.add(home)
                unread.append(home)
    return sorted(found)


def _home(name: str, cells: Sequence[Names]) -> int | None:
    """The last cell to define a name, or else the first to import it: a second import is idle."""
    defining = [place for place, cell in enumerate(cells) if name in cell.defined]
    importing = (place for place, cell in enumerate(cells) if name in cell.imported)
    return defining[-1] if defining else next(importing, None)


def names_in(source: str) -> Names:
    seeming = {block or value for block, value in DEFINITION.findall(source)}
    try:
        python = TransformerManager().transform_cell(source)
        code = compile(python, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError):
        return Names(defined=seeming)
    names, previous = Names(), ""
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            (names.imported if previous.startswith("IMPORT") else names.defined).add(step.argval)
        elif _reads(step) and step.argval not in names.defined | names.imported:
            names.taken.add(step.argval)
        if step.opname != "EXTENDED_ARG":
            previous = step.opname
    names.defined |= seeming
    names.taken |= _read_in_functions(code) - names.defined - names.imported
    return names


def _read_in_functions(code: CodeType) -> set[str]:
    names = set()
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names |= {step.argval for step in dis.get_instructions(inner) if _reads(step)}
            names |= _read_in_functions(inner)
    return names


def _reads(step: dis.Instruction) -> bool:
    return step.opname in ("LOAD_NAME", "LOAD_GLOBAL")
