"""Set the course up in .venv, then open it. Needs Python 3.11 or newer, and nothing else.

python start.py                     open your copy of the lessons, in corridor-lessons/
                                    (options: --no-browser, --port NUMBER)
python start.py materials [NN ...]  write slides, handouts and notebooks without solutions,
                                    in corridor-materials/ (option: --out FOLDER)
python start.py install EXTRA ...   add optional packages: dask, grading
python start.py test [OPTION ...]   test the library and every lesson; options go to pytest
python start.py site                build the course as a website in build/site
                                    (with --pyodide FOLDER, its lessons run in the browser)

To change the course:
python start.py edit                open the original lessons, in notebooks/
python start.py refresh [FILE ...]  run the originals and save their outputs
python start.py lint                check style, types, spelling and links
python start.py test-more           test in a browser, and the site, grading, Dask and past lessons
"""

from __future__ import annotations  # An old Python must get far enough to say that it is old.

import contextlib
import hashlib
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
PYTHON = VENV / "Scripts" / "python.exe" if WINDOWS else VENV / "bin" / "python"
STATE = VENV / "start-state.json"  # What was installed. Empty while an install is under way.
LOCK = VENV / "start.lock"
LOCK_SECONDS = 2
OURS = VENV / "made-by-start"  # Without this file, nothing in .venv is ever deleted.
DEBIAN = "On Debian or Ubuntu, install the package python3-venv."

# For each command: the extras that it needs, and the module that it runs, with its arguments.
OPEN = ([], ["corridor_lib.course.launcher"])
PYTEST = ["pytest", "--numprocesses=logical", "--maxprocesses=4", "--dist=loadfile"]
FOR_MORE_TESTS = ["browser", "dask", "docs", "grading", "lite", "materials", "test"]
COMMANDS = {
    "materials": (["materials"], ["corridor_lib.course.materials"]),
    "edit": ([], ["corridor_lib.course.launcher", "notebooks"]),
    "test": (["test"], [*PYTEST, "--part=quick"]),
    "test-more": (FOR_MORE_TESTS, [*PYTEST, "--part=more"]),
    "refresh": ([], ["tools.refresh"]),
    "site": (["docs", "materials"], ["tools.site"]),
    "lint": (["lint"], ["tools.lint"]),
}


def say(message: str) -> None:
    print(message, flush=True)


@contextlib.contextmanager
def only_installer() -> Iterator[None]:
    """Keep a second start.py out. SQLite's lock is portable, and ends with its process."""
    with contextlib.closing(sqlite3.connect(LOCK, timeout=LOCK_SECONDS)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname == "SQLITE_BUSY":
                sys.exit("Another start.py is installing. Let it finish, then try again.")
            # Some network drives cannot lock. The install works there all the same.
        yield


def succeeds(code: str, *arguments: Path) -> bool:
    """Whether .venv's Python runs this code, with no help from the present folder."""
    try:
        command = [PYTHON, "-I", "-c", code, *arguments]
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def python_works() -> bool:
    return succeeds("import sys; assert sys.version_info >= (3, 11)")


def uses_this_library() -> bool:
    """False after `pip install .`, whose copy of the library would miss every later update."""
    found = "importlib.util.find_spec('corridor_lib').origin"
    code = f"import importlib.util, os, sys; assert os.path.samefile({found}, sys.argv[1])"
    return succeeds(code, ROOT / "corridor_lib" / "__init__.py")


def installed() -> dict | None:
    """What .venv holds, or None if that is unknown, or it is half made, broken or moved."""
    try:
        state = json.loads(STATE.read_text(encoding="utf-8"))
        return state if state["folder"] == str(ROOT) and python_works() else None
    except (FileNotFoundError, ValueError):
        return None


def contents() -> list[Path]:
    return [path for path in VENV.iterdir() if path not in (STATE, LOCK, OURS)]


def create_venv() -> None:
    remains = contents()
    say("The environment in .venv is unusable: making it again." if remains else "Making .venv.")
    OURS.touch()
    for path in remains:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    base = getattr(sys, "_base_executable", sys.executable)  # Not the one that was just removed.
    if subprocess.run([base, "-m", "venv", "--without-pip", VENV]).returncode:
        sys.exit(f"Could not make .venv. {DEBIAN}")


def add_pip() -> None:
    if succeeds("import pip"):
        return
    say("Adding pip to .venv.")
    if subprocess.run([PYTHON, "-m", "ensurepip"], stdout=subprocess.DEVNULL).returncode:
        sys.exit(f"Could not add pip to .venv. {DEBIAN} With uv, run: uv pip install pip")


def pip_install(extras: list[str]) -> int:
    add_pip()
    target = f".[{','.join(extras)}]" if extras else "."
    say("Installing the course. This needs the internet, and can take a few minutes.")
    options = ["--disable-pip-version-check", "--editable", target]
    return subprocess.run([PYTHON, "-m", "pip", "install", *options], cwd=ROOT).returncode


def set_up(extras: list[str]) -> None:
    """Bring .venv up to date, doing nothing if it already is."""
    VENV.mkdir(exist_ok=True)
    ours = OURS.exists() or not contents()
    if not ours and not ((VENV / "pyvenv.cfg").exists() and python_works()):
        sys.exit(
            f"{VENV} is not a working environment of Python 3.11 or newer. It may be your own, "
            "so it was left as it is. Move it away or delete it, then try again."
        )
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    with only_installer():
        before = installed()
        extras = sorted({*extras, *(before["extras"] if before else [])})
        wanted = {"folder": str(ROOT), "project": project, "extras": extras}
        if before == wanted and uses_this_library():
            return
        STATE.write_text("", encoding="utf-8")
        if before is None and ours:
            create_venv()
        status = pip_install(extras)
        if status == 0:
            STATE.write_text(json.dumps(wanted), encoding="utf-8")
            return
        if status > 0 and before:  # pip gave up tidily, so what worked before still works.
            STATE.write_text(json.dumps(before), encoding="utf-8")
        sys.exit("The install failed: see pip's message above. Run the same command to try again.")


def run(arguments: list[str]) -> int:
    """Hand over to a module in .venv, as if that had been activated."""
    command = [str(PYTHON), "-m", *arguments]
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    os.chdir(ROOT)
    if not WINDOWS:
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the module to answer.
    return subprocess.run(command).returncode


def from_here(argument: str) -> str:
    """Keep a path meaningful after the change to the project's folder."""
    elsewhere = Path.cwd().resolve() != ROOT
    return os.path.abspath(argument) if elsewhere and os.path.exists(argument) else argument


def known_extras(names: list[str]) -> list[str]:
    import tomllib  # An old Python lacks it.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    known = project["optional-dependencies"]
    for name in names:
        if name not in known:
            sys.exit(f"There is no extra {name!r}. Choose from: {', '.join(known)}.")
    return names


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.\n"
            "Install one from https://www.python.org/downloads/ and run start.py with it."
        )
    first = arguments[0] if arguments else None
    if first in ("-h", "--help", "help"):
        say(__doc__)
        return 0
    if first in COMMANDS:
        (extras, module), arguments = COMMANDS[first], arguments[1:]
    elif first == "install":
        extras, module = known_extras(arguments[1:]), None
    elif first is None or first.startswith("-"):
        extras, module = OPEN
    else:
        sys.exit(f"There is no command {first!r}.\n\n{__doc__}")
    if first == "site" and any(argument.startswith("--pyodide") for argument in arguments):
        extras = [*extras, "lite"]
    try:
        set_up(extras)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again, and the install starts afresh.")
    except OSError as error:
        sys.exit(f"Could not set up .venv: {error}\nClose any program that uses it, and try again.")
    if module is None:
        say("Installed in .venv.")
        return 0
    return run([*module, *map(from_here, arguments)])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
