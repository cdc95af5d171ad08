"""Sweeps over kinds of sensor, budgets and plans in money."""

import numpy as np
import pytest

import corridor_lib as cl

SITES = cl.two_bottlenecks().sites(np.linspace(0, 40, 11))


def kinds(price=3):
    return [cl.Sensor("radar", cost=price, q=0.3), cl.Sensor("sturdy", cost=5, q=0.1)]


def spent(sensors, budget):
    plan = cl.spend(SITES, budget, sensors)
    return {"error": plan.expected_error, "cost": plan.cost, "bought": [*plan.bought.values()]}


def as_parameters(price):
    return (lambda sensor, budget: spent([sensor], budget)), {"sensor": kinds(price)}


def inside_the_study(price):
    offered = kinds(price)
    return (lambda budget: spent(offered, budget)), {}


def at_one_site(price):
    cost = [3, 3, price, np.inf, *[3] * 7]
    return spent, {"sensors": [[cl.Sensor("radar", cost, 0.3)], kinds()]}


def in_a_plan(price):
    plan = cl.spend(SITES, 3.5, kinds(price))  # Either price buys the same radar.
    return (lambda plan, budget: budget - plan.cost), {"plan": plan}


WAYS = [as_parameters, inside_the_study, at_one_site, in_a_plan]


def test_a_sensor_is_labelled_by_its_name_price_and_q():
    table = cl.sweep(lambda sensor: sensor.cost, sensor=kinds(2.5))
    assert table.sensor.tolist() == [
        "Sensor(name='radar', cost=2.5, q=0.3)",
        "Sensor(name='sturdy', cost=5, q=0.1)",
    ]


@pytest.mark.parametrize("way", WAYS)
def test_it_runs_in_parallel_resumes_and_notices_a_cent(way, pool, tmp_path, capsys):
    def sweep(price, **options):
        study, grid = way(price)
        return cl.sweep(study, grid, budget=[9, 15], **options)

    file, serial = tmp_path / "study.csv", sweep(3)
    assert (serial.exception == "").all()
    assert sweep(3, executor=pool, file=file).equals(serial)
    file.write_bytes(b"".join(file.read_bytes().splitlines(keepends=True)[:2]))
    assert sweep(3, file=file).equals(serial)
    assert capsys.readouterr().err.startswith("Reused 1 of")
    with pytest.raises(ValueError, match="another study"):
        sweep(3.01, file=file)
