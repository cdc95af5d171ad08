"""Run a lesson's cells in this process, so that a test can look at the lesson's own variables."""

import ast
import io
import re
from contextlib import redirect_stdout


def run(source, names):
    """What a cell shows: its printed text, and its last value."""
    *statements, last = ast.parse(source).body
    if not isinstance(last, ast.Expr):
        statements, last = [*statements, last], ast.parse("None").body[0]
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(ast.Module(statements, []), "<cell>", "exec"), names)
        value = eval(ast.unparse(last), names)
    return printed.getvalue(), repr(value), getattr(value, "png", None)


def solution_code(cell):
    """The code of a printed solution."""
    solution = cell.source.partition("<summary>Solution</summary>")[2]
    return re.findall(r"```python\n(.*?)```", solution, flags=re.S)
