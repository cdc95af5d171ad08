"""How far above the optimum a rounded continuum design is, on the real tables."""

import numpy as np

import corridor_lib as cl

BUDGETS = range(3, 11)


def main() -> None:
    tables = {
        "Utah I-15": cl.load_example("utah_i15", q=0.25),
        "without 291.15": cl.load_example("utah_i15", q=0.25, exclude=[291.15]),
        "I-405": cl.load_example("i405"),
    }
    print(f"Mean excess over the optimum, N = {BUDGETS[0]} to {BUDGETS[-1]}")
    for name, sites in tables.items():
        best = np.array([cl.optimize(sites, n).expected_error for n in BUDGETS])
        for method in ("fit", "interpolate"):
            road = sites.corridor(method)
            designs = [
                cl.discretize(cl.solve_continuum(road, n, nodes=401), sites) for n in BUDGETS
            ]
            errors = [cl.expected_error(sites, design) for design in designs]
            print(f"  {name:15} {method:12} {np.mean(errors / best - 1):4.0%}")


if __name__ == "__main__":
    main()
