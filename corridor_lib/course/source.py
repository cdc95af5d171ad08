"""Show where a lesson's idea lives, however the course was installed."""

import ast
import inspect
from dataclasses import dataclass
from html import escape
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]


@dataclass(frozen=True, repr=False)
class Modules:
    """Files of the library. A notebook shows each one's code, folded under its first line."""

    paths: tuple[Path, ...]

    def __repr__(self) -> str:
        return "\n".join(_name(path) for path in self.paths)

    def _repr_markdown_(self) -> str:
        return "\n\n".join(map(_folded, self.paths))


def in_the_library(*ideas: object) -> Modules:
    """The modules that hold these ideas: functions, classes, or names such as "bisection"."""
    return Modules(tuple(dict.fromkeys(map(_home, ideas))))


def _home(idea: object) -> Path:
    if isinstance(idea, str):
        found = sorted(
            path for path in LIBRARY.rglob("*.py") if _name(path).endswith(f"/{idea}.py")
        )
    else:
        file = getattr(inspect.getmodule(idea), "__file__", None)
        found = [Path(file).resolve()] if file else []
    if len(found) > 1:
        choices = " or ".join(repr(f"{path.parent.name}/{path.stem}") for path in found)
        raise ValueError(f"Several modules are called {idea!r}. Write {choices}.")
    if not found or LIBRARY not in found[0].parents:
        raise ValueError(
            f"{idea!r:.80} is not in the course's library. "
            'Give a function such as cl.discretize, or a module\'s name such as "bisection".'
        )
    return found[0]


def _name(path: Path) -> str:
    return path.relative_to(LIBRARY.parent).as_posix()


def _folded(path: Path) -> str:
    code = path.read_text(encoding="utf-8")
    idea = (ast.get_docstring(ast.parse(code)) or "").partition("\n")[0].replace("``", "")
    return (
        f"<details><summary><code>{_name(path)}</code> · {escape(idea, quote=False)}</summary>\n\n"
        f"````python\n{code}````\n\n</details>"
    )
