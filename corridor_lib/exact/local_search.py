"""A design to beat: spread the sensors out, then move them about for as long as that helps.

This proves nothing. But the better the design, the more labels a bound can rule out.
"""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from .._support.arrays import Array
from ..model.problem import NOT_OFFERED, Design, Problem
from .labels import label
from .stopping import Tick

LONGEST_SHIFT = 30  # In sites. The work of a shift goes as the square.
LOOK_AHEAD = 12  # The next working sensor is nearly always among so many.
NEARBY = 1 / 16  # The first price compares budgets that are this share, and one sensor, away.


def spread(problem: Problem, like: Design | None = None) -> Design:
    """A design with as many new sensors as the budget buys: evenly over the open sites, or in the
    pattern of the design ``like``, which may cost more or less. Its repairs are paid for first."""
    like = np.zeros(len(problem.q), np.int8) if like is None else like
    repairs = like * problem.kept
    while problem.cost_of(repairs) > problem.budget:
        repairs[np.flatnonzero(repairs)[-1]] = 0
    sites = np.flatnonzero(problem.open)
    pattern = np.r_[-1, np.flatnonzero(like[sites]), len(sites)]
    kinds = like[sites[pattern[1:-1]]]

    def with_new(count: int) -> Design:
        i = np.arange(count)
        wanted = np.interp((i + 1) / (count + 1), np.linspace(0, 1, len(pattern)), pattern)
        skipped = np.maximum.accumulate(np.rint(wanted).astype(int) - i)  # Keeps them distinct.
        new = sites[i + skipped.clip(0, len(sites) - count)]
        kind = kinds[i * len(kinds) // max(count, 1)] if len(kinds) else problem.best_buy[new]
        design = repairs.copy()
        design[new] = np.where(problem.cost[new, kind] < NOT_OFFERED, kind, problem.best_buy[new])
        return design

    def fits(design: Design) -> bool:
        return problem.cost_of(design) <= problem.budget

    most = min(len(sites), problem.budget // max(problem.cheapest, 1))
    if fits(design := with_new(most)):
        return design
    return with_new(most - bisect_left(range(most, 0, -1), True, key=lambda n: fits(with_new(n))))


def shifted(problem: Problem, design: Design, tick: Tick) -> Design:
    """Move all the new sensors at once, by up to a gap or so, to sites that are no dearer.

    This is the label method with one label for each place that a sensor might take: the best if
    the sensors after it moved by as much. That is a guess, so the result may be worse.
    """
    q, e, end = problem.q_of(design), problem.e, len(problem.q) - 1
    sensors = np.r_[np.flatnonzero(problem.placed(design)), end]
    radius = min(LONGEST_SHIFT, 1 + end // len(sensors))
    is_open = problem.open
    places, h, steps = np.array([0]), e[:1], []
    for i, site in enumerate(sensors[:-1]):
        tick()
        options = np.arange(max(site - radius, places[0] + 1), min(site + radius + 1, end))
        cost = problem.cost[:, design[site]]
        allowed = is_open[options] & (cost[options] <= cost[site])
        options = np.array([site]) if problem.kept[site] else options[allowed]
        fails = problem.fails[options, design[site]]
        later = sensors[i + 1 : i + 1 + LOOK_AHEAD]
        next_to_work = first_working(q[later])
        moved = np.where(later < end, np.minimum(later + (options - site)[:, None], end), end)
        if_it_fails = h[:, moved] @ next_to_work / (next_to_work.sum() or 1)
        score = (1 - fails) * h[:, options] + fails * if_it_fails
        best = np.where(places[:, None] < options, score, np.inf).argmin(axis=0)
        fails = fails[:, None]
        h = (1 - fails) * (h[best, options][:, None] + e[options]) + fails * h[best]
        places = options
        steps.append((options, best, design[site]))
    design, place = np.zeros_like(design), h[:, end].argmin()
    for options, best, kind in reversed(steps):
        design[options[place]] = kind
        place = best[place]
    return design


def first_working(q: Array) -> Array:
    """For each sensor of a row, the chance that it works and that those before it do not."""
    return np.asarray((1 - q) * np.append(1, q[:-1]).cumprod())


def saving_per_unit(problem: Problem, design: Design, tick: Tick) -> float:
    """A first price for the budget, from designs like this one that cost a little less and more."""

    def error(budget: int) -> float:
        other = replace(problem, budget=budget)
        return float(label(other.q_of(shifted(other, spread(other, design), tick)), other.e)[-1])

    usual, budget = problem.usual_cost, problem.budget
    step = usual + int(NEARBY * budget)
    less, more = max(budget - step, 0), min(budget + step, usual * (len(design) - 2))
    saving = (error(less) - error(more)) / max(more - less, 1)
    # On a rough table these quick designs may show no saving. Then guess as if e were a^2.
    return saving if saving > 0 else error(budget) / (problem.sensors + 1) / usual
