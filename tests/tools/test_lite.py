"""The folder given as Pyodide is checked before anything is built. tests/browser runs the rest."""

import hashlib
import json
from pathlib import Path

import pytest

from tools.lite import packages


@pytest.fixture
def release(tmp_path):
    entry = {"depends": ["base"], "sha256": hashlib.sha256(b"").hexdigest()}
    entries = {name: entry | {"file_name": name} for name in [*packages.FROM_RELEASE, "unused"]}
    entries["base"] = entry | {"file_name": "base", "depends": []}
    for name in [*entries, *packages.RUNTIME, packages.WASM]:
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
