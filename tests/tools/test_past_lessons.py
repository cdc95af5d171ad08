"""Students keep their copies of the released lessons, so those must run on today's library."""

import subprocess
import sys

import pytest

from tools.release import RELEASES, ROOT, extract


@pytest.mark.parametrize("release", RELEASES)
def test_the_released_lessons_run_without_an_error(release, tmp_path):
    try:
        extract(release, "notebooks", tmp_path)
    except LookupError as error:
        pytest.skip(str(error))
    subprocess.run([sys.executable, "-m", "tools.release", release], cwd=ROOT, check=True)
