"""The corridor-course command: from the source tree, and from a wheel outside it."""

import hashlib
import io
import json
import os
import re
import subprocess
import sys
import urllib.error
from pathlib import Path

import pytest

from corridor_lib.course import launcher, working_copy
from tools.server import private_environment, request, wait_for_server

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def lessons(tmp_path, monkeypatch):
    source = tmp_path / "package"
    source.mkdir()
    paths = [source / "00_a.ipynb", source / "01_b.ipynb"]
    for path in paths:
        path.write_text("first edition")
    monkeypatch.setattr(launcher, "find_lessons", lambda: paths)
    return paths


def copy(folder):
    launcher.main([str(folder), "--copy-only"])
    return [path.read_text() for path in sorted(folder.glob("0?_?.ipynb"))]


def test_an_upgrade_replaces_only_untouched_lessons(lessons, tmp_path, capsys):
    folder = tmp_path / "new" / "my lessons"
    assert copy(folder) == ["first edition"] * 2
    (folder / "01_b.ipynb").write_text("my answers")
    for lesson in lessons:
        lesson.write_text("second edition")
    assert copy(folder) == ["second edition", "my answers"]
    assert (folder / "01_b_new.ipynb").read_text() == "second edition"
    said = capsys.readouterr().out
    assert "01_b_new.ipynb" in said and "00_a.ipynb" not in said and "fresh copy" in said

    (folder / "01_b_new.ipynb").unlink()
    assert copy(folder) == ["second edition", "my answers"]
    assert not list(folder.glob("*_new*")), "a version is offered once"


def test_a_newer_version_replaces_the_last_one_offered_unless_that_has_work_too(lessons, tmp_path):
    folder = tmp_path / "work"
    copy(folder)
    (folder / "01_b.ipynb").write_text("my answers")
    for edition in ("second", "third", "fourth"):
        lessons[1].write_text(edition)
        copy(folder)
        if edition == "third":
            (folder / "01_b_new.ipynb").write_text("more answers")
    texts = [path.read_text() for path in sorted(folder.glob("01*"))]
    assert texts == ["my answers", "more answers", "fourth"]


def test_a_lesson_that_was_only_read_is_updated_and_a_released_record_still_counts(
    lessons, tmp_path
):
    def notebook(text, **metadata):
        return json.dumps({"cells": [{"source": text}], "metadata": metadata})

    folder = tmp_path / "work"
    for lesson in lessons:
        lesson.write_text(notebook("first"))
    copy(folder)
    (folder / "00_a.ipynb").write_text(notebook("first", language_info="saved by JupyterLab"))
    record = json.loads((folder / working_copy.RECORD).read_text())
    record["sha256"]["01_b.ipynb"] = hashlib.sha256(lessons[1].read_bytes()).hexdigest()
    (folder / working_copy.RECORD).write_text(json.dumps(record))
    for lesson in lessons:
        lesson.write_text(notebook("second"))
    assert copy(folder) == [notebook("second")] * 2


def git(lessons, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", *identity, *arguments], cwd=lessons[0].parent, check=True)


@pytest.mark.parametrize("with_git", [True, False])
def test_work_done_in_a_clones_originals_carries_over_and_stays(
    lessons, tmp_path, with_git, capsys
):
    (tmp_path / "start.py").touch()
    if with_git:
        git(lessons, "init", "--quiet", "..")
        git(lessons, "add", ".")
        git(lessons, "commit", "--quiet", "--no-gpg-sign", "--message", "First edition")
    lessons[1].write_text("my answers")
    lessons[1].with_name("my_plan.csv").write_text("my plan")
    folder = tmp_path / launcher.DEFAULT_FOLDER
    assert copy(folder) == ["first edition", "my answers"]
    assert ("git restore" in capsys.readouterr().out) == with_git
    assert lessons[1].read_text() == "my answers"
    assert (folder / "my_plan.csv").read_text() == "my plan"

    (folder / "my_plan.csv").unlink()
    for lesson in lessons:
        lesson.write_text("second edition")
    if with_git:
        git(lessons, "commit", "--quiet", "--no-gpg-sign", "--all", "--message", "Second edition")
    assert copy(folder) == ["second edition" if with_git else "first edition", "my answers"]
    assert (folder / "01_b_new.ipynb").read_text() == "second edition"
    assert not (folder / "my_plan.csv").exists()


def test_a_folders_name_is_printed_on_a_windows_stream(lessons, tmp_path, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    copy(tmp_path / "道路")
    assert b"2 copied" in stream.buffer.getvalue()


def test_a_save_drops_only_views_whose_widgets_are_not_saved():
    def saved(metadata):
        data = {launcher.WIDGET_VIEW: {}, "text/plain": "text"}
        notebook = {"metadata": metadata, "cells": [{}, {"outputs": [{}, {"data": data}]}]}
        launcher.drop_widget_views(model={"type": "notebook", "content": notebook}, path="a")
        return set(data)

    assert saved({}) == {"text/plain"}
    assert saved({"widgets": {}}) == {"text/plain", launcher.WIDGET_VIEW}
    launcher.drop_widget_views(model={"type": "file", "content": "text"}, path="a")


def test_renaming_a_lesson_brings_a_fresh_copy(lessons, tmp_path):
    folder = tmp_path / "work"
    copy(folder)
    (folder / "01_b.ipynb").write_text("my answers")
    mine = (folder / "01_b.ipynb").rename(folder / "mine.ipynb")
    assert copy(folder) == ["first edition"] * 2
    assert mine.read_text() == "my answers"


@pytest.mark.parametrize("record", ["", "[]", '{"format": 1}', '{"format": 2, "sha256": {}}'])
def test_without_a_usable_record_nothing_is_overwritten(lessons, tmp_path, record):
    folder = tmp_path / "work"
    copy(folder)
    (folder / working_copy.RECORD).write_text(record)
    lessons[0].write_text("second edition")
    assert copy(folder) == ["first edition"] * 2


def test_a_clones_own_lessons_are_opened_in_place(lessons):
    copy(lessons[0].parent)
    assert sorted(lessons[0].parent.iterdir()) == lessons


def test_bad_arguments_are_explained(lessons, capsys):
    for arguments, message in [([str(lessons[0])], "is a file"), (["--port", "0"], "1 to 65535")]:
        with pytest.raises(SystemExit):
            launcher.main(arguments)
        assert message in capsys.readouterr().err
    with pytest.raises(SystemExit, match="Could not copy"):
        copy(lessons[0] / "inside a file")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder into which pip has built and installed the wheel, as it does from a git URL."""
    target = tmp_path_factory.mktemp("site-packages")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", *offline]
    subprocess.run([*pip, "--target", target, ROOT], check=True)
    return target


def test_the_wheel_carries_the_lessons_and_the_example_corridors(installed, tmp_path):
    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    run(next(installed.glob("*/corridor-course*")), "--copy-only")
    copies = {p.name: p.read_bytes() for p in (tmp_path / "corridor-lessons").glob("[!.]*")}
    assert copies
    assert copies == {p.name: p.read_bytes() for p in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb")}
    templates = "corridor_lib/course/templates"
    assert sorted(os.listdir(installed / templates)) == sorted(os.listdir(ROOT / templates))
    assert "--out" in run(next(installed.glob("*/corridor-materials*")), "--help")
    version = run(sys.executable, "-c", "import corridor_lib as cl; print(cl.__version__)").strip()
    assert (installed / f"corridor_course-{version}.dist-info").is_dir()
    code = "import corridor_lib as cl; cl.load_example('i405'); print(cl.__file__)"
    assert Path(run(sys.executable, "-c", code).strip()).is_relative_to(installed)


def test_jupyterlab_opens_the_first_lesson_on_loopback_behind_a_token(installed, tmp_path):
    environment = private_environment(tmp_path) | {"PYTHONPATH": str(installed)}
    command = [next(installed.glob("*/corridor-course*")), "work", "--no-browser"]
    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=log)
    try:
        server = wait_for_server(process, environment)
        assert server["hostname"] == "127.0.0.1"
        names = [item["name"] for item in json.loads(request(server, "api/contents"))["content"]]
        assert min(names) == launcher.find_lessons()[0].name
        disabled = re.search(rb'"disabledExtensions": \[.*?\]', request(server, "lab"))[0]
        assert b"announcements" in disabled, "or a prompt for news would cover the explorer"
        with pytest.raises(urllib.error.HTTPError, match="403"):
            request(server | {"token": ""}, "api/contents")
        request(server, "api/shutdown", "POST")
        assert process.wait(60) == 0
    finally:
        process.terminate()
        process.wait()
    assert f"/lab/tree/{min(names)}?token=" in (tmp_path / "log").read_text(errors="replace")
