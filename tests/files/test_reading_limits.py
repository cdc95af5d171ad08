import gzip
from itertools import product

import pytest

import corridor_lib as cl
from corridor_lib.files.readings import speed_array
from corridor_lib.files.tables import limits

TABLE = "time,1,2,3\n" + "".join(f"{t},50,51,52\n" for t in range(100))


@pytest.fixture
def no_parsing(monkeypatch):
    monkeypatch.setattr(speed_array.Gatherer, "read", lambda *_: pytest.fail("rows were parsed"))


def shrink_the_year(monkeypatch, steps, *names):
    """Scale the limits, so that these few steps stand for a leap year of 5-minute ones."""
    for name in names:
        monkeypatch.setattr(limits, name, getattr(limits, name) * steps // (366 * 288))


def test_a_year_of_200_stations_with_five_lanes_fits_in_one_file(write, monkeypatch):
    def year(lanes):
        cells = product(range(2), range(200), range(lanes))
        rows = (f"2024-01-01 00:0{5 * t}:00,{x}.25,{lane},61.5\n" for t, x, lane in cells)
        return write("time,milepost,lane,speed\n" + "".join(rows))

    shrink_the_year(monkeypatch, 2, "ROWS", "CELLS", "FILE_BYTES")
    assert cl.read_detectors(year(lanes=5)).speeds.shape == (2, 200)
    with pytest.raises(ValueError, match="more than the limit"):
        cl.read_detectors(year(lanes=8))


def test_a_year_of_one_road_is_read_from_a_district_that_is_over_the_limit(write, monkeypatch):
    routes = {400_000 + n: 880 if n < 200 else 101 for n in range(4000)}
    listed = "".join(f"{i},{route},N,{i - 400_000}\n" for i, route in routes.items())
    meta = {"meta.csv": f"ID,Fwy,Dir,Abs_PM\n{listed}".encode()}
    fields = "N,ML,.4,40,100,210,.04,61.5" + ",10,50,.04,61,1" * 8
    days = [
        write(
            "".join(f"01/0{day}/2024 00:00:00,{i},4,{r},{fields}\n" for i, r in routes.items()),
            f"{day}.txt",
        )
        for day in (1, 2)
    ]
    shrink_the_year(monkeypatch, 2, "ROWS", "CELLS")
    assert len(days) * len(routes) > limits.ROWS
    assert cl.read_detectors(days, meta, route=880).speeds.shape == (2, 200)
    monkeypatch.setattr(limits, "ROWS", 399)
    with pytest.raises(ValueError, match=r"2\.txt: more than the limit of 399 rows"):
        cl.read_detectors(days, meta, route=880)


def test_a_large_pems_file_is_unpacked_once_and_still_limited(write, monkeypatch):
    row = b"01/01/2024 00:00:00,1,4,880,N,ML,.4,40,100,210,.04,61.5\n"
    path = write(gzip.compress(row * 30_000) * 2)  # The trailer states half the size.
    meta = {"meta.csv": b"ID,Abs_PM\n1,1\n"}
    assert cl.read_detectors(path, meta).speeds.tolist() == [[61.5]]
    monkeypatch.setattr(limits, "FILE_BYTES", 2_000_000)
    with pytest.raises(ValueError, match="limit of 2,000,000 bytes"):
        cl.read_detectors(path, meta)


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
