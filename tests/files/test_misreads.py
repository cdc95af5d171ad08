"""Files that were once misread, or refused with false advice. Their values are invented."""

import pickle
import re
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl
from corridor_lib.files.tables.refusals import RECIPE

from .test_real_exports import E, said

HERE = Path(__file__).parent / "misreads"
STATIONS = HERE / "stations.csv"
X = [288.54, 289.09, 289.34, 290.06]
TIMES = pd.to_datetime([f"2024-05-{d} 08:{m}" for d in range(13, 18) for m in (10, 15, 20)])
LONG = pd.DataFrame(
    {
        "time": TIMES.repeat(4),
        "milepost": X * 15,
        "speed": np.random.default_rng(0).integers(20, 70, 60),
    }
)
RIGHT = cl.read_detectors(LONG)
CLOCK, DATE = LONG.time.dt.strftime("%H:%M"), LONG.time.dt.date


def assert_is_right(readings):
    assert_array_equal(readings.speeds, RIGHT.speeds)
    assert_array_equal(readings.mileposts, X)
    assert_array_equal(readings.day, RIGHT.day)


def recipe(function):
    """The code that a docstring sets apart."""
    return textwrap.dedent(re.search(r"::\n\n(.*?)\n *(\n|$)", function.__doc__, re.DOTALL)[1])


DUMMY_TIMES = {
    "pandas": pd.to_datetime(CLOCK, format="%H:%M"),
    "Access": "1899-12-30 " + CLOCK + ":00",
    "Access, in America": "12/30/1899 " + CLOCK,
    "Unix": "1970-01-01T" + CLOCK,
    "SQL Server": "0001-01-01 " + CLOCK,
}


@pytest.mark.parametrize("time", DUMMY_TIMES.values(), ids=DUMMY_TIMES)
def test_a_dummy_date_gives_way(write, time):
    frame = LONG.assign(date=DATE, time=time)
    for given in frame, write(frame.to_csv(index=False)):
        readings = cl.read_detectors(given)
        assert_is_right(readings)
        assert readings.days == RIGHT.days and not said(readings, "dates")
    assert_is_right(cl.read_detectors(frame.assign(date=LONG.time.dt.day)))
    assert_is_right(cl.read_detectors([day for _, day in LONG.assign(time=time).groupby(DATE)]))
    with pytest.raises(ValueError, match="has no date"):
        cl.read_detectors(frame.assign(date=DATE.shift()))


@pytest.mark.parametrize(
    "changes, verdict",
    [
        ({"date": DATE, "time": "2026-01-01 " + CLOCK}, "The column is used"),
        ({"date": DATE, "time": LONG.time + pd.Timedelta(days=1)}, "The column is used"),
        ({"date": "2024-05-17"}, "The times tell more days apart"),
        ({"date": LONG.time.dt.strftime("%d/%m/%Y")}, "^$"),
        ({"day": LONG.time.dt.day_name()}, "^$"),
        ({"day": LONG.time.dt.day}, "^$"),
    ],
    ids=["today's date", "a day later", "date of export", "agreed", "weekday", "day of the month"],
)
def test_two_real_dates_are_flagged_if_they_disagree(changes, verdict):
    readings = cl.read_detectors(LONG.assign(**changes))
    assert_is_right(readings)
    assert readings.days == RIGHT.days and re.search(verdict, said(readings, "dates"))


SINGLE = LONG.astype({"milepost": "float32"})
SINGLES = {
    "long": SINGLE,
    "nullable": LONG.astype({"milepost": "Float32"}),
    "categories": SINGLE.astype({"milepost": "category"}),
    "cast up again": SINGLE.astype({"milepost": float}),
    "wide": SINGLE.pivot(index="time", columns="milepost", values="speed"),
    "times across": SINGLE.pivot(index="milepost", columns="time", values="speed"),
    "two levels": SINGLE.pivot(index="time", columns="milepost"),
    "from to_frame": RIGHT.to_frame().pipe(lambda f: f.set_axis(f.columns.astype("f4"), axis=1)),
}


@pytest.mark.parametrize("frame", SINGLES.values(), ids=SINGLES)
def test_single_precision_mileposts_are_those_that_were_typed(frame):
    assert_is_right(cl.read_detectors(frame))
    assert cl.read_detectors(frame, between=np.float32(X[:2])).mileposts.tolist() == X[:2]


def test_single_precision_in_lists_and_codes():
    listed = pd.DataFrame({"id": range(4), "milepost": np.float32(X)})
    assert cl.read_sites(listed, E, 0.2).mileposts.tolist() == X
    by_id = LONG.drop(columns="milepost").assign(station=[0, 1, 2, 3] * 15)
    assert_is_right(cl.read_detectors(by_id, listed))
    coded = LONG.assign(speed=np.float32([99.9, 50, 50, 50] * 15))
    assert cl.read_detectors(coded, missing=[99.9]).outage.tolist() == [1, 0, 0, 0]
    exact = listed.assign(milepost=[0.000125, 1234.03125, 2000.123456, 16_777_217])
    assert_array_equal(cl.read_sites(exact, E, 0.2).mileposts, exact.milepost)


def test_undated_files_of_different_stations_share_a_day():
    readings = cl.read_detectors(HERE / "station_files_without_dates", STATIONS)
    assert readings.speeds.tolist() == [[60, 58, 62], [55, 42, 61], [40, 30, 57]]
    assert len(readings.days) == 1 and "no two files" not in repr(readings)
    parts = [part for _, part in LONG.assign(time=CLOCK).groupby(["milepost", DATE])]
    assert_is_right(cl.read_detectors(parts))
    assert "add a date column" in said(cl.read_detectors(parts[1:]), "dates")


def test_a_days_number_joins_files_unless_their_rows_clash():
    folder = HERE / "day_number_split_by_file"
    readings = cl.read_detectors(folder)
    assert readings.day.tolist() == [0, 0, 1, 1] and said(readings, "dates")
    assert readings.speeds[:, 0].tolist() == [97, 97, 98, 98]
    two_months = cl.read_detectors([pd.read_csv(folder / "a.csv")] * 2)
    assert len(two_months.days) == 2 and "add a date column" in said(two_months, "dates")


def test_a_row_of_data_is_no_header(write):
    path = HERE / "data_row_taken_as_header.csv"
    for given in path, pd.read_csv(path):
        with pytest.raises(ValueError, match="no milepost column was recognised among 'det'"):
            cl.read_sites(given, E, 0.2)
    years = write("Daily counts\nmilepost,2019,2020\n1,500,600\n2,500,600\n")
    assert cl.read_sites(years, E, 0.2).mileposts.tolist() == [1, 2]


def test_coordinates_must_become_distances():
    path = HERE / "coordinates_only.csv"
    for given in path, pd.read_csv(path)[["latitude", "longitude"]]:
        with pytest.raises(ValueError, match=r"distance along the road: help\(cl.read_sites\)"):
            cl.read_sites(given, E, 0.2)
    assert said(cl.read_sites(path, E, 0.2, columns={"milepost": "latitude"}), "coordinates")
    frame = pd.read_csv(path)
    exec(recipe(cl.read_sites), {"np": np, "frame": frame})
    step = np.hypot(0.691, 0.573)  # A hundredth of a degree north, and west, at 34 degrees.
    assert_allclose(cl.read_sites(frame, E, 0.2).mileposts, [0, step, 2 * step], rtol=1e-3)


def test_a_named_column_of_counts_may_be_missing_from_some_files():
    folder = HERE / "volume_missing_in_one_file"
    readings = cl.read_detectors(folder, STATIONS, columns={"volume": "cars"})
    assert readings.speeds.tolist() == [[60, 61, 63], [55, 52, 59], [50, 48, 57]]
    assert "without volume" in said(readings, "absent") and "A3.csv" in said(readings, "absent")
    with pytest.raises(ValueError, match="given as 'carts'"):
        cl.read_detectors(folder, STATIONS, columns={"volume": "carts"})


def test_a_road_that_changes_its_name():
    folder = HERE / "road_changes_name"
    with pytest.raises(ValueError, match=r"give station_columns=\{'route': None\}\.$"):
        cl.read_detectors(folder)
    readings = cl.read_detectors(folder, station_columns={"route": None})
    assert readings.mileposts.tolist() == [0.2, 0.7, 1.1]


def test_readings_may_be_their_own_list_of_segments():
    path = HERE / "segments_in_the_readings.csv"
    with pytest.raises(ValueError, match="this same table as stations="):
        cl.read_detectors(path)
    readings = cl.read_detectors(path, stations=path)
    assert readings.mileposts.tolist() == [0.2, 0.7, 1.1]
    assert readings.speeds.tolist() == [[50, 41, 47], [52, 40, 45]]


def test_a_name_can_be_pasted_from_the_refusal():
    path = HERE / "long_time_header.csv"
    with pytest.raises(ValueError, match="Row 1 holds") as refusal:
        cl.read_detectors(path)
    time, speed, _ = re.findall("'(.*?)'", str(refusal.value))[:3]
    listed = pd.DataFrame({"id": [path.stem], "milepost": [1]})
    readings = cl.read_detectors(path, listed, columns={"time": time, "speed": speed})
    assert readings.speeds.tolist() == [[60], [50]]


def test_only_the_first_version_of_a_segment_counts():
    versions = pd.read_csv(HERE / "map_versions.csv").iloc[[0, 2, 2, 3]]
    sites = cl.read_sites(versions.assign(q=[0, 0.1, 0.5, 0]), E)
    assert sites.q[1] == 0.1 and not sites.report.merged
    assert "averaging" not in repr(cl.read_sites(HERE / "map_versions.csv", E, 0.2).report)


@pytest.mark.parametrize(
    "content",
    [
        "wann,wo,tempo\n10:00,1,50\n",
        "1,2,3\n50,50,50\n",
        "time,milepost,flow\n10:00,1,50\n",
        "time,mp,speed_mph,speed_kph\n10:00,1,50,80\n",
        "time,400001,400002\n10:00,50,50\n",
        "time,1 speed,1 flow\n10:00,50,50\n",
        "time,1,2\n10:00,50,50\n10:00,60,60\n",
        "time,mp,speed\nweek 3,1,50\n",
        "time,mp,speed\n10:00,1,50,60\n",
        '{"time": []}',
        b"PK\x03\x04",
    ],
)
def test_every_refused_layout_points_to_the_recipe_once(write, content):
    with pytest.raises(ValueError, match=f"{re.escape(RECIPE)}$") as refusal:
        cl.read_detectors(write(content))
    assert str(refusal.value).count(RECIPE) == 1


def test_the_recipe_works(monkeypatch):
    raw = LONG.set_axis(["when", "where", "v"], axis=1)
    monkeypatch.setattr(pd, "read_parquet", lambda _: raw)
    exec(recipe(cl.read_detectors), names := {"pd": pd})
    assert_is_right(cl.read_detectors(names["frame"]))


@pytest.mark.parametrize("header", [["id", "LOC"], ["a", "b"], ["mp", "mm", "id"]])
def test_a_refusal_names_the_argument_that_mends_it(header):
    by_id = LONG.rename(columns={"milepost": "station"})
    with pytest.raises(ValueError, match=r"station_columns=\{") as refusal:
        cl.read_detectors(by_id, pd.DataFrame(1, [0], header))
    fault = pickle.loads(pickle.dumps(refusal.value))
    assert (fault.header, fault.argument) == (header, "station_columns")
