"""The closing project: its numbers against brute force, and its checks against other students."""

from itertools import combinations, pairwise, product

import nbformat
import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.course import calling, check
from tools import lesson_times

from .running import solution_code

PATH = next(path for path in lesson_times.LESSONS if path.stem == lesson_times.PROJECT)
CELLS = {cell.id: cell for cell in nbformat.read(PATH, as_version=4).cells}
PAIRS = [4, 5, 9, 10, 14, 15]


def by_scenarios(sites, design, limit):
    q, total = sites.q[sites.index(design)], 0
    for works in map(np.array, product([True, False], repeat=len(design))):
        working = [sites.mileposts[0], *np.array(design)[works], sites.mileposts[-1]]
        if all(right - left <= limit for left, right in pairwise(working)):
            total += np.where(works, 1 - q, q).prod()
    return total


class EveryDesign:
    """The chance and the expected error of every subset of the sites, with nothing discarded."""

    def __init__(self, sites, limit):
        self.x = x = sites.mileposts
        w = (x - x[:, None] <= limit).astype(float)
        chances, errors, self.n = w[:1, 1:], sites.e[:1, 1:], np.zeros(1, dtype=int)
        for k, q in enumerate(sites.q[1:-1], start=1):  # Column 0 is for site k.
            with_k = (1 - q) * chances[:, :1] * w[k, k + 1 :] + q * chances[:, 1:]
            chances = np.vstack([chances[:, 1:], with_k])
            with_k = (1 - q) * (errors[:, :1] + sites.e[k, k + 1 :]) + q * errors[:, 1:]
            errors = np.vstack([errors[:, 1:], with_k])
            self.n = np.concatenate([self.n, self.n + 1])
        self.chance, self.error = chances[:, 0], errors[:, 0]

    def design(self, row):
        return [x for bit, x in enumerate(self.x[1:-1]) if row >> bit & 1]

    def lowest(self, score, n):
        """The rows of all the designs of n sensors that tie for the lowest score."""
        return np.flatnonzero((self.n == n) & (score <= score[self.n == n].min() + 1e-10))


@pytest.fixture(scope="module")
def every(lesson):
    return EveryDesign(lesson.road, limit=5)


def test_unanswered_it_takes_two_hours_and_each_step_says_what_it_is_waiting_for():
    assert lesson_times.minutes(PATH) == (120, 0)
    for step in range(1, 7):
        (output,) = CELLS[f"exercise-{step}"].outputs
        assert f"Step {step} is waiting for" in output.data["text/plain"]
    assert "waiting for step 3" in CELLS["three-designs"].outputs[0].text


def test_the_label_gives_the_chance_that_listing_scenarios_gives(lesson):
    assert list(lesson.six) == [3, 6, 9, 11, 14, 17]
    for design, chance, error in [
        (lesson.six, 0.393216, 80.899072),
        (PAIRS, 0.692224, 90.718720),
        ([3, 4, 5, 8, 9, 10, 12, 13, 15, 16, 17], 0.951484, 53.574),
    ]:
        assert lesson.chance(lesson.road, design, 5) == pytest.approx(chance, abs=1e-6)
        assert by_scenarios(lesson.road, design, 5) == pytest.approx(chance, abs=1e-6)
        assert cl.expected_error(lesson.road, design) == pytest.approx(error, abs=1e-3)


def test_the_two_puzzles(lesson):
    blinding = [x for x in lesson.six if np.diff([0, *np.setdiff1d(lesson.six, x), 20]).max() > 5]
    assert blinding == [3, 6, 14, 17]
    w = lesson.short_gaps(lesson.road, 5)
    assert lesson.add_sensor(lesson.road, w, w[0], 3)[[5, 7, 9]] == pytest.approx([1, 0.8, 0])


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_what_trying_every_design_finds(lesson, seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(rng.uniform(0.5, 1.5, 9))
    sites = cl.Sites(x, rng.uniform(0, 0.7, 9), np.triu((x - x[:, None]) ** 2))
    best = max(by_scenarios(sites, design, 3.5) for design in combinations(x[1:-1], 4))
    assert by_scenarios(sites, lesson.safest(sites, 4, 3.5), 3.5) == pytest.approx(best)
    assert best > 0


def test_what_is_said_of_the_safest_six_holds_for_all_that_tie(every):
    tied = [every.design(row) for row in every.lowest(-every.chance, 6)]
    assert len(tied) == 40 and PAIRS in tied and [3, 5, 8, 10, 13, 15] in tied
    assert all({5, 10, 15} <= set(design) for design in tied)


def test_the_plot_and_the_cost_of_safety_depend_on_no_tie(lesson, every):
    for n in lesson.counts:
        assert lesson.safe_chances[n - 1] == pytest.approx(every.chance[every.n == n].max())
        least = every.lowest(every.error, n)
        assert every.chance[least] == pytest.approx(lesson.usual_chances[n - 1])
    assert lesson.fewest == every.n[every.chance >= 0.95].min() == 11
    assert every.error[every.lowest(-every.chance, 11)] == pytest.approx(53.6, abs=0.05)
    assert (round(lesson.least_error, 1), round(lesson.cost_of_safety, 3)) == (49.8, 0.077)
    assert min(n for n in lesson.counts if lesson.usual_chances[n - 1] >= 0.95) == 13
    assert min(np.diff(lesson.usual_chances)) < 0
    assert check("14.4", [11, 0.077])


def test_the_explorer_shows_what_its_solution_says(lesson, monkeypatch):
    titles = []
    monkeypatch.setitem(lesson.explore.__globals__, "draw_design", lambda _, t: titles.append(t))
    for settings in (0.35, 8, 6), (0.2, 3, 5), (0.2, 3, 4):
        lesson.explore(*settings)
    assert titles == [f"Good on {share}% of days" for share in (79.8, 51.2, 0.0)]


def test_on_utah_every_design_of_ten_that_meets_the_target_passes(lesson):
    utah = EveryDesign(lesson.utah, limit=3)
    safe = utah.chance >= 0.95
    assert utah.n[safe].min() == 10 and round(utah.chance[utah.n == 10].max(), 3) == 0.958
    right = np.flatnonzero(safe & (utah.n == 10))
    assert len(right) > 1 and all(check("14.6", utah.design(row)) for row in right)
    near_miss = np.argmax(np.where(safe | (utah.n > 10), 0, utah.chance))
    assert "under 95%" in check("14.6", utah.design(near_miss)).message
    assert "fewer sensors can" in check("14.6", lesson.stations).message
    assert "not how many" in check("14.6", 10).message
    assert round(EveryDesign(lesson.utah, limit=2).chance.max(), 3) == 0.846


def test_a_simulation_passes_whatever_its_seed_and_its_mistakes_are_still_named():
    rng = np.random.default_rng(0)
    for days in rng.binomial(10_000, 0.393216, size=20):
        assert check("14.1", days / 10_000)
    assert "exactly 5 miles" in check("14.1", rng.binomial(10_000, 0.8**6) / 10_000).message
    assert "1 - q" in check("14.1", 0.0).message


def test_a_step_in_plain_loops_that_leaves_the_early_entries_alone_passes():
    def add_sensor(sites, w, h, k):
        new = list(h)
        for t in range(k + 1, len(h)):
            new[t] = (1 - sites.q[k]) * h[k] * w[k, t] + sites.q[k] * h[t]
        return new

    assert check("14.2", add_sensor)


def search_with(lesson, *changes):
    """The printed search, after a student's changes to its text."""
    (source,) = solution_code(CELLS["solution-3"])
    for old, new in changes:
        assert old in source
        source = source.replace(old, new)
    names = dict(vars(lesson))
    exec(source, names)
    return names["safest"]


SORTING, COMPARISON, CHOICE = ("-labels[", "labels["), (">=", "<="), ("max(", "min(")


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ([SORTING, COMPARISON], "Higher is better now"),
        ([SORTING, COMPARISON, CHOICE], "Choose the highest"),
        ([("in highest_first:", "in highest_first[:1]:")], "One number cannot rank"),
        ([("sites.mileposts[list(best[1:])]", "best[1:]")], "Return their mileposts"),
        ([("range(n)", "range(n + 1)")], "should give"),
        ([("add_sensor(sites, w, h, k)", "...")], "still three dots"),
    ],
)
def test_a_search_with_a_slip_is_told_which(lesson, changes, advice):
    verdict = check("14.3", search_with(lesson, *changes))
    assert not verdict and advice in verdict.message


def test_a_search_that_breaks_ties_the_other_way_passes(lesson):
    other = search_with(
        lesson, ("sorted(labels,", "sorted(reversed(labels),"), ("best[1:]", "best")
    )
    assert check("14.3", other)


def test_a_search_that_discards_too_little_is_stopped_before_the_long_road(lesson, monkeypatch):
    monkeypatch.setattr(calling, "MAX_STEPS", calling.MAX_STEPS // 10)
    assert check("14.3", lesson.safest), "a right search must be far from the limit"
    assert "Sort the highest first" in check("14.3", search_with(lesson, SORTING)).message
