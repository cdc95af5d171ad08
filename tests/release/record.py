"""What a user of a release may have written and stored.

To freeze a release, run this file with that release's library: python record.py FOLDER.
The studies' code is part of their fingerprints, so add new ones and leave these as they are.
"""

import dataclasses
import functools
import inspect
import json
import os
import re
import sys
import tempfile
import types
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import corridor_lib as cl
from corridor_lib import Corridor, PowerLaw, discretize, optimize, solve_continuum
from corridor_lib.examples import bottlenecks

MODULES = "corridor_lib", "corridor_lib.views", "corridor_lib.course"
TABLE = cl.Sites([0, 1, 3, 4, 6], 0.25, np.subtract.outer(*[[0, 1, 3, 4, 6]] * 2) ** 2)


def own_study(q, n):
    road = Corridor(40, q, PowerLaw(bottlenecks, 2))
    error = cl.expected_error(road, discretize(solve_continuum(road, n)))
    return {"error": error, "best": optimize(TABLE, n).positions}


def portable_studies():
    """Sweeps of exact values, whose fingerprints are the same on every machine."""
    e = cl.two_bottlenecks().e
    roads = [
        cl.two_bottlenecks(),
        cl.two_bottlenecks(q=0.1),
        Corridor(40, 0.2, cl.Forgiving(1, 2, reach=3)),
        Corridor(45, 0.2, cl.Steepening(bottlenecks, 2, reach=9), start=-5),
    ]
    return {
        "standard": (cl.standard_study, {"q": [0.1, 0.3], "e": e, "n": [2, 5], "length": 40}),
        "corridors": (cl.expected_error, {"problem": roads, "positions": [[10, 20.5]]}),
        "shapes": (Corridor.e_at, {"self": roads[:2], "x": [12], "a": [1.0, 2.0]}),
        "tables": (cl.informed_bound, {"sites": TABLE, "n": [0, 1, 2, 3]}),
        "own": (own_study, {"q": [0.0, 0.4], "n": [1, 2]}),
    }


def computed_studies():
    """Sweeps that hold the library's results, whose last digits depend on the machine."""
    utah = cl.load_example("utah_i15", q=0.25, exclude=[291.15])
    readings = cl.read_detectors(cl.example_file("simulated_readings.csv"))
    sites = readings.sites()
    plan, cover = optimize(sites, 3), cl.bounding_error(utah)
    solution = solve_continuum(cl.two_bottlenecks(), 5)
    roads = [
        utah,
        utah.corridor(),
        utah.corridor("interpolate"),
        cl.load_example("i405").corridor(),
    ]

    def score(problem):
        return cl.expected_error(problem, [290.59] if problem is not roads[-1] else [10.0])

    def from_readings(n):
        return optimize(readings.split()[0].sites(), n).expected_error / plan.expected_error

    return {
        "real_roads": (score, {"problem": roads}),
        "measured": (cl.failure_free_bound, {"sites": [sites, utah], "n": [1, 2]}),
        "readings": (from_readings, {"n": [1, 2]}),
        "results": (lambda a: float(cover(290, a)) / solution.multiplier, {"a": [1, 2]}),
    }


def record_studies():
    """Sweeps that take or hold the records which later releases add fields to."""
    readings = cl.read_detectors(cl.example_file("simulated_readings.csv"))
    early, late = readings.split()
    modelled = cl.read_detectors(cl.example_file("utah_speeds.csv")).sites(
        q=0.25, exclude=[291.15], at=[288.54, 290, 291.55, 294, 296.86], error="travel time"
    )
    plans = [optimize(early.sites(), n) for n in (2, 3)]
    simulations = [cl.simulate_error(TABLE, [3], trials=50, seed=seed) for seed in (0, 1)]

    def outage(readings):
        return readings.outage.mean()

    def width(simulation):
        return simulation.high - simulation.low

    def gain(plan):
        return cl.replay(plan, late).gain

    return {
        "over_readings": (outage, {"readings": [early, late]}),
        "over_simulations": (width, {"simulation": simulations}),
        "over_plans": (gain, {"plan": plans}),
        "over_modelled_sites": (cl.informed_bound, {"sites": modelled, "n": [1, 2]}),
    }


def own_code_studies():
    """Sweeps of a user's own modules and classes, which later releases see further into."""
    settings = types.ModuleType("settings")
    settings.Q, limits = 0.25, types.MappingProxyType({"n": 3})

    @dataclasses.dataclass
    class Road:
        q: float

        @functools.cached_property
        def odds(self):
            return self.q / (1 - self.q)

    def odds(road, n):
        return n * road.odds + sum(settings.Q for _ in range(limits["n"]))

    def helper(n, given):
        return n * given.Q + len(os.environ.get("NO_SUCH_SETTING", ""))

    return {
        "classes": (odds, {"road": [Road(0.2), Road(0.5)], "n": 2}),
        "modules": (helper, {"n": [1, 2], "given": settings}),
    }


def data_studies():
    """Sweeps over a Sensor, a Readings and a DataFrame, all of exact values."""
    speeds = np.array([[60, 40, 50, 72], [62, 30, 55, 70], [58, 45, 35, 66]], dtype=float)
    times = pd.date_range("2024-03-04 08:00", periods=3, freq="5min", name="time")
    mileposts = pd.Index([0.5, 1.5, 2.5, 4.5], name="milepost")
    frames = [pd.DataFrame(speeds + k * np.eye(3, 4), times, mileposts) for k in (0, 8)]
    readings = [cl.read_detectors(frame) for frame in frames]
    kinds = [cl.Sensor("radar", 3, 0.25), cl.Sensor("sturdy", [5, 5, 8, 5, 5], 0.125)]

    def best_buy(sensor, budget):
        return cl.spend(TABLE, budget, [sensor]).expected_error

    def best_one(readings):
        return optimize(readings.sites(q=0.25), 1).expected_error

    def from_frame(frame):
        return optimize(cl.read_detectors(frame).sites(q=0.25), 1).expected_error

    return {
        "over_sensors": (best_buy, {"sensor": kinds, "budget": [5, 10]}),
        "over_exact_readings": (best_one, {"readings": readings}),
        "over_frames": (from_frame, {"frame": [each.to_frame() for each in readings]}),
    }


def money_plan():
    """A plan that is saved in format 3: it buys new sensors, and repairs stations."""
    utah = cl.load_example("utah_i15", q=0.8, exclude=[291.15])
    keep = [291.55, 294.77]
    overhaul = cl.Sensor("overhaul", np.where(np.isin(utah.mileposts, keep), 2500, np.inf), 0.1)
    return cl.spend(utah, 21000, [cl.Sensor("radar", 4000, 0.35), overhaul], keep=keep)


def modelled_plan():
    """A plan that is saved in format 2: it has new sensors, and errors of travel time."""
    readings = cl.read_detectors(cl.example_file("utah_speeds.csv"))
    at = [288.54, 290, 291.55, 293, 294, 296.86]
    sites = readings.sites(q=0.25, exclude=[291.15], at=at, error="travel time")
    return optimize(sites, 3, keep=[291.55])


def parameters(function):
    return [
        [
            p.name,
            p.kind.name,
            None if p.default is p.empty else re.sub(" at 0x.*", "", repr(p.default)),
        ]
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """The public attributes of a class, with the parameters of those that are methods."""
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    own = [base for base in cls.__mro__ if base.__module__.startswith("corridor_lib")]
    names = [name for base in own for name in vars(base) if not name.startswith("_")]
    found = {name: getattr(cls, name, None) for name in sorted({*fields, *names})}
    return {name: parameters(v) if inspect.isfunction(v) else None for name, v in found.items()}


def interface():
    """Each public name's parameters and members, and the members of results with no public name."""
    public = {"corridor_lib.examples.bottlenecks": bottlenecks}
    for module in map(import_module, MODULES):
        public |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    readings = cl.read_detectors(cl.example_file("simulated_readings.csv"))
    sites = readings.sites()
    replay = cl.replay(optimize(sites, 2), readings)
    results = {"sites": sites, "report": sites.report, "replay": replay, "score": replay.plan}
    with tempfile.TemporaryDirectory() as folder:
        cl.save_plan(optimize(sites, 2), Path(folder, "plan.csv"))
        results["saved plan"] = cl.read_plan(Path(folder, "plan.csv"))
    classes = {name: value for name, value in public.items() if isinstance(value, type)}
    classes |= {name: type(value) for name, value in results.items()}
    return {
        "parameters": {name: parameters(value) for name, value in public.items()},
        "members": {name: members(cls) for name, cls in classes.items()},
    }


def half_finish(studies, folder):
    """Leave each sweep as a kill would: half of its rows, and part of the next."""
    for name, (function, grid) in studies.items():
        file = folder / f"{name}.csv"
        cl.sweep(function, grid, file=file)
        header, *rows = file.read_bytes().splitlines(keepends=True)
        file.write_bytes(b"".join([header, *rows[: len(rows) // 2], rows[-1][:9]]))


def freeze(folder):
    from corridor_lib.course.exercises import find

    lessons = Path(cl.__file__).parents[1].glob("notebooks/*.ipynb")
    text = "".join(path.read_text(encoding="utf-8") for path in lessons)
    labels = sorted(set(re.findall(r'check\(\\"(\d+\.\d+)', text)))
    answers = {label: None if find(label).cases else find(label).right() for label in labels}
    for part, entries in (interface() | {"answers": answers}).items():
        lines = (
            f"  {json.dumps(key)}: {json.dumps(value, default=lambda array: array.tolist())}"
            for key, value in entries.items()
        )
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    utah = cl.load_example("utah_i15", q=0.25, exclude=[291.15])
    cl.save_plan(optimize(utah, 6, keep=[290.06], forbid=[294.77]), folder / "plan.csv")
    cl.save_plan(modelled_plan(), folder / "modelled_plan.csv")
    cl.save_plan(money_plan(), folder / "money_plan.csv")
    half_finish(portable_studies() | data_studies(), folder)


if __name__ == "__main__":
    # A study's fingerprint differs in a script, and the tests import these.
    import_module("record").freeze(Path(sys.argv[1]))
