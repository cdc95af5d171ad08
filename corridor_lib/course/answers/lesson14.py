"""A question of your own. Safe designs often tie, so a design is judged by its chance alone."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from ... import Corridor, PowerLaw, Sites, expected_error, load_example, optimize
from ..._support.arrays import Array
from ..exercises import Exercise
from ..slips import sensors

Labels = dict[tuple[int, ...], Array]  # From a partial design's site numbers, 0 first.


def _road(q: float = 0.2) -> Sites:
    return Corridor(20, q, PowerLaw()).sites(np.arange(21))


def _short_gaps(sites: Sites, limit: float) -> Array:
    return np.array([sites.mileposts - left <= limit for left in sites.mileposts], dtype=float)


def _add_sensor(sites: Sites, w: Array, h: Array, k: int) -> Array:
    return np.asarray((1 - sites.q[k]) * h[k] * w[k] + sites.q[k] * h)


def _chance(sites: Sites, design: Any, limit: float) -> float:
    w = _short_gaps(sites, limit)
    h = w[0]
    for k in sites.index(design):
        h = _add_sensor(sites, w, h, k)
    return float(h[-1])


def _undominated(labels: Labels, k: int, better: int = 1) -> Labels:
    """``better`` is 1 if a higher label is better, and -1 if a lower one is."""
    ahead = {design: better * h[k + 1 :] for design, h in labels.items()}
    kept: Labels = {}
    for design in sorted(labels, key=lambda design: -ahead[design].sum()):
        if not any((ahead[other] >= ahead[design]).all() for other in kept):
            kept[design] = labels[design]
    return kept


def _only_the_highest(labels: Labels, k: int) -> Labels:
    ranked = sorted(labels, key=lambda design: -labels[design][k + 1 :].sum())
    return {design: labels[design] for design in ranked[:1]}


def _safest(
    sites: Sites,
    n: int,
    limit: float,
    keep: Callable[[Labels, int], Labels] = _undominated,
    choose: Callable[..., tuple[int, ...]] = max,
) -> Array:
    w = _short_gaps(sites, limit)
    layer: Labels = {(0,): w[0]}
    for _ in range(n):
        longer: Labels = {}
        for k in range(1, len(sites.q) - 1):
            before = [design for design in layer if design[-1] < k]
            longer |= keep({(*d, k): _add_sensor(sites, w, layer[d], k) for d in before}, k)
        layer = longer
    best = choose(layer, key=lambda design: layer[design][-1])
    return sites.mileposts[list(best[1:])]


def _six(q: float = 0.2, limit: float = 5) -> float:
    return _chance(_road(q), [3, 6, 9, 11, 14, 17], limit)


def _six_without_ends() -> float:
    """The chance if only the gaps between two sensors are looked at."""
    w = _short_gaps(_road(), 5)
    w[0, :] = w[:, -1] = 1
    h = w[0]
    for k in 3, 6, 9, 11, 14, 17:
        h = _add_sensor(_road(), w, h, k)
    return float(h[-1])


def _beyond_k(label: Any, sites: Sites, w: Array, h: Array, k: int) -> Array:
    return np.atleast_1d(np.asarray(label, dtype=float))[k + 1 :]


def _chance_within_budget(design: Any, sites: Sites, n: int, limit: float) -> float:
    design = sensors(design, (sites.mileposts[0], sites.mileposts[-1]))
    if len(design) > n:
        raise ValueError("The design has too many sensors.")
    return _chance(sites, design, limit)


def _fewest(sites: Sites, limit: float) -> Array:
    designs = (_safest(sites, n, limit) for n in range(1, len(sites.q) - 1))
    return next(design for design in designs if _chance(sites, design, limit) >= 0.95)


@cache
def _errors(n: int) -> tuple[float, float]:
    """The expected errors of the safest n sensors, and of the n with the least."""
    return expected_error(_road(), _safest(_road(), n, 5)), optimize(_road(), n).expected_error


@cache
def _enough() -> int:
    return len(_fewest(_road(), 5))


def _cost(n: int) -> float:
    safest, least = _errors(n)
    return safest / least - 1


def _least_error_design(sites: Sites, limit: float) -> Array:
    """The first to reach 95%, among the designs with the least expected error."""
    designs = (optimize(sites, n).positions for n in range(1, len(sites.q) - 1))
    return next(design for design in designs if _chance(sites, design, limit) >= 0.95)


@cache
def _by_least_error() -> int:
    return len(_least_error_design(_road(), 5))


@cache
def _explored(q: float = 0.35, n: int = 8, limit: float = 6, scored_at: float = 6) -> float:
    return _chance(_road(q), _safest(_road(q), n, limit), scored_at)


@cache
def _utah() -> Sites:
    return load_example("utah_i15", q=0.25, exclude=[291.15])


@cache
def _fewest_on_utah(limit: float = 3) -> Array:
    return _fewest(_utah(), limit)


def _safe_and_wasteful(design: Any) -> tuple[bool, bool]:
    safe = _chance(_utah(), design, 3) >= 0.95
    return safe, safe and len(design) > len(_fewest_on_utah())


def _uneven(mileposts: list[float]) -> Sites:
    """A road on which each site has its own q, and no milepost is its site's number."""
    return Corridor(mileposts[-1], lambda x: 0.1 + x / 50, PowerLaw()).sites(mileposts)


# On the long road, a search that discards nothing is stopped. On the lesson's road it would hang.
_SHORT = _uneven([0, 2, 3, 4.5, 6, 7, 9, 10])
_LONG = _uneven([0, 1.5, 3, 4, 5.5, 7, 8, 9.5, 11, 12, 13.5, 15, 16, 17.5, 19])
_W = _short_gaps(_SHORT, 4.5)

EXERCISES = {
    "14.1": Exercise(
        _six,
        {
            "A gap of exactly 5 miles is allowed: compare with <=.": partial(_six, limit=4.99),
            "The gaps to the two ends count too. Add 0 and 20 to each day.": _six_without_ends,
            "That is the share of bad days. Count the good ones.": lambda: 1 - _six(),
            "Almost no day is good. Does a sensor work with probability 1 - q?": partial(_six, 0.8),
        },
        noise=0.02,  # Four standard errors, for 10,000 days.
        waits_for="Step 1 is waiting for your estimate.",
    ),
    "14.2": Exercise(
        _add_sensor,
        {
            "That adds, as lesson 08 did. Both parts must be good, so multiply h(k) by w.": (
                lambda s, w, h, k: (1 - s.q[k]) * (h[k] + w[k]) + s.q[k] * h
            ),
            "The weights are swapped: it fails with probability q.": (
                lambda s, w, h, k: s.q[k] * h[k] * w[k] + (1 - s.q[k]) * h
            ),
            "The road to the sensor's left must be good too: multiply by h(k).": (
                lambda s, w, h, k: (1 - s.q[k]) * w[k] + s.q[k] * h
            ),
            "If it works, the road to its left ends at k: use h(k), not h(t).": (
                lambda s, w, h, k: (1 - s.q[k]) * h * w[k] + s.q[k] * h
            ),
            "The new gap, from k to t, must be short: multiply by w.": (
                lambda s, w, h, k: (1 - s.q[k]) * h[k] + s.q[k] * h
            ),
            "A day can be good although the sensor fails: add q h(t).": (
                lambda s, w, h, k: (1 - s.q[k]) * h[k] * w[k]
            ),
            "Each site has its own q. Use sites.q[k], not 0.2.": (
                lambda s, w, h, k: 0.8 * h[k] * w[k] + 0.2 * h
            ),
        },
        cases=[(_SHORT, _W, _add_sensor(_SHORT, _W, _W[0], 2), 4), (_SHORT, _W, _W[0], 2)],
        judged_by=_beyond_k,
        waits_for="Step 2 is waiting for add_sensor.",
    ),
    "14.3": Exercise(
        _safest,
        {
            "That keeps the lowest labels, as lesson 08 did. Higher is better now.": (
                partial(_safest, keep=partial(_undominated, better=-1))
            ),
            "That design is never good. Choose the highest h(end), and keep the higher labels.": (
                partial(_safest, choose=min)
            ),
            "One number cannot rank partial designs. Keep every undominated label.": (
                partial(_safest, keep=_only_the_highest)
            ),
            "Those are the sites' numbers. Return their mileposts.": (
                lambda sites, n, limit: sites.index(_safest(sites, n, limit))
            ),
            "That places one sensor too few.": lambda sites, n, limit: _safest(sites, n - 1, limit),
            "That design has the least expected error. It is not the safest.": (
                lambda sites, n, limit: optimize(sites, n).positions
            ),
        },
        cases=[(_SHORT, 3, 4.5), (_LONG, 6, 5.5)],
        tolerance=1e-9,
        judged_by=_chance_within_budget,
        goal="Any design of n sensors with as high a chance will do.",
        waits_for="Step 3 is waiting for safest, which needs step 2.",
        if_endless="Does it discard labels? Sort the highest first, and compare with >=.",
    ),
    "14.4": Exercise(
        lambda: [_enough(), _cost(_enough())],
        {
            "That N is one too small. A list's first entry has the index 0.": (
                lambda: [_enough() - 1, _cost(_enough())]
            ),
            "The least-error designs need that many. The safest need fewer.": (
                lambda: [_by_least_error(), _cost(_by_least_error())]
            ),
            "Give the cost as a fraction, not as a percentage.": (
                lambda: [_enough(), 100 * _cost(_enough())]
            ),
            "That is the ratio of the two errors. Subtract 1.": (
                lambda: [_enough(), 1 + _cost(_enough())]
            ),
            "That is the difference of the two errors. Divide it by the least error.": (
                lambda: [_enough(), np.subtract(*_errors(_enough()))]
            ),
            "Divide by the least error, not by the safest design's.": (
                lambda: [_enough(), 1 - 1 / (1 + _cost(_enough()))]
            ),
        },
        tolerance=0.01,
        waits_for="Step 4 is waiting for your plot and its two numbers, which need step 3.",
    ),
    "14.5": Exercise(
        _explored,
        {
            "That is for q = 0.2. Build the road inside your function, from the slider's q.": (
                partial(_explored, q=0.2)
            ),
            "That is for six sensors. Pass the slider's n to safest.": partial(_explored, n=6),
            "That is for 5 miles. Pass the slider's limit on.": (
                partial(_explored, limit=5, scored_at=5)
            ),
            "The search still uses 5 miles. Pass the slider's limit to safest too.": (
                partial(_explored, limit=5)
            ),
        },
        waits_for="Step 5 is waiting for a reading from your explorer, which needs step 3.",
    ),
    "14.6": Exercise(
        _fewest_on_utah,
        {
            "That design reaches 95%, but fewer sensors can. Use safest for each N in turn.": (
                lambda: _least_error_design(_utah(), 3)
            ),
            "That design is good on under 95% of days. Is your limit 3 miles?": (
                partial(_fewest_on_utah, 5)
            ),
        },
        tolerance=1e-9,
        ends=(288.54, 296.86),
        judged_by=_safe_and_wasteful,
        goal="Give a list of mileposts from utah.mileposts: where the sensors go, not how many.",
        waits_for="Step 6 is waiting for a design, which needs step 3.",
    ),
}
