"""How sweeps scale with their points and their workers: ``python -m benchmarks.sweeps``."""

import tempfile
import time
from functools import partial
from pathlib import Path

import loky

import corridor_lib as cl

from .measure import peak_bytes, seconds

POINTS = 5_000


def light(q: float, n: int) -> dict[str, float]:
    """Next to no work, so that what is measured is the sweep itself."""
    return {"error": (1 + q) / (1 - q) * 1600 / (n + 1), "working": (1 - q) * n}


def heavy(seed: int) -> dict[str, float]:
    road = cl.two_bottlenecks()
    return {"error": cl.simulate_error(road, cl.even_spacing(road, 20), 150_000, seed).mean}


def light_sweep(points: int, saved: bool = False, executor: loky.Executor | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.csv") if saved else None
        grid = {"q": [0.1, 0.3], "n": range(points // 2)}
        cl.sweep(light, grid, file=file, executor=executor, progress=False)


def main() -> None:
    with loky.ProcessPoolExecutor(2) as pool:
        began = time.perf_counter()
        cl.sweep(heavy, seed=range(2), executor=pool, progress=False)
        print(f"Starting 2 workers, with one point each: {time.perf_counter() - began:.1f} s\n")

        print(f"{10 * POINTS:,} light points against {POINTS:,} (target: at most 13 times)")
        print(f"{'':18}{'time':>8}{'memory':>8}{'a point':>12}")
        ways = {"serial": {}, "saved to a file": {"saved": True}, "2 workers": {"executor": pool}}
        for name, options in ways.items():
            few, many = (partial(light_sweep, n, **options) for n in (POINTS, 10 * POINTS))
            # Ten short runs count as one job, or the best short run would be the luckier.
            short, long = seconds(lambda few=few: [few() for _ in range(10)], many, repeats=3)
            memory = peak_bytes(many) / peak_bytes(few)
            print(f"{name:18}{10 * long / short:8.1f}{memory:8.1f}{1e5 * long / POINTS:9.0f} us")

        study = partial(cl.sweep, heavy, seed=range(16), progress=False)
        serial, parallel, bare = seconds(
            study, partial(study, executor=pool), lambda: list(pool.map(heavy, range(16)))
        )
        if not study().equals(study(executor=pool)):
            raise SystemExit("The serial and parallel tables differ.")
    print("\n16 heavy points, identical tables (target: 2 workers at least 1.6 times faster)")
    print(f"serial {serial:.2f} s, 2 workers {parallel:.2f} s: {serial / parallel:.2f} times")
    print(f"the pool's own map, which shows what the machine allows: {serial / bare:.2f} times")


if __name__ == "__main__":
    main()
