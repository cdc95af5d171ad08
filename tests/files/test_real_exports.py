"""Files with the structure of real public exports. The values in ``exports/`` are invented."""

import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl

EXPORTS = Path(__file__).parent / "exports"
TMC, PEMS_LIST = EXPORTS / "01_tmc", EXPORTS / "04_multistation/stations.tsv"
SEGMENTS = (TMC / "TMC_Identification.csv").read_text()
MIDDLES = [0.45, 1.0, 1.8, 2.75]
E = cl.PowerLaw(1, 2)


def said(result, kind):
    return " ".join(found.sentence for found in result.report.findings if found.kind == kind)


@pytest.mark.parametrize("readings", ["Readings.csv", "Readings_travel_time_only.csv"])
@pytest.mark.parametrize("segments", ["TMC_Identification.csv", "TMC_two_versions.csv"])
def test_probe_segments_are_placed_by_their_lengths(readings, segments):
    result = cl.read_detectors([TMC / readings, TMC / segments])
    assert_array_equal(result.mileposts, MIDDLES)
    assert_allclose(result.speeds, np.add.outer([0, 1, 2], [60, 50, 40, 30]), rtol=1e-3)
    assert "length from 'miles', order from 'road_order'" in said(result, "list columns")
    assert "never fail" in said(result, "probe") and result.unit == "mi"
    with pytest.raises(ValueError, match="never fail"):
        result.sites()
    assert_array_equal(cl.read_sites(TMC / segments, E, 0.2).mileposts, MIDDLES)
    with pytest.raises(ValueError, match=r"never fail.*q=0\.2"):
        cl.read_sites(TMC / segments, E)


def test_naming_the_ids_of_segments_changes_nothing():
    names = {"columns": {"station": "tmc_code"}, "station_columns": {"station": "tmc"}}
    result = cl.read_detectors(TMC / "Readings.csv", TMC / "TMC_two_versions.csv", **names)
    assert_array_equal(result.mileposts, MIDDLES)
    assert said(result, "probe")


def test_segments_in_any_order_on_several_roads_with_some_unread(write):
    header, *rows = SEGMENTS.splitlines(keepends=True)
    west = [row.replace("EAST", "WEST").replace("000", "100") for row in rows]
    ramp = "999P00009,I-999,EASTBOUND,RAMP,0.3,2.5,P4.0,2023-01-01\n"
    listed = write(header + "".join([*west, ramp, *reversed(rows)]))
    frame = pd.read_csv(TMC / "Readings.csv").query("tmc_code != '999P00001'")
    result = cl.read_detectors(frame, listed)
    assert_array_equal(result.mileposts, [0.45, 1.8, 2.75])
    assert "skips" not in said(result, "segments")


@pytest.mark.parametrize(
    "text, doubt",
    [
        (SEGMENTS.replace("0.5,4", "0.5,7"), "'road_order' skips or repeats: 3 to 7"),
        (
            SEGMENTS + "999+00002,I-999,EASTBOUND,X,1.9,3,P1.11,2024\n",
            "first row was used: 999+00002",
        ),
    ],
    ids=["break", "new length"],
)
def test_doubts_about_segments_are_flagged(write, text, doubt):
    sites = cl.read_sites(write(text), E, 0.2)
    assert_array_equal(sites.mileposts, MIDDLES)
    assert doubt in " ".join(sites.report.check)


@pytest.mark.parametrize(
    "text, message",
    [
        (SEGMENTS.replace("road_order", "n"), "'miles' is taken to hold lengths"),
        ("id,length_km\n1,0.9\n2,0.2\n", "'length_km' is taken to hold lengths"),
        ("id,miles\n1,0.9\n2,0.2\n3,1.4\n", "'miles' seems to hold lengths"),
        (SEGMENTS.replace("0.2,2", ",2"), "row 3, column 'miles': a length above 0"),
    ],
    ids=range(4),
)
def test_lengths_are_never_taken_for_positions(write, text, message):
    with pytest.raises(ValueError, match=message):
        cl.read_sites(write(text), E, 0.2)


def test_travel_times_in_other_units(write):
    text = "time,link_id,km,length_m,travel_time_min\n10:00,1,0,600,0.5\n10:00,2,1,900,1\n"
    result = cl.read_detectors(write(text))
    assert result.speeds.tolist() == [[20, 15]] and result.speed_unit == "m/s"
    for vague, message in ("_min", "states no unit"), ("_m,", "need lengths with a unit"):
        with pytest.raises(ValueError, match=message):
            cl.read_detectors(write(text.replace(vague, "," * vague.count(","))))


def test_an_empty_road_is_no_outage():
    result = cl.read_detectors(EXPORTS / "02_no_cars.csv")
    assert_array_equal(result.outage, [0, 0, 0])
    assert_array_equal(result.speeds[:, 1], [62, 63, 64, 65, 66, 66])
    assert "empty road" in said(result, "empty road") and "'volume'" not in repr(result)
    ignored = cl.read_detectors(EXPORTS / "02_no_cars.csv", columns={"volume": None})
    assert_array_equal(ignored.outage, [0, 0.5, 0])


def counted(volumes, seconds=20):
    times = pd.date_range("2023-03-14", periods=len(volumes), freq=f"{seconds}s", name="time")
    rows = pd.DataFrame(volumes, times).rename_axis(columns="milepost").stack().to_frame("volume")
    return cl.read_detectors(rows.assign(speed=np.where(rows.volume > 0, 60, -1)))


@pytest.mark.parametrize(
    "volumes, seconds, outage",
    [
        ([[40, 40, 40], [40, 0, 40]], 300, [0, 0.5, 0]),
        ([[2, 2, 2], [40, 0, 40]], 300, [0, 0.5, 0]),
        ([[2, 2, 2], *[[2, 0, 2]] * 9], 20, [0, 0.9, 0]),
        ([[40] * 5, [40, 0, 0, 0, 40]], 300, [0, 0.5, 0.5, 0.5, 0]),
        ([[1, 0, 1], [1, 0, 1]], 20, [0, 1, 0]),
        ([[1, 1, 1], [0, 0, 0]], 20, [0, 0, 0]),
        ([[1, 1, 1], *[[0, 0, 0]] * 19], 300, [0.95] * 3),
        ([[400] * 3, [0] * 3, [0] * 3, [400] * 3], 300, [0.5] * 3),
    ],
    ids=[
        "busy",
        "busy later",
        "long spell",
        "cluster",
        "dead",
        "all quiet",
        "feed down",
        "at rush hour",
    ],
)
def test_a_count_of_zero_is_an_outage_where_vehicles_were_expected(volumes, seconds, outage):
    assert_allclose(counted(volumes, seconds).outage, outage)


def test_a_simulated_night_has_only_the_outage_that_was_put_in():
    volumes = np.random.default_rng(0).poisson(0.7, (1000, 6))
    volumes[300:500, 2] = 0
    assert_allclose(counted(volumes).outage, [0, 0, 0.2, 0, 0, 0], atol=0.015)


def test_counts_by_lane_and_counts_that_were_not_observed(write):
    header = "time,mp,lane1_speed,lane2_speed,lane1_volume,lane2_volume,pct_observed\n"
    rows = [f"10:00,{x},60,60,1,1,100\n" for x in (1, 2, 3)]
    rows += ["10:01,1,,,0,0,100\n", "10:01,2,,,0,0,0\n", "10:01,3,,,0,1,100\n"]
    assert_array_equal(cl.read_detectors(write(header + "".join(rows))).outage, [0, 0.5, 0.5])


@pytest.mark.parametrize("without", [[], ["is_observed"], ["is_missing"]])
def test_flags_for_observed_and_for_missing(without):
    frame = pd.read_csv(EXPORTS / "03_is_observed.csv").drop(columns=without)
    assert_array_equal(cl.read_detectors(frame).outage, [0, 0.5, 0])


def test_an_unknown_flag_for_missing_is_pointed_out(write):
    path = write("time,mp,speed,gap_filled\n10:00,1,50,0\n10:00,2,50,1\n")
    assert "columns={'imputed': 'gap_filled'}" in said(cl.read_detectors(path), "flag")
    assert_array_equal(cl.read_detectors(path, columns={"imputed": "gap_filled"}).outage, [0, 1])


def test_pems_multistation():
    result = cl.read_detectors(EXPORTS / "04_multistation")
    assert result.mileposts.tolist() == [1.5, 2.25, 4] and result.speeds.shape == (2, 3)
    frame = pd.read_csv(EXPORTS / "04_multistation/speeds.csv").assign(**{"% Observed": [30, 90]})
    flagged = cl.read_detectors(frame, PEMS_LIST)
    assert_array_equal(flagged.speeds, result.speeds)
    assert "no station's outage" in said(flagged, "whole road")


def test_a_file_for_each_station(write, workbook, tmp_path):
    expected = [[61.5, 62.5, 63.5], [51.5, 52.5, 53.5]]
    pattern = EXPORTS / "05_file_per_station/*/speed.csv"
    frames = {path.parent.name: pd.read_csv(path) for path in EXPORTS.glob("05*/*/speed.csv")}
    about = [["", "Report", "Time Series"], ["", "Start Date", "03/14/2023 00:00"]]
    for name, frame in frames.items():
        sheets = {"Report Data": [list(frame), *frame.to_numpy().tolist()]}
        workbook(sheets | {"PeMS Report Description": about}, f"vds_{name}_2023-03-14.xlsx")
    for given in pattern, frames, tmp_path:
        result = cl.read_detectors(given, PEMS_LIST)
        assert result.mileposts.tolist() == [1.5, 2.25, 4] and result.speeds.tolist() == expected
    text = frames["900001"].to_csv(index=False)
    for name, message in ("900001/900002.csv", "fits the stations"), ("a.csv", "name each file"):
        with pytest.raises(ValueError, match=message):
            cl.read_detectors(write(text, name), PEMS_LIST)


def test_a_column_without_a_name_gets_a_line():
    result = cl.read_detectors(EXPORTS / "06_wide_end_column.csv")
    assert result.mileposts.tolist() == [11, 12, 13] and "column 2" in result.report.check[0]


def test_times_across(write):
    result = cl.read_detectors(EXPORTS / "07_times_across.csv")
    assert result.speeds.tolist() == [[71.5, 70.5, 69.5], [66, 61, 55], [50.5, 45.5, 40.5]]
    assert "taken as mileposts" in result.report.check[0]
    rows = [f"90000{n},2023-03-{day},{day + n},50\n" for day in (14, 15) for n in (2, 1)]
    path = write("station,date,06:00,06:05\n" + "".join(rows))
    by_day = cl.read_detectors(path, PEMS_LIST)
    assert by_day.speeds.tolist() == [[15, 16], [50, 50], [16, 17], [50, 50]]
    with pytest.raises(ValueError, match="stations="):
        cl.read_detectors(path)


def test_webtris():
    result = cl.read_detectors(EXPORTS / "09_webtris")
    assert result.speeds.shape == (2, 3) and result.speeds.mean() == 64.5
    assert (result.speed_unit, result.days) == ("mph", ("2023-03-14",))


@pytest.mark.parametrize(
    "name, stations, message",
    [
        ("05_file_per_station", None, r"'\*/\*.csv'"),
        ("08_no_time_column.csv", PEMS_LIST, "there is no time column"),
        ("10_sumo.xml", None, "is XML.*pass a DataFrame"),
        ("11_pems_5min.txt", None, "is PeMS station_5min.*meta file.*as stations="),
        ("12_unit_in_name.csv", None, "no time column, no speed column, no milepost.*hold lengths"),
    ],
)
def test_a_refusal_says_what_to_do(name, stations, message):
    with pytest.raises(ValueError, match=message):
        cl.read_detectors(EXPORTS / name, stations)


@pytest.mark.parametrize(
    "content, what",
    [
        (b"PAR1\x15\x04\x15", "Parquet"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b'[{"time": 1, "speed": 2}]', "JSON"),
        (np.random.default_rng(0).bytes(5000), "a binary file"),
        (bytes(5000), "a binary file"),
    ],
    ids=range(5),
)
def test_other_formats_are_named_and_not_printed(write, content, what):
    with pytest.raises(ValueError, match=f"^file.csv is {what}, [a-z ]*\\. For any other layout"):
        cl.read_detectors(write(content))


def test_a_header_of_unknown_names_is_not_called_missing(write):
    with pytest.raises(ValueError, match=r"no time, speed or milepost column .* 'wann', 'wo'"):
        cl.read_detectors(write("wann,wo,tempo\n10:00,1,50\n"))


def test_patterns_skip_junk(write, tmp_path):
    write("time,1,2\n10:00,50,60\n", "[a]/day.csv")
    for junk in "~$day.csv", "._day.csv", "Thumbs.db":
        write(b"\x00\x05\x16\x07", f"[a]/{junk}")
    for pattern in "[a]/*.csv", "*/*.csv", "**/*day.csv", "*/*":
        assert cl.read_detectors(tmp_path / pattern).speeds.tolist() == [[50, 60]]
    with pytest.raises(ValueError, match="no file or folder"):
        cl.read_detectors("~no-such-user/april")


@pytest.fixture(params=["calamine", "openpyxl"])
def engine(request, monkeypatch):
    """Leave only one of the two that can open a workbook."""
    other = {"calamine": "openpyxl", "openpyxl": "python_calamine"}[request.param]
    return lambda: monkeypatch.setitem(sys.modules, other, None)


def test_hidden_sheets_are_left_out_by_either_engine(workbook, engine):
    def sheet(speed):
        return [[], [None, "time", 1, 2], [None, pd.Timestamp("2023-03-14 10:00"), speed, "#N/A"]]

    path = workbook({"Old": sheet(10), "Now": sheet(50), "Secret": sheet(20)})
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state, book["Secret"].sheet_state = "hidden", "veryHidden"
    book.save(path)
    faulty = workbook({"s": sheet("fast")}, "faulty.xlsx")
    engine()
    result = cl.read_detectors(path)
    assert_array_equal(result.speeds, [[50, np.nan]])
    assert said(result, "hidden") == "The hidden sheet 'Old'. The hidden sheet 'Secret'."
    with pytest.raises(ValueError, match="sheet 's', row 3, column '1': 'fast'"):
        cl.read_detectors(faulty)


def test_without_calamine_an_old_workbook_gets_advice(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ValueError, match=r"only \.xlsx and \.xlsm open.*save it again as \.xlsx"):
        cl.read_detectors(write(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "old.xls"))


def test_pems_lane_types_and_unused_flags(write):
    kinds = ["ML", "CH", "Fwy-Fwy", "FF", "Coll/Dist", "Conventional Highway"]
    text = "mp,Type,Lanes,is_hov\n" + "".join(f"{x},{kind},4,0\n" for x, kind in enumerate(kinds))
    sites = cl.read_sites(write(text), E, 0.2)
    assert sites.mileposts.tolist() == [0, 1, 5]
    assert "not used: 'is_hov'." in said(sites, "lane flags")


SMALL_IDS = pd.DataFrame({"id": [1, 2, 3], "milepost": [10, 11, 12]})


def one_station(speed):
    return f"time,speed\n2023-03-14 10:00,{speed}\n"


@pytest.mark.parametrize("folder", ["03", "I-2"])
def test_a_name_that_all_files_share_tells_no_station(write, tmp_path, folder):
    for station in 1, 2, 3:
        write(one_station(10 * station), f"{folder}/vds_{station}.csv")
    write(one_station(90), f"{folder}/vds_9.csv")
    assert cl.read_detectors(tmp_path / folder, SMALL_IDS).speeds.tolist() == [[10, 20, 30]]


@pytest.mark.parametrize(
    "names, message",
    [
        (["station_1/day_2.csv", "station_2/day_1.csv"], "fits the stations 2, 1"),
        (["MP 1.5.csv", "MP 2.5.csv"], "by its own id"),
    ],
)
def test_a_number_in_a_name_is_not_mistaken_for_an_id(write, names, message):
    with pytest.raises(ValueError, match=message):
        cl.read_detectors([write(one_station(50), name) for name in names], SMALL_IDS)


def test_a_frames_place_in_a_list_is_no_id():
    frames = [pd.DataFrame({"time": ["2023-03-14 10:00"], "speed": [v]}) for v in (10, 20, 30)]
    with pytest.raises(ValueError, match="as a dict with the ids for keys"):
        cl.read_detectors(frames, SMALL_IDS)
    by_id = dict(enumerate(frames, start=1))
    assert cl.read_detectors(by_id, SMALL_IDS).speeds.tolist() == [[10, 20, 30]]


def segments(**changes):
    return pd.read_csv(TMC / "TMC_Identification.csv").assign(**changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"road": ["I-999", "I-999", "999", "999"]},
        {"road": ["I-999", "I-999", "999", None]},
        {"direction": ["E", None, "EB", "E"]},
    ],
    ids=range(3),
)
def test_a_road_that_is_partly_named_does_not_start_again(changes):
    result = cl.read_detectors(TMC / "Readings.csv", segments(**changes))
    assert result.mileposts.tolist() == MIDDLES and result.speeds[0].tolist() == [60, 50, 40, 30]


@pytest.mark.parametrize(
    "changes",
    [
        {"road_order": [1, None, 2, 3]},
        {"road_order": [1, 1, 2, 3], "road": ["I-999", None, "I-999", "I-999"]},
    ],
    ids=["no order", "no clear road"],
)
def test_a_segment_that_cannot_be_placed_is_flagged(changes):
    result = cl.read_detectors(TMC / "Readings.csv", segments(**changes))
    assert result.mileposts.tolist() == [0.45, 1.6, 2.55]
    assert "add no length: 999P00001" in said(result, "segments")


def test_two_stretches_with_one_name_are_not_mixed():
    with pytest.raises(ValueError, match="the order on I-999 E runs twice"):
        cl.read_detectors(TMC / "Readings.csv", segments(road_order=[1, 2, 1, 2]))


def test_a_probe_vendors_usual_speed_is_no_reading():
    frame = pd.read_csv(TMC / "Readings_travel_time_only.csv").assign(average_speed=55)
    result = cl.read_detectors(frame, segments())
    assert_allclose(result.speeds[0], [60, 50, 40, 30], rtol=1e-3)
    asked = cl.read_detectors(frame, segments(), columns={"speed": "average_speed"})
    alone = cl.read_detectors(frame.drop(columns="travel_time_seconds"), segments())
    assert (asked.speeds == 55).all() and not said(asked, "usual speed")
    assert (alone.speeds == 55).all() and "no reading" in said(alone, "usual speed")


def test_probe_readings_alone_ask_for_their_segments():
    with pytest.raises(ValueError, match=r"TMC_Identification\.csv, as stations="):
        cl.read_detectors(TMC / "Readings.csv")


def test_kilometres_an_hour_spelled_out(write):
    assert cl.read_detectors(write("time,km,Speed(km/hour)\n10:00,1,90\n")).speed_unit == "km/h"


def test_a_month_that_is_not_used_is_flagged(write):
    result = cl.read_detectors(write("Month,Day,Hour,mp,speed\n3,31,23,1,50\n4,1,0,1,60\n"))
    assert "called date" in said(result, "month")


def test_a_station_on_a_slower_clock_is_flagged_and_one_that_fails_is_not():
    times = pd.date_range("2023-03-14", periods=288, freq="5min")
    failing = times[np.random.default_rng(0).random(288) < 0.4]
    clocks = {1: times, 2: times[::3], 3: failing}
    frames = [pd.DataFrame({"time": t, "mp": x, "speed": 50}) for x, t in clocks.items()]
    assert "fewer steps: 2. " in said(cl.read_detectors(frames), "clocks")
    averaged = cl.read_detectors(frames, interval=15)
    assert averaged.outage[1] == 0 and not said(averaged, "clocks")
