"""What lesson 11 says is true, and each cause that it names."""

from itertools import pairwise

import numpy as np
import pandas as pd
from pytest import approx

import corridor_lib as cl
from corridor_lib import views


def tossed(values, copies=5):
    """The same changes from station to station, each with a random sign, so independent."""
    changes = np.diff(np.tile(values, (copies, 1)))
    changes *= np.random.default_rng(11).choice([-1, 1], changes.shape)
    return np.pad(changes, ((0, 0), (1, 0))).cumsum(axis=1)


def table_of(speeds, mileposts, q=0):
    times = pd.date_range("2024-01-01", periods=len(speeds), freq="min")
    return cl.read_detectors(pd.DataFrame(speeds, times, mileposts)).sites(q=q)


def test_the_repair_saves_a_third_and_moving_little_more(lesson):
    failed, repaired = (
        cl.expected_error(lesson.truth, x) for x in (np.delete(lesson.start, 2), lesson.start)
    )
    best = cl.optimize(lesson.truth, 6).expected_error
    assert np.round([failed, repaired, best]).tolist() == [230, 161, 157]
    assert lesson.slopes.round(1).tolist() == [2.7, 2.4, 2.0, 1.7]


def test_no_axis_of_the_explorer_moves():
    explorer, limits = views.traffic_explorer(), set()
    for move in {}, {"out3": False}, {"at1": 3.92, "out2": True}:
        explorer.stage.render(**explorer.values | move)
        limits.add(tuple(ax.viewLim.bounds for ax in explorer.stage.figure.axes))
    assert len(limits) == 1


def test_each_formula_matches_a_simulation():
    rng, t, a = np.random.default_rng(0), np.linspace(0, 1, 201), 2

    def misses(speeds):
        return speeds - (1 - t) * speeds[:, [0]] - t * speeds[:, [-1]]

    walks = rng.normal(0, np.sqrt(16 * a / 200), (5000, 201)).cumsum(axis=1)
    noise, curve = rng.normal(60, 3, (5000, 201)), np.array([10 * (a * t) ** 2 / 2])
    assert a * np.mean(misses(walks) ** 2) == approx(16 * a**2 / 6, rel=0.03)
    assert a * np.mean(misses(noise) ** 2) == approx(5 / 3 * 9 * a, rel=0.03)
    assert a * np.mean(misses(curve) ** 2) == approx(10**2 * a**5 / 120, rel=0.01)
    assert np.mean((a * misses(walks).mean(axis=1)) ** 2) == approx(16 * a**3 / 12, rel=0.05)
    nearest = np.where(t < 0.5, walks[:, [0]], walks[:, [-1]])
    assert a * np.mean((walks - nearest) ** 2) == approx(16 * a**2 / 4, rel=0.03)


def test_without_its_smooth_waves_i24_has_a_slope_of_2(lesson):
    speeds = lesson.i24.speeds[~np.isnan(lesson.i24.speeds).any(axis=1)]
    e = table_of(60 + tossed(speeds) / 10, lesson.i24.mileposts).e
    errors = [np.diag(e, k).mean() for k in lesson.places]
    assert np.diff(np.log2(errors)) == approx([2] * 4, abs=0.1)


def test_utah_against_the_baseline(lesson):
    assert lesson.measured(lesson.v, 2, 9) == approx(lesson.table.e[2, 9])
    real, baseline = np.array([lesson.real, lesson.baseline])[:, [0, -1]]
    assert (real.round(2).tolist(), baseline.round(2).tolist()) == ([1.01, 0.78], [0.91, 1.07])
    assert real / baseline == approx([1.1, 0.75], abs=0.025)


def test_the_baseline_is_off_1_for_the_two_reasons_given():
    def ratio(roughness):
        spread = np.sqrt([0, *roughness]) / 100
        walks = 60 + np.random.default_rng(2).normal(0, spread, (4000, len(spread))).cumsum(axis=1)
        links = len(roughness)
        predicted = np.mean(roughness) / 100**2 * links**2 / 6
        return table_of(walks, np.arange(links + 1.0)).e[0, -1] / predicted

    assert ratio([1] * 3) == approx(8 / 9, abs=0.04)  # Few stations.
    assert ratio([1] * 12) == approx(1, abs=0.04)  # Neither reason.
    assert ratio([6] * 2 + [1] * 10) > 1.1  # The rough links lie at one end.


def test_with_independent_changes_utah_meets_the_baseline(lesson):
    independent = tossed(lesson.v)
    ratios = [lesson.ratio(independent, n) for n in (3, 12)]
    assert ratios == approx([lesson.baseline[0], lesson.baseline[-1]], abs=0.03)
    end_to_end = np.mean((lesson.v[:, -1] - lesson.v[:, 0]) ** 2)
    assert end_to_end < np.sum(lesson.roughness * lesson.lengths) / 3  # Changes are undone.


def test_three_new_sensors(lesson):
    built, sites, m = lesson.built, lesson.sites, lesson.m
    assert len(built) == 16
    assert np.setdiff1d(lesson.plan.positions, built).tolist() == [291.1, 293.8, 295.2]
    halved = [*built, 291.1, 292.6, 295.1]
    errors = [cl.expected_error(sites, x) for x in (built, lesson.plan.positions, halved)]
    assert np.round(errors, 1).tolist() == [95.3, 79.4, 80.8]
    assert set(np.searchsorted(m, halved[-3:]) - 1) == set(np.argsort(np.diff(m))[-3:])


def test_levelling_moves_two_sensors_and_takes_the_lead_away(lesson):
    assert (lesson.steady[:3] > 0.5).all() and 7.5 < np.ptp(lesson.night.head(4)) < 8
    assert "288.54 to 288.84, 288.84 to 289.09, 289.09 to 289.34" in repr(lesson.table.report)
    assert len(np.setdiff1d(lesson.first, lesson.second)) == 2
    first, even, _ = lesson.designs.values()
    read, levelled = (
        1 - cl.expected_error(sites, first) / cl.expected_error(sites, even)
        for sites in (lesson.table, lesson.levelled)
    )
    assert (round(read, 2), round(levelled, 3)) == (0.09, 0.006)


def test_a_hidden_jam_is_missed_a_hundredfold(lesson):
    assert lesson.seen / lesson.hidden == approx(100, rel=0.2)


def test_travel_time_puts_two_sensors_in_the_longest_link(lesson):
    new = np.setdiff1d(lesson.time_plan.positions, lesson.built)
    assert new.tolist() == [290.9, 291.3, 293.9]
    assert (np.searchsorted(lesson.m, new[:2]) - 1 == np.argmax(np.diff(lesson.m))).all()


def test_the_sum_is_the_trips_miss_only_if_the_gaps_are_independent(lesson):
    def trip_over_sum(pace, stations=(0, 4, 8, 12, 17)):
        misses = np.array([lesson.time_miss(pace, j, k) for j, k in pairwise(stations)])
        return np.mean(misses.sum(axis=0) ** 2) / np.mean(misses**2, axis=1).sum()

    pace, jammed = 3600 / lesson.v, lesson.v.min(axis=1) < 45
    assert trip_over_sum(pace) == approx(lesson.by_trip / lesson.by_gap)
    assert trip_over_sum(pace) > 1.2
    assert trip_over_sum(tossed(pace, copies=50)) == approx(1, abs=0.05)
    assert trip_over_sum(pace[~jammed]) < 1
    assert trip_over_sum(pace, (0, 3, 6, 9, 12, 15, 17)) < 1


def test_the_nearest_station_moves_no_sensor(charge):
    roads = [
        cl.Corridor(10, 0.25, cl.PowerLaw(lambda x, k=k: (12 + 3 * x) / k, 2), charge=charge)
        for k in (6, 4)
    ]
    line, nearest = (cl.discretize(cl.solve_continuum(road, 4)) for road in roads)
    assert nearest == approx(line)
    assert cl.expected_error(roads[1], line) == approx(1.5 * cl.expected_error(roads[0], line))


def test_planning_saves_more_once_one_stretch_is_much_rougher(lesson):
    assert round(lesson.even / lesson.map_plan.expected_error, 2) == 1.02
    x, speeds = lesson.i24.mileposts[::2], lesson.i24.speeds[:, ::2]
    calmed = 40 + (speeds - np.nanmean(speeds, axis=1, keepdims=True)) * np.where(x < 1.3, 0.5, 0.1)
    sites = table_of(calmed, x, q=0.25)
    even = cl.expected_error(sites, cl.even_spacing(sites, 6))
    assert even > 1.3 * cl.optimize(sites, 6).expected_error


def test_the_solutions(lesson):
    assert (lesson.split_error, lesson.time_error, lesson.nearest_error) == (2, 10, 27)
    assert lesson.best_new_sensor(lesson.m, lesson.v) == approx(291.07)
