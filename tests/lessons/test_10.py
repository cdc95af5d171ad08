"""Lesson 10's prose, against its own variables."""

import numpy as np
import pytest

import corridor_lib as cl


def test_a_shared_cabinet_costs_more(lesson, charge):
    road = cl.Corridor(6, 0.5, lambda x, a: a**2, charge=charge)
    assert lesson.two_sensors(0.5, 0.25) == 22 == pytest.approx(cl.expected_error(road, [2, 4]))
    assert lesson.two_sensors(0.5, 0.5) == 24


def test_the_faults_of_the_simulated_road(lesson):
    readings = lesson.readings
    x, out = readings.mileposts, np.isnan(readings.speeds)
    assert readings.suspects == (28,) and x[readings.outage == 1].tolist() == [20.6]
    assert out[:, (x >= 22.4) & (x <= 23.5)].all(axis=1).mean() > 0.1  # Independent: 0.02.
    before, own, after = np.nanmedian(readings.speeds[:, (x > 27) & (x < 29)], axis=0)
    assert (before + after) / 2 - own == pytest.approx(24, abs=1.5)


def test_the_plan_and_its_miss(lesson):
    assert lesson.plan.positions.min() > 21 and lesson.plan.positions.max() < 26
    assert round(lesson.plan.expected_error) == 218 and np.ptp(lesson.sites.mileposts) == 10
    assert f"{np.sqrt(218 / 10):.1f}" == "4.7" and "missed by 4.7 mph" in repr(lesson.plan)


def test_the_replay(lesson):
    result, score = lesson.result, lesson.result.plan
    errors = [score.predicted, score.independent, score.replayed]
    assert np.round(errors).tolist() == [218, 316, 357]
    assert round(score.replayed / score.independent - 1, 2) == 0.13
    assert len(result.days) == 5 and all(score.by_day < result.even.by_day)
    assert np.round([result.gain, *result.gain_interval], 2).tolist() == [0.55, 0.36, 0.73]


def test_a_faulty_station_attracts_three_sensors_and_passes_a_replay(lesson):
    misled = cl.optimize(lesson.readings.sites(), n=7)
    assert {27.4, 28, 28.6} <= set(lesson.fooled.positions) & set(misled.positions)
    assert cl.optimize(lesson.whole, n=7).expected_error < misled.expected_error
    assert cl.replay(lesson.fooled, lesson.second_week).gain > 0.2


def test_the_solutions_numbers(lesson):
    assert lesson.clustered_error == pytest.approx(16.4)
    assert lesson.two_sensors(0.2, 0.2**2) == pytest.approx(15.52)
    kept = [cl.optimize(lesson.whole, n, keep=[26.9, 29.2]).expected_error for n in (7, 8)]
    free = [cl.optimize(lesson.whole, n).expected_error for n in (5, 6)]
    assert kept[0] > 300 > kept[1] and free[0] > 300 > free[1]


def test_peak_hours_move_two_sensors(lesson):
    assert set(lesson.hourly.nsmallest(4).index) == {7, 8, 16, 17}
    before, after = set(lesson.all_day.positions), set(lesson.peak.positions)
    assert (before - after, after - before) == ({288.84, 292.98}, {289.53, 292.32})
    assert round(cl.expected_error(lesson.peak.sites, before)) == 456
    assert round(lesson.peak.expected_error) == 424


def test_other_days_change_the_error_more_than_the_places(lesson):
    same = [np.array_equal(draw.positions, lesson.all_day.positions) for draw in lesson.draws]
    assert np.mean(same) == pytest.approx(0.9, abs=0.05)
    assert np.round([lesson.low, lesson.all_day.expected_error, lesson.high]).tolist() == [
        146,
        181,
        211,
    ]


def test_i405s_two_rivals(lesson):
    sites, plan, even = lesson.i405, lesson.i405_plan, lesson.even
    assert round(sites.q.max(), 2) == 0.35 and sites.mileposts[sites.q.argmax()] == 8.97
    assert 8.97 in even and not {8.47, 8.97} & set(plan.positions)
    rivals = [cl.expected_error(sites, design) for design in (even, [9.23, *even[1:]])]
    assert np.round(1 - plan.expected_error / np.array(rivals), 2).tolist() == [0.44, 0.21]
    assert round(np.diff(sites.mileposts)[-1], 2) == 1.45 and sites.e[-2, -1] == 0


def test_i405s_speed_changes_most_across_its_last_link(shared_data):
    readings = cl.read_detectors(shared_data / "pems_i405n")
    changes = np.nanmean(np.diff(readings.speeds[:, readings.outage < 1]) ** 2, axis=0)
    assert changes.argmax() == len(changes) - 1


def test_other_ways_in_and_out(lesson):
    assert lesson.trusting.outage.max() < 0.02
    speeds = cl.read_detectors(lesson.loaded).speeds
    assert np.array_equal(speeds, lesson.readings.speeds, equal_nan=True)
    assert np.array_equal(lesson.saved.positions, lesson.plan.positions)
