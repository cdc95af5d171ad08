"""A DataFrame reads as its file does, and the size of a chunk changes nothing."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import corridor_lib as cl
from corridor_lib.files.tables import delimited, frames

from .test_read_detectors import CLEAN, IDS, LIST, SAVED, X, assert_is_the_road, long

TEXT = pd.read_csv(io.StringIO(CLEAN))
LONG = TEXT.assign(time=pd.to_datetime(TEXT.time))
WIDE = LONG.pivot(index="time", columns="milepost", values="speed")
COUNTED = LONG.assign(volume=30).pivot(index="time", columns="milepost")
FRAMES = {
    "times as text": TEXT,
    "all text": pd.read_csv(io.StringIO(CLEAN), dtype=str),
    "long": LONG,
    "nullable": LONG.convert_dtypes(),
    "categories": LONG.astype({"milepost": "category", "time": "category"}),
    "single precision": LONG.astype({"milepost": "float32", "speed": "float32"}),
    "shuffled": LONG.sample(frac=1, random_state=0),
    "with a zone": LONG.assign(time=LONG.time.dt.tz_localize("America/Denver")),
    "date and time": LONG.assign(date=LONG.time.dt.date, time=LONG.time.dt.time),
    "date and duration": LONG.assign(
        date=LONG.time.dt.normalize(), time=LONG.time - LONG.time.dt.normalize()
    ),
    "times under an unknown name": LONG.rename(columns={"time": "Zeit"}),
    "times in the index": LONG.set_index("time"),
    "times in an unnamed index": LONG.set_index("time").rename_axis(None),
    "times in both": LONG.set_index("time", drop=False),
    "a series": LONG.set_index(["time", "milepost"]).speed,
    "a column of lists": LONG.assign(notes=[[1, 2]] * len(LONG))[["notes", *LONG]],
    "wide": WIDE,
    "wide, unnamed": WIDE.rename_axis(index=None, columns=None),
    "wide with periods": WIDE.to_period("min"),
    "wide with two levels": LONG.pivot(index="time", columns="milepost", values=["speed"]),
    "levels swapped": COUNTED.swaplevel(axis=1),
    "levels and a time column": COUNTED.reset_index(),
    "a level of speeds, unnamed": pd.concat({"speed": WIDE.rename_axis(columns=None)}, axis=1),
    "levels for milepost and id": LONG.assign(station=IDS * 3).pivot(
        index="time", columns=["milepost", "station"], values="speed"
    ),
    "times across": WIDE.T,
    "times across, unnamed": WIDE.T.rename_axis(index=None),
    "header among the rows": pd.read_csv(io.StringIO("April,,\n" + CLEAN), header=None),
    "title for a header": pd.read_csv(io.StringIO("April,,\n" + CLEAN)),
    "a list": [LONG[:4], LONG[4:]],
    "a dict": {"a": LONG[:4], "b": LONG[4:]},
}


@pytest.mark.parametrize("how", FRAMES)
def test_every_layout(how):
    assert_is_the_road(cl.read_detectors(FRAMES[how]))


def test_the_frame_is_left_as_it_was():
    frame = LONG.assign(observed=[100, 0, 100] * 3).set_index("time")
    before = frame.copy()
    assert cl.read_detectors(frame).outage[1] == 1
    pd.testing.assert_frame_equal(frame, before)


def test_levels_of_columns_keep_their_meaning():
    north = LONG.assign(direction="N", observed=[100, 0, 100] * 3)
    both = pd.concat([north, north.assign(direction="S", speed=9, observed=100)])
    wide = both.pivot(index="time", columns=["direction", "milepost"])
    assert cl.read_detectors(wide, direction="N").outage[1] == 1
    assert (cl.read_detectors(wide, direction="S").speeds == 9).all()
    whole = WIDE.set_axis(pd.MultiIndex.from_arrays([[1, 2, 3], IDS]), axis=1)  # Is not 1 401.
    for unnamed in wide.rename_axis(columns=[None] * 3), whole:
        with pytest.raises(ValueError, match="Say what each holds"):
            cl.read_detectors(unnamed)


def test_stations_and_sites_from_frames():
    listed = pd.read_csv(io.StringIO(LIST))
    by_id = pd.read_csv(io.StringIO(long("time,station,speed", "{t},{i},{v}")))
    wide = WIDE.set_axis(IDS, axis=1).rename_axis(None)
    for readings in by_id, wide, wide.T:
        assert_is_the_road(cl.read_detectors(readings, listed.set_index("ID")))
    sites = cl.read_sites(listed.assign(q=[None, 0.25, None]), cl.PowerLaw(1, 2))
    assert sites.mileposts.tolist() == X and sites.q[1] == 0.25 and sites.names[0] == "St 401"


def test_small_whole_mileposts_are_not_lost_as_default_labels():
    result = cl.read_detectors(WIDE.set_axis(range(3), axis=1))
    assert result.mileposts.tolist() == [0, 1, 2]


def test_pems_rows_without_a_header():
    exports = __file__.replace("test_dataframes.py", "exports/")
    frame = pd.read_csv(exports + "11_pems_5min.txt", header=None)
    result = cl.read_detectors(frame, exports + "04_multistation/stations.tsv")
    assert result.speeds.tolist() == [[61.5, 62.5, 63.5]]


@pytest.mark.parametrize(
    "frame, message",
    [
        (pd.DataFrame(), "DataFrame is empty"),
        (LONG[:0], "no row of readings"),
        (LONG.assign(speed=["50", "fast", *[60] * 7]), "DataFrame, row 1, column 'speed': 'fast'"),
        (LONG.assign(time=LONG.time.shift()), "row 0, column 'time': '' is not a date"),
        (LONG.drop(columns="speed"), "DataFrame: no speed column"),
        (WIDE.reset_index(drop=True), "no time column"),
        (np.ones((3, 3)), "Expected a path or a pandas DataFrame"),
    ],
    ids=range(7),
)
def test_refusals(frame, message):
    with pytest.raises(ValueError, match=message):
        cl.read_detectors(frame)


@pytest.mark.parametrize("how", ["clean", "footer", "joined end to end", "windows line ends"])
def test_small_chunks_give_the_same(write, monkeypatch, how):
    whole = cl.read_detectors(write(SAVED[how]))
    monkeypatch.setattr(delimited, "BLOCK", 64)
    monkeypatch.setattr(frames, "CHUNK_CELLS", 6)
    parts = cl.read_detectors(write(SAVED[how]))
    assert_is_the_road(parts)
    assert_is_the_road(cl.read_detectors(LONG))
    assert sorted(parts.report.lines()) == sorted(whole.report.lines())


@pytest.mark.parametrize("block", [64, 10**6])
def test_rows_keep_their_numbers_and_cells_across_chunks(write, monkeypatch, block):
    monkeypatch.setattr(delimited, "BLOCK", block)
    rows = [f'{t},00{x},{x},"Exit\n{x}, west",{50 + t}\n' for t in range(9) for x in (1, 2)]
    text = "step,station,mp,note,speed\n" + "".join(rows)
    result = cl.read_detectors(write(text))
    assert result.names == ("001", "002") and result.speeds[:, 1].tolist() == list(range(50, 59))
    for last, message in (
        ("9,1,1,,5x\n", "row 20, column 'speed'"),
        ("9,1,1,,5,5\n", "row 20 has 6"),
    ):
        with pytest.raises(ValueError, match=message):
            cl.read_detectors(write(text + last))
    assert "row 20" in cl.read_detectors(write(text + "9,1,1")).report.check[0]


def test_long_decimals_are_read_to_the_last_bit(write):
    speeds = np.random.default_rng(0).uniform(5, 80, (200, 2))
    rows = "".join(f"{t},{a!r},{b!r}\n" for t, (a, b) in enumerate(speeds.tolist()))
    assert_array_equal(cl.read_detectors(write("step,1,2\n" + rows)).speeds, speeds)


def test_reading_text_needs_no_package_for_workbooks_or_code_pages():
    script = (
        "import sys, pandas, corridor_lib as cl;"
        "sys.modules.update(python_calamine=None, openpyxl=None, charset_normalizer=None);"
        "print(cl.read_detectors(cl.example_file('readings_template.csv')).speed_unit)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "mph"
