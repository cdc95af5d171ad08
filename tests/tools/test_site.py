"""The site's settings, on a one-lesson course. tests/browser reads the real site."""

import base64
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from tools.refresh import METADATA

pytest.importorskip("myst_nb")
pytest.importorskip("sphinx_revealjs")


def figure(colour, description):
    png = BytesIO()
    Image.new("RGB", (4, 4), colour).save(png, "png")
    data = {"image/png": base64.b64encode(png.getvalue()).decode()}
    metadata = {"image/png": {"alt": description}} if description else {}
    return new_output("display_data", data, metadata=metadata)


def test_figures_get_their_descriptions_and_a_missing_one_fails_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "docs/index.md").write_text("# Course\n```{toctree}\n../notebooks/00_a\n```")
    (tmp_path / "README.md").touch()
    (tmp_path / "docs/unlisted.md").write_text("# A new page")
    outputs = [figure("red", 'A "red" <square>'), figure("blue", "Blue"), figure("green", None)]
    cells = [new_markdown_cell("# Lesson"), new_code_cell("draw()", outputs=outputs)]
    nbformat.write(new_notebook(cells=cells, metadata=METADATA), tmp_path / "notebooks/00_a.ipynb")

    out = tmp_path / "build" / "site"
    code = "import sys, tools.site as site; sys.exit(site.build(*sys.argv[1:]))"
    root = Path(__file__).resolve().parents[2]
    command = [sys.executable, "-c", code, out, tmp_path]
    result = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.count("WARNING") == result.stderr.count("has no description") == 1
    page = (out / "notebooks/00_a.html").read_text(encoding="utf-8")
    assert page.index('alt="A &quot;red&quot; &lt;square&gt;"') < page.index('alt="Blue"')
    assert "A new page" in page, "the contents take up a page that they do not name"
    assert "Run this lesson" not in page
