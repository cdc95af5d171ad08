"""Each message that says what to name or pass is provoked, its advice is followed, and it works.

The advice on saved plans, on coordinates and on the recipe is followed beside their other tests.
"""

import gzip
import io
import re
import zipfile
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl
from corridor_lib.files.readings import read_sites
from corridor_lib.files.tables import limits

E = cl.PowerLaw(1, 2)
X = [0.5, 1.5, 2.5]
TIMES = pd.to_datetime([f"2024-05-0{day} 08:{m:02}" for day in (6, 7) for m in (0, 5)])
LONG = pd.DataFrame({"time": TIMES.repeat(3), "milepost": X * 4, "speed": np.arange(50.0, 62)})
SPEEDS = LONG.speed.to_numpy().reshape(4, 3)
WIDE = pd.DataFrame(SPEEDS, columns=X).assign(time=TIMES)
IDS = [4001, 4002, 4003]
BY_ID = LONG.drop(columns="milepost").assign(station=IDS * 4)
LIST = pd.DataFrame({"id": IDS, "milepost": X})
SEGMENTS = pd.DataFrame({"tmc": ["a", "b", "c"], "miles": 1.0, "road_order": [1, 2, 3]})
PROBES = LONG.drop(columns="milepost").assign(tmc=["a", "b", "c"] * 4)
TRAVEL = LONG.drop(columns="speed").assign(length_mi=1.0)
UNTIMED, CLOCK = LONG.drop(columns="time"), LONG.time.dt.strftime("%H:%M")
SECONDS = (LONG.time - TIMES[0].normalize()).dt.total_seconds()
ACROSS = pd.DataFrame(SPEEDS.T, columns=TIMES.astype(str))
TWO_ROADS = pd.concat([LONG.assign(route=5), LONG.assign(route=8, speed=30)])
PEMS = "".join(
    f"{row.time:%m/%d/%Y %X},{row.station},4,880,N,ML,.4,10,100,50,.1,{row.speed}\n"
    for row in BY_ID.itertuples()
)
DAILY = "05/06/2024 00:00:00,4001,4,880,N,ML,.4,9000,100,50000,11,12,13,14,15,16\n"
LEVELS = pd.concat({1: WIDE.set_index("time"), 2: WIDE.set_index("time")}, axis=1)
FILES = {str(n): rows.drop(columns="station") for n, rows in BY_ID.groupby("station")}
MARKS = np.arange(12) == 0


def read(*arguments, **options):
    return partial(cl.read_detectors, *arguments, **options)


def sites(listed, q=0.2, **options):
    return partial(cl.read_sites, listed, E, q, **options)


def file(frame, old="", new="", encoding="utf-8"):
    text = frame if isinstance(frame, str) else frame.to_csv(index=False)
    return {"a.csv": text.replace(old, new, 1).encode(encoding)}


def named(frame, **changes):
    return frame.rename(columns=changes)


def told(call):
    """The refusal, or the lines of the report that ask for judgement."""
    try:
        return " ".join(call().report.check)
    except ValueError as refusal:
        return str(refusal)


def with_spoilt_row(**flags):
    """A further reading, which spoils the first speed unless its flag is heeded."""
    name, good = flags.popitem()
    return pd.concat([LONG.assign(**{name: good}), LONG[:1].assign(speed=5, **{name: not good})])


UNITS = "elapsed_seconds, elapsed_minutes or elapsed_hours"
ELAPSED = [
    UNTIMED.assign(elapsed_seconds=SECONDS),
    UNTIMED.assign(elapsed_minutes=SECONDS / 60),
    UNTIMED.assign(elapsed_hours=SECONDS / 3600),
]
STEPS = UNTIMED.assign(date=LONG.time.dt.date, step=SECONDS)
FIVE = TRAVEL.assign(travel_time_seconds=3600 / LONG.speed)
ROUTED = LIST.assign(route=["A1", "A1", "A2"])

# The advice, the call that gets it, and then each way of following it.
READINGS = [
    (UNITS, read(UNTIMED.assign(epoch=SECONDS)), *map(read, ELAPSED)),
    ("or step if it only counts", read(named(STEPS, step="t")), read(STEPS)),
    (
        f"interval= needs. Call it {UNITS}",
        read(UNTIMED.assign(t=SECONDS), interval=5),
        *(read(frame, interval=5) for frame in ELAPSED),
    ),
    (
        f"not dates, call it {UNITS}",
        read(UNTIMED.assign(time=SECONDS % 9999 + 4e4)),
        read(ELAPSED[0]),
    ),
    (f"call the column {UNITS}", read(UNTIMED.assign(time=SECONDS + 4000)), read(ELAPSED[0])),
    ("day to day, call it step", read(named(STEPS, step="elapsed_s")), read(STEPS)),
    (
        "under 'minutes'",
        read(UNTIMED.assign(time="32:00")),
        read(UNTIMED.assign(minutes=SECONDS / 60)),
    ),
    (
        "Write it as 2019-04-01 10:05",
        read(LONG.assign(time="Monday")),
        read(LONG.assign(time=LONG.time.dt.strftime("%Y-%m-%d %H:%M"))),
    ),
    (
        "Fill in the date",
        read(LONG.assign(time=CLOCK, date=LONG.time.dt.date.mask(MARKS))),
        read(LONG.assign(time=CLOCK, date=LONG.time.dt.date)),
    ),
    (
        "Write them all one way",
        read(file(LONG, "08:00:00", "08:00:00Z")),
        read(LONG.assign(time=LONG.time.astype(str) + "Z")),
    ),
    (
        "columns={'date': None}",
        read(dates := LONG.assign(date=(LONG.time - pd.Timedelta(days=9)).dt.date)),
        read(dates, columns={"date": None}),
    ),
    (
        "day_first= settles it",
        read(short := LONG.assign(time=LONG.time.dt.strftime("%d/%m/%Y %H:%M"))),
        read(short, day_first=True),
    ),
    ("Give day_first=", read(mixed := [LONG[:6], short[6:]]), read(mixed, day_first=True)),
    (
        "Check the dates and day_first=",
        read(late := short.replace("^0", "2", regex=True), day_first=False),
        read(late, day_first=True),
    ),
    (
        "columns={'date': 'its name'}",
        read(undated := LONG.assign(time=CLOCK, when=LONG.time.dt.date)),
        read(undated, columns={"date": "when"}),
    ),
    (
        "{'lane': 'its name'}",
        read(
            lanes := [pd.concat([d.assign(k=1), d.assign(k=2)]) for _, d in undated.groupby("when")]
        ),
        read(lanes, columns={"lane": "k"}),
    ),
    (
        "add a date column",
        read((parts := [part for _, part in undated.groupby(["milepost", "when"])])[1:]),
        read([named(part, when="date") for part in parts]),
    ),
    (
        "in a column called date",
        read(months := LONG.assign(time=CLOCK, month=LONG.time.dt.day, day=1)),
        read(months.assign(date="2024-" + months.month.astype(str) + "-1")),
    ),
    (
        "Call it travel_time_seconds or travel_time_minutes",
        read(named(FIVE, travel_time_seconds="travel_time")),
        read(FIVE),
        read(TRAVEL.assign(travel_time_minutes=60 / LONG.speed)),
    ),
    (
        "Call their column length_mi, length_km or length_m",
        read(named(FIVE, length_mi="length")),
        read(FIVE),
        read(named(FIVE, length_mi="length_km")),
        read(FIVE.drop(columns="length_mi").assign(length_m=3600)),
    ),
    ("add the lengths", read(FIVE.drop(columns="length_mi")), read(FIVE)),
    (
        "columns={'speed': 'average_speed'}",
        read(usual := named(PROBES, speed="average_speed").assign(travel_time_s=90), SEGMENTS),
        read(usual, SEGMENTS, columns={"speed": "average_speed"}),
    ),
    (
        "columns={'observed': None}",
        read(LONG.assign(obs=500)),
        read(LONG.assign(obs=500), columns={"observed": None}),
    ),
    (
        "columns={'observed': 'valid'}",
        read(with_spoilt_row(valid=True)),
        read(with_spoilt_row(valid=True), columns={"observed": "valid"}),
    ),
    (
        "columns={'imputed': 'filled'}",
        read(with_spoilt_row(filled=False)),
        read(with_spoilt_row(filled=False), columns={"imputed": "filled"}),
    ),
    (
        "columns={'speed': 'its name'}",
        read(named(LONG, speed="tempo")),
        read(named(LONG, speed="tempo"), columns={"speed": "tempo"}),
    ),
    (
        "columns={'time': 'its name'}",
        read(file(named(LONG, time="wann"))),
        read(file(named(LONG, time="wann")), columns={"time": "wann"}),
    ),
    (
        "name each column by its milepost, or by an id in stations=",
        read(lettered := WIDE.set_axis([*"abc", "time"], axis=1)),
        read(WIDE),
        read(lettered, LIST.assign(id=[*"abc"])),
    ),
    (
        "say what yours mean, as in columns={'milepost': 'its name'}",
        read(german := file(LONG.set_axis(["wann", "wo", "tempo"], axis=1))),
        read(german, columns={"time": "wann", "milepost": "wo", "speed": "tempo"}),
    ),
    (
        "must map roles",
        read(LONG, columns=["speed"]),
        read(named(LONG, milepost="LOC"), columns={"milepost": "LOC"}),
    ),
    ("Add a row of column names", read(file(LONG.to_csv(header=False))), read(file(LONG))),
    (
        "add a column called time; step numbers will do",
        read(file(WIDE[X])),
        read([WIDE[X][:2].assign(time=[1, 2]), WIDE[X][2:].assign(time=[1, 2])]),
    ),
    (
        "Choose with columns={'speed': 'speed_mph'}",
        read(both := named(LONG, speed="speed_mph").assign(speed_kph=99)),
        read(both, columns={"speed": "speed_mph"}),
    ),
    ("Rename one", read(twice := LONG.assign(Speed=99)), read(named(twice, Speed="other"))),
    (
        "rename_axis(columns=[...])",
        read(LEVELS),
        read(LEVELS.rename_axis(columns=["lane", "milepost"])),
    ),
    ("give a list of the stations as stations=", read(BY_ID), read(BY_ID, LIST)),
    ("the list of segments", read(PROBES), read(PROBES, SEGMENTS)),
    ("whose ids name the files", read(FILES), read(FILES, LIST)),
    (
        "a dict with the ids for keys, or name the column with columns={'station': 'its name'}",
        read(named(BY_ID, station="nr"), LIST),
        read(FILES, LIST),
        read(named(BY_ID, station="nr"), LIST, columns={"station": "nr"}),
    ),
    ("add a column called station", read({"4001_4002": FILES["4001"]}, LIST), read(BY_ID, LIST)),
    (
        "Give a list that holds them with stations=",
        read(by_ids := WIDE.set_axis([*IDS, "time"], axis=1)),
        read(by_ids, LIST),
    ),
    (
        "give the ids' list with stations=",
        read(linked := pd.concat([pd.DataFrame({"link": IDS}), ACROSS], axis=1)),
        read(linked, LIST),
    ),
    (
        "If it holds ids, give their stations=",
        read(linked.assign(link=[1, 2, 3])),
        read(linked.assign(link=[1, 2, 3]), LIST.assign(id=[1, 2, 3])),
    ),
    ("meta file", read(file(PEMS)), read(file(PEMS), LIST)),
    ("called station_5min", read(file(DAILY), LIST), read(file(PEMS), LIST)),
    (
        "station_columns={'milepost': 'its name'}",
        read(BY_ID, named(LIST, milepost="LOC")),
        read(BY_ID, named(LIST, milepost="LOC"), station_columns={"milepost": "LOC"}),
    ),
    (
        "station_columns={'station': 'its name'}",
        read(BY_ID, named(LIST, id="nr")),
        read(BY_ID, named(LIST, id="nr"), station_columns={"station": "nr"}),
    ),
    (
        "Choose with stations=",
        read(folder := {"speeds": BY_ID, "old": LIST.assign(milepost=[7, 8, 9]), "new": LIST}),
        read(folder, LIST),
    ),
    (
        "Keep one of those rows",
        read(BY_ID, pd.concat([LIST, LIST.assign(milepost=9)])),
        read(BY_ID, LIST),
    ),
    ("Choose one with route=", read(TWO_ROADS), read(TWO_ROADS, route=5)),
    (
        "station_columns={'route': None}",
        read(BY_ID, ROUTED),
        read(BY_ID, ROUTED, station_columns={"route": None}),
    ),
    (
        "Leave it out, or name the column with columns={'route': 'its name'}",
        read(named(TWO_ROADS, route="weg"), route=5),
        read(LONG),
        read(named(TWO_ROADS, route="weg"), route=5, columns={"route": "weg"}),
    ),
    (
        "use station_columns= instead",
        read(BY_ID, LIST.assign(weg=5), route=5),
        read(BY_ID, LIST.assign(weg=5), route=5, station_columns={"route": "weg"}),
    ),
    (
        "leave it out with between=",
        read(far := pd.concat([LONG, LONG[:1].assign(milepost=99)])),
        read(far, between=(0, 3)),
    ),
    (
        "Convert them to one unit",
        read([named(LONG[:6], speed="speed_mph"), named(LONG[6:], speed="speed_kph")]),
        read([named(LONG[:6], speed="speed_mph"), named(LONG[6:], speed="speed_mph")]),
    ),
    (
        "Write it with four decimals, or without the mark",
        read(file(LONG, "1.5", '"1,500"')),
        read(file(LONG, "1.5", '"1,5000"')),
    ),
    (
        "Correct it, or leave the cell empty",
        read([LONG, LONG[:1].assign(speed="slow")]),
        read([LONG, LONG[:1].assign(speed="")]),
    ),
    (
        "must be in quotation marks",
        read(file(LONG.assign(note="x"), "x", "a,b")),
        read(file(LONG.assign(note="x"), "x", '"a,b"')),
    ),
    (
        "give encoding=",
        read(polish := file(LONG.assign(note="Łuk"), encoding="cp1250")),
        read(polish, encoding="cp1250"),
    ),
    ("encoding='cp1252'", read(polish, encoding="utf-8"), read(polish, encoding="cp1252")),
    ("Try 'cp1252'", read(polish, encoding="ANSI-ish"), read(polish, encoding="cp1252")),
    (
        "Fetch it again",
        read({"a.gz": gzip.compress(file(LONG)["a.csv"])[:-20] + bytes(4)}),
        read({"a.gz": gzip.compress(file(LONG)["a.csv"])}),
    ),
]

LISTS = [
    ("use read_sites", read(LIST), sites(LIST)),
    ("give one value for all, as in q=0.2", sites(LIST, None), sites(LIST, 0.2)),
    (
        "columns={'q': 'its name'}",
        sites(LIST.assign(p=0.2), None),
        sites(LIST.assign(p=0.2), None, columns={"q": "p"}),
    ),
    ("Give that of your sensors", sites(SEGMENTS, None), sites(SEGMENTS, 0.2)),
    ("30% is 0.3", sites(LIST, "20%"), sites(LIST, 0.2)),
    ("write 20%", sites(LIST.assign(q=20), None), sites(LIST.assign(q="20%"), None)),
    ("such as 0.2 or 20%", sites(LIST.assign(q="low"), None), sites(LIST.assign(q="0.2"), None)),
    (
        "Fill it in, or give one for all",
        sites(LIST.assign(q=""), None),
        sites(LIST.assign(q=""), 0.2),
    ),
    (
        "add a road_order column",
        sites(lengths := pd.DataFrame({"miles": [1, 0.5, 2]})),
        sites(pd.DataFrame({"miles": 1.0, "road_order": [1, 2, 3]})),
    ),
    (
        "call the column milepost",
        sites(lengths),
        sites(pd.DataFrame({"milepost": [1.5, 0.5, 2.5]})),
    ),
    (
        "columns={'type': 'its name'}",
        sites(ramp := pd.DataFrame({"mp": [*X, 2], "kind": ["ML", "ML", "ML", "ramp"]})),
        sites(ramp, columns={"type": "kind"}),
    ),
    (
        "Keep the rows of one stretch",
        sites(doubled := pd.concat([SEGMENTS, SEGMENTS.assign(tmc=[*"def"])])),
        sites(doubled[:3]),
    ),
]


def cases(table):
    return pytest.mark.parametrize("case", table, ids=[case[0][:40] for case in table])


@cases(READINGS)
def test_advice_on_readings(case):
    advice, first_try, *remedies = case
    assert advice in told(first_try)
    for remedy in remedies:
        readings = remedy()
        assert_array_equal(readings.mileposts, X)
        assert_allclose(readings.speeds, SPEEDS)
        assert_array_equal(readings.day, [0, 0, 1, 1])


@cases(LISTS)
def test_advice_on_lists(case):
    advice, first_try, remedy = case
    assert advice in told(first_try)
    found = remedy()
    assert (found.mileposts.tolist(), found.q[1], found.report.check) == (X, 0.2, ())


def test_distances_that_look_like_ids_take_a_unit():
    assert "as in '2500 m'" in told(read(by_ids))
    readings = cl.read_detectors(WIDE.set_axis([*(f"{n} m" for n in IDS), "time"], axis=1))
    assert (readings.mileposts.tolist(), readings.unit) == (IDS, "m")


def test_the_longest_step_as_interval_removes_false_outages():
    rows = [(t, x, 60) for t in range(60) for x in (1, 2) if x == 1 or t % 5 == 0]
    frame = pd.DataFrame(rows, columns=["minutes", "milepost", "speed"])
    assert "longest step in minutes as interval=" in told(read(frame))
    assert cl.read_detectors(frame, interval=5).outage.tolist() == [0, 0]


def test_q_can_be_given_where_outages_say_nothing():
    for call in read(PROBES, SEGMENTS), read(WIDE.assign(pct_observed=80)):
        assert re.search("[Gg]ive q yourself", told(call))
        assert call().sites(q=0.2).q[1] == 0.2


def test_values_that_follow_a_descending_list_are_reversed():
    listed, q = pd.DataFrame({"milepost": [4, 3, 2, 1]}), [0, 0.3, 0.2, 0]
    assert "Reverse them" in told(sites(listed, q))
    assert sites(listed, q[::-1])().q.tolist() == [0, 0.2, 0.3, 0]


def test_a_pattern_reads_subfolders(write, tmp_path):
    write(LONG.to_csv(index=False), "may/a.csv")
    assert "'*/*.csv'" in told(read(tmp_path))
    write("Nothing but a note.", "notes.txt")
    assert "'*/*.csv'" in told(read(tmp_path))
    assert_array_equal(cl.read_detectors(tmp_path / "*/*.csv").speeds, SPEEDS)


def test_advice_on_workbooks(workbook):
    rows = [["mp", "q (%)"], *([x, 0.2] for x in X)]
    assert "as a file of its own" in told(sites(workbook({"a": rows, "b": rows})))
    assert "Take the % out of the heading" in told(sites(workbook({"a": rows}), None))
    assert sites(workbook({"a": [["mp", "q"], *rows[1:]]}), None)().q[1] == 0.2


MONTHS = {
    "may.csv": file(LONG[:6])["a.csv"],
    "june.csv": file(LONG[6:].assign(time=LONG.time + pd.Timedelta(days=31)))["a.csv"],
}
LONGER = pd.concat([LONG, LONG.assign(milepost=LONG.milepost + 5)])
FINER = pd.concat([LONG, LONG.assign(time=LONG.time + pd.Timedelta(minutes=1))])
LIMITS = [
    ("choose a road with route=", "ROWS", 12, read(TWO_ROADS), read(TWO_ROADS, route=5)),
    ("Read fewer days", "ROWS", 12, read(FINER, between=(0, 3)), read(LONG)),
    ("a stretch with between=", "STATIONS", 3, read(LONGER), read(LONGER, between=(0, 3))),
    ("as with interval=5", "CELLS", 12, read(FINER), read(FINER, interval=5)),
    ("Keep one district", "LIST_ROWS", 3, read(BY_ID, pd.concat([LIST] * 2)), read(BY_ID, LIST)),
    ("Split it by month", "FILE_BYTES", 300, read(file(LONG)), read(MONTHS)),
]


@cases(LIMITS)
def test_advice_on_limits(case, monkeypatch):
    advice, limit, size, first_try, remedy = case
    monkeypatch.setattr(limits, limit, size)
    assert advice in told(first_try)
    assert sorted(remedy().speeds.ravel()) == LONG.speed.tolist()


def test_too_many_sites_are_narrowed(monkeypatch):
    monkeypatch.setattr(read_sites, "MAX_SITES", 3)
    assert "Narrow it with between=" in told(sites(LONGER[["milepost"]]))
    assert sites(LONGER[["milepost"]], between=(0, 3))().mileposts.tolist() == X


def test_an_archive_is_unzipped_and_a_large_workbook_saved_as_text(tmp_path, monkeypatch):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", LONG.to_csv(index=False))
    assert "unzip it first" in told(read({"a.zip": packed.getvalue()}))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 10)
    assert "Save its sheets as CSV" in told(read({"a.xlsx": packed.getvalue()}))
    zipfile.ZipFile(packed).extractall(tmp_path)
    assert_array_equal(cl.read_detectors(tmp_path).speeds, SPEEDS)
