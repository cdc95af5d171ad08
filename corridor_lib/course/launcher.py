"""The ``corridor-course`` command: copy the lessons to a folder and open them in JupyterLab."""

import argparse
import hashlib
import json
import os
import runpy
import sys
from collections.abc import Sequence
from pathlib import Path

DEFAULT_FOLDER = "corridor-lessons"
RECORD = ".corridor-course.json"  # A digest of each lesson as it was copied.
RECORD_FORMAT = 1
# An upload is one websocket message, and by default Jupyter drops any over 10 MB.
LARGE_UPLOADS = "--ServerApp.tornado_settings={'websocket_max_message_size': 250_000_000}"


def find_lessons() -> list[Path]:
    """The lessons in order: inside the package if it came from a wheel, beside it in a clone."""
    here = Path(__file__).resolve()
    for folder in (here.parent / "notebooks", here.parents[2] / "notebooks"):
        if lessons := sorted(folder.glob("[0-9][0-9]_*.ipynb")):
            return lessons
    raise FileNotFoundError("this installation has no lessons; install the course again")


def copy_lessons(lessons: Sequence[Path], folder: Path) -> dict[str, list[str]]:
    """Copy lessons, replacing only files that are, byte for byte, what an earlier call wrote.

    Returns the file names under the outcomes "copied", "updated", "current" and "kept".
    """
    folder.mkdir(parents=True, exist_ok=True)
    record = _read_record(folder)
    outcomes: dict[str, list[str]] = {"copied": [], "updated": [], "current": [], "kept": []}
    for lesson in lessons:
        target, fresh = folder / lesson.name, _digest(lesson)
        if not os.path.lexists(target):
            outcome = "copied"
        elif not target.is_file():
            outcome = "kept"
        elif (present := _digest(target)) == fresh:
            outcome = "current"
        else:
            outcome = "updated" if present == record.get(lesson.name) else "kept"
        if outcome in ("copied", "updated"):
            _write(target, lesson.read_bytes())
        if outcome != "kept":
            record[lesson.name] = fresh
        outcomes[outcome].append(lesson.name)
    _write(folder / RECORD, json.dumps({"format": RECORD_FORMAT, "sha256": record}).encode())
    return outcomes


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_record(folder: Path) -> dict[str, str]:
    """With no readable record, every file that differs counts as the student's."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        return dict(record["sha256"]) if record["format"] == RECORD_FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _write(path: Path, content: bytes) -> None:
    """Write all or nothing: half a lesson would later pass for the student's own work."""
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)


def _report(outcomes: dict[str, list[str]], folder: Path) -> str:
    words = {"copied": "copied", "updated": "updated", "current": "already up to date"}
    counts = [f"{len(outcomes[key])} {word}" for key, word in words.items() if outcomes[key]]
    lines = [f"Lessons in {folder}: {', '.join(counts) or 'none copied'}."]
    if outcomes["kept"]:
        lines += [
            "These have your changes, and were left as they are:",
            *(f"    {name}" for name in outcomes["kept"]),
            "For a fresh copy of one, rename yours and run this command again.",
            "For a fresh copy of all, name a new folder: corridor-course NEW_FOLDER",
        ]
    return "\n".join(lines)


def open_jupyterlab(lesson: Path, *, browser: bool, port: int | None) -> None:
    """Serve a lesson's folder to this computer alone, until the user stops the server."""
    options = [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_root=True",
        LARGE_UPLOADS,
        f"--ServerApp.root_dir={lesson.parent}",
        f"--LabApp.default_url=/lab/tree/{lesson.name}",
    ]
    if not browser:
        options.append("--no-browser")
    if port is not None:
        options.append(f"--ServerApp.port={port}")
    # This environment's kernel has the library. Prefer it to any other that is named python3.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    print("Starting JupyterLab. Keep this window open; press Ctrl+C twice to stop.", flush=True)
    sys.argv = ["jupyter-lab", *options]
    runpy.run_module("jupyterlab", run_name="__main__")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="corridor-course",
        description="Copy the lessons to a folder and open them in JupyterLab. "
        "A lesson that you have changed is never overwritten.",
    )
    parser.add_argument(
        "folder", nargs="?", default=DEFAULT_FOLDER, metavar="FOLDER", help="default: %(default)s"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument("--no-browser", action="store_true", help="only print the address to open")
    parser.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    options = parser.parse_args(arguments)
    if options.port is not None and not 0 < options.port < 2**16:
        parser.error(f"--port must be from 1 to 65535, not {options.port}")
    folder = Path(options.folder).expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        parser.error(f"{folder} is a file; give a folder, such as {DEFAULT_FOLDER}")
    try:
        lessons = find_lessons()
        if folder != lessons[0].parent:  # start.py opens a clone's lessons where they are.
            print(_report(copy_lessons(lessons, folder), folder), flush=True)
    except OSError as error:
        sys.exit(f"Could not copy the lessons to {folder}: {error}")
    if not options.copy_only:
        open_jupyterlab(folder / lessons[0].name, browser=not options.no_browser, port=options.port)


if __name__ == "__main__":
    main()
