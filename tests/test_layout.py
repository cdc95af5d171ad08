"""Imports run one way, and the mathematics loads nothing but NumPy and SciPy."""

import ast
import graphlib
import pkgutil
import py_compile
import pydoc
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import corridor_lib as cl
from tools.release import RELEASES, extract

LIBRARY = Path(cl.__file__).parent
# Each may import from those before it.
ROOMS = [
    "_support",
    "model",
    "continuum",
    "exact",
    "examples",
    "traffic",
    "files",
    "sweeps",
    "views",
    "course",
    "data",  # Only the paths that the first release documents.
]


def imports():
    """For each module, those of the library that it imports, at its top or inside a function."""
    paths = [path for path in LIBRARY.rglob("*.py") if path.stem != "__init__"]
    modules = {".".join(p.relative_to(LIBRARY.parent).with_suffix("").parts): p for p in paths}
    graph = {module: set() for module in modules}
    for module, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                name = "." * node.level + (node.module or "")
                source = resolve_name(name, module.rpartition(".")[0])
                named = {source, *(f"{source}.{alias.name}" for alias in node.names)}
                graph[module] |= named & set(modules)
    return graph


def test_imports_run_one_way_with_no_circle():
    graph = imports()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)
    room = {module: ROOMS.index(module.split(".")[1]) for module in graph}
    assert not [(a, b) for a in graph for b in graph[a] if room[b] > room[a]]


SOLVE = """
import sys
import numpy, scipy.interpolate, scipy.optimize
before = set(sys.modules)
import corridor_lib as cl
road = cl.two_bottlenecks()
cl.expected_error(road, cl.discretize(cl.solve_continuum(road, 5)))
cl.solve_continuum(cl.optimize(road.sites(range(41)), 3).sites.corridor(), 3)
print(*set(sys.modules) - before)
"""


def test_solving_loads_only_numpy_and_scipy():
    result = subprocess.run(
        [sys.executable, "-c", SOLVE], capture_output=True, text=True, check=True
    )
    loaded = [name.split(".") for name in result.stdout.split()]
    outside = {name[0] for name in loaded} - set(sys.stdlib_module_names) - {"numpy", "scipy"}
    assert outside == {"corridor_lib"}
    assert {name[1] for name in loaded if name[0] in outside and name[1:]} == set(ROOMS[:5])


def test_names_that_load_on_use_are_listed_and_documented():
    manual = pydoc.render_doc(cl, renderer=pydoc.plaintext)
    for name in cl.__all__:
        assert name in dir(cl)
        assert getattr(cl, name).__name__ == name
        assert f" {name}(" in manual
    with pytest.raises(AttributeError, match="sweeep"):
        cl.sweeep  # noqa: B018


def test_an_install_of_bytecode_alone_can_be_used(tmp_path):
    for source in LIBRARY.rglob("*.py"):
        compiled = tmp_path / source.relative_to(LIBRARY.parent).with_suffix(".pyc")
        py_compile.compile(source, compiled, dfile=source.name, doraise=True)
    code = "import corridor_lib as cl; print(cl.sweep.__name__, cl.__file__)"
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert result.stdout.startswith("sweep ") and result.stdout.strip().endswith("__init__.pyc")


@pytest.mark.parametrize("release", RELEASES)
def test_every_class_in_a_releases_reference_imports_by_its_path(release, tmp_path):
    try:
        extract(release, "docs", tmp_path)
    except LookupError as error:
        pytest.skip(str(error))
    then, now = (
        re.findall(r"autoclass:: ([\w.]+)", (root / "docs/reference.md").read_text("utf-8"))
        for root in (tmp_path, LIBRARY.parent)
    )
    assert len(then) == 4
    assert set(map(pkgutil.resolve_name, then)) <= set(map(pkgutil.resolve_name, now))
