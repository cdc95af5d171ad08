"""Run a lesson's cells in this process, so that a test can look at the lesson's own variables."""

import ast
import io
import re
import warnings
from contextlib import redirect_stdout

import matplotlib.pyplot as plt
import nbformat

plt.switch_backend("agg")  # On a desktop, plt.show() would open a window and wait.


def run(source, names):
    """What a cell shows: its printed text, and its last value."""
    *statements, last = ast.parse(source).body
    if not isinstance(last, ast.Expr):
        statements, last = [*statements, last], ast.parse("None").body[0]
    with redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        exec(compile(ast.Module(statements, []), "<cell>", "exec"), names)
        value = eval(ast.unparse(last), names)
    plt.close("all")  # As a notebook does after each cell.
    return printed.getvalue(), repr(value), getattr(value, "png", None)


def solution_code(cell):
    """The code of a printed solution."""
    solution = cell.source.partition("<summary>Solution</summary>")[2]
    return re.findall(r"```python\n(.*?)```", solution, flags=re.S)


def with_solutions(path):
    """The notebook as a student leaves it, with each printed solution typed in above its check."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exercise = cell
        elif blocks := solution_code(cell):
            blank, check, arguments = exercise.source.rpartition("\ncheck(")
            if check:
                exercise.source = "\n".join([blank, *blocks]) + check + arguments
    return notebook
