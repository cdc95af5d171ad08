"""A student's own copy of the lessons: brought up to date, and never at the cost of their work."""

import contextlib
import hashlib
import itertools
import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

RECORD = ".corridor-course.json"  # For each name, a digest of the version last handed over.
RECORD_FORMAT = 1


def update(lessons: Sequence[Path], folder: Path, *, with_other_files: bool = False) -> str:
    """Copy the lessons to ``folder``, and say what was done.

    ``with_other_files`` also brings over, once, whatever a student saved beside the originals.
    """
    folder.mkdir(parents=True, exist_ok=True)
    source, record = lessons[0].parent, _read_record(folder)
    edited = _edited(lessons)
    outcomes: dict[str, list[str]] = {"copied": [], "updated": [], "up to date": [], "yours": []}
    notes = []
    for lesson in lessons:
        target, last = folder / lesson.name, record.get(lesson.name)
        # An edited original is somebody's work. Its mark matches no file, so its copy stays.
        is_work = edited is None or lesson.name in edited
        marks = [f"edited {digest}" if is_work else digest for digest in _digests(lesson)]
        outcome = _place(lesson, target, last)
        outcomes[outcome].append(lesson.name)
        if outcome == "yours" and last not in marks:
            beside = _place_beside(lesson, target, last)
            notes.append(f"{lesson.name} has your changes. The latest version is {beside.name}.")
        record[lesson.name] = marks[-1]
    if with_other_files:
        notes += _bring_others(sorted(set(source.glob("[!.]*")) - set(lessons)), folder, record)
    _write(folder / RECORD, json.dumps({"format": RECORD_FORMAT, "sha256": record}).encode())

    if outcomes["yours"]:
        notes.append("For a fresh copy of a lesson, rename yours and run this command again.")
    if edited:
        notes.append(
            f"You have changed these in {source}, and the changes were copied too: "
            f"{', '.join(edited)}.\nIf they are your answers, go on in the copies, and run "
            "`git restore notebooks` so that `git pull` and the tests work.\n"
            "To change the course itself, run `python start.py edit`."
        )
    counts = ", ".join(f"{len(names)} {outcome}" for outcome, names in outcomes.items() if names)
    return "\n".join([f"Lessons in {folder}: {counts}.", *notes])


def _place(lesson: Path, target: Path, last: str | None) -> str:
    """Write ``target`` only if it is missing or is still the ``last`` version copied."""
    present = _digests(target)
    if _digests(lesson)[-1] in present:
        return "up to date"
    if os.path.lexists(target) and last not in present:
        return "yours"
    _write(target, lesson.read_bytes())
    return "updated" if present else "copied"


def _place_beside(lesson: Path, target: Path, last: str | None) -> Path:
    """Use NAME_new, or NAME_new2 and so on if the student has worked in that one too."""
    endings = itertools.chain(["_new"], (f"_new{number}" for number in itertools.count(2)))
    places = (target.with_stem(target.stem + ending) for ending in endings)
    return next(place for place in places if _place(lesson, place, last) != "yours")


def _bring_others(paths: Sequence[Path], folder: Path, record: dict[str, str]) -> list[str]:
    notes = []
    for path in paths:
        target = folder / path.name
        if path.name in record or os.path.lexists(target) or path.name == "__pycache__":
            continue
        if path.is_symlink():
            target.symlink_to(path.resolve())
        elif path.is_dir():
            shutil.copytree(path, target)
        else:
            shutil.copy2(path, target)
        record[path.name] = "brought over"
        notes.append(f"Your {path.name} was copied from {path.parent}.")
    return notes


def _edited(lessons: Sequence[Path]) -> list[str] | None:
    """The originals that differ from the clone's last commit, or None if git cannot tell."""
    source = lessons[0].parent
    if not (source.parent / "start.py").exists():  # They came from a wheel.
        return []

    def git(*arguments: str) -> set[str]:
        done = subprocess.run(["git", *arguments], cwd=source, capture_output=True, check=True)
        return set(os.fsdecode(done.stdout).split("\0")) - {""}

    try:
        tracked = git("ls-files", "-z")
        changed = git("diff", "-z", "--name-only", "--relative", "HEAD")
    except (OSError, subprocess.CalledProcessError):
        return None
    edited = [path.name for path in lessons if path.name not in tracked - changed]
    return edited if tracked else None


def _digests(path: Path) -> list[str]:
    """Of a file's bytes, then of a notebook's cells: JupyterLab saves one that was only read."""
    forms = [path.read_bytes()] if path.is_file() else []
    with contextlib.suppress(LookupError, TypeError, ValueError):
        forms.append(json.dumps(json.loads(forms[0])["cells"], sort_keys=True).encode())
    return [hashlib.sha256(form).hexdigest() for form in forms]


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
