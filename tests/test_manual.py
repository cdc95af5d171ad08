"""The manual's opening examples run, and the README's give the numbers that it quotes."""

import re
from pathlib import Path

import numpy as np
import pytest

import corridor_lib as cl

ROOT = Path(__file__).parents[1]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), flags=re.S)


PAGES = [page for page in sorted(ROOT.glob("docs/*.md")) if examples(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_a_pages_first_example_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(examples(page)[0], {"__name__": "example"})
    assert capsys.readouterr().out


def test_the_readme_quotes_what_its_examples_give(capsys):
    names, text = {}, (ROOT / "README.md").read_text(encoding="utf-8")
    for example in examples(ROOT / "README.md"):
        exec(example, names)
    error, *_, bound = capsys.readouterr().out.splitlines()[0].split()
    assert f"The error is {float(error):.1f}, and no design is below {float(bound):.1f}" in text
    assert f"the speed by {np.sqrt(float(error) / 40):.1f} mph" in text

    sites, built = names["sites"], names["stations"][1:-1]
    plan = cl.optimize(sites, 19, keep=built)
    assert plan.optimal and "would serve nearly as well" in repr(plan)
    assert "adds {:g}, {:g} and {:g},".format(*np.setdiff1d(plan.positions, built)) in text
    errors = np.array([cl.expected_error(sites, built), plan.expected_error])
    assert (
        "from {:.1f} mph to {:.1f} mph".format(*np.sqrt(errors / np.ptp(sites.mileposts))) in text
    )
