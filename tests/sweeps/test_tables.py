"""A saved sweep knows the whole of a DataFrame, a Series, an Index and a Readings."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import corridor_lib as cl

from .test_stale import as_released

UNITS = "speed (mph) at milepost ({})"


class Survey(pd.DataFrame):
    _metadata = ("agency",)


def frame(unit="mi"):
    speeds = np.array([[60, 40, 50, 72], [62, 30, 55, 70], [58, 45, 35, 66]], dtype=float)
    times = pd.date_range("2024-03-04 08:00", periods=3, freq="5min", name="time")
    return pd.DataFrame(speeds, times, pd.Index([0.5, 1.5, 2.5, 4.5], name=UNITS.format(unit)))


def having(table, **attributes):
    for name, value in attributes.items():
        setattr(table, name, value)
    return table


def series(**options):
    return pd.Series([1, 2], **options)


def categories(order, ordered=True):
    return pd.CategoricalDtype(order, ordered)


def days(**options):
    return pd.DatetimeIndex(["2024-03-04", "2024-03-05"], **options)


def readings(late):
    read = cl.read_detectors(frame())
    return replace(read, _times=read._times + np.timedelta64(late, "h"))


def sensor(names):
    return cl.Sensor("radar", pd.Series([1, 2, 3], index=names), 0.1)


def repaired(by_purchase):
    sites = cl.Corridor(2, 0.5, cl.PowerLaw()).sites(range(3))
    after = cl.spend(sites, 1, [cl.Sensor("repair", 1, 0.1)]).sites
    return after if by_purchase else cl.Sites(after.mileposts, after.q, after.e)


# Each makes one of two values that differ in a single respect.
PAIRS = {
    "columns' name": lambda k: frame(["mi", "km"][k]),
    "index's name": lambda k: frame().rename_axis(index=f"time {k}"),
    "frame's attrs": lambda k: having(frame(), attrs={"names": {0.5: k}}),
    "frame's flags": lambda k: frame().set_flags(allows_duplicate_labels=bool(k)),
    "index of no columns": lambda k: pd.DataFrame(index=[k]),
    "type of a column": lambda k: pd.DataFrame({"a": series(dtype=["int64", "Int64"][k])}),
    "subclass's attribute": lambda k: having(Survey(frame()), agency=k),
    "levels' names": lambda k: frame().stack().rename_axis(["time", f"x{k}"]),
    "series' name": lambda k: series(name=f"q{k}"),
    "series' attrs": lambda k: having(series(), attrs={"unit": k}),
    "series' index's name": lambda k: series().rename_axis(f"x{k}"),
    "order of categories": lambda k: series(dtype=categories([[1, 2], [2, 1]][k])),
    "whether ordered": lambda k: series(dtype=categories([1, 2], bool(k))),
    "frequency": lambda k: series(index=days(freq=[None, "D"][k])),
    "time zone": lambda k: series(index=days(tz="UTC").tz_convert(["UTC", "Etc/GMT+7"][k])),
    "lone index's name": lambda k: pd.Index([1, 2], name=f"x{k}"),
    "lone range's name": lambda k: pd.RangeIndex(2, name=f"x{k}"),
    "lone index's frequency": lambda k: days(freq=[None, "D"][k]),
    "lone levels' names": lambda k: pd.MultiIndex.from_tuples([(1, 2)], names=["a", f"x{k}"]),
    "sensor's index": lambda k: sensor([["a", "b", "c"], ["c", "b", "a"]][k]),
    "sites' repairs": repaired,
    "readings' times": readings,
    "readings from probes": lambda k: cl.read_detectors(
        frame().rename_axis(columns=["", "probe "][k] + UNITS.format("mi"))
    ),
}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "study.csv"


@pytest.mark.parametrize("make", PAIRS.values(), ids=PAIRS)
def test_any_change_to_a_table_is_noticed(make, tmp_path, capsys):
    def in_the_grid(table):
        cl.sweep(lambda table: 1, table={"it": table}, file=tmp_path / "a.csv", trust_file=True)

    def in_the_function(table):
        cl.sweep(lambda n: table is None, n=1, file=tmp_path / "b.csv")

    for sweep in (in_the_grid, in_the_function):
        sweep(make(0))
        sweep(make(0))
        assert capsys.readouterr().err.startswith("Reused 1 of 1")
        with pytest.raises(ValueError, match="another study"):
            sweep(make(1))


def test_using_a_table_does_not_change_it(file, capsys):
    used = frame()
    used.loc["2024-03-04"], used[0.5], used.index.is_unique, used.index.is_monotonic_increasing
    for table in (frame(), used, used.copy()):
        cl.sweep(lambda table: 1, table=table, file=file)
    assert capsys.readouterr().err.count("Reused") == 2


def test_an_older_file_resumes_says_what_it_cannot_tell_and_is_then_watched(file, capsys):
    def sweep(unit):
        cl.sweep(lambda table, n: n, table={"it": frame(unit)}, n=[1, 2], file=file)
        return capsys.readouterr().err

    sweep("mi")
    as_released(file)
    assert "earlier release wrote it, and did not record the names, units" in sweep("mi")
    assert "earlier release" not in sweep("mi")
    with pytest.raises(ValueError, match="a table in its grid had other names, units"):
        sweep("km")


def test_an_older_file_without_tables_needs_no_caution(file, capsys):
    cl.sweep(lambda n: n, n=[1, 2], file=file)
    as_released(file)
    cl.sweep(lambda n: n, n=[1, 2], file=file)
    assert capsys.readouterr().err.endswith("delete that file or name another.\n")


def sites(scale):
    return cl.Corridor(4, 0.25, cl.PowerLaw(scale)).sites(range(5))


def test_a_table_that_a_release_may_have_corrected_is_told_so_and_the_way_on(file, tmp_path):
    def sweep(scale, n=(1, 2), file=file):
        return cl.sweep(cl.informed_bound, sites=sites(scale), n=n, file=file, trust_file=True)

    old = sweep(1)
    with pytest.raises(ValueError, match=r"another value of sites\. It was left"):
        sweep(2)
    as_released(file)
    with pytest.raises(ValueError, match="other parameters, values or order"):
        sweep(2, n=[3, 2])
    with pytest.raises(ValueError, match=r"sites\..* corrected a table.*read_sweep.*another file"):
        sweep(2)
    assert cl.read_sweep(file).equals(old[:1])
    new = sweep(2, file=tmp_path / "again.csv")
    assert new.result.tolist() == pytest.approx((2 * old.result).tolist())


def test_a_corrected_table_that_the_function_holds_is_told_so_too(file):
    def holding(table):
        return lambda n: cl.informed_bound(table, n)

    cl.sweep(holding(sites(1)), n=[1, 2], file=file)
    as_released(file)
    with pytest.raises(ValueError, match=r"has changed\. Another release.*corrected a table"):
        cl.sweep(holding(sites(2)), n=[1, 2], file=file)
