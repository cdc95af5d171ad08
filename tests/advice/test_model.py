"""Each message of ``model`` that says what to pass is followed, and leads to the right result."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import corridor_lib as cl
from tests.brute_force import optimum

from .following import MILEPOSTS, NINE, ROAD, advised, refusal, warning

pytestmark = pytest.mark.filterwarnings("error")
SITES = ROAD.sites(MILEPOSTS)
RADAR = cl.Sensor("radar", 1, 0.2)


def assert_is_the_road(problem, start=0):
    assert cl.expected_error(problem, start + MILEPOSTS[1:-1]) == pytest.approx(NINE)


def test_where_a_road_starts():
    assert "let start be the lowest" in refusal(cl.Corridor, -10, 0.2, ROAD.e, start=30)
    assert_is_the_road(cl.Corridor(10, 0.2, ROAD.e, start=20), start=20)
    assert "from a nearer origin" in refusal(cl.Corridor, 10, 0.2, ROAD.e, start=1e12)
    assert_is_the_road(cl.Corridor(10, 0.2, ROAD.e, start=1e3), start=1e3)


def test_a_roads_q_and_e():
    said = refusal(cl.Corridor, 10, 0.2, 2)
    assert_is_the_road(cl.Corridor(10, 0.2, advised(said, r"such as (.*\)),")))
    curve = CubicSpline(MILEPOSTS, MILEPOSTS**2)
    said = refusal(cl.Corridor, 10, 0.2, curve)
    assert_is_the_road(cl.Corridor(10, 0.2, advised(said, r"Pass e=(.*)\.", curve=curve)))
    said = refusal(cl.Corridor, 10, 20, ROAD.e)
    assert_is_the_road(cl.Corridor(10, advised(said, r"write (.*)\."), ROAD.e))
    assert "use Sites" in refusal(cl.Corridor, 10, [0.2] * 11, ROAD.e)
    assert_is_the_road(cl.Sites(MILEPOSTS, [0.2] * 11, SITES.e))


def test_the_names_that_are_offered():
    for charge in advised(refusal(cl.two_bottlenecks, 0, "mean"), "be (.*) or"), "average":
        assert_is_the_road(cl.Corridor(10, 0.2, ROAD.e, charge=charge))
    said = refusal(SITES.corridor, "spline")
    for pattern in "be (.*) or", "or (.*), not":
        assert_is_the_road(SITES.corridor(advised(said, pattern)))


def test_an_e_that_stops_at_the_roads_length():
    short = cl.Corridor(10, 0.2, lambda x, a: np.where(a <= 10, a**2, np.nan))
    assert "defined for gaps longer than the corridor" in refusal(cl.ihc_cost, short, 5, 4)
    assert cl.ihc_cost(ROAD, 5, 4) == pytest.approx(4 * 1.2 / 0.8)


def test_sites_that_miss_the_ends():
    inner = MILEPOSTS[1:-1]
    said = warning(ROAD.sites, inner)
    assert_is_the_road(advised(said, r"ends: (.*)\.", road=ROAD, mileposts=inner))


def test_a_tables_e():
    assert "use Corridor(...).sites(...)" in refusal(cl.Sites, MILEPOSTS, 0.2, ROAD.e)
    assert_is_the_road(cl.Corridor(10, 0.2, ROAD.e).sites(MILEPOSTS))
    for x in MILEPOSTS, MILEPOSTS[::-1]:
        said = refusal(cl.Sites, x, 0.2, SITES.e.T)
        assert_is_the_road(cl.Sites(x, 0.2, advised(said, r"pass (.*)\.", e=SITES.e.T)))


def test_how_many_values_a_table_needs():
    size = advised(refusal(cl.Sites, MILEPOSTS, [0.2] * 9, SITES.e), r"or (\d+),")
    assert_is_the_road(cl.Sites(MILEPOSTS, [0.2] * size, SITES.e))
    size = advised(refusal(cl.spend, SITES, 9, [cl.Sensor("a", [1] * 9, 0.2)]), r"or (\d+),")
    plan = cl.spend(SITES, 9, [cl.Sensor("a", [1] * size, 0.2)])
    assert plan.expected_error == pytest.approx(NINE)


def test_the_nearest_site_can_be_typed_back():
    sites = ROAD.sites(np.linspace(0, 10, 8))
    nearest = advised(refusal(cl.optimize, sites, 1, keep=[4.3]), r"at milepost (.*)\.")
    assert cl.optimize(sites, 1, keep=[nearest]).positions == pytest.approx([30 / 7])


def test_positions_at_an_end_or_twice():
    assert "strictly between 0 and 10" in refusal(cl.expected_error, ROAD, MILEPOSTS)
    assert "List each once" in refusal(cl.expected_error, ROAD, [1, *MILEPOSTS[1:-1]])
    assert_is_the_road(ROAD)


def test_what_is_kept_and_forbidden():
    n = advised(refusal(cl.optimize, SITES, 1, keep=[2, 3]), r"must be (\d+) or more")
    assert cl.optimize(SITES, n, keep=[2, 3]).positions.tolist() == [2, 3]
    assert "Choose one" in refusal(cl.optimize, SITES, 1, keep=[5], forbid=[5])
    assert cl.optimize(SITES, 1, keep=[5]).positions.tolist() == [5]
    assert cl.optimize(SITES, 1, forbid=[5]).positions.tolist() in ([4], [6])


def test_a_corridor_in_place_of_sites():
    for solve in lambda on: cl.optimize(on, 9), lambda on: cl.spend(on, 9, [RADAR]):
        sites = advised(refusal(solve, ROAD), r"pass (.*)\.", road=ROAD, mileposts=MILEPOSTS)
        assert solve(sites).expected_error == pytest.approx(NINE)


def test_the_kinds_of_sensor():
    name = advised(refusal(cl.Sensor, 1, 1, 0.2), "such as (.*), not")
    said = refusal(cl.spend, SITES, 9, [(name, 1, 0.2)])
    kind = advised(said, r"Write (.*)\.", name=name, cost=1, q=0.2)
    assert cl.spend(SITES, 1, [kind]).bought == {5: "radar"}
    nowhere = advised(refusal(cl.Sensor, "a", np.nan, 0.2), r"Use (\w+) where")
    only_at_3 = cl.Sensor("a", np.where(MILEPOSTS == 3, 1, nowhere), 0.2)
    assert cl.spend(SITES, 9, [only_at_3]).bought == {3: "a"}
    assert "Give each its own" in refusal(cl.spend, SITES, 1, [RADAR, cl.Sensor("radar", 1, 0)])
    assert cl.spend(SITES, 1, [RADAR, cl.Sensor("other", 1, 0)]).bought == {5: "other"}


def test_a_table_that_no_function_fits_goes_to_optimize():
    one_error = cl.Sites([0, 1, 2], 0.1, [[0, 0, 1], [0, 0, 0], [0, 0, 0]])
    slow = cl.Sites(MILEPOSTS, 0.1, SITES.e**0.2)
    noise = np.exp(12 * np.random.default_rng(0).random((11, 11)))
    noisy = cl.Sites(MILEPOSTS, 0.1, SITES.e * noise)
    for sites, said in (one_error, refusal), (slow, warning), (noisy, warning):
        assert " optimize" in said(sites.corridor)
        assert cl.optimize(sites, 2).expected_error == pytest.approx(optimum(sites, 2))


def test_a_road_that_changes_too_often_is_smoothed(monkeypatch):
    monkeypatch.setattr("corridor_lib.model.survey.MAX_PANELS", 1000)
    monkeypatch.setattr("corridor_lib.model.charges.PIECES_AT_ONCE", 10)

    def rough(x, a):
        return (0.5 + np.sin(1e7 * x) ** 2) * a**2 * (1 + 1e-6 * a * x)

    road = cl.Corridor(10, 0.2, rough, charge="average")
    with pytest.warns(UserWarning, match="to be followed.* Smooth it"):
        assert "Smooth it" in refusal(cl.expected_error, road, [5])
    assert_is_the_road(cl.Corridor(10, 0.2, lambda x, a: a**2, charge="average"))
