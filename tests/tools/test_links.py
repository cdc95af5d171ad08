import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

pytest.importorskip("markdown_it")
from tools.links import broken_links


def test_broken_links_are_found_and_sound_ones_are_not(tmp_path):
    (tmp_path / "notebooks").mkdir()
    lesson = "# Level zero\n[up](#Level-zero) [next](01_gone.ipynb) [manual](../guide.md)"
    nbformat.write(new_notebook(cells=[new_markdown_cell(lesson)]), tmp_path / "notebooks/0.ipynb")
    (tmp_path / "guide.md").write_text(
        "# What `q` means?\n"
        "[a](#what-q-means) [b](notebooks/0.ipynb#Level-zero) [c](https://example.org/x)\n"
        '`[code](not-a-link.md)` ![picture](gone.png) <a href="lost.md">d</a>\n\n'
        "| table |\n|---|\n| [e](guide.md#elsewhere) |\n"
    )
    found = [line.split(": ")[1] for line in broken_links(tmp_path)]
    assert found == ["gone.png", "lost.md", "guide.md#elsewhere", "01_gone.ipynb", "../guide.md"]
