"""The continuum solver against two peers, and at ten times the size."""

import math

import numpy as np
from scipy.optimize import minimize

import corridor_lib as cl
from corridor_lib.continuum.grid import integration_weights
from corridor_lib.examples import bottlenecks

from .measure import peak_bytes, seconds

LENGTH, SENSORS, NODES = 40, 20, 201
LEVELS = 25  # What the peers sum: enough for 7 digits at q = 0.4.
X = np.linspace(0, LENGTH, NODES)
WEIGHTS = integration_weights(LENGTH, NODES)


def q(x):
    return 0.25 + 0.15 * np.sin(x / 6)


def e(x, a):
    return bottlenecks(x) * a**3 / (1 + a)


ROAD = cl.Corridor(LENGTH, q, e)


def slsqp(with_gradient: bool = False) -> float:
    """The densities are the unknowns, which makes the budget a linear constraint."""
    r = np.arange(LEVELS)[:, None]
    chances = q(X) ** r * (1 - q(X)) ** 2

    def cost(density):
        return density * np.sum(chances * e(X, (r + 1) / density), axis=0)

    def gradient(density):
        return WEIGHTS * (cost(density * (1 + 1e-6)) - cost(density * (1 - 1e-6))) / 2e-6 / density

    budget = {"type": "eq", "fun": lambda d: WEIGHTS @ d - SENSORS - 1, "jac": lambda d: WEIGHTS}
    return minimize(
        lambda density: WEIGHTS @ cost(density),
        np.full(NODES, (SENSORS + 1) / LENGTH),
        jac=gradient if with_gradient else None,
        method="SLSQP",
        bounds=[(0.01, None)] * NODES,
        constraints=budget,
        options={"ftol": 1e-6, "maxiter": 500},
    ).fun


def scalar_bisection() -> float:
    """Plain Python floats, with c(x) and the levels' chances worked out once for each node."""
    nodes = [
        (float(bottlenecks(x)), [float(q(x) ** r * (1 - q(x)) ** 2) for r in range(LEVELS)])
        for x in X
    ]

    def bisect(too_high, low, high):
        while high / low > 1 + 1e-7:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if too_high(middle) else (middle, high)
        return math.sqrt(low * high)

    def cost(node, a):
        c, chances = node
        return c * sum(p * (r * a) ** 3 / (1 + r * a) for r, p in enumerate(chances, 1)) / a

    def spacing(node, w):
        def rising(a):
            return a * (cost(node, a * 1.00001) - cost(node, a * 0.99999)) / 2e-5 > w

        return bisect(rising, 0.1, LENGTH)

    w = bisect(lambda w: WEIGHTS @ [1 / spacing(node, w) for node in nodes] < SENSORS + 1, 1, 100)
    return WEIGHTS @ [cost(node, spacing(node, w)) for node in nodes]


def main() -> None:
    def ours(nodes=NODES):
        return cl.solve_continuum(ROAD, SENSORS, nodes=nodes).predicted_error

    def plan(n):
        return cl.expected_error(ROAD, cl.discretize(cl.solve_continuum(ROAD, n)))

    (time,) = seconds(ours, repeats=50)
    print(f"solve_continuum: {time * 1000:.1f} ms, predicted error {ours():.6f}")
    peers = [
        ("SLSQP", slsqp, 30),
        ("SLSQP, given a gradient", lambda: slsqp(with_gradient=True), "none"),
        ("scalar nested bisection", scalar_bisection, 300),
    ]
    for name, peer, target in peers:
        (slower,) = seconds(peer, repeats=3)
        print(
            f"  {name:24} {slower:6.3f} s, {slower / time:5.0f} times slower (target {target}); "
            f"differs by {abs(peer() / ours() - 1):.0e}"
        )
    print("Ten times the size (target: at most 13 times the time and memory)")
    sizes = [
        ("nodes", ours, 201),
        ("nodes", ours, 2010),
        ("sensors", plan, 20),
        ("sensors", plan, 2000),
    ]
    for name, work, size in sizes:
        small, large = (lambda k=k, work=work: work(k) for k in (size, 10 * size))
        short, long = seconds(small, large, repeats=9)
        longer, bigger = long / short, peak_bytes(large) / peak_bytes(small)
        print(f"  {size:5} to {10 * size:5} {name:7}  time x {longer:4.1f}  memory x {bigger:4.1f}")


if __name__ == "__main__":
    main()
