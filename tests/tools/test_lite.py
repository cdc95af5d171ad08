"""The parts of the live site that need no browser. tests/browser runs the rest."""

import hashlib
import json
from pathlib import Path

import pytest

from tools.lite import cell_order, packages


@pytest.fixture
def release(tmp_path):
    entry = {"depends": ["base"], "sha256": hashlib.sha256(b"").hexdigest()}
    entries = {name: entry | {"file_name": name} for name in [*packages.FROM_RELEASE, "unused"]}
    entries["base"] = entry | {"file_name": "base", "depends": []}
    for name in [*entries, *packages.RUNTIME, packages.STANDARD_LIBRARY, packages.WASM]:
        (tmp_path / name).touch()
    lock = {"info": {"version": packages.VERSION}, "packages": entries}
    (tmp_path / packages.LOCK).write_text(json.dumps(lock))
    return tmp_path


def test_only_the_packages_that_the_course_needs_are_kept(release):
    assert set(packages.read_lock(release)["packages"]) == {*packages.FROM_RELEASE, "base"}


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (packages.LOCK, None, "has no pyodide-lock"),
        (packages.LOCK, '{"info": {"version": "0.26.0"}}', "holds Pyodide 0.26"),
        ("base", None, "base is missing"),
        ("scipy", "half a download", "scipy is missing or damaged"),
    ],
)
def test_a_wrong_folder_is_refused_with_the_address_of_the_right_one(
    release, name, content, message
):
    (release / name).unlink()
    if content:
        (release / name).write_text(content)
    with pytest.raises(ValueError, match=f"{message}.*tar.bz2"):
        packages.read_lock(release)


def test_the_manual_links_to_the_pinned_release():
    manual = Path(__file__).resolve().parents[2] / "docs" / "install.md"
    assert packages.RELEASE in manual.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("sources", "last_builds_on"),
    [
        (["a = 1", "b = a", "c = 2", "print(b)"], [0, 1]),
        (["a = 1", "a = 2", "a"], [1]),
        (["a = 1", "a += 1", "a"], [0, 1]),
        (["x = 1", "def f(x): return [x for x in x]"], []),
        (["x = 1", "x = 2\nprint(x)"], []),
        (["def f(): return g()", "def g(): return 1", "f()"], [0, 1]),
        (["import numpy as np", "import numpy as np\nmine = 1", "np.pi"], [0]),
        (["if True:\n    for a, b in []: pass", "%time 1\nlambda: b"], [0]),
        (["while True: pass\nroad = 1", "road"], [0]),
        (["road = Corridor(", "def f(:", "check(", "check(road, f)"], [0, 1]),
    ],
)
def test_a_cell_builds_on_the_cells_that_define_its_names(sources, last_builds_on):
    assert cell_order.foundations(sources)[-1] == last_builds_on
