"""What lesson 11 says is true."""

import numpy as np
from pytest import approx

import corridor_lib as cl


def test_the_repair_saves_a_third_and_moving_little_more(lesson):
    failed, repaired = (
        cl.expected_error(lesson.truth, x) for x in (np.delete(lesson.start, 2), lesson.start)
    )
    best = cl.optimize(lesson.truth, 6).expected_error
    assert np.round([failed, repaired, best]).tolist() == [230, 161, 157]
    assert lesson.slopes.round(1).tolist() == [2.7, 2.4, 2.0, 1.7]


def test_each_formula_matches_its_simulation(lesson):
    assert 2 * np.mean(lesson.misses**2) == approx(16 * 2**2 / 6, rel=0.03)
    assert lesson.speed_error(lesson.noise, a=2) == approx(5 / 3 * 9 * 2, rel=0.03)
    assert lesson.speed_error(lesson.curve, a=2) == approx(10**2 * 2**5 / 120, rel=0.01)
    assert np.mean((4 * lesson.misses.mean(axis=1)) ** 2) == approx(8 * 4**3 / 12, rel=0.05)
    nearest = np.where(lesson.t < 0.5, lesson.walks[:, [0]], lesson.walks[:, [-1]])
    assert 2 * np.mean((lesson.walks - nearest) ** 2) == approx(16 * 2**2 / 4, rel=0.03)


def test_means_agree_where_single_gaps_do_not(lesson):
    assert [lesson.means[n] for n in (3, 4, 5)] == approx([1, 1, 1], abs=0.03)
    assert round(lesson.means[12], 2) == 0.78
    assert np.round([lesson.ratios.min(), lesson.ratios.max()], 2).tolist() == [0.64, 1.56]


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
    for_speed = cl.expected_error(lesson.timed, lesson.plan.positions)
    assert round(for_speed / lesson.time_plan.expected_error, 2) == 1.04


def test_the_nearest_station_moves_no_sensor(charge):
    roads = [
        cl.Corridor(10, 0.25, cl.PowerLaw(lambda x, k=k: (12 + 3 * x) / k, 2), charge=charge)
        for k in (6, 4)
    ]
    line, nearest = (cl.discretize(cl.solve_continuum(road, 4)) for road in roads)
    assert nearest == approx(line)
    assert cl.expected_error(roads[1], line) == approx(1.5 * cl.expected_error(roads[0], line))


def test_plans_from_the_map(lesson):
    assert round(lesson.even / lesson.map_plan.expected_error, 2) == 1.02
    assert np.round(100 * np.array([*lesson.trials.values()])).tolist() == [
        [17, 1],
        [91, 3],
        [41, 4],
    ]


def test_the_solutions(lesson):
    assert (lesson.split_error, lesson.time_error, lesson.nearest_error) == (2, 10, 27)
    assert lesson.best_new_sensor(lesson.m, lesson.v) == approx(291.07)
