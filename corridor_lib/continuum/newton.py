"""Newton's method for the spacings and the multiplier together: the fast search.

Near the current spacing, the saving from one more sensor is close to a power of A. Each step
fits that power law at every node, and solves the fitted problem for the budget.
"""

import numpy as np

from .grid import Grid, Optimum, Step

TOLERANCE = 1e-7  # On the last step. The error left after it is far smaller.
H = 1e-3  # The step in log A for derivatives.


def newton(grid: Grid) -> Optimum | None:
    """Meet the budget, for an e that is convex in a. None if the steps fail to settle."""
    spacing = np.full(len(grid.x), grid.even)
    history = []
    for _ in range(30):
        with np.errstate(all="ignore"):
            g = grid.error_per_sensor(spacing[:, None] * np.exp([-H, 0, H]))
            below, above = np.log(g[:, 1] / g[:, 0]) / H, np.log(g[:, 2] / g[:, 1]) / H
            exponent = (below + above) / 2  # g is close to a constant times A^exponent.
            log_saving = np.log(g[:, 1] * (exponent - 1))
            power = exponent + (above - below) / H / (exponent - 1)  # Likewise for the saving.
        if not (np.isfinite(log_saving) & (power > 0.05)).all():
            return None

        # The fitted problem has log A(w) = log A + (log w - log_saving) / power.
        log_w = np.median(log_saving)
        for _ in range(6):
            step = np.clip((log_w - log_saving) / power, -20, 20)
            gaps = grid.weights / (spacing * np.exp(step))
            log_w += np.log(gaps.sum() / grid.budget) * gaps.sum() / (gaps / power).sum()
        step = np.clip((log_w - log_saving) / power, -2, 2)
        cost = g[:, 1] / spacing * np.exp((exponent - 1) * step)
        spacing = spacing * np.exp(step)
        multiplier = float(np.exp(log_w))
        history.append(Step(0.0, np.inf, multiplier, grid.count(spacing)))
        if np.abs(step).max() < TOLERANCE and abs(history[-1].gaps / grid.budget - 1) < TOLERANCE:
            return Optimum(spacing, cost, multiplier, tuple(history))
    return None
