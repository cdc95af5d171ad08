"""One worker and one folder of the user's modules, which the tests share to save time."""

import sys

import loky
import pytest

from .notebook import Notebook


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("own_modules")


@pytest.fixture(scope="package")
def pool(folder):
    """A worker that lives through all the tests, as a notebook's reusable executor does."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
        pool = loky.ProcessPoolExecutor(1, env={"ROAD_Q": "0"})
        pool.submit(int).result()  # It starts now, with that path.
    with pool:
        yield pool


@pytest.fixture
def notebook(folder, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("ROAD_Q", "0")
    yield Notebook(folder)
    for path in folder.glob("*.py"):
        sys.modules.pop(path.stem, None)
