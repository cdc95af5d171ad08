"""The same small road, written in every layout and saved in every way, must read alike."""

import datetime as dt
import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl

X = [8.03, 9.125, 10.5]
IDS = [401, 402, 403]
TIMES = [
    dt.datetime(2019, 4, 12, 23, 55),
    dt.datetime(2019, 4, 13),
    dt.datetime(2019, 4, 13, 13, 5),
]
V = np.array([[60.5, 55.0, 62.0], [61.0, np.nan, 63.5], [40.0, 35.5, 58.0]])
CELLS = [
    (t, i, x, "" if np.isnan(v) else v)
    for t, row in zip(TIMES, V.tolist(), strict=True)
    for i, x, v in zip(IDS, X, row, strict=True)
]
LIST = "ID,Fwy,Dir,Abs_PM,Type,Name\n" + "".join(
    f"{i},880,N,{x},ML,St {i}\n" for i, x in zip(IDS, X, strict=True)
)


def long(header="time,milepost,speed", row="{t:%Y-%m-%d %H:%M},{x},{v}"):
    return "\n".join([header, *(row.format(t=t, i=i, x=x, v=v) for t, i, x, v in CELLS), ""])


def wide(names=X, corner="time"):
    rows = [[corner, *names], *([t, *row] for t, row in zip(TIMES, V.tolist(), strict=True))]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def assert_is_the_road(readings):
    assert_array_equal(readings.mileposts, X)
    assert_allclose(readings.speeds, V)
    assert readings.days == ("2019-04-12", "2019-04-13")
    assert_allclose(readings.outage, [0, 1 / 3, 0])


CLEAN = long()
HEADER, *LINES = CLEAN.splitlines(keepends=True)
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "gzip under any name": gzip.compress(CLEAN.encode("utf-16")),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "padded": CLEAN.replace(",", " ,  ").replace("\n", " \n"),
    "quoted": "".join('"' + line.strip().replace(",", '","') + '"\n' for line in [HEADER, *LINES]),
    "title": "Speeds, April\nDate:,2019-05-01\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "separator after each row": HEADER + "".join(LINES).replace("\n", ",\n"),
    "footer": CLEAN + "Total,,435.5\n(9 rows affected)\n",
    "units row": HEADER + ",mi,mph\n" + "".join(LINES),
    "joined end to end": HEADER + "".join(LINES[:4]) + HEADER + "".join(LINES[4:]),
    "descending": HEADER + "".join(reversed(LINES)),
    "row left out": HEADER + "".join(LINES[:4] + LINES[5:]),
    "row without a milepost": CLEAN + "2019-04-13 00:00,,50\n",
    "other names": long("Measurement_Start,MILE MARKER,Avg Speed (mph)"),
    "date and time": long("Date,Time,MP,Speed", "{t:%m/%d/%Y},{t:%I:%M %p},{x},{v}"),
    "hour and minute": long("date,hour,minute,mp,speed", "{t:%Y%m%d},{t.hour},{t.minute},{x},{v}"),
    "wide": wide(),
    "wide with an empty corner": wide(corner=""),
    "wide, joined, with decimal commas": (wide() + wide().splitlines()[0])
    .replace(",", ";")
    .replace(".", ","),
    "wide with labels": wide([f"Speed MP {x} (mph)" for x in X], corner="Zeit"),
    **{
        f"code {code}": CLEAN.replace(",\n", f",{code}\n")
        for code in (-1, 0, 255, 9999, "NA", "#DIV/0!")
    },
    **{
        f"dates as {form}": long(row=f"{{t:{form}}},{{x}},{{v}}")
        for form in (
            "%d/%m/%Y %H:%M",
            "%m/%d/%y %I:%M:%S %p",
            "%d.%m.%Y %H:%M",
            "%d-%b-%Y %H:%M",
            "%a %B %d %Y %H:%M",
            "%Y-%m-%dT%H:%M:%S.000-07:00",
            "%Y%m%d%H%M",
        )
    },
}


@pytest.mark.parametrize("how", SAVED)
def test_every_way_of_saving_gives_the_same_readings(write, how):
    assert_is_the_road(cl.read_detectors(write(SAVED[how])))


@pytest.mark.parametrize("epoch, unit", [(1970, "seconds"), (1970, "milliseconds"), (1899, "days")])
def test_times_as_numbers(write, epoch, unit):
    origin = dt.datetime(1970, 1, 1) if epoch == 1970 else dt.datetime(1899, 12, 30)
    rows = [f"{(t - origin) / dt.timedelta(**{unit: 1})},{x},{v}" for t, _, x, v in CELLS]
    assert_is_the_road(cl.read_detectors(write("\n".join(["timestamp,milepost,speed", *rows]))))


def test_workbook_with_notes_and_a_sheet_for_each_day(workbook):
    rows = [[None, t, x, v] for t, _, x, v in CELLS]
    header = [[], [None, "Time", "Milepost", "Speed"]]
    sheets = {"Notes": [["Read me"]], "Fri": header + rows[:3], "Sat": header + rows[3:]}
    readings = cl.read_detectors(workbook(sheets))
    assert_is_the_road(readings)
    assert "'Notes'" in repr(readings)
    sheets["Sat"][3][3] = "fast"
    with pytest.raises(ValueError, match=r"sheet 'Sat', row 4, column 'Speed': 'fast'"):
        cl.read_detectors(workbook(sheets))


def test_list_folder_pattern_and_uploads(write, tmp_path):
    parts = {"b.csv": HEADER + "".join(LINES[:5]), "a.CSV": HEADER + "".join(LINES[5:])}
    paths = [write(text, name) for name, text in parts.items()]
    write("About these files", "README.txt"), write("", "~$a.xlsx"), write("", "map.pdf")
    uploads = {name: memoryview(text.encode()) for name, text in parts.items()}
    for given in paths, paths * 2, tmp_path, uploads, [tmp_path / "b*", paths[1]]:
        assert_is_the_road(cl.read_detectors(given))
    report = repr(cl.read_detectors(tmp_path))
    assert "README.txt" in report and "map.pdf" in report and "~$" not in report


def test_pems_station_5min_with_its_inventory(write, tmp_path):
    line = (
        "{t:%m/%d/%Y %H:%M:%S},{i},4,{road},.415,40,{seen},210,.0412,{v},10,50,.04,11.1,1"
        + "," * 35
    )
    rows = [
        line.format(t=t, i=i, road="880,N,ML", seen=100 if v else 25, v=v or 64)
        for t, i, _, v in CELLS
    ]
    rows.append(line.format(t=TIMES[0], i=404, road="880,N,OR", seen=100, v=""))
    rows.append(line.format(t=TIMES[0], i=405, road="101,S,ML", seen=100, v=70))
    path = write(gzip.compress("\n".join(rows).encode()), "d04_text_station_5min.txt.gz")
    inventory = write((LIST + "404,880,N,9,OR,Ramp\n405,101,S,400,ML,Far\n").replace(",", "\t"))
    readings = cl.read_detectors(path, inventory, "I-880", "northbound")
    assert_is_the_road(readings)
    assert readings.names == ("St 401", "St 402", "St 403") and readings.speed_unit == "mph"
    assert_is_the_road(cl.read_detectors(tmp_path, route=880))
    with pytest.raises(ValueError, match="101 S, 880 N"):
        cl.read_detectors(path, inventory)
    with pytest.raises(ValueError, match="stations="):
        cl.read_detectors(path)


def test_pems_daily_totals_are_not_taken_for_speeds(write):
    day = "04/12/2019 00:00:00,401,4,880,N,ML,.4,9000,100,50000,11,12,13,14,15,16\n"
    with pytest.raises(ValueError, match="daily totals"):
        cl.read_detectors(write(day), write(LIST, "list.csv"))


def test_ids_join_a_station_list_in_both_layouts(write):
    stations = write(LIST, "list.csv")
    by_id = long("time,StationID,speed", "{t},00{i}.0,{v}") + "2019-04-13 00:00,999,50\n"
    readings = cl.read_detectors(write(by_id), stations)
    assert_is_the_road(readings)
    assert "not in the station list: 1 (first: file.csv, row 11)" in repr(readings)
    assert_is_the_road(cl.read_detectors(write(wide(IDS)), stations))
    with pytest.raises(ValueError, match=r"'00401.0' is at 8.03 in row 2 .* at 7 in row 5"):
        cl.read_detectors(write(by_id), write(LIST + "401,880,N,7,ML,Moved\n", "list.csv"))


def test_lanes_are_averaged_before_stations_at_one_milepost(write):
    rows = ["A,1,1,50", "A,1,2,60", "A,1,3,70", "A,1,4,-1", "B,1,1,30", "C,2,1,44"]
    text = "time,station,milepost,lane,speed\n" + "".join(f"10:00,{row}\n" for row in rows)
    readings = cl.read_detectors(write(text))
    assert_array_equal(readings.speeds, [[45, 44]])
    assert readings.names == ("A / B", "C") and len(readings.report.merged) == 2


def test_other_ways_of_giving_lanes(write):
    beside = "time,mm,lane1_speed,lane2_speed\n10:00,1,50,60\n10:00,2,255,40\n"
    rows = "time,lane,1,2\n10:00,1,50,\n10:00,2,60,40\n"
    detectors = "starttime,detector_id,speed\n10:00,7,50\n10:00,8,60\n10:00,9,40\n"
    listed = write("detectorid,stationid,milepost\n7,1,1\n8,1,1\n9,2,2\n", "list.csv")
    for text, stations in (beside, None), (rows, None), (detectors, listed):
        assert_array_equal(cl.read_detectors(write(text), stations).speeds, [[55, 40]])


def test_wide_rows_of_two_directions_are_not_averaged(write):
    path = write("time,direction,1,2\n10:00,NB,50,51\n10:00,SB,20,21\n")
    assert_array_equal(cl.read_detectors(path, direction="S").speeds, [[20, 21]])
    with pytest.raises(ValueError, match="N, S"):
        cl.read_detectors(path)


@pytest.mark.parametrize(
    "shares", [(50, 49), ("50%", "0%"), (0.5, 0.49), ("TRUE", "false"), (100, "")]
)
def test_half_observed_is_enough(write, shares):
    text = "time,milepost,speed,% Observed\n10:00,1,60,{}\n10:00,2,60,{}\n".format(*shares)
    assert_array_equal(cl.read_detectors(write(text)).outage, [0, 1])


def test_files_without_dates_are_separate_days(write, tmp_path):
    for day in 10, 2:
        write(f"time,1,2\n10:00,{day},50\n", f"day_{day}.csv")
    readings = cl.read_detectors(tmp_path)
    assert readings.days == ("day_2.csv", "day_10.csv")
    assert_array_equal(readings.speeds[:, 0], [2, 10])


def test_pems_workbooks_take_their_day_and_road_from_the_description(workbook):
    def export(name, day, road, milepost):
        about = [["", "Segment Name", road], ["", "Start Date", f"04/0{day}/2019 00:00"]]
        data = [
            ["Time", "Postmile (CA)", "Postmile (Abs)", "AggSpeed"],
            ["10:00", "R1", milepost, 60],
        ]
        return workbook({"Report Data": data, "PeMS Report Description": about}, name)

    halves = [export("a.xlsx", 1, "I405-N", 8), export("b.xlsx", 1, "I405-N", 9)]
    readings = cl.read_detectors(halves)
    assert readings.days == ("2019-04-01",) and readings.speeds.shape == (1, 2)
    with pytest.raises(ValueError, match="I-405 N, I-405 S"):
        cl.read_detectors([*halves, export("c.xlsx", 2, "I405-S", 8)])


def test_the_hour_that_a_clock_change_repeats(write):
    text = "time,1,2\n2019-11-03 01:30{},60,60\n2019-11-03 01:30{},40,40\n"
    assert len(cl.read_detectors(write(text.format("-07:00", "-08:00"))).speeds) == 2
    unmarked = cl.read_detectors(write(text.format("", "")))
    assert_array_equal(unmarked.speeds, [[50, 50]])
    assert "Repeated times" in unmarked.report.check[0]


def test_a_date_that_could_be_either_way_round_is_flagged_and_can_be_settled(write):
    path = write("time,1,2\n01/04/2019 10:00,60,60\n02/04/2019 10:00,40,40\n")
    readings = cl.read_detectors(path)
    assert readings.days == ("01/04/2019", "02/04/2019")
    assert "day_first" in readings.report.check[0]
    assert cl.read_detectors(path, day_first=True).days == ("2019-04-01", "2019-04-02")
    assert cl.read_detectors(path, day_first=False).days == ("2019-01-04", "2019-02-04")


def test_options(write):
    text = long("WHEN,LOC,V_AVG").replace(",\n", ",99\n")
    names = {"time": "when", "milepost": "LOC", "speed": "V_AVG"}
    assert_is_the_road(cl.read_detectors(write(text), columns=names, missing=[99]))
    assert_array_equal(cl.read_detectors(write(CLEAN), between=(11, 9)).mileposts, X[1:])
    jitter = write("time,milepost,speed\n10:00:07,1,50\n10:04:59,1,60\n10:01:13,2,40\n")
    assert_array_equal(cl.read_detectors(jitter, interval=5).speeds, [[55, 40]])


def test_units_are_reported_and_never_converted(write):
    metric = write(long("time,km,speed_kph"), "metric.csv")
    readings = cl.read_detectors(metric)
    assert_is_the_road(readings)
    assert (readings.unit, readings.speed_unit) == ("km", "km/h")
    assert "No unit is stated for the speeds" in repr(cl.read_detectors(write(CLEAN)))
    with pytest.raises(ValueError, match=r"km/h in metric.csv and mph in file.csv"):
        cl.read_detectors([metric, write(long("time,km,speed_mph"))])


@pytest.mark.parametrize(
    "content, message",
    [
        ("", "file.csv is empty"),
        (HEADER, "no row of readings"),
        (b"\x89PNG\r\n\x1a\n\x00\xff", "is a binary file"),
        (b"PK\x03\x04broken", "cannot be opened as a workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:40] + bytes(4), "damaged or unfinished"),
        (CLEAN.replace("55.0", "5x"), r"row 3, column 'speed': '5x' is not a number"),
        (CLEAN.replace("55.0", "55,0"), "row 3 has 4 cells"),
        ("time,mp,speed\n10:00,1,55,5\n10:00,2,60,\n", "row 2 has 4 cells"),
        (CLEAN.replace("55.0", '"55.0'), "row 3: the quotation mark"),
        (CLEAN.replace("9.125", '"9,125"'), r"row 3, column 'milepost': '9,125' is ambiguous"),
        (CLEAN.replace("04-12", "04-31"), r"row 2, column 'time'.* is not a date"),
        (CLEAN.replace("23:55", "23:55Z"), "time zone"),
        (long("time,milepost,flow"), "no speed column.*'flow'"),
        (long("time,State_PM,speed"), "no milepost column"),
        (long("time,mp,speed_mph,speed_kph"), "either could be the speed"),
        (wide([400001, 400017, 400030]), "look like station ids"),
        ("time,1,2\n10:00,50,50\n10:00,60,60\n", "could be days or lanes"),
        ("time,1,2\n13/04/2019 10:00,5,5\n04/14/2019 10:00,6,6\n", "cannot have the month first"),
        ("time,1,2\n10:00,-1,-1\n", "no speed was observed"),
        (LIST, "use read_sites"),
    ],
    ids=lambda value: f"{value!r:.30}",
)
def test_a_refusal_names_the_file_the_place_and_the_cause(write, content, message):
    with pytest.raises(ValueError, match=message) as refusal:
        cl.read_detectors(write(content))
    assert "file.csv" in str(refusal.value)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"columns": {"sped": "v"}}, "The roles are"),
        ({"columns": {"speed": "v"}}, "given as 'v'"),
        ({"route": 5}, "route= cannot be applied"),
        ({"between": 3}, "between must be two"),
        ({"interval": 0}, "interval"),
        ({"encoding": "klingon"}, "encoding"),
        ({"stations": "nowhere.csv"}, "no file or folder"),
    ],
)
def test_bad_arguments(write, options, message):
    with pytest.raises(ValueError, match=message):
        cl.read_detectors(write(CLEAN), **options)


def test_an_unknown_quality_column_is_pointed_out(write):
    path = write("time,mp,speed,IsValid\n10:00,1,50,0\n10:00,2,50,1\n")
    assert "columns={'observed': 'IsValid'}" in cl.read_detectors(path).report.check[0]
    assert_array_equal(cl.read_detectors(path, columns={"observed": "IsValid"}).outage, [1, 0])


def test_every_road_is_listed_though_it_comes_late(write):
    rows = [f"{t},{route},1,50\n" for t in range(2000) for route in (5, 405)] + ["0,99,1,50\n"]
    with pytest.raises(ValueError, match="5, 99, 405"):
        cl.read_detectors(write("step,route,mp,speed\n" + "".join(rows)))


def test_report_shows_text_as_text(write):
    html = cl.read_detectors(write("<script>a title</script>\n" + CLEAN))._repr_html_()
    assert "&lt;script&gt;" in html and "<script>" not in html
