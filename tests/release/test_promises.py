"""Programs written for a release keep working, and what they stored opens and resumes."""

import functools
import json
import operator
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import corridor_lib as cl
from corridor_lib.course import check
from corridor_lib.course.exercises import find
from corridor_lib.sweeps.format1 import Format1Fingerprint
from corridor_lib.traffic.report import Notes
from tools.release import RELEASES, extract

from . import record

HERE = Path(__file__).parent
every_release = pytest.mark.parametrize("release", RELEASES)


def frozen(part):
    """What each release recorded, as a test's parameters."""
    return [
        pytest.param(name, value, id=f"{release}-{name}")
        for release in RELEASES
        for name, value in json.loads((HERE / release / f"{part}.json").read_text()).items()
    ]


@pytest.fixture(scope="module")
def today():
    return record.interface()


def assert_takes_the_same_calls(then, now):
    by_position = [p[:2] for p in then if p[1].startswith("POSITIONAL")]
    assert [p[:2] for p in now[: len(by_position)]] == by_position
    added = {name: (kind, default) for name, kind, default in now}
    for name, _, default in then:
        _, default_now = added.pop(name)
        assert default in (None, default_now), name
    assert all(default is not None or "VAR" in kind for kind, default in added.values())


@pytest.mark.parametrize(("name", "then"), frozen("parameters"))
def test_a_released_name_takes_the_same_calls(name, then, today):
    assert_takes_the_same_calls(then, today["parameters"][name])


@pytest.mark.parametrize(("name", "members"), frozen("members"))
def test_a_released_class_keeps_its_members(name, members, today):
    assert set(members) <= set(today["members"][name])
    for member, then in members.items():
        if then is not None:
            assert_takes_the_same_calls(then, today["members"][name][member])


@pytest.mark.parametrize(("label", "answer"), frozen("answers"))
def test_a_released_exercise_takes_the_same_answer(label, answer):
    assert check(label, find(label).right if answer is None else answer)


@every_release
def test_a_released_plan_opens_whole(release):
    saved = cl.read_plan(HERE / release / "plan.csv")
    utah = cl.load_example("utah_i15", q=0.25, exclude=[291.15])
    plan = cl.optimize(utah, 6, keep=[290.06], forbid=[294.77])
    assert saved.positions.tolist() == plan.positions.tolist()
    assert saved.expected_error == saved.lower_bound == pytest.approx(plan.expected_error)
    assert (saved.n, saved.gap, saved.optimal, saved.unit) == (6, 0, True, "mi")
    assert (saved.keep, saved.ends, saved.check) == ((290.06,), (288.54, 296.86), ())
    assert (saved.q.tolist(), saved.names) == ([0.25] * 6, ("",) * 6)
    assert "No sensor was allowed at 294.77." in saved.assumptions
    assert len(saved.assumptions) == 8


@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_released_plan_of_format_2_opens_whole(release):
    saved, plan = cl.read_plan(HERE / release / "modelled_plan.csv"), record.modelled_plan()
    assert saved.positions.tolist() == plan.positions.tolist()
    assert saved.expected_error == saved.lower_bound == pytest.approx(plan.expected_error)
    assert (saved.n, saved.optimal, saved.keep, saved.check) == (3, True, (291.55,), ())
    assert saved.new == tuple(x for x in saved.positions if x != 291.55)
    assert (saved.error, saved.error_unit) == ("travel time", plan.sites.error_unit)
    assert any("random walk" in sentence for sentence in saved.assumptions)


def test_a_released_plan_of_format_3_opens_whole():
    saved, plan = cl.read_plan(HERE / "4c9998f" / "money_plan.csv"), record.money_plan()
    assert saved.positions.tolist() == plan.positions.tolist()
    assert saved.expected_error == saved.lower_bound == pytest.approx(plan.expected_error)
    assert (saved.bought, saved.cost) == (plan.bought, plan.cost)
    assert saved.q.tolist() == plan.sites.q[plan.sites.index(plan.positions)].tolist()
    assert (saved.optimal, saved.keep, saved.check) == (True, (291.55, 294.77), ())
    assert saved.new == tuple(x for x in saved.positions if x not in saved.keep)
    assert len(saved.assumptions) == 7


def assert_resumes(file, function, grid):
    """The stored rows stay, only the others run, and the table is that of a fresh sweep."""
    stored, calls = cl.read_sweep(file), []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code))
    try:
        table = cl.sweep(function, grid, file=file)
    finally:
        sys.setprofile(None)
    resumed = calls.count(function.__code__)
    assert (table.exception == "").all()
    assert resumed == len(stored) == len(table) / 2
    pd.testing.assert_frame_equal(table[: len(stored)], stored, check_exact=True)
    pd.testing.assert_frame_equal(table, cl.sweep(function, grid), rtol=1e-6)
    pd.testing.assert_frame_equal(table, cl.read_sweep(file), check_exact=True)


@pytest.mark.parametrize("name", record.portable_studies())
@every_release
def test_a_stored_half_finished_sweep_resumes(release, name, tmp_path):
    if name == "own" and sys.version_info[:2] != (3, 11):
        pytest.skip("a user's function is known by its bytecode, and this one ran in Python 3.11")
    assert_resumes(
        shutil.copy(HERE / release / f"{name}.csv", tmp_path), *record.portable_studies()[name]
    )


@pytest.mark.parametrize("name", record.data_studies())
def test_a_stored_sweep_over_data_resumes(name, tmp_path):
    if sys.version_info[:2] != (3, 11):
        pytest.skip("a user's function is known by its bytecode, and this one ran in Python 3.11")
    file = shutil.copy(HERE / "4c9998f" / f"{name}.csv", tmp_path)
    assert_resumes(file, *record.data_studies()[name])


@pytest.mark.parametrize("name", ["standard", "corridors"])
@every_release
def test_a_stored_sweep_still_refuses_another_study(release, name, tmp_path):
    function, grid = record.portable_studies()[name]
    file = Path(shutil.copy(HERE / release / f"{name}.csv", tmp_path))
    with pytest.raises(ValueError, match="another study"):
        cl.sweep(lambda **_: 1, grid, file=file)
    with pytest.raises(ValueError, match="another study"):
        cl.sweep(function, grid | {list(grid)[-1]: 41}, file=file)
    assert file.read_bytes() == (HERE / release / f"{name}.csv").read_bytes()


@pytest.fixture(scope="module")
def left_by(tmp_path_factory):
    """The folder in which a released library itself has half finished some sweeps."""

    @functools.cache
    def left_by(release, studies):
        folder = tmp_path_factory.mktemp(release)
        try:
            extract(release, "corridor_lib", folder)
        except LookupError as error:
            pytest.skip(str(error))
        code = f"from record import *; half_finish({studies}(), Path())"
        paths = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(HERE)])}
        subprocess.run([sys.executable, "-c", code], cwd=folder, env=paths, check=True)
        return folder

    return left_by


@pytest.mark.parametrize("name", ["real_roads", "measured", "readings", "results"])
@every_release
def test_a_sweep_that_holds_the_librarys_results_resumes(release, name, left_by, tmp_path):
    file = shutil.copy(left_by(release, "computed_studies") / f"{name}.csv", tmp_path)
    assert_resumes(file, *record.computed_studies()[name])


@pytest.mark.parametrize("name", record.record_studies())
@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_sweep_over_a_record_that_has_gained_fields_resumes(release, name, left_by, tmp_path):
    file = shutil.copy(left_by(release, "record_studies") / f"{name}.csv", tmp_path)
    assert_resumes(file, *record.record_studies()[name])


@pytest.mark.parametrize("name", record.data_studies())
def test_a_sweep_over_data_resumes_with_any_python_and_pandas(name, left_by, tmp_path):
    file = shutil.copy(left_by("4c9998f", "data_studies") / f"{name}.csv", tmp_path)
    assert_resumes(file, *record.data_studies()[name])


@pytest.mark.parametrize("name", record.own_code_studies())
@every_release
def test_a_sweep_of_the_users_own_code_resumes(release, name, left_by, tmp_path):
    file = shutil.copy(left_by(release, "own_code_studies") / f"{name}.csv", tmp_path)
    assert_resumes(file, *record.own_code_studies()[name])


def test_a_sweep_over_readings_whose_report_is_reworded_resumes_on_trust(left_by, tmp_path):
    file = shutil.copy(left_by("5f55044", "computed_studies") / "measured.csv", tmp_path)
    function, grid = record.computed_studies()["measured"]
    sites = grid["sites"][0]
    vars(sites)["report"] = Notes(sites.report.findings).report(opening="Reworded.")
    with pytest.raises(ValueError, match=r"wording of a report.*trust_file"):
        cl.sweep(function, grid, file=file)
    with pytest.raises(ValueError, match="its grid"):
        cl.sweep(function, grid | {"n": [1, 3]}, file=file, trust_file=True)
    cl.sweep(function, grid, file=file, trust_file=True)
    # It is now in the present format, to which the wording is nothing.
    table = cl.sweep(function, record.computed_studies()["measured"][1], file=file)
    assert table.equals(cl.sweep(function, grid))


FORMAT_1_MODULES = {
    "bounds": "failure_free_bound informed_bound level_bound",
    "budgets": "error_by_budget fewest_sensors",
    "continuum_bounds": "bounding_error continuum_bound",
    "corridor": "Corridor.sites Sites.corridor",
    "data.detectors": "read_detectors",
    "data.examples": "example_file load_example",
    "data.outage_replay": "replay",
    "data.plan_files": "read_plan save_plan",
    "data.readings": "Readings.sites",
    "data.station_lists": "read_sites",
    "discretization": "discretize",
    "error_functions": "Forgiving.__call__ PowerLaw.__call__ Steepening.__call__",
    "evaluation": "even_spacing expected_error simulate_error",
    "examples": "two_bottlenecks",
    "ihc": "failure_factor ihc_cost",
    "optimum": "optimize",
    "relaxation": "solve_continuum",
    "sweeps.run": "sweep",
    "sweeps.saved": "read_sweep",
    "sweeps.standard": "standard_study",
}


@pytest.mark.parametrize(("module", "names"), FORMAT_1_MODULES.items())
def test_format_1_knows_a_function_by_the_module_that_it_had_then(module, names):
    """If this fails because a function has moved, list it in ``format1.MODULES``."""
    for name in names.split():
        parts = Format1Fingerprint(None)._parts(operator.attrgetter(name)(cl))
        assert parts[0] == f"corridor_lib.{module}", name
