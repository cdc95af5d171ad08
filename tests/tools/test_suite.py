import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tools import suite

ROOT = Path(__file__).resolve().parents[2]
FILES = {*ROOT.glob("tests/**/test_*.py"), *ROOT.glob("notebooks/*.ipynb")}


def chosen(part, source=pytest.Config.ArgsSource.TESTPATHS):
    config = SimpleNamespace(getoption=lambda _: part, args_source=source)
    return {path for path in FILES if not suite.pytest_ignore_collect(path, config)}


def test_every_file_is_in_one_part_and_the_quick_one_needs_no_extra():
    quick, more = chosen("quick"), chosen("more")
    assert quick | more == FILES and not quick & more
    assert chosen(None) == chosen("quick", pytest.Config.ArgsSource.ARGS) == FILES
    assert all(path.exists() for path in suite.MORE)
    optional = {path for path in FILES - {Path(__file__)} if b"importorskip" in path.read_bytes()}
    assert optional <= more


def test_the_font_cache_is_built_before_any_kernel_starts(tmp_path):
    command = [sys.executable, "-m", "pytest", "--collect-only", "notebooks/00_start_here.ipynb"]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"MPLCONFIGDIR": str(tmp_path)}, check=True)
    assert list(tmp_path.glob("fontlist*.json"))
