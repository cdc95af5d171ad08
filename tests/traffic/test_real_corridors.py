"""The shipped corridors, and the real files that they were computed from."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl
from corridor_lib.traffic.examples import shipped_speeds
from tools.make_examples import i24_speeds, utah_speeds
from tools.make_simulated import simulate
from tools.replay_i405 import study


@pytest.fixture(scope="module")
def real(shared_data):
    paths = {"utah_i15": "utah_i15_speed.csv", "i405": "pems_i405n"}
    return {name: cl.read_detectors(shared_data / path) for name, path in paths.items()}


@pytest.fixture(params=["shipped", "from the files"])
def load(request):
    if request.param == "shipped":
        return cl.load_example
    real = request.getfixturevalue("real")
    return lambda name, **options: real[name].sites(**options)


def assert_best_six(sites, error, positions):
    plan = cl.optimize(sites, 6)
    assert plan.expected_error == pytest.approx(error, abs=1e-6)
    assert_array_equal(plan.positions, positions)


def test_utah(load):
    sites = load("utah_i15", q=0.25)
    assert sites.e[0, -1] == pytest.approx(993.001391, abs=1e-6)
    assert_best_six(sites, 399.989776, [290.06, 290.59, 291.15, 291.55, 292.32, 294.77])
    without = load("utah_i15", q=0.25, exclude=[291.15])
    assert_best_six(without, 181.430764, [288.84, 290.59, 291.55, 292.98, 293.52, 294.77])


def test_i405(load):
    sites = load("i405")
    assert len(sites.mileposts) == 17
    assert sites.q[sites.index([8.97])] == pytest.approx(0.354, abs=5e-4)
    assert sites.e[0, -1] == pytest.approx(1562.434744, abs=1e-6)
    assert_best_six(sites, 136.250177, [9.23, 9.87, 10.67, 11.17, 11.37, 12.892])


def test_reports_on_the_real_files(real):
    assert real["utah_i15"].suspects == (291.15,) and real["i405"].suspects == ()
    assert "13.51, 13.74, 14.59, 14.77, 14.94" in repr(real["i405"])
    assert [len(readings.days) for readings in real.values()] == [13, 22]


@pytest.mark.parametrize("name, q", [("utah_i15", 0.25), ("i405", None)])
def test_shipped_tables_equal_the_readings_whatever_is_excluded(real, name, q):
    rng = np.random.default_rng(0)
    for count in range(8):
        exclude = rng.choice(real[name].mileposts, count, replace=False)
        shipped, read = cl.load_example(name, q, exclude), real[name].sites(q, exclude)
        assert_array_equal(shipped.mileposts, read.mileposts)
        assert_array_equal(shipped.q, read.q)
        assert_allclose(shipped.e, read.e, rtol=1e-11)
        assert shipped.names == read.names


def test_i405s_dead_stations_stay_dead(real):
    stations = real["i405"].mileposts[:19]
    sites = real["i405"].sites(at=[*stations, *np.arange(8.1, 14.35, 0.1)])
    plan = cl.optimize(sites, 20, keep=stations[1:-1])
    assert np.setdiff1d(plan.positions, stations).tolist() == [10.4, 13.4, 13.9]
    assert plan.expected_error == pytest.approx(99.6, rel=0.01)


def test_the_shipped_modelled_table_equals_the_readings(real):
    for exclude in [], [8.03, 10.67, 13.74]:
        shipped = cl.load_example("i405_modelled", exclude=exclude)
        at = np.setdiff1d(real["i405"].mileposts[:19], exclude)
        read = real["i405"].sites(exclude=exclude, at=at)
        assert_array_equal([shipped.mileposts, shipped.q], [read.mileposts, read.q])
        assert (shipped.names, shipped.new) == (read.names, read.new)
        # An excluded station has already helped to fill the others' outages.
        assert_allclose(shipped.e, read.e, rtol=0.05 if exclude else 1e-9)


def test_the_replay_figures_in_the_manual(real):
    found = study(*real["i405"].split(), n=6)
    names = "predicted", "independent", "replayed", "knowing clusters", "even"
    assert_allclose([found[name] for name in names], [152.2, 129.1, 129.8, 129.8, 222.7], atol=0.05)


def test_examples_carry_their_credit_and_refuse_bad_requests():
    assert "Caltrans" in repr(cl.load_example("i405").report)
    assert "Yuan" in repr(cl.load_example("utah_i15", 0.1).report)
    with pytest.raises(ValueError, match="give q"):
        cl.load_example("utah_i15")
    with pytest.raises(ValueError, match="'i405'"):
        cl.load_example("m25")
    with pytest.raises(ValueError, match="stations_template"):
        cl.example_file("i405.json")


@pytest.mark.parametrize(
    "name, shape, credit",
    [("i24_speeds.csv", (240, 100), "I-24 MOTION"), ("utah_speeds.csv", (3744, 19), "Yuan")],
)
def test_real_speeds_read_alike_both_ways_and_carry_their_credit(name, shape, credit):
    readings = cl.read_detectors(cl.example_file(name))
    mileposts, speeds = shipped_speeds(name)
    assert_array_equal(readings.mileposts, mileposts)
    assert_array_equal(readings.speeds, speeds)
    assert (speeds.shape, readings.unit, readings.speed_unit) == (shape, "mi", "mph")
    assert credit in repr(readings)
    assert "# Terms: " in cl.example_file(name).read_text(encoding="utf-8")


def test_real_speeds_come_from_their_sources(shared_data):
    assert_array_equal(shipped_speeds("utah_speeds.csv")[1], utah_speeds(shared_data))
    assert_allclose(shipped_speeds("i24_speeds.csv")[1], i24_speeds(shared_data), atol=0.0501)


def test_the_simulated_file_is_labelled_and_comes_from_its_generator(simulated):
    assert "SIMULATED" in repr(simulated)
    shipped = pd.read_csv(cl.example_file("simulated_readings.csv"), comment="#")
    pd.testing.assert_frame_equal(shipped, simulate(), check_dtype=False, atol=0.11)


def test_templates_read_as_they_are():
    readings = cl.read_detectors(cl.example_file("readings_template.csv"))
    assert_array_equal(readings.outage, [0, 0.5, 0, 0])
    sites = cl.read_sites(cl.example_file("stations_template.csv"), cl.PowerLaw(1, 2))
    assert_allclose(sites.q, [0, 0.12, 0.05, 0])
