"""Students keep their copies of the released lessons, so those must run on today's library."""

import subprocess
import sys

import pytest

from tools.release import RELEASED, ROOT, extract


def test_the_released_lessons_run_without_an_error(tmp_path):
    try:
        extract(RELEASED, "notebooks", tmp_path)
    except LookupError as error:
        pytest.skip(str(error))
    subprocess.run([sys.executable, "-m", "tools.release"], cwd=ROOT, check=True)
