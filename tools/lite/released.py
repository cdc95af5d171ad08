"""Write released.json, by which a browser knows old copies: ``python -m tools.lite.released``.

It holds the digests that copies.js would compute. Later editions need no entry, since a browser
now remembers the code of each lesson that it opens.
"""

import json
import tempfile
from pathlib import Path

import nbformat

from tools.release import extract

STORED_UNCHANGED = "d9c0e87"  # It stored every lesson that stayed open for two minutes.
WITH_A_LIVE_SITE = "d9c0e87", "4c9998f"


def digest(text: str) -> str:
    """The 64-bit FNV-1a hash."""
    value = 0xCBF29CE484222325
    for byte in text.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:x}"


def written(cell: nbformat.NotebookNode) -> str:
    slide_type = cell.metadata.get("slideshow", {}).get("slide_type")
    parts = [cell.cell_type, cell.source, cell.metadata.get("tags"), slide_type]
    return json.dumps(parts, ensure_ascii=False, separators=(",", ":"))


def lessons_of(commit: str) -> dict[str, list[nbformat.NotebookNode]]:
    with tempfile.TemporaryDirectory() as scratch:
        paths = sorted(extract(commit, "notebooks", Path(scratch)).glob("*.ipynb"))
        return {path.name: nbformat.read(path, as_version=4).cells for path in paths}


def main() -> None:
    releases = {commit: lessons_of(commit) for commit in WITH_A_LIVE_SITE}
    lessons = {
        name: digest(",".join(map(written, cells)))
        for name, cells in releases[STORED_UNCHANGED].items()
    }
    code = {
        digest(cell.source)
        for release in releases.values()
        for cells in release.values()
        for cell in cells
        if cell.cell_type == "code"
    }
    text = json.dumps({"lessons": lessons, "code": sorted(code)}, indent=2)
    Path(__file__).with_suffix(".json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
