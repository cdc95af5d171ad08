"""Units are whole words, and dates and places are checked against what else a file holds."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import corridor_lib as cl
from corridor_lib.files.tables import names

from .test_real_exports import E, said

HERE = Path(__file__).parent / "misreads"
TIME_UNITS = {
    "s": "seconds|elapsed_s|Time (sec)|TRAVELTIMESECONDS|time in secs",
    "ms": "time_ms|elapsedMilliseconds",
    "min": "minutes|mins|t_min|minuteofday|Minute of Day|TravelTimeMinutes",
    "h": "hours|hrs|hour_of_day|elapsedhours",
    None: "epoch|month|times|steps|ts|min_travel_time|time (min:sec)|period_5min|time (sec/mi)|",
}
OTHER_UNITS = {
    "mi": "milepost|ABSPOSTMILE|Postmile (Abs)|length_mi|mileage",
    "km": "km|kmpost|PK|milepost (km)|start_km_post",
    "km/h": "speed_km_h|Speed in kilometres per hour",
    None: "pp|kmart|speed|length_cm|alarm",
}


@pytest.mark.parametrize("find, table", [(names.time_unit, TIME_UNITS), (names.unit, OTHER_UNITS)])
def test_a_unit_is_a_whole_word(find, table):
    right = {name: unit for unit, listed in table.items() for name in listed.split("|")}
    assert {name: find(name) for name in right} == right


@pytest.mark.parametrize(
    "name, in_a_minute",
    [("minutes", 1), ("mins", 1), ("hours", 1 / 60), ("hrs", 1 / 60), ("time_ms", 6e4)],
)
def test_elapsed_time(name, in_a_minute):
    frame = pd.read_csv(HERE / "elapsed_minutes/readings.csv")
    frame[name] = frame.pop("minutes") * in_a_minute
    readings = cl.read_detectors(frame)
    assert readings.day.tolist() == [0] * 12 + [1] * 12
    assert (np.diff(readings.to_frame().index.get_level_values(-1)) == np.timedelta64(2, "h")).all()


def test_a_week_of_milliseconds_is_not_unix_time():
    frame = pd.DataFrame({"elapsed_ms": [0, 7 * 86_400_000], "milepost": 1, "speed": 50})
    assert cl.read_detectors(frame).days == ("day 1", "day 8")


def test_travel_times_in_minutes():
    assert_allclose(cl.read_detectors(HERE / "travel_time_minutes").speeds.T, [[60, 60, 3, 60]] * 5)


def test_an_unknown_unit_is_asked_for():
    readings = cl.read_detectors(HERE / "epoch")
    assert readings.day.tolist() == [0] * 288 and "'epoch' is unknown" in said(
        readings, "time unit"
    )


def test_daily_totals_are_blamed_and_not_the_list():
    with pytest.raises(ValueError, match=r"^d99_text_station_day_2031_03.txt: .*daily totals"):
        cl.read_detectors(HERE / "pems_station_day")


def test_day_and_month_swapped_in_either_of_two_dates():
    frame = pd.read_csv(HERE / "two_dates/readings.csv")
    spoilt_column = frame.assign(
        timestamp=frame.date + " 08:00", date=pd.to_datetime(frame.timestamp).dt.date
    )
    for given, verdict in (frame, "The column is used"), (spoilt_column, "The times keep"):
        readings = cl.read_detectors(given)
        assert readings.days == ("2031-04-29", "2031-04-30", "2031-05-01", "2031-05-02")
        assert verdict in said(readings, "dates")


def test_segments_that_do_not_meet_are_named():
    listed = pd.read_csv(HERE / "hole_in_road/TMC_Identification.csv")
    holes = said(cl.read_sites(listed, E, 0.25), "holes")
    assert "999+07003 ends 9.00 miles from the start of 999+07004" in holes
    assert "add a column called milepost" in holes
    x = [0.5, 1.5, 2.5, 12.5, 13.5, 14.5]
    mended = cl.read_sites(listed.assign(milepost=x), E, 0.25)
    assert mended.mileposts.tolist() == x and not mended.report.check
    swapped = cl.read_sites(listed[:3].assign(road_order=[1, 3, 2]), E, 0.25)
    assert "999+07001 ends 1.00 miles from the start of 999+07003" in said(swapped, "holes")


@pytest.mark.parametrize("step", [1, -1])
def test_segments_that_share_an_order_form_one_chain(step):
    sites = cl.read_sites(pd.read_csv(HERE / "tied_order/TMC_Identification.csv")[::step], E, 0.25)
    assert sites.mileposts.tolist() == [0.5, 1.1, 1.7, 2.3, 2.9, 3.9, 4.9]
    assert not sites.report.check


def three_roads():
    """Invented roads that run north, 20 miles apart. Only ``weg`` tells them apart."""
    rows = [
        (r, x + r / 4, 10 + (x + r / 4) / 69, -30 + r * 0.3) for r in range(3) for x in range(5)
    ]
    return pd.DataFrame(rows, columns=["weg", "milepost", "lat", "lon"]).rename_axis("id")


def test_several_roads_are_flagged_by_coordinates_or_by_order():
    listed = three_roads().reset_index()
    for given in listed.sort_values("milepost"), listed.drop(columns=["lat", "lon"]):
        assert "columns={'route': 'its name'}" in said(
            cl.read_sites(given, E, 0.2), "several roads"
        )
        one = cl.read_sites(given, E, 0.2, route=1, columns={"route": "weg"})
        assert one.mileposts.tolist() == [0.25, 1.25, 2.25, 3.25, 4.25] and not one.report.check
    speeds = pd.DataFrame({"time": "08:00", "station": listed.id, "speed": 50})
    assert "station_columns=" in said(cl.read_detectors(speeds, listed), "several roads")


def test_one_road_is_not_several():
    road = pd.DataFrame({"milepost": np.arange(12), "lat": 10 + np.arange(12) / 69, "lon": -30})
    misplaced = road.assign(lon=road.lon.mask(road.milepost == 5, 30))
    stations_then_candidates = pd.concat([road[::2], road[1::2]])
    for given in misplaced, stations_then_candidates, road.sample(frac=1, random_state=0):
        assert not cl.read_sites(given, E, 0.2).report.check


def test_a_district_is_several_roads_and_its_routes_are_not(shared_data):
    district = pd.read_csv(shared_data / "d04_text_meta_2021_03_19.txt", sep="\t")
    unnamed = district.drop(columns=["Fwy", "Dir"])
    assert said(cl.read_sites(unnamed, E, 0.2, between=(0, 5)), "several roads")
    for route in 4, 101, 580, 880:
        road = unnamed[(district.Fwy == route) & district.Dir.isin(["N", "E"])]
        assert not said(cl.read_sites(road, E, 0.2), "several roads")


@pytest.mark.parametrize("name", ["about 1.5", "#REF!", "n/a"])
def test_a_spoilt_milepost_at_the_end_of_a_wide_header_is_flagged(write, name):
    readings = cl.read_detectors(write(f"time,{name},2.5,3.5\n08:00,50,51,52\n"))
    assert "name none: 1 (first: file.csv, column 2)" in " ".join(readings.report.check)
