"""Set the course up in .venv, then open it. Needs Python 3.11 or newer, and nothing else.

python start.py                     open JupyterLab at the first lesson
                                    (options: --no-browser, --port NUMBER)
python start.py test [OPTION ...]   run every test and every notebook; options go to pytest
python start.py refresh [FILE ...]  run the notebooks and save their outputs
python start.py site                build the course as a website in build/site
python start.py lint                check style, types, spelling and links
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

# For each command: the extras that it needs, and the module that it runs, with its arguments.
OPEN = ([], ["corridor_lib.course.launcher", "notebooks"])
COMMANDS = {
    "test": (["browser", "dask", "docs", "grading", "test"], ["pytest"]),
    "refresh": ([], ["tools.refresh"]),
    "site": (["docs"], ["tools.site"]),
    "lint": (["lint"], ["tools.lint"]),
}


def say(message: str) -> None:
    print(message, flush=True)


@contextlib.contextmanager
def only_installer() -> Iterator[None]:
    """Keep a second start.py out. SQLite's lock is portable, and ends with its process."""
    with contextlib.closing(sqlite3.connect(LOCK, timeout=2)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname == "SQLITE_BUSY":
                sys.exit("Another start.py is installing. Let it finish, then try again.")
            # Some network drives cannot lock. The install works there all the same.
        yield


def python_works() -> bool:
    check = "import sys, pip; sys.exit(sys.version_info < (3, 11))"
    try:
        return subprocess.run([PYTHON, "-c", check], capture_output=True).returncode == 0
    except OSError:
        return False


def installed() -> dict | None:
    """What .venv holds, or None if it is missing, half made, broken or has been moved."""
    if not python_works():
        return None
    if not STATE.exists():  # The user made it: add to it.
        return {"folder": str(ROOT), "project": None, "extras": []}
    try:
        state = json.loads(STATE.read_text(encoding="utf-8"))
    except ValueError:
        return None
    return state if state["folder"] == str(ROOT) else None


def create_venv() -> None:
    remains = [path for path in VENV.iterdir() if path not in (STATE, LOCK)]
    say("The environment in .venv is unusable: making it again." if remains else "Making .venv.")
    for path in remains:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    base = getattr(sys, "_base_executable", sys.executable)  # Not the one that was just removed.
    if subprocess.run([base, "-m", "venv", VENV]).returncode:
        sys.exit("Could not make .venv. On Debian or Ubuntu, install the package python3-venv.")


def pip_install(extras: list[str]) -> int:
    target = f".[{','.join(extras)}]" if extras else "."
    say("Installing the course. This needs the internet, and can take a few minutes.")
    options = ["--disable-pip-version-check", "--editable", target]
    return subprocess.run([PYTHON, "-m", "pip", "install", *options], cwd=ROOT).returncode


def set_up(extras: list[str]) -> None:
    """Bring .venv up to date, doing nothing if it already is."""
    VENV.mkdir(exist_ok=True)
    names = {path.name for path in VENV.iterdir()} - {LOCK.name}
    if names and not names & {STATE.name, "pyvenv.cfg"}:
        sys.exit(f"{VENV} is not a Python environment. Move it away, then try again.")
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    with only_installer():
        before = installed()
        extras = sorted({*extras, *(before["extras"] if before else [])})
        wanted = {"folder": str(ROOT), "project": project, "extras": extras}
        if before == wanted:
            return
        STATE.write_text("", encoding="utf-8")
        if before is None:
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
    """Keep a file's name meaningful after the change to the project's folder."""
    elsewhere = Path.cwd().resolve() != ROOT
    return os.path.abspath(argument) if elsewhere and os.path.isfile(argument) else argument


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
    elif first is None or first.startswith("-"):
        extras, module = OPEN
    else:
        sys.exit(f"There is no command {first!r}.\n\n{__doc__}")
    try:
        set_up(extras)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again, and the install starts afresh.")
    except OSError as error:
        sys.exit(f"Could not set up .venv: {error}\nClose any program that uses it, and try again.")
    return run([*module, *map(from_here, arguments)])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
