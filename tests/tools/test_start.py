"""start.py's decisions, on a real environment with pip's slow download replaced by a record."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

START = Path(__file__).resolve().parents[2] / "start.py"
PYTEST = runpy.run_path(str(START))["PYTEST"]


class Project:
    """A copy of start.py in its own folder."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.folder, self.venv = folder, folder / ".venv"
        self.installs, self.outcome = [], 0
        shutil.copy(START, folder)
        (folder / "pyproject.toml").write_text("[project.optional-dependencies]\ndask = []")
        (folder / "corridor_lib").mkdir(exist_ok=True)
        (folder / "corridor_lib" / "__init__.py").touch()
        self.packages = Path(sysconfig.get_path("purelib", "venv", {"base": self.venv}))
        self.start = runpy.run_path(str(folder / "start.py"))["set_up"].__globals__
        self.start["pip_install"] = self.pip_install
        self.set_up = self.start["set_up"]

    def pip_install(self, extras):
        self.installs.append(extras)
        if isinstance(self.outcome, BaseException):
            raise self.outcome
        shutil.rmtree(self.packages / "corridor_lib", ignore_errors=True)
        (self.packages / "course.pth").write_bytes(os.fsencode(self.folder))
        return self.outcome

    def mark(self):
        """Leave a file in .venv that is gone if the environment is made again."""
        witness = self.venv / "witness"
        witness.touch()
        return witness


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "my course é")


def test_installs_once_and_again_only_when_something_changed(project):
    project.set_up([])
    project.set_up([])
    assert project.installs == [[]]
    witness = project.mark()
    project.set_up(["test"])
    project.set_up([])
    (project.folder / "pyproject.toml").write_text("# changed")
    project.set_up([])
    assert project.installs == [[], ["test"], ["test"]]
    assert witness.exists()


@pytest.mark.parametrize("outcome", [KeyboardInterrupt(), -9])
def test_an_interrupted_install_starts_afresh(project, outcome):
    project.set_up([])
    witness = project.mark()
    project.outcome = outcome
    with pytest.raises(SystemExit, match="same command"):
        project.start["main"](["test"])
    project.outcome = 0
    project.set_up([])
    assert len(project.installs) == 3
    assert not witness.exists()
    assert project.start["python_works"]()


def test_a_failed_first_install_is_tried_again(project):
    project.outcome = 1
    for _ in range(2):
        with pytest.raises(SystemExit, match="install failed"):
            project.set_up([])
    assert len(project.installs) == 2


def test_failing_to_add_an_extra_offline_leaves_the_course_usable(project):
    project.set_up([])
    witness = project.mark()
    project.outcome = 1
    with pytest.raises(SystemExit, match="install failed"):
        project.set_up(["test"])
    project.set_up([])
    assert project.installs == [[], ["test"]]
    assert witness.exists()


def test_an_environment_that_lost_its_python_is_made_again(project):
    project.set_up([])
    project.start["PYTHON"].unlink()
    project.set_up([])
    assert len(project.installs) == 2
    assert project.start["python_works"]()


def test_a_moved_project_is_installed_again(project):
    project.set_up([])
    moved = Project(project.folder.rename(project.folder.with_name("moved")))
    moved.set_up([])
    assert moved.installs == [[]]
    assert json.loads(moved.start["STATE"].read_text())["folder"] == str(moved.folder.resolve())


def test_a_copy_of_the_library_is_replaced_by_the_editable_install(project):
    project.set_up(["dask"])
    shutil.copytree(project.folder / "corridor_lib", project.packages / "corridor_lib")
    for _ in range(2):
        project.set_up([])
    assert project.installs == [["dask"], ["dask"]]


@pytest.fixture
def own(project):
    """A file in an environment that the user made. Like one from uv, it has no pip."""
    venv.create(project.venv, symlinks=os.name != "nt")
    assert not project.start["succeeds"]("import pip")
    return project.mark()


def test_the_users_own_environment_is_added_to_and_gets_pip(project, own):
    project.set_up([])
    assert project.installs == [[]]
    project.start["add_pip"]()
    assert project.start["succeeds"]("import pip")
    assert own.exists()


@pytest.mark.parametrize("outcome", [KeyboardInterrupt(), -9, 1])
def test_the_users_own_environment_outlives_a_failed_install_and_a_move(project, own, outcome):
    project.outcome = outcome
    with pytest.raises(SystemExit, match="same command"):
        project.start["main"]([])
    project.outcome = 0
    project.set_up([])
    moved = Project(project.folder.rename(project.folder.with_name("moved")))
    moved.set_up([])
    assert moved.installs == [[]]
    assert (moved.venv / own.name).exists()


def test_the_users_own_environment_is_left_alone_when_it_breaks(project, own):
    project.set_up([])
    project.start["PYTHON"].unlink()
    with pytest.raises(SystemExit, match="left as it is"):
        project.set_up([])
    assert own.exists()


def test_install_adds_an_extra_and_refuses_a_misspelt_one(project):
    with pytest.raises(SystemExit, match=r"no extra 'dusk'\. Choose from: dask"):
        project.start["main"](["install", "dusk"])
    assert project.start["main"](["install", "dask"]) == 0
    assert project.installs == [["dask"]]


def test_a_folder_that_is_no_environment_is_left_alone(project):
    project.venv.mkdir()
    witness = project.mark()
    with pytest.raises(SystemExit, match="not a working environment"):
        project.set_up([])
    assert witness.exists()


def test_a_second_start_does_not_disturb_an_install(project):
    project.start["LOCK_SECONDS"] = 0
    project.venv.mkdir()
    with project.start["only_installer"](), pytest.raises(SystemExit, match="Another start"):
        project.set_up([])
    assert project.installs == []


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], ["corridor_lib.course.launcher"]),
        (["edit", "--port", "90"], ["corridor_lib.course.launcher", "notebooks", "--port", "90"]),
        (["test", "-k", "ihc"], [*PYTEST, "--part=quick", "-k", "ihc"]),
        (["refresh"], ["tools.refresh"]),
    ],
)
def test_commands_pass_their_arguments_on_and_their_status_back(project, arguments, expected):
    calls = []
    project.start["run"] = lambda command: calls.append(command) or 3
    assert project.start["main"](arguments) == 3
    assert calls == [expected]


def test_a_file_named_from_another_folder_is_still_found(project, tmp_path, monkeypatch):
    (tmp_path / "mine.ipynb").touch()
    monkeypatch.chdir(tmp_path)
    assert Path(project.start["from_here"]("mine.ipynb")).parent.samefile(tmp_path)


def test_an_unknown_command_installs_nothing(project):
    result = subprocess.run([sys.executable, project.folder / "start.py", "x"], capture_output=True)
    assert result.returncode == 1
    assert b"python start.py test" in result.stderr
    assert not project.venv.exists()


def test_an_old_python_is_told_what_is_needed(project, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 or newer"):
        patch.setattr(sys, "version_info", (3, 9, 6))
        project.start["main"]([])
    assert not project.venv.exists()
