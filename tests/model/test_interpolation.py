import numpy as np
import pytest

import corridor_lib as cl

X = np.array([3, 4, 6, 7, 10, 11.5])
TABLE = cl.Corridor(8.5, 0, cl.PowerLaw(4, 2.5), start=3).sites(X).e


def test_q_is_linear_between_uneven_sites_and_ignores_the_ends():
    road = cl.Sites(X, [0.9, 0.1, 0.5, 0.2, 0.2, 0.9], TABLE).corridor()
    assert road.q_at([3, 4, 4.5, 6, 6.5, 11.5]) == pytest.approx([0.1, 0.1, 0.2, 0.5, 0.35, 0.2])
    assert (road.start, road.end) == (3, 11.5)


def test_a_dead_site_is_capped_with_a_warning():
    with pytest.warns(UserWarning, match="capped at 0.99.* 6"):
        road = cl.Sites(X, [0, 0, 1, 0, 0, 0], TABLE).corridor()
    assert len(cl.discretize(cl.solve_continuum(road, 3))) == 3


@pytest.mark.parametrize("method", ["fit", "interpolate"])
def test_a_power_law_is_recovered_inside_and_beyond_the_table(method):
    a = np.array([0.01, 1.7, 8, 500])
    assert cl.Sites(X, 0.1, TABLE).corridor(method).e_at(5, a) == pytest.approx(4 * a**2.5)


@pytest.mark.parametrize(("method", "count"), [("fit", 51), ("fit", 301), ("interpolate", 51)])
def test_round_trip_keeps_the_solution(method, count):
    road = cl.two_bottlenecks().sites(np.linspace(0, 40, count)).corridor(method)
    assert cl.solve_continuum(road, 20, nodes=81).predicted_error == pytest.approx(
        258.014, rel=0.01
    )


def test_interpolation_passes_through_a_noisy_table():
    sites = cl.load_example("utah_i15", q=0.25)
    assert sites.corridor("interpolate").sites(sites.mileposts).e == pytest.approx(
        sites.e, abs=1e-8
    )


def test_the_default_gives_the_better_design_on_utah():
    sites = cl.load_example("utah_i15", q=0.25)
    default, other = (
        cl.expected_error(sites, cl.discretize(cl.solve_continuum(road, 6, nodes=101), sites))
        for road in (sites.corridor(), sites.corridor("interpolate"))
    )
    assert default < other


def test_tables_that_cannot_be_fitted_say_so():
    with pytest.raises(ValueError, match="Every pair error is 0"):
        cl.Sites(X, 0.1, 0 * TABLE).corridor()
    with pytest.raises(ValueError, match="too few"):
        cl.Sites([0, 1], 0.1, [[0, 1], [0, 0]]).corridor()
    with pytest.warns(UserWarning, match=r"grow only as a\^0.50"):
        cl.Sites(X, 0.1, TABLE**0.2).corridor()
    with pytest.raises(ValueError, match="method must"):
        cl.Sites(X, 0.1, TABLE).corridor("spline")


def test_utah_file_leads_to_lesson_06s_plan_and_medians(shared_data):
    readings = cl.read_detectors(shared_data / "utah_i15_speed.csv")
    sites = readings.sites(q=0.25)
    plan = cl.discretize(cl.solve_continuum(sites.corridor(), 6), sites)
    assert len(set(plan)) == 6
    assert 1 <= cl.expected_error(sites, plan) / 399.989776 < 1.2  # The optimum.
    medians = dict(zip(readings.mileposts, np.median(readings.speeds, axis=0), strict=True))
    assert round(medians.pop(291.15), 1) == 41.6
    assert all(65 <= round(median) <= 76 for median in medians.values())


@pytest.mark.filterwarnings("error")
def test_entries_of_rounding_size_count_as_zero():
    x = np.arange(21.0)
    table = cl.Corridor(20, 0, cl.PowerLaw()).sites(x).e.copy()
    table[np.arange(20), np.arange(1, 21)] = 1e-25
    fit = cl.Sites(x, 0.1, table).corridor().e
    assert fit.exponent == pytest.approx(2)
    assert fit.scale_at(x) == pytest.approx(1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("least_span", [1, 2], ids=["every pair", "measured"])
def test_a_stretch_of_zeros_stays_cheap(least_span):
    road, x = cl.Corridor(40, 0.2, cl.PowerLaw(lambda x: 1.0 * (x >= 20))), np.arange(41)
    fitted = cl.Sites(x, 0.2, np.triu(road.sites(x).e, least_span)).corridor()
    assert cl.solve_continuum(fitted, 10).predicted_error == pytest.approx(1.5 * 20**2 / 11, 1e-3)


@pytest.mark.parametrize(
    "spoil",
    [lambda noise: np.exp(6 * noise - 3) ** 2, lambda noise: noise > 0.4],
    ids=["noise", "scattered zeros"],
)
def test_a_fit_that_misses_its_table_says_so(spoil):
    sites = cl.two_bottlenecks().sites(np.arange(41))
    table = sites.e * spoil(np.random.default_rng(0).random((41, 41)))
    with pytest.warns(UserWarning, match="misses the table badly"):
        cl.Sites(sites.mileposts, 0.1, table).corridor()


def test_so_does_a_fit_that_smooths_away_a_short_costly_stretch():
    road = cl.Corridor(40, 0.2, cl.PowerLaw(lambda x: np.where((x >= 10) & (x < 12), 1e4, 1)))
    with pytest.warns(UserWarning, match="misses the table badly"):
        road.sites(np.arange(41)).corridor()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "exclude", "exponent"),
    [
        ("utah_i15", [], 1.9558832004343),
        ("utah_i15", [291.15], 2.02645799584),
        ("i405", [], 1.79111151154),
    ],
)
def test_the_real_roads_fit_as_released_with_no_warning(name, exclude, exponent):
    fit = cl.load_example(name, q=0.25, exclude=exclude).corridor().e
    assert fit.exponent == pytest.approx(exponent, rel=1e-10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [-1e-15, 1e-10, 1e-6])
def test_noise_far_below_every_other_entry_counts_as_zero(size):
    x = np.arange(21.0)
    table = cl.Corridor(20, 0, cl.PowerLaw(lambda x: 1.0 * (x > 10))).sites(x).e
    noise = size * np.random.default_rng(0).random(table.shape)
    fitted = cl.Sites(x, 0, table + noise).corridor()
    assert cl.solve_continuum(fitted, 4).predicted_error == pytest.approx(10**2 / 5, rel=1e-4)


@pytest.mark.filterwarnings("error")
def test_the_tiny_errors_of_a_steep_e_are_no_stretch_of_zeros():
    road = cl.Corridor(40, 0, cl.PowerLaw(lambda x: 1 + x**2, 8))
    fitted = road.sites(np.linspace(0, 40, 401)).corridor()
    assert fitted.e.scale_at([5, 10, 30]) == pytest.approx([26, 101, 901], rel=0.02)
