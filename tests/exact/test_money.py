"""``spend`` against reference values, and against trying every plan with exact sums."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.exact import effort, labels
from corridor_lib.exact.margins import margins
from tests.brute_force import bottlenecks, random_case, random_table
from tests.exact.stopping import interrupt_after

COSTS = [
    [1, 2, 3],
    [0, 1, 1, np.inf],
    [0.1, 0.2, 0.3, 0.7],
    [5999.99, 6000, 6000.01, 10_000.01, np.inf],
    [1 / 3, np.pi, 2**0.5],
    [0.01, 1e9, 1e9 + 0.01],
]


def money_case(seed, largest=8):
    """Kept, dead and forbidden sites, awkward costs, and in every fourth case a table of ties."""
    rng = np.random.default_rng(seed)
    size = rng.integers(2, largest + 1)
    table = random_table(rng, size)
    x, e = table.mileposts, table.e
    if seed % 4 == 0:
        steps = np.abs(np.arange(size) - np.arange(size)[:, None])
        e = [steps, steps**2, steps > 2][rng.integers(3)]
    sites = cl.Sites(x, rng.choice([0, 0.2, 0.5, 1], size), e)
    costs, kinds = COSTS[rng.integers(len(COSTS))], []
    for name in "abc"[: rng.integers(1, 4)]:
        cost = rng.choice(costs, size if rng.random() < 0.6 else None)
        q = rng.choice([0, 0.1, 0.2, 0.6, 1], size if rng.random() < 0.4 else None)
        kinds.append(cl.Sensor(name, cost, q))
    some = rng.choice([cost for cost in costs if cost < np.inf], rng.integers(6))
    budget = max(0, round(some.sum() - rng.choice([0, 0, 0.01]), 2))
    role = rng.choice(["open", "keep", "forbid"], size - 2, p=[0.55, 0.35, 0.1])
    return sites, budget, kinds, x[1:-1][role == "keep"], x[1:-1][role == "forbid"]


def every_plan(sites, budget, kinds, keep, forbid):
    """The (error, exact cost) of every plan within the budget, by the sum over pairs."""
    size, choices = len(sites.q), []
    for j, x in enumerate(sites.mileposts[1:-1], start=1):
        here = [(Fraction(0), sites.q[j] if x in keep else 1)]
        for kind in [] if x in forbid else kinds:
            cost, q = (np.broadcast_to(value, size)[j] for value in (kind.cost, kind.q))
            here += [(Fraction(str(cost)), q)] if cost < np.inf else []
        choices.append(here)
    pairs = list(itertools.combinations(range(size), 2))
    for plan in itertools.product(*choices):
        if (cost := sum(cost for cost, _ in plan)) <= Fraction(str(budget)):
            q = [0, *(q for _, q in plan), 0]
            chances = [(1 - q[j]) * (1 - q[k]) * math.prod(q[j + 1 : k]) for j, k in pairs]
            yield sum(p * sites.e[pair] for p, pair in zip(chances, pairs, strict=True)), cost


def assert_within(budget, bought, sites, kinds):
    """Add up the purchases exactly. Their total meets the budget to 14 digits, and is returned."""
    costs = {kind.name: np.broadcast_to(kind.cost, len(sites.q)) for kind in kinds}
    total = sum(Fraction(str(costs[name][sites.index([x])[0]])) for x, name in bought.items())
    assert total <= Fraction(str(budget)) * (1 + Fraction(1, 10**14))
    return float(total)


def assert_honest(plan, sites, budget, kinds, keep=(), forbid=()):
    """What every money plan promises, finished or not."""
    assert set(plan.positions) == {*keep, *plan.bought} and not set(forbid) & set(plan.bought)
    by_name, q = {kind.name: kind for kind in kinds}, sites.q.copy()
    for x, name in plan.bought.items():
        (j,) = sites.index([x])
        q[j] = np.broadcast_to(by_name[name].q, len(q))[j]
    assert plan.cost == assert_within(budget, plan.bought, sites, kinds)
    assert plan.sites.q.tolist() == q.tolist()
    assert plan.expected_error == cl.expected_error(plan.sites, plan.positions)
    assert plan.optimal == (plan.gap == 0) == (plan.stopped_by is None)


def assert_best_and_cheapest(case, seed):
    plan, plans = cl.spend(*case), list(every_plan(*case))
    best = min(error for error, _ in plans)
    assert_honest(plan, *case)
    assert plan.optimal and plan.expected_error == pytest.approx(best, rel=3e-9, abs=0), seed
    assert plan.cost <= float(min(c for error, c in plans if error <= best * (1 + 1e-12))), seed


@pytest.mark.filterwarnings("error")
def test_against_brute_force():
    for seed in range(250):
        assert_best_and_cheapest(money_case(seed), seed)


def test_against_brute_force_with_far_too_few_labels(monkeypatch):
    """So that merging, dominance between amounts of money, and later rounds are all needed."""
    monkeypatch.setattr(effort, "ROUNDS", (effort.Effort(backward=1, forward=1, spare=1),))
    monkeypatch.setattr(effort, "LEAST_FORWARD", 1)
    monkeypatch.setattr(labels, "FEW", 1)
    monkeypatch.setattr("corridor_lib.exact.dominance.BANDS", 1)
    for seed in range(400, 500):
        assert_best_and_cheapest(money_case(seed, largest=9), seed)


def test_a_count_is_one_kind_at_one_cost():
    for seed in range(50):
        sites, n, keep, forbid = random_case(seed, largest=14)
        budget = 0.7 * (n - len(keep))  # Such as 2.0999999999999996, which must still buy three.
        plan = cl.spend(sites, budget, [cl.Sensor("sensor", 0.7, sites.q)], keep, forbid)
        counted = cl.optimize(sites, n, keep, forbid)
        assert plan.expected_error == pytest.approx(counted.expected_error, rel=3e-9, abs=0), seed
        assert counted.cost == len(counted.bought) == len(counted.positions) - len(keep)


def utah(radar=6_000):
    sites = cl.load_example("utah_i15", q=0.25, exclude=[291.15])
    extra = 5_000 * ((sites.mileposts >= 291) & (sites.mileposts <= 293))
    return sites, cl.Sensor("radar", radar + extra, 0.35), cl.Sensor("sturdy", 10_000 + extra, 0.08)


def test_on_utah_a_mixture_beats_both_pure_fleets():
    sites, radar, sturdy = utah()
    plan = cl.spend(sites, 60_000, [radar, sturdy])
    assert plan.optimal and plan.expected_error == pytest.approx(152.411653, abs=1e-6)
    assert plan.cost == 59_000
    assert plan.bought == dict.fromkeys([289.09, 289.34, 290.06, 290.59], "radar") | dict.fromkeys(
        [291.55, 293.52, 294.77], "sturdy"
    )
    pure = [cl.spend(sites, 60_000, [kind]).expected_error for kind in (radar, sturdy)]
    assert pure == pytest.approx([168.036925, 161.005424], abs=1e-6)


def test_on_utah_with_twice_the_money():
    sites, *kinds = utah()
    plan = cl.spend(sites, 120_000, kinds)
    assert plan.expected_error == pytest.approx(48.593868, abs=1e-6)
    assert list(plan.bought.values()) == ["sturdy"] * 11
    plan = cl.spend(sites, 120_000, utah(radar=4_000)[1:])
    assert (plan.expected_error, plan.cost) == (pytest.approx(42.914797, abs=1e-6), 119_000)


OVERHAUL = cl.Sensor("overhaul", 1, 0.02)


def test_on_i405_the_station_that_is_out_most_is_not_the_one_to_repair():
    sites = cl.load_example("i405")
    standing, plan = (cl.spend(sites, n, [OVERHAUL], keep=sites.mileposts[1:-1]) for n in (0, 1))
    assert list(plan.bought) == [10.67] and sites.mileposts[sites.q.argmax()] == 8.97
    errors = standing.expected_error, plan.expected_error
    assert errors == pytest.approx([21.913763, 7.604893], abs=1e-6)


def test_on_i405s_modelled_road_the_dead_stations_are_repaired():
    sites = cl.load_example("i405_modelled")
    plan = cl.spend(sites, 3, [OVERHAUL], keep=sites.mileposts[1:-1])
    assert plan.optimal and list(plan.bought) == [10.67, 13.51, 13.74]


TWO_KINDS = [cl.Sensor("cheap", 3, 0.3), cl.Sensor("dear", 5, 0.1)]


def test_two_bottlenecks():
    plan = cl.spend(bottlenecks(26), 40, TWO_KINDS)
    assert plan.optimal and plan.expected_error == pytest.approx(344.052124, abs=1e-6)


@pytest.mark.parametrize("ticks", [0, 5, 40, 150, 400])
def test_an_interrupt_leaves_an_honest_plan(ticks, monkeypatch):
    sites = bottlenecks(26)
    interrupt_after(monkeypatch, ticks)
    plan = cl.spend(sites, 40, TWO_KINDS)
    assert plan.stopped_by == "interrupt" or ticks > 100
    assert plan.lower_bound <= 344.052125 and plan.expected_error >= 344.052123
    assert_honest(plan, sites, 40, TWO_KINDS)


def test_a_budget_that_buys_nothing_gives_the_plan_as_it_stands():
    sites = bottlenecks(11)
    plan = cl.spend(sites, 2.99, TWO_KINDS, keep=[8, 20])
    assert (plan.bought, plan.cost, plan.positions.tolist(), plan.optimal) == ({}, 0, [8, 20], True)
    assert plan.expected_error == cl.expected_error(sites, [8, 20])


@pytest.mark.parametrize(
    ("cost", "budget", "count"),
    [(0.1, 0.3, 3), (2 / 3, 2, 3), (1e9 + 0.01, 3e9 + 0.02, 2), (1e-300, 1e300, 9), (0, 0, 9)],
)
def test_awkward_amounts_buy_what_they_should(cost, budget, count):
    sites = cl.Corridor(10, 0.2, cl.PowerLaw(1, 2)).sites(range(11))
    assert len(cl.spend(sites, budget, [cl.Sensor("loop", cost, 0.2)]).bought) == count


def test_the_cost_is_what_was_spent_even_a_rounding_error_above_the_budget():
    sites = cl.Corridor(10, 0.2, cl.PowerLaw(1, 2)).sites(range(11))
    plan = cl.spend(sites, 3 * 0.7, [cl.Sensor("loop", 0.7, 0.2)])
    assert plan.cost == 2.1 > 3 * 0.7
    assert all(rise > 0 for rise, _, _ in margins(plan))


def test_a_cent_decides_between_equal_plans():
    sites = cl.Corridor(3, 0.2, cl.PowerLaw(1, 2)).sites(range(4))
    for costs, milepost in ([0, 999.99, 1000, 0], 1), ([0, 1000, 999.99, 0], 2):
        assert cl.spend(sites, 1500, [cl.Sensor("loop", costs, 0.2)]).bought == {milepost: "loop"}


def test_the_summary_says_what_is_bought_where_and_keeps_a_name_as_text():
    sites = cl.Sites([0, 1, 2, 3], 0.9, np.subtract.outer(range(4), range(4)) ** 2)
    plan = cl.spend(sites, 2500, [cl.Sensor("<b>", 1000.25, 0.1)], keep=[1])
    lines = [" ".join(line.split()) for line in repr(pickle.loads(pickle.dumps(plan))).split("\n")]
    assert lines[1:4] == [
        "buy <b> 1, at 2",
        "repair with <b> 1, at 1",
        "cost 2,000.50 (budget 2,500)",
    ]
    assert "<b>" not in plan._repr_html_()


def test_the_sites_of_a_plan_remember_their_source_and_the_originals_are_untouched():
    sites, *kinds = utah()
    plan = cl.spend(sites, 30_000, kinds)
    assert type(plan.sites) is type(sites) and plan.sites.days == sites.days
    assert set(sites.q[1:-1]) == {0.25} != set(plan.sites.q[1:-1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("loop", -1, 0.1), "cost of 'loop' must be 0 or more, not -1"),
        (("loop", [1, np.nan], 0.1), "cost of 'loop' must be 0 or more, not nan"),
        (("loop", "$6,000", 0.1), "cost of 'loop' must be numbers"),
        (("loop", [[1]], 0.1), "flat list"),
        (("loop", 1, 35), "q of 'loop' must be a probability"),
        ((6000, 1, 0.1), "name must be text"),
    ],
)
def test_bad_sensors(arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.Sensor(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"budget": -1}, "budget must be 0 or more"),
        ({"budget": np.nan}, "budget must be a finite number"),
        ({"sensors": []}, "from 1 to 50 kinds"),
        ({"sensors": ["radar"]}, "must be a Sensor, not str"),
        ({"sensors": bottlenecks(3)}, "must be a Sensor, not Sites"),
        ({"sensors": TWO_KINDS * 2}, "'cheap' twice"),
        ({"sensors": [cl.Sensor("loop", [1] * 9, 0.1)]}, "cost of 'loop' must be one number or 11"),
        ({"sensors": [cl.Sensor("loop", 1, [0.1])]}, "q of 'loop' must be one number or 11"),
        ({"keep": [4], "forbid": [4]}, "both keep and forbid"),
        ({"sites": cl.two_bottlenecks()}, r"road\.sites"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        cl.spend(**{"sites": bottlenecks(11), "budget": 9, "sensors": TWO_KINDS} | arguments)


def optimum_by_dominance_alone(sites, budget, kinds):
    """The label method for money in its plain form, with no bound, price or limit on the labels."""
    e, labels = sites.e, [(0, sites.e[0])]
    for k in range(1, len(e) - 1):
        bought = [
            (cost + kind.cost[k], (1 - kind.q) * (h[k] + e[k]) + kind.q * h)
            for cost, h in labels
            for kind in kinds
            if cost + kind.cost[k] <= budget
        ]
        grown, labels = sorted(labels + bought, key=lambda x: (x[0], x[1][k + 1 :].sum())), []
        rivals = np.empty((len(grown), len(e) - k - 1))
        for cost, h in grown:
            if not (rivals[: len(labels)] <= h[k + 1 :]).all(axis=1).any():
                rivals[len(labels)] = h[k + 1 :]
                labels.append((cost, h))
    return min(h[-1] for _, h in labels)


@pytest.mark.parametrize("seed", range(4))
def test_against_plain_labels_where_brute_force_cannot_go(seed):
    rng, table = np.random.default_rng(seed), bottlenecks(24)
    noise = np.exp(0.1 * (seed % 2) * rng.standard_normal((24, 24)))
    sites, extra = cl.Sites(table.mileposts, 0, table.e * noise), rng.integers(2000, size=24)
    kinds = [cl.Sensor("cheap", 5000 + extra, 0.3), cl.Sensor("dear", 8500 + extra, 0.1)]
    plan = cl.spend(sites, 50_000, kinds)
    assert plan.expected_error == pytest.approx(optimum_by_dominance_alone(sites, 50_000, kinds))


def test_a_search_with_no_memory_ends_with_an_honest_plan(monkeypatch):
    sites, kinds = bottlenecks(31), [cl.Sensor("poor", 3, 0.85), cl.Sensor("less poor", 4, 0.8)]
    best = cl.spend(sites, 35, kinds).expected_error
    monkeypatch.setattr(effort, "ROUNDS", effort.ROUNDS[:2])
    plan = cl.spend(sites, 35, kinds, memory_limit=0.001)
    assert plan.stopped_by == "memory limit" and 0 < plan.lower_bound < best <= plan.expected_error
    assert_honest(plan, sites, 35, kinds)


def test_where_every_plan_ties_nothing_is_bought_and_the_proof_is_quick(monkeypatch):
    x = np.linspace(0, 10, 101)
    sites, costs = (
        cl.Sites(x, 0.2, abs(x - x[:, None])),
        np.random.default_rng(0).uniform(1, 3, 101),
    )
    interrupt_after(monkeypatch, 2000)
    plan = cl.spend(sites, 50, [cl.Sensor("loop", costs, 0.2)])
    assert plan.optimal and plan.bought == {} and cl.optimize(sites, 20).optimal
