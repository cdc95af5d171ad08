"""environment.yml, Binder's files and the documents agree with pyproject.toml."""

import re
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_gets_the_same_packages_and_floors():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, from_pip = environment["dependencies"]
    expected = [
        "python" + PROJECT["requires-python"],
        "pip",
        *PROJECT["dependencies"],
        *PROJECT["optional-dependencies"]["test"],
    ]
    assert sorted(packages) == sorted(expected)
    assert from_pip == {"pip": ["--editable ."]}


def test_every_package_that_the_tests_use_has_a_floor_to_try():
    from tools.versions import requirements

    for line in requirements(oldest=True):
        assert re.fullmatch(r"[\w\-\[\]]+==[\d.]+", line)


def test_binder_uses_a_supported_python():
    version = (ROOT / "binder" / "runtime.txt").read_text().strip().removeprefix("python-")
    floor = PROJECT["requires-python"].removeprefix(">=")
    assert [*map(int, version.split("."))] >= [*map(int, floor.split("."))]


def test_nothing_installs_the_project_by_its_bare_name():
    """It is not on PyPI, where that name could belong to anyone."""
    bare = re.compile(r"""install\s+(-\S+\s+)*[\\"']*corridor[-_](course|lib)(?![-\w/])""")
    assert bare.search('pip install -U "corridor-course[dask]"')
    for pattern in ("*.md", "docs/*.md", "notebooks/*.ipynb", "corridor_lib/**/*.py"):
        for path in ROOT.glob(pattern):
            assert not bare.search(path.read_text(encoding="utf-8")), path
