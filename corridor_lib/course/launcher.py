"""Copy the lessons to a folder and open them in JupyterLab. Your work is never overwritten."""

import argparse
import os
import runpy
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._support.display import printable
from . import working_copy

DEFAULT_FOLDER = "corridor-lessons"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SETTINGS = str(Path(__file__).with_name("settings"))  # No prompt for news: it covers an explorer.
SERVER_OPTIONS = [
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.allow_root=True",
    # An upload is one websocket message, and by default Jupyter drops any over 10 MB.
    "--ServerApp.tornado_settings={'websocket_max_message_size': 250_000_000}",
    "--ContentsManager.pre_save_hook=corridor_lib.course.launcher.drop_widget_views",
]


def find_lessons() -> list[Path]:
    """The lessons in order: inside the package if it came from a wheel, beside it in a clone."""
    here = Path(__file__).resolve()
    for folder in (here.parent / "notebooks", here.parents[2] / "notebooks"):
        if lessons := sorted(folder.glob("[0-9][0-9]_*.ipynb")):
            return lessons
    raise FileNotFoundError("this installation has no lessons; install the course again")


def drop_widget_views(model: dict[str, Any], **_: object) -> None:
    """Before a save, drop links to live widgets: with a new kernel they read "model not found"."""
    notebook = model.get("content")
    if model.get("type") != "notebook" or not notebook:
        return
    if "widgets" in notebook.get("metadata", {}):  # The user chose to save the widgets themselves.
        return
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def open_jupyterlab(lesson: Path, *, browser: bool, port: int | None) -> None:
    """Serve a lesson's folder to this computer alone, until the user stops the server."""
    options = [
        *SERVER_OPTIONS,
        f"--ServerApp.root_dir={lesson.parent}",
        f"--LabApp.default_url=/lab/tree/{lesson.name}",
    ]
    if not browser:
        options.append("--no-browser")
    if port is not None:
        options.append(f"--ServerApp.port={port}")
    # This environment's kernel has the library. Prefer it to any other that is named python3.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    theirs = os.environ.get("JUPYTER_CONFIG_PATH")
    os.environ["JUPYTER_CONFIG_PATH"] = theirs + os.pathsep + SETTINGS if theirs else SETTINGS
    print("Starting JupyterLab. Keep this window open; press Ctrl+C twice to stop.", flush=True)
    sys.argv = ["jupyter-lab", *options]
    runpy.run_module("jupyterlab", run_name="__main__")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="corridor-course", description=__doc__)
    parser.add_argument("folder", nargs="?", default=DEFAULT_FOLDER, help="default: %(default)s")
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
        originals = lessons[0].parent
        if folder != originals:  # Those are opened where they are, to be edited.
            in_clone = folder == originals.parent / DEFAULT_FOLDER
            report = working_copy.update(lessons, folder, with_other_files=in_clone)
            print(printable(report), flush=True)
    except OSError as error:
        sys.exit(f"Could not copy the lessons to {folder}: {error}")
    if not options.copy_only:
        open_jupyterlab(folder / lessons[0].name, browser=not options.no_browser, port=options.port)


if __name__ == "__main__":
    main()
