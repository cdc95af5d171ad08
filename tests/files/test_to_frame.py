"""``read_detectors`` takes back what ``Readings.to_frame`` gives, also after work in pandas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib.sweeps.fingerprint import Fingerprint


@pytest.fixture(scope="module")
def utah():
    return cl.read_detectors(cl.example_file("utah_speeds.csv"))


def assert_same(back, readings):
    np.testing.assert_array_equal(back.speeds, readings.speeds)
    np.testing.assert_array_equal(back.mileposts, readings.mileposts)
    np.testing.assert_array_equal(back.day, readings.day)
    for name in "days", "names", "unit", "speed_unit":
        assert getattr(back, name) == getattr(readings, name)
    pd.testing.assert_frame_equal(back.to_frame(), readings.to_frame())


def wide(*times, header="time,1.5 km (km/h),2 km (km/h),3.25 km (km/h)"):
    """The station at 2 is dead, and the second step is blank."""
    rows = (f"{t},{60 + i},,{50 + i}" if i != 1 else f"{t},,," for i, t in enumerate(times))
    return "\n".join([header, *rows]).encode()


CLOCK_GOES_BACK = "00:30-06:00", "01:00-06:00", "01:30-06:00", "01:00-07:00", "01:30-07:00"
FILES = {
    "dated": {"a.csv": wide("2024-05-06 23:55", "2024-05-07 00:00", "2024-05-09 08:00")},
    "no dates": {"b.csv": wide("08:00", "08:05", "24:00"), "c.csv": wide("08:00", "08:05")},
    "dates in doubt": {"a.csv": wide("04/01/2019 8:00", "04/01/2019 8:05", "04/02/2019 8:00")},
    "zones": {"a.csv": wide(*(f"2024-11-03T{time}" for time in CLOCK_GOES_BACK))},
    "elapsed": {"a.csv": wide(0, 5, 1440, header="minutes,1,2,3")},
    "no clock": {
        "z9.csv": wide(1, 2, 3, header="step,1,2,3"),
        "z10.csv": wide(1, header="t,1,2,3"),
    },
    "names": {"a.csv": b"time,milepost,name,speed_mps\n8:00,1,Elm,30\n8:00,2,Oak,\n8:05,1,Elm,9"},
}


@pytest.mark.parametrize("files", FILES.values(), ids=FILES)
def test_nothing_is_lost_on_the_way_back(files):
    readings = cl.read_detectors(files)
    frame = readings.to_frame()
    assert_same(cl.read_detectors(frame), readings)
    assert_same(cl.read_detectors(frame.reset_index()), readings)
    twice = cl.read_detectors(pd.concat([frame, frame]))
    assert len(twice.days) == len(set(twice.days)) == 2 * len(readings.days)
    np.testing.assert_array_equal(twice.speeds[twice.day == 1], readings.speeds[readings.day == 0])
    assert_same(cl.read_detectors(twice.to_frame()), twice)


def test_days_with_and_without_dates_keep_their_names():
    readings = cl.read_detectors({"a.csv": wide("2024-05-06 8:00"), "b.csv": wide("8:00")})
    assert set(cl.read_detectors(readings.to_frame()).days) == {"2024-05-06", "b.csv"}


def test_the_frame_is_the_file(utah):
    file = pd.read_csv(cl.example_file("utah_speeds.csv"), comment="#", index_col=0)
    frame = utah.to_frame()
    assert list(frame.index) == list(pd.to_datetime(file.index))
    assert frame[291.15].tolist() == file["291.15 mi (mph)"].tolist()
    frame.iloc[0, 0] = 1
    assert utah.speeds[0, 0] == file.iloc[0, 0]


def test_times_are_local_and_no_clock_is_made_up():
    index = {name: cl.read_detectors(files).to_frame().index for name, files in FILES.items()}
    assert list(index["zones"].strftime("%H:%M")) == [time[:5] for time in CLOCK_GOES_BACK]
    assert str(index["no dates"][-1]) == "1900-01-02 08:05:00"
    assert list(index["no clock"]) == [("z9.csv", 0), ("z9.csv", 1), ("z9.csv", 2), ("z10.csv", 0)]


def test_the_times_follow_a_split_and_leave_a_released_fingerprint_alone(utah):
    first, rest = utah.split(["2019-08-07"])
    pd.testing.assert_frame_equal(first.to_frame(), utah.to_frame().loc["2019-08-07"])
    assert len(rest.to_frame().loc["2019-08-07":"2019-08-08"]) == 288
    assert Fingerprint(utah).digest == Fingerprint(replace(utah, _times=None)).digest
    assert len(replace(utah, speeds=utah.speeds[:5], day=utah.day[:5]).to_frame()) == 5


def test_peak_hours(utah):
    peak = cl.read_detectors(utah.to_frame().between_time("07:00", "08:55"))
    expected = utah.speeds.reshape(13, 288, -1)[:, 84:108].reshape(13 * 24, -1)
    np.testing.assert_array_equal(peak.speeds, expected)
    assert (peak.days, peak.unit, peak.speed_unit) == (utah.days, "mi", "mph")


def test_taking_offsets_away_makes_no_outage(utah):
    frame = utah.to_frame()
    night = frame.between_time("00:00", "04:00").mean()
    for offsets in night, night.to_numpy(), pd.Series(night.to_dict()):
        back = cl.read_detectors(frame - offsets)
        np.testing.assert_array_equal(back.speeds, utah.speeds - night.to_numpy())
        assert back.speed_unit == "mph"
        assert any("0 or less" in line for line in back.report.check)


def test_a_day_drawn_twice_counts_twice(utah):
    frame, drawn = utah.to_frame(), [4, 4, 0, 9, 4]
    parts = [frame.loc[utah.days[i]] for i in drawn]
    each = [cl.read_detectors(part).sites(q=0.2).e for part in parts]
    for given in (
        parts,
        pd.concat(parts),
        pd.concat(parts).sort_index(),
        pd.concat(dict(enumerate(parts))),
    ):
        back = cl.read_detectors(given)
        assert back.days[1:4] == ("2019-08-09", "2019-08-09 (2)", "2019-08-09 (3)")
        np.testing.assert_allclose(back.sites(q=0.2).e, np.mean(each, axis=0))


def test_rows_and_columns_may_come_in_any_order(utah):
    assert_same(
        cl.read_detectors(utah.to_frame().sample(frac=1, random_state=0).iloc[:, ::-1]), utah
    )


def test_options_still_apply_and_keep_the_units(utah):
    frame = utah.to_frame()
    assert cl.read_detectors(frame, between=(289.09, 288)).mileposts[-1] == 289.09
    hourly = cl.read_detectors(frame, interval=60)
    np.testing.assert_allclose(hourly.speeds, frame.resample("h").mean())
    assert (hourly.unit, hourly.speed_unit) == ("mi", "mph")
    with pytest.raises(ValueError, match="no speed is left"):
        cl.read_detectors(frame.iloc[:0])


def test_a_column_of_days_beside_the_times_changes_nothing(utah):
    frame = utah.to_frame()
    assert_same(cl.read_detectors(frame.assign(day=frame.index.normalize())), utah)


def test_blank_rows_that_pandas_adds_are_flagged(utah):
    peak = utah.to_frame().between_time("07:00", "08:55").resample("h").mean()
    assert any("dropna" in line for line in cl.read_detectors(peak).report.check)


@pytest.mark.parametrize("options", [{}, {"interval": 5}])
def test_probe_speeds_still_give_no_q(options):
    text = b"time,tmc,milepost,speed\n8:00,a,1,60\n8:00,b,2,50"
    back = cl.read_detectors(cl.read_detectors({"a.csv": text}).to_frame(), **options)
    with pytest.raises(ValueError, match="probe"):
        back.sites()
