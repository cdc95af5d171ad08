"""Settings that nbgrader reads when it is run in this folder."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "corridor"

# Put back any test cell that a student deleted, so that their answer is still marked.
c.OverwriteCells.add_missing_cells = True

# nbgrader gives no marks to a cell that prints a warning, even if its tests pass.
c.Execute.extra_arguments = [
    "--HistoryManager.hist_file=:memory:",
    "--IPKernelApp.exec_lines=__import__('warnings').simplefilter('ignore')",
]

# A marking guide stands in its question's cell, which the marker sees right above the answer.
c.ClearMarkScheme.enforce_metadata = False
