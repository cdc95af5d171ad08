"""Settings that nbgrader reads when it is run in this folder."""

import sys
from pathlib import Path

from nbgrader.converters import Autograde

sys.path.append(str(Path(__file__).parent))  # For marking.py.

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "corridor"

# Mark work whose cells were copied, split, merged or deleted, and name what cannot be marked.
usual = Autograde.class_traits()
c.Autograde.sanitize_preprocessors = [
    "marking.MendCells",
    *usual["sanitize_preprocessors"].default(),
]
c.Autograde.autograde_preprocessors = [
    *usual["autograde_preprocessors"].default(),
    "marking.NameDoubts",
]
c.ExportApp.plugin_class = "marking.ExportWithDoubts"

# nbgrader gives no marks to a cell that prints a warning, even if its tests pass.
c.Execute.extra_arguments = [
    "--HistoryManager.hist_file=:memory:",
    "--IPKernelApp.exec_lines=__import__('warnings').simplefilter('ignore')",
]

# A marking guide stands in its question's cell, which the marker sees right above the answer.
c.ClearMarkScheme.enforce_metadata = False
