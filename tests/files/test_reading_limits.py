import gzip

import pytest

import corridor_lib as cl
from corridor_lib.files import gathering, limits

TABLE = "time,1,2,3\n" + "".join(f"{t},50,51,52\n" for t in range(100))


@pytest.fixture
def no_parsing(monkeypatch):
    monkeypatch.setattr(gathering.Gatherer, "read", lambda *_: pytest.fail("rows were parsed"))


def test_limits_hold_a_year_of_200_stations_with_five_lanes():
    readings = 366 * 288 * 200
    assert limits.STATIONS > 200 and readings < limits.CELLS and 5 * readings < limits.ROWS
    assert 200 * readings < limits.FILE_BYTES


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda b: gzip.compress(b) + gzip.compress(b"\n")]
)
def test_size_is_refused_before_parsing_even_if_the_trailer_understates_it(
    write, monkeypatch, no_parsing, pack
):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(ValueError, match=r"file\.csv: more than the limit of 1,000 bytes"):
        cl.read_detectors(write(pack(TABLE.encode())))


def test_rows_are_counted_over_all_files_before_parsing(write, monkeypatch, no_parsing):
    monkeypatch.setattr(limits, "ROWS", 150)
    with pytest.raises(ValueError, match=r"b\.csv: more than the limit of 150 rows"):
        cl.read_detectors([write(TABLE, "a.csv"), write(TABLE, "b.csv")])


def test_workbook_limits(workbook, monkeypatch, no_parsing):
    stray = workbook({"s": [["time", 1, 2], *[[]] * 5000, {"XFD": 1}]})
    with pytest.raises(ValueError, match="reaches XFD5002"):
        cl.read_detectors(stray)
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    with pytest.raises(ValueError, match="bytes unpacked"):
        cl.read_detectors(workbook({"s": [["time", 1, 2]]}))


def test_an_endless_line(write, no_parsing):
    with pytest.raises(ValueError, match="it is no table"):
        cl.read_detectors(write(gzip.compress(b"0" * 3_000_000)))


def test_too_many_stations_can_be_narrowed(write):
    path = write("time,milepost,speed\n" + "".join(f"10:00,{x},50\n" for x in range(501)))
    with pytest.raises(ValueError, match=r"limit of 500 stations.*between="):
        cl.read_detectors(path)
    assert len(cl.read_detectors(path, between=(0, 9)).mileposts) == 10


def test_too_many_steps_for_the_stations(write, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 299)
    with pytest.raises(ValueError, match="time steps times stations"):
        cl.read_detectors(write(TABLE))


def test_a_long_read_shows_progress_and_a_short_one_does_not(write, monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    cl.read_detectors(write(TABLE))
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("corridor_lib._support.progress.QUIET_SECONDS", 0)
    cl.read_detectors(write(TABLE)).sites()
    shown = capsys.readouterr().err
    assert "Reading" in shown and "Pair errors" in shown
