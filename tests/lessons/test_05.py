"""What lesson 05 says is true."""

import json
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from pytest import approx

import corridor_lib as cl
from corridor_lib import views
from corridor_lib.course import check
from tools.lesson_times import LESSONS

from ..brute_force import error_by_scenarios


def test_the_fourth_sensor_stands_at_4_8(lesson):
    spacing = np.where(lesson.miles < 3.5, 1, 2.6)
    assert lesson.place(lesson.miles, spacing, 5) == approx([1, 2, 3, 4.8, 7.4], abs=0.01)


def test_the_plan_beats_even_spacing(lesson, charge):
    road = cl.two_bottlenecks(charge=charge)
    planned, even = (cl.expected_error(road, x) for x in lesson.designs.values())
    assert planned < 0.93 * even


def added(n, mileposts, charge="midpoint"):
    """The share that the move to these sites adds to the error."""
    road = cl.two_bottlenecks(charge=charge)
    solution = cl.solve_continuum(road, n)
    moved = cl.discretize(solution, road.sites(mileposts))
    return cl.expected_error(road, moved) / cl.expected_error(road, cl.discretize(solution)) - 1


def test_the_move_is_costly_only_while_there_are_few_sites_to_spare(lesson, charge):
    assert round(added(8, lesson.mileposts, charge), 2) == 0.01
    few, more = (added(18, np.linspace(0, 40, count), charge) for count in (21, 41))
    assert few > 0.07 and more < few / 3


@pytest.mark.parametrize(("n", "site_count"), [(6, 21), (8, 41), (12, 41)])
def test_the_moves_savings_vanish_under_the_average_charge(lesson, n, site_count):
    assert (
        lesson.added_by_move(n, site_count)
        < 0
        < added(n, np.linspace(0, 40, site_count), "average")
    )


def test_the_explorer_agrees_with_the_table(lesson, charge):
    explorer = views.discretization_explorer()
    assert explorer.values == {"n": 8, "sites": 21, "average": False}
    for n in (8, 18):
        _, told = explorer.stage.render(n=n, sites=21, average=charge == "average")
        assert told.endswith(f"{added(n, lesson.mileposts, charge):+.1%}.")
        assert lesson.added_by_move(n, 21) == approx(added(n, lesson.mileposts))


def test_the_sensors_are_closest_at_the_bottlenecks(lesson):
    x = lesson.designs["planned"]
    middles, gaps = (x[:-1] + x[1:]) / 2, np.diff(x)
    for centre in 12, 29:
        near = abs(middles - centre) < 8
        assert middles[near][gaps[near].argmin()] == approx(centre, abs=1)


def test_plain_rounding_wastes_a_sensor(lesson, charge):
    assert len(set(lesson.nearest)) == 15 and np.sum(lesson.nearest == 12) == 2
    road = cl.two_bottlenecks(charge=charge)
    assert cl.expected_error(road, lesson.assigned) < cl.expected_error(
        road, np.unique(lesson.nearest)
    )


def test_exercise_5_1(lesson):
    assert lesson.three_mileposts == approx([6, 8.485, 10.39], rel=1e-3)
    assert check("5.1", [0, *lesson.three_mileposts, 12])


def test_the_weight_of_exercise_5_2_gives_the_whole_method(lesson):
    x = np.linspace(0, 40, 801)
    placed = lesson.place_by_weight(x, np.sqrt(lesson.road.e(x, 1)), 20)
    assert placed == approx(lesson.theirs, abs=0.001)


def best_move(lesson, charge, milepost, q):
    """Where one of the eight sensors should go if its site has this q, and the share saved."""
    x = lesson.mileposts
    table = cl.Sites(
        x, np.where(x == milepost, q, 0.3), cl.two_bottlenecks(charge=charge).sites(x).e
    )
    others = [m for m in lesson.eight if m != milepost]
    assert len(others) == 7
    errors = {m: cl.expected_error(table, [*others, m]) for m in x[1:-1] if m not in others}
    best = min(errors, key=errors.get)
    return best, round(1 - errors[best] / errors[milepost], 2)


def test_in_exercise_5_4_the_flood_is_what_moves_the_sensor(lesson, charge):
    assert best_move(lesson, charge, 30, q=0.3) == (30, 0)
    saved = {"midpoint": 0.18, "average": 0.11}[charge]
    assert best_move(lesson, charge, 30, q=0.9) == (lesson.better_milepost, saved) == (28, saved)


def test_in_exercise_5_3_the_midpoint_charge_is_what_sends_the_sensor_to_14(lesson, charge):
    dry, wet = (best_move(lesson, charge, 20, q)[0] for q in (0.3, 0.9))
    assert (dry, wet) == {"midpoint": (14, 14), "average": (20, 22)}[charge]
    assert check("5.3", 14) and not check("5.3", 28)
    assert "flooded site itself" in check("5.3", 20).message


def test_the_one_page_runs_alone_and_gives_the_reference_values(tmp_path):
    cells = nbformat.read(LESSONS[5], as_version=4).cells
    headings = [cell.source.partition("\n")[0] for cell in cells]
    page = cells[headings.index("## The whole method on one page") + 1].source
    assert len(page.splitlines()) <= 40
    assert [line for line in page.splitlines() if "import" in line] == ["import numpy as np"]
    use = """
c = lambda x: 1 + 4 * np.exp(-(((x - 12) / 4) ** 2)) + 2 * np.exp(-(((x - 29) / 3) ** 2))
road = lambda x: 0.3, lambda x, a: c(x) * a**2, 40
x = plan(*road, n=20)
print([*x[[0, 9, 19]].tolist(), float(score(*road, x))])
"""
    program = [sys.executable, "-I", "-c", page + use]
    printed = subprocess.run(program, cwd=tmp_path, capture_output=True, check=True).stdout
    assert json.loads(printed) == approx([2.56624, 16.58089, 37.42808, 244.319994], rel=1e-4)


def test_forty_levels_are_too_few_at_a_high_q(lesson):
    costs = [lesson.cost(lambda x, q=q: q, lesson.e, 0.0, 1).item() for q in (0.6, 0.9)]
    assert costs[0] == approx(1.6 / 0.4, rel=1e-3) and costs[1] < 0.85 * 1.9 / 0.1


@pytest.mark.parametrize("shape", [cl.PowerLaw, cl.Forgiving, cl.Steepening])
def test_the_one_page_agrees_with_the_library_on_other_roads(lesson, shape):
    road = cl.Corridor(25, lambda x: 0.1 + x / 50, shape(lambda x: 2 + np.sin(x / 3), 2.5))
    x = lesson.plan(road.q, road.e, 25, n=7)
    assert x == approx(cl.discretize(cl.solve_continuum(road, 7)), abs=0.005)
    listed = error_by_scenarios(road.sites([0, *x, 25]), range(1, 8))
    assert lesson.score(road.q, road.e, 25, x) == approx(listed)
