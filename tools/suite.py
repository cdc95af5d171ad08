"""A pytest plugin for the tests and the notebooks: the suite's two parts, and a quiet first run."""

import os
from pathlib import Path

# The tests fill the cores already, and more threads only fight over them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# These need an optional extra, or take minutes. `start.py test-more` runs them.
MORE = [
    Path(__file__).resolve().parents[1] / "tests" / name
    for name in (
        "browser",
        "course/test_materials.py",
        "course/test_problem_set.py",
        "sweeps/test_dask.py",
        "tools/test_links.py",
        "tools/test_past_lessons.py",
        "tools/test_site.py",
    )
]


def pytest_addoption(parser):
    parser.addoption("--part", choices=["quick", "more"], help="run one part of the suite")


def pytest_configure():
    # Build the font cache now. A kernel that had to would print a notice, and nbval would fail.
    import matplotlib.font_manager  # noqa: F401


def pytest_ignore_collect(collection_path, config):
    """Leave out the other part. Paths that are named on the command line run whole."""
    part = config.getoption("part")
    if part is None or config.args_source.name == "ARGS" or collection_path.is_dir():
        return None
    is_more = any(collection_path.is_relative_to(path) for path in MORE)
    return True if is_more != (part == "more") else None
