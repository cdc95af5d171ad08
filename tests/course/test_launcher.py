"""The corridor-course command: from the source tree, and from a wheel outside it."""

import json
import os
import subprocess
import sys
import urllib.error
from pathlib import Path

import pytest

from corridor_lib.course import launcher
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
    for _ in range(2):
        capsys.readouterr()
        assert copy(folder) == ["second edition", "my answers"]
        said = capsys.readouterr().out
        assert "01_b.ipynb" in said and "00_a.ipynb" not in said and "fresh copy" in said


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
    (folder / launcher.RECORD).write_text(record)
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
        with pytest.raises(urllib.error.HTTPError, match="403"):
            request(server | {"token": ""}, "api/contents")
        request(server, "api/shutdown", "POST")
        assert process.wait(60) == 0
    finally:
        process.terminate()
        process.wait()
    assert f"/lab/tree/{min(names)}?token=" in (tmp_path / "log").read_text(errors="replace")
