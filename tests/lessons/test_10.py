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
    assert round(1 - np.sqrt(score.replayed / result.even.replayed), 2) == 0.32
    assert np.round([result.gain, *result.gain_interval], 2).tolist() == [0.55, 0.36, 0.73]


def test_most_of_the_rise_to_the_second_week_goes_with_one_stations_outages(lesson):
    before, later, (j,) = lesson.sites, lesson.later, lesson.later.index([24.1])
    assert np.round([before.q[j], later.q[j]], 2).tolist() == [0.05, 0.21]
    q = later.q.copy()
    q[j] = before.q[j]
    error = cl.expected_error(cl.Sites(later.mileposts, q, later.e), lesson.plan.positions)
    assert error - 218 < (316 - 218) / 2


def test_the_last_rise_goes_when_each_stations_outages_are_shuffled_in_time(lesson):
    speeds = np.tile(lesson.second_week.speeds[:, lesson.columns], (20, 1))
    shuffled = np.random.default_rng(0).permuted(speeds, axis=0)
    assert np.mean([lesson.error_at(speed) for speed in shuffled]) == pytest.approx(316, abs=10)


def test_with_its_speeds_corrected_the_station_at_28_attracts_nothing(lesson):
    frame = lesson.readings.to_frame()
    frame[28] += 24
    mended, without = (
        cl.optimize(x, n=7) for x in (cl.read_detectors(frame).sites(), lesson.whole)
    )
    assert np.array_equal(mended.positions, without.positions)
    assert mended.expected_error == pytest.approx(without.expected_error, rel=0.02)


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
    assert cl.optimize(lesson.whole, 6, keep=[23, 24.9]).expected_error < 300  # At the queues.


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


def test_drawing_single_steps_would_hide_most_of_the_spread(lesson):
    rng, frame, errors = np.random.default_rng(0), lesson.frame, []
    for _ in range(10):
        steps = frame.sample(frac=1, replace=True, random_state=rng).set_axis(frame.index)
        sites = cl.read_detectors(steps).sites(q=0.25, exclude=[291.15])
        errors.append(cl.expected_error(sites, lesson.all_day.positions))
    assert np.std(errors) < np.std([draw.expected_error for draw in lesson.draws]) / 2


def test_i405s_two_rivals(lesson):
    sites, plan, even = lesson.i405, lesson.i405_plan, lesson.even
    assert round(sites.q.max(), 2) == 0.35 and sites.mileposts[sites.q.argmax()] == 8.97
    assert 8.97 in even
    rivals = [cl.expected_error(sites, design) for design in (even, [9.23, *even[1:]])]
    assert np.round(1 - np.sqrt(plan.expected_error / np.array(rivals)), 2).tolist() == [0.25, 0.11]
    assert "11% below that of the fair rival" in repr(plan)
    reliable = cl.Sites(sites.mileposts, np.where(sites.mileposts == 8.97, 0, sites.q), sites.e)
    assert cl.expected_error(reliable, even) == pytest.approx(rivals[1], rel=0.03)


def test_other_ways_in_and_out(lesson):
    assert lesson.trusting.outage.max() < 0.02
    assert np.array_equal(lesson.saved.positions, lesson.plan.positions)
