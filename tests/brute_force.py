"""Random tables, and answers found by listing every design and every scenario."""

from itertools import combinations, pairwise, product

import numpy as np

import corridor_lib as cl


def random_table(rng, size):
    """Tables of every awkward kind. In all but the smooth ones, losing a sensor can help."""
    x = 100 + np.cumsum(rng.uniform(0.1, 1, size))
    lengths = np.abs(x - x[:, None])
    noise = rng.random((size, size))
    e = [
        lengths**2,
        lengths**2 * np.exp(3 * noise),
        noise,
        noise * (rng.random((size, size)) < 0.5),
        np.round(3 * noise),
        10.0 ** (16 * noise - 8),
        np.triu(lengths**3, 2),
    ][rng.integers(7)]
    q = [
        rng.uniform(0, 0.95),
        rng.random(size),
        rng.uniform(0.1, 0.3, size),
        rng.choice([0, 0.3, 0.9, 1], size),
        rng.choice([0.0, 1.0]),
    ][rng.choice(5, p=[0.3, 0.2, 0.2, 0.25, 0.05])]
    return cl.Sites(x, q, np.triu(e, 1) * 10.0 ** rng.choice([0, 0, -30, 30]))


def random_case(seed, largest=11):
    """Arguments for optimize. Half the cases have sites to keep and to forbid."""
    rng = np.random.default_rng(seed)
    sites = random_table(rng, rng.integers(2, largest + 1))
    inner = sites.mileposts[1:-1]
    role = rng.choice(3, len(inner), p=[0.6, 0.2, 0.2]) * (seed % 2)
    keep, forbid = inner[role == 1], inner[role == 2]
    return sites, len(keep) + int(rng.integers(0, len(inner) - len(keep) + 2)), keep, forbid


def error_by_scenarios(sites, design):
    """The definition: the average error over all patterns of working and failed sensors."""
    total = 0.0
    for works in product([True, False], repeat=len(design)):
        chance = np.prod(
            [1 - sites.q[j] if w else sites.q[j] for j, w in zip(design, works, strict=True)]
        )
        path = [0, *(j for j, w in zip(design, works, strict=True) if w), len(sites.q) - 1]
        total += chance * sum(sites.e[j, k] for j, k in pairwise(path))
    return total


def error_by_pairs(sites, design):
    q, e, path = sites.q.tolist(), sites.e, [0, *design, len(sites.q) - 1]
    total = 0.0
    for i, j in enumerate(path):
        reaches = 1 - q[j]
        for k in path[i + 1 :]:
            total += reaches * (1 - q[k]) * e[j, k]
            reaches *= q[k]
    return total


def designs(sites, n, keep=(), forbid=()):
    kept = sites.index(keep).tolist()
    free = sorted(set(range(1, len(sites.q) - 1)) - {*kept, *sites.index(forbid)})
    for size in range(n - len(kept) + 1):
        for new in combinations(free, size):
            yield sorted([*kept, *new])


def optimum(sites, n, keep=(), forbid=()):
    return min(error_by_pairs(sites, design) for design in designs(sites, n, keep, forbid))


def bottlenecks(size, q=0.3):
    x = np.linspace(0, 40, size)
    return cl.Sites(x, q, cl.two_bottlenecks().sites(x).e)
