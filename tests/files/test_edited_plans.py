"""A plan whose file has been edited does not keep the figures of the plan that was saved."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib.files.plans.saving import plan_csv

HERE = Path(__file__).parent / "misreads" / "plan_advice"
SITES = cl.Corridor(8, 0.2, cl.PowerLaw(1, 2)).sites(range(9))


@pytest.fixture
def rows(write):
    """A saved plan's cells. Its sensors are at 1, 4 and 6."""
    plan = cl.optimize(SITES, 3, keep=[1, 4, 6], forbid=[7])
    return pd.read_csv(write(plan_csv(plan)), dtype=str, keep_default_na=False)


def before_the_record(rows):
    """The file as releases before 1.0.0 wrote it."""
    return rows.assign(
        assumptions=rows.assumptions.str.replace(r" \| The fig[^|]*", "", regex=True)
    )


def changed(row, column, value):
    return lambda rows: rows.assign(**{column: rows[column].mask(rows.index == row, value)})


def added(rows):
    return pd.concat([rows, rows[2:3].assign(milepost="5")])


EDITS = {
    "deleted": (lambda rows: rows.drop(2), "there was a sensor at 4", "had to stay at 4"),
    "added": (added, "no sensor at 5", "4 sensors, for a budget of 3"),
    "copied": (lambda rows: rows.iloc[[0, 1, 2, 2, 3, 4]], "was 3", "two sensors share 4"),
    "moved": (changed(3, "milepost", "7"), "no sensor at 7", "no sensor was allowed at 7"),
    "q": (changed(2, "q", "0.21"), "q has changed at 4", "q at 4 is not"),
    "end": (changed(4, "milepost", "9"), "ends were at 0 and 8", "ends were at 0 and 8"),
}


@pytest.mark.parametrize("edit, now, earlier", EDITS.values(), ids=EDITS)
def test_an_edit_is_flagged(rows, write, edit, now, earlier):
    for given, sign in (rows, now), (before_the_record(rows), earlier):
        saved = cl.read_plan(write(edit(given).to_csv(index=False)))
        assert sign in saved.check[0] and "no longer this plan's" in saved.check[0]
        assert not saved.optimal and "proved" not in repr(saved)


def test_sorting_naming_and_rounding_are_no_edits(write):
    x = np.linspace(-1, 9, 8)
    plan = cl.optimize(cl.Corridor(10, 1 / 3, cl.PowerLaw(1, 2), -1).sites(x), 3, keep=x[2:3])
    rows = pd.read_csv(write(plan_csv(plan)))[::-1].assign(name="renamed")
    saved = cl.read_plan(write(rows.to_csv(index=False, float_format="%.9g")))
    assert saved.optimal and not saved.check
    assert f"The plan was saved by corridor_lib {cl.__version__}." in saved.assumptions


def test_money_left_over_raises_a_doubt_only_in_a_file_without_a_record(write):
    saved = cl.read_plan(HERE / "row_deleted.csv")
    assert "Has a row been deleted?" in saved.check[0] and "proved" not in repr(saved)
    dear = cl.spend(SITES, 5, [cl.Sensor("loop", cost=[1, 1, 9, 9, 9, 9, 9, 9, 1], q=0.2)])
    assert dear.cost == 1 and not cl.read_plan(write(plan_csv(dear))).check


def test_a_money_plan_calls_new_what_its_file_does(write):
    plan = cl.spend(SITES, 3, [cl.Sensor("radar", cost=1, q=0.01)], keep=[4])
    rows = pd.read_csv(path := write(plan_csv(plan)))
    new = ", ".join(f"{x:g}" for x in rows.milepost[rows.new == "yes"])
    assert re.search(f"new sensors +{new}$", repr(cl.read_plan(path))) and "4" not in new


def test_the_advice_on_a_bad_milepost_works(write):
    with pytest.raises(ValueError, match=r"row 3.*'about 1' must be a number. Write one"):
        cl.read_plan(HERE / "bad_milepost.csv")
    saved = cl.read_plan(write((HERE / "bad_milepost.csv").read_bytes().replace(b"about ", b"")))
    assert saved.positions.tolist() == [1, 3] and not saved.check


def test_thousands_are_known_by_the_files_decimals(write):
    text = (HERE / "thousands.csv").read_text("utf-8")
    european = text.replace('"4,000"', "4_000").replace('"9,000"', "9_000").replace(",", ";")
    european = re.sub(r"(\d)_", r"\1.", re.sub(r"(\d)\.(\d+;)", r"\1,\2", european))
    for content in text, european:
        assert cl.read_plan(write(content)).cost == 8000
    assert cl.read_plan(write(text.replace("9,000", "9,000,000"))).cost == 8000
