"""Sphinx settings. The source folder is the project's root, so links work here and in a clone."""

import base64
import hashlib
import json
from pathlib import Path

from docutils import nodes
from sphinx.util import logging

project = "Sensor placement when sensors fail"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
]
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/[0-9][0-9]_*.ipynb"]
exclude_patterns = [".*", "build"]

nb_execution_mode = "off"  # The lessons are saved with their outputs.
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"
default_role = "literal"
nitpicky = True
nitpick_ignore_regex = [("py:class", ".*")]  # Types of other packages, whose manuals are online.

html_theme = "furo"
html_title = project
html_static_path = ["_static"]
html_css_files = ["course.css"]
html_extra_path = ["_root"]
html_show_copyright = False
html_copy_source = False


def describe_figures(app, doctree):
    """Give each figure the description stored with it, which myst-nb does not read."""
    source = Path(app.env.doc2path(app.env.docname))
    descriptions = {}
    if source.suffix == ".ipynb":
        for cell in json.loads(source.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                if png := output.get("data", {}).get("image/png"):
                    # myst-nb names a picture's file after its digest.
                    name = hashlib.sha256(base64.b64decode("".join(png))).hexdigest()
                    descriptions[name] = output["metadata"].get("image/png", {}).get("alt")
    for image in doctree.findall(nodes.image):
        image["alt"] = descriptions.get(Path(image["uri"]).stem) or image.get("alt", "")
        if not image["alt"]:
            logging.getLogger(__name__).warning("a figure has no description", location=image)


def setup(app):
    app.connect("doctree-read", describe_figures)
