import numpy as np

import corridor_lib as cl
from corridor_lib.traffic.report import Finding, Report

PROBES = Report((Finding("check", "Give q yourself.", "probe"),))


def readings_from(x, speeds, steps_a_day=None, unit="mi", speed_unit="mph", report=None):
    """Readings with no file behind them, and so no limit on a speed."""
    speeds = np.array(speeds, dtype=float)
    day = np.arange(len(speeds)) // (steps_a_day or len(speeds))
    days = tuple(f"day {number + 1}" for number in range(day[-1] + 1))
    x = np.array(x, dtype=float)
    return cl.Readings(x, speeds, day, days, None, unit, speed_unit, report or Report())
