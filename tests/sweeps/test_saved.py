"""Saving a sweep as it goes, resuming it, and refusing files that are something else."""

import contextlib
import csv
import math
import os
import random
import signal
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib.sweeps.csv_lines import encode, seal, unseal
from corridor_lib.sweeps.fingerprint import Fingerprint

AWKWARD = [
    *("=1+1", "+x", "-x", "@SUM(A1)", "\t=1", "a;=1+1", "it's;\"=1", "=it's", "a,=1", "'quoted'"),
    *("", " ", "007", "1e5", "nan", "None", "True", "[1]", "a\r\nb", "é→\u2028", "\ud800", "\0"),
    *("x check=00000000", '"', "long" * 50_000),
    *(0, -3, 2**70, 0.1 + 0.2, -0.0, 5e-324, 1e22, math.inf, -math.inf, math.nan, True, None),
    *([], [1, 2.0, None, "a;=1", [math.inf]]),
]


class Calls(list):
    """Records the points that ran. It pickles as empty, so it is no part of the study."""

    def __reduce_ex__(self, protocol):
        return list, ()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "study.csv"


def square(n):
    return {"square": n * n}


def same(first, second):
    pd.testing.assert_frame_equal(first, second, check_exact=True)
    assert first.map(repr).equals(second.map(repr))


def test_an_interrupt_that_a_point_swallows_still_stops_the_sweep(file):
    def study(n):
        with contextlib.suppress(KeyboardInterrupt):  # As optimize does.
            if n == 2:
                signal.raise_signal(signal.SIGINT)
        return n

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            cl.sweep(study, n=range(6), file=file)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert cl.read_sweep(file).n.tolist() == [0, 1]


def test_an_interrupted_sweep_resumes_where_it_stopped(file):
    calls = Calls()

    def study(n):
        calls.append(n)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return {"third": n / 3, "even": n % 2 == 0, "n": n}

    with pytest.raises(KeyboardInterrupt):
        cl.sweep(study, n=range(6), file=file)
    assert cl.read_sweep(file).n.tolist() == [0, 1, 2]
    table = cl.sweep(study, n=np.arange(6), file=file)
    assert calls == [0, 1, 2, 3, 3, 4, 5]
    same(table, cl.sweep(study, n=range(6)))
    assert list(file.parent.iterdir()) == [file]


def test_every_value_and_type_comes_back(file):
    calls = Calls()

    def study(text):
        calls.append(text)
        return {f"=column {i}": value for i, value in enumerate(AWKWARD)}

    first = cl.sweep(study, text=["=A1", "12", ""], file=file)
    assert [repr(v) for v in first.astype(object).iloc[0, 1:-1]] == [repr(v) for v in AWKWARD]
    same(cl.sweep(study, text=["=A1", "12", ""], file=file), first)
    same(cl.read_sweep(file), first)
    assert len(calls) == 3


def test_random_text_and_floats_come_back(file):
    rng = random.Random(0)
    values = ["".join(rng.choices("a1.-=;,'\"\\\n [e", k=rng.randrange(6))) for _ in range(2000)]
    values += [struct.unpack("d", rng.randbytes(8))[0] for _ in range(500)]
    cl.sweep(lambda v: {"copy": v}, v=values, file=file)
    table = cl.read_sweep(file)
    assert list(map(repr, table.v)) == list(map(repr, table["copy"])) == list(map(repr, values))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_is_a_formula_to_a_spreadsheet(file, delimiter):
    texts = [value for value in AWKWARD if isinstance(value, str) and len(value) < 100]
    cl.sweep(lambda text: {"=name": text, "list": [text]}, text=texts, file=file)
    with file.open(encoding="utf-8-sig", newline="") as stream:
        cells = [cell for row in csv.reader(stream, delimiter=delimiter) for cell in row]
    assert len(cells) > len(texts)
    if delimiter == ",":
        assert "'=1+1'" in cells
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_pandas_reads_the_file_as_an_ordinary_table(file):
    table = cl.sweep(lambda q, road: {"odds": q / (1 - q)}, q=[0.2, 0.5], road="I-15", file=file)
    pd.testing.assert_frame_equal(pd.read_csv(file).iloc[:, :3], table.iloc[:, :3])


def test_failed_points_are_tried_again_and_columns_keep_their_order(file):
    calls = Calls()

    def study(n):
        calls.append(n)
        if calls == [0]:
            raise OSError("the network\nis down")
        return {"a": 1, "b": 2} if n == 0 else {"c": 3, "b": 2, "a": 1}

    with pytest.warns(RuntimeWarning, match="1 of 3"):
        failed = cl.sweep(study, n=range(3), file=file)
    same(cl.read_sweep(file), failed)
    table = cl.sweep(study, n=range(3), file=file)
    assert calls == [0, 1, 2, 0]
    same(table, cl.sweep(study, n=range(3)))
    same(cl.read_sweep(file), table)


def test_a_file_cut_at_any_byte_of_its_rows_resumes(file):
    table = cl.sweep(square, n=[1.5, 20, 300], file=file)
    whole = file.read_bytes()
    for size in [0, *range(whole.index(b"\n"), len(whole))]:
        file.write_bytes(whole[:size])
        same(cl.sweep(square, n=[1.5, 20, 300], file=file), table)
        assert file.read_bytes() == whole


SCRIPT = """
import os, sys
import numpy as np, pandas as pd, scipy.stats
import corridor_lib as cl
import helpers

NAMES = {"north", "south", "east"}
noise, road = scipy.stats.norm(0, 1), cl.two_bottlenecks()
frame = pd.DataFrame({"x": [1.0, 2.0], "name": ["a", "b"]})

class Model:
    def run(self, n):
        return helpers.scale(n) * road.length + frame.x.sum() + noise.mean() + len(NAMES)

def study(n, e):
    print(n, flush=True)
    if sys.argv[1:] == [str(n)]:
        os._exit(9)
    return {"y": Model().run(n) + e(0, 1), "known": "east" in {"east", "west"}}

cl.sweep(study, n=range(5), e=[lambda x, a: a**2], file="study.csv")
"""


def test_a_killed_process_resumes_in_a_new_one_unless_a_helper_changed(file):
    def run(script, *arguments, seed):
        (file.parent / "script.py").write_text(script)
        command = [sys.executable, "-B", "script.py", *arguments]
        env = os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.run(command, cwd=file.parent, env=env, capture_output=True, text=True)

    (file.parent / "helpers.py").write_text("def scale(n): return 2 * n")
    assert run(SCRIPT, "3", seed="1").returncode == 9
    resumed = run("# A comment moves every line.\n" + SCRIPT, seed="2")
    assert resumed.stdout.split() == ["3", "4"]
    assert resumed.stderr.startswith("Reused 3 of 5 rows from study.csv.")
    assert cl.read_sweep(file).y.tolist() == [80 * n + 7 for n in range(5)]
    (file.parent / "helpers.py").write_text("def scale(n): return 3 * n")
    assert "another study" in run(SCRIPT, seed="1").stderr


def defined(source):
    namespace = {"__name__": "__main__", "np": np, "pd": pd, "cl": cl}
    exec("import dataclasses, functools\n" + source, namespace)
    return namespace["f"]


@pytest.mark.parametrize(
    "source",
    [
        "def f(n): return n + {}",
        "def f(n, k={}): return n + k",
        "def f(n, *, k={}): return n + k",
        "k = {}\ndef f(n): return sum(k for _ in range(n))",
        "def g(): return {}\ndef f(n): return g()",
        "def g(n): return g(n - 1) if n else {}\nf = lambda n: g(n)",
        "f = (lambda k: lambda n: n + k)({})",
        "f = functools.partial(lambda n, k: k, k={})",
        "k = np.zeros(5000); k[2500] = {}\ndef f(n): return k.sum()",
        "k = pd.DataFrame(dict(x=[{}]))\ndef f(n): return k.x[0]",
        "road = cl.two_bottlenecks(q=0.{})\ndef f(n): return road.q",
        "e = cl.PowerLaw(lambda x: {})\ndef f(n): return e(0, n)",
        "@functools.cache\ndef g(): return {}\ndef f(n): return g()",
        "g = np.vectorize(lambda a: {})\ndef f(n): return g(n)",
        "class C:\n  @property\n  def k(self): return {}\ndef f(n): return C().k",
        "class C:\n  @staticmethod\n  def k(): return {}\ndef f(n): return C.k()",
        "class C:\n  def __call__(self, n): return self.k\nf = C(); f.k = {}",
        "@dataclasses.dataclass\nclass C:\n  k: int = {}\ndef f(n): return C().k",
        "def f(n): return f.k\nf.k = {}",
        "import enum\nclass C(enum.Enum):\n  k = {}\ndef f(n): return C.k.value",
        "import threading\nlock = threading.Lock()\ndef f(n):\n  with lock: return {}",
    ],
)
def test_a_study_is_known_by_its_code_and_the_values_it_uses(file, source):
    table = cl.sweep(defined(source.format(1)), n=[1, 2], file=file)
    same(cl.sweep(defined(source.format(1)), n=[1, 2], file=file), table)
    before = file.read_bytes()
    with pytest.raises(ValueError, match="another study: the function's code"):
        cl.sweep(defined(source.format(2)), n=[1, 2], file=file)
    assert file.read_bytes() == before


def test_a_global_that_only_shares_an_attributes_name_is_no_part_of_the_study():
    source = "real = {}\ndef f(n): return n.real"
    assert len({Fingerprint(defined(source.format(k))).digest for k in (1, 2)}) == 1


def test_a_function_that_fills_its_own_cache_is_still_the_same_study(file):
    source = "seen = []\ndef f(n):\n  seen.append(n)\n  return n"
    used = defined(source)
    for function in (used, used, defined(source)):
        assert cl.sweep(function, n=[1, 2], file=file).result.tolist() == [1, 2]
    assert used.__globals__["seen"] == [1, 2]


@pytest.mark.parametrize(
    "grid",
    [
        {"n": [1, 3], "e": {"e": abs}},
        {"n": [2, 1], "e": {"e": abs}},
        {"n": [1.0, 2.0], "e": {"e": abs}},
        {"e": {"e": abs}, "n": [1, 2]},
        {"n": [1, 2], "e": {"e": round}},
    ],
)
def test_another_grid_is_refused_even_on_trust(file, grid):
    def study(n, e):
        return e(n)

    cl.sweep(study, n=[1, 2], e={"e": abs}, file=file)
    with pytest.raises(ValueError, match="another study: its grid"):
        cl.sweep(study, grid, file=file, trust_file=True)


def test_trust_keeps_the_good_rows_after_a_bug_is_mended(file):
    with pytest.warns(RuntimeWarning):
        cl.sweep(lambda n: 1 / n, n=[0, 2], file=file)
    table = cl.sweep(lambda n: -1.0, n=[0, 2], file=file, trust_file=True)
    assert table.result.tolist() == [-1, 0.5]


@pytest.mark.parametrize("content", [b"n,square\n1,1\n", b"my notes", b"\n", bytes(range(256))])
def test_a_file_that_is_something_else_is_left_alone(file, content):
    file.write_bytes(content)
    with pytest.raises(ValueError, match="not a saved sweep"):
        cl.sweep(square, n=[1], file=file, trust_file=True)
    assert file.read_bytes() == content


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"3,9,", b"3,8,", "line 3, has changed"),
        (b"square", b"area", "line 1, has changed"),
        (b"format=2", b"format=3", "format 3.*upgrade"),
    ],
)
def test_an_edited_or_newer_file_is_left_alone(file, old, new, message):
    cl.sweep(square, n=[2, 3], file=file)
    file.write_bytes(edited := file.read_bytes().replace(old, new))
    with pytest.raises(ValueError, match=message):
        cl.sweep(square, n=[2, 3], file=file)
    assert file.read_bytes() == edited


def test_a_deleted_line_runs_again_and_windows_line_ends_do_no_harm(file):
    table = cl.sweep(square, n=[2, 3, 4], file=file)
    lines = file.read_bytes().splitlines()
    file.write_bytes(b"\r\n".join([*lines[:2], lines[3], b""]))
    same(cl.read_sweep(file), table.loc[[0, 2]])
    same(cl.sweep(square, n=[2, 3, 4], file=file), table)


FORMAT_1 = (
    b"n,name,inverse,list,exception,corridor-sweep format=1 parameters=2 points=2 "
    b"grid=1cf4bc82c588f26c function=d773a1c011ee8502 python=3.11 check=7bd75ac3\n"
    b"2,'=x',0.5,\"[1, 2.5]\",,point=0 check=c9c6a0c4\n"
    b"0,'=x',,,ZeroDivisionError: division by zero,point=1 check=a17a6c1a\n"
)


def test_format_1_opens_in_every_release(file):
    file.write_bytes(FORMAT_1)
    table = cl.read_sweep(file)
    assert table.iloc[0].tolist() == [2, "=x", 0.5, [1, 2.5], ""]
    assert table.exception[1] == "ZeroDivisionError: division by zero"


def test_a_file_from_another_python_says_so(file):
    cl.sweep(square, n=[2], file=file)
    names, study = unseal(file.read_bytes().splitlines()[0][3:])
    study |= {"python": "3.99", "function": "0"}
    note = " ".join(f"{name}={value}".rstrip("=") for name, value in study.items())
    file.write_bytes(seal(map(encode, names), note))
    with pytest.raises(ValueError, match=r"Python 3\.99.*trust_file"):
        cl.sweep(square, n=[2], file=file)


@pytest.mark.parametrize(
    ("name", "message"),
    [("missing/study.csv", "cannot be written"), (".", "not a file"), ("a.xlsx", "saved as CSV")],
)
def test_an_unusable_path_is_refused_before_any_work(tmp_path, name, message):
    calls = Calls()
    with pytest.raises(ValueError, match=message):
        cl.sweep(lambda n: calls.append(n), n=[1], file=tmp_path / name)
    assert not calls


def test_a_disk_that_fails_midway_costs_neither_the_table_nor_the_saved_rows(file, monkeypatch):
    def refuse(*arguments):
        raise OSError(28, "No space left on device")

    def study(n):
        if n == 2:
            patch[0](Path, "open", refuse)
        return n

    patch = Calls([monkeypatch.setattr])
    with pytest.warns(RuntimeWarning, match="could not be saved.*No space"):
        table = cl.sweep(study, n=range(4), file=file)
    monkeypatch.undo()
    assert table.result.tolist() == [0, 1, 2, 3]
    assert cl.read_sweep(file).result.tolist() == [0, 1]


def test_a_file_replaced_during_the_sweep_is_left_alone(file):
    def study(n):
        if n == 2:
            file.write_text("my notes")
        return n

    with pytest.warns(RuntimeWarning, match="another program has replaced it"):
        assert len(cl.sweep(study, n=range(4), file=file)) == 4
    assert file.read_text() == "my notes"


def test_a_shared_random_generator_gets_a_warning(file):
    rng = np.random.default_rng(0)
    with pytest.warns(RuntimeWarning, match="share a random generator"):
        cl.sweep(lambda n: rng.random(), n=[1], file=file)
