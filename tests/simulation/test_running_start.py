"""With `start: running`, period 0 is an ordinary period."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import record, run_paths
from tests.builders import chain, constant, normal, poisson, series, shop, with_demand
from tests.support import random_mesh_data, with_every_rule

AR1 = {"kind": "ar1", "mean": 20, "sd": 4, "correlation": 0.8}
SETTINGS = [
    {},
    {"shortage": "lost_sales"},
    {"forecast": {"kind": "exponential", "alpha": 0.05}},
    {"gain": 0.4, "demand_correlation": 0.4},
]


def assert_ordinary_from_the_start(data, tight=False):
    """The first periods' mean stock against that of much later ones, on the same replications."""
    model = Model(
        netout.load({"shortage": "backorder"} | data | {"start": "running", "periods": 400})
    )
    draws = draw(model, range(192))
    for policy in POLICIES:
        targets = model.mean_cover(policy) + 0.5 * model.mean_flow if tight else None
        paths = run_paths(model, policy, draws, targets)
        shelves = paths.on_hand.sum(axis=1)
        settled, spread = shelves[200:].mean(), shelves[200:].std()
        for first in (shelves[:1], shelves[:50]):
            assert abs(first.mean() - settled) < 4 * spread / 192**0.5 + 0.003 * settled


@pytest.mark.parametrize("seed", range(16))
def test_the_first_periods_agree_with_the_long_run(seed):
    data = random_mesh_data(seed, cyclic=seed % 3 == 0, **SETTINGS[seed % 4])
    assert_ordinary_from_the_start(with_demand(data, AR1 if seed % 5 else poisson(6)), tight=True)


@pytest.mark.parametrize("seed", range(6))
def test_so_they_do_with_lots_and_late_shipments(seed):
    data = with_every_rule(random_mesh_data(seed), np.random.default_rng(seed))
    for part in (*data["nodes"], *data["edges"]):
        for dated in ("orders", "outages", "review_period", "review_start", "capacity"):
            part.pop(dated, None)
    assert_ordinary_from_the_start(with_demand(data, normal(10, 1)))


def test_so_they_do_with_a_large_lot_a_tight_capacity_or_a_negative_target():
    for node, edge in (
        ({"min_order": 400, "target": 500}, {}),
        ({"target": -150}, {}),
        ({}, {"capacity": 10.6}),
    ):
        data = chain(2, normal(10, 2)).to_dict()
        data["nodes"][0]["target"] = 220 if node.get("target", 0) < 0 else 50
        data["nodes"][1] |= node
        data["edges"][1] |= edge
        assert_ordinary_from_the_start(data)


@pytest.mark.parametrize("correlation", [0, 0.5])
@pytest.mark.parametrize(
    "demand",
    [
        AR1,
        poisson(9, trend=0.1, season={"period": 7, "amplitude": 3}),
        normal(9, 2, start=4, events=[{"start": 0, "periods": 9, "factor": 3}]),
        series(range(50)),
    ],
)
def test_the_draws_from_period_0_on_are_those_of_a_typed_start(demand, correlation):
    typed, running = (
        draw(Model(shop(demand, start=start, demand_correlation=correlation)), range(3, 23))
        for start in ("typed", "running")
    )
    assert running.run_in > 0 == typed.run_in
    np.testing.assert_array_equal(running.demand, typed.demand)


def test_typed_stocks_play_no_part_and_dates_do_not_move(either_engine):
    fields = {"target": 50, "initial_stock": 7, "orders": [0]}
    data = shop(
        constant(10), 3, fields, start="running", shortage="backorder", periods=12
    ).to_dict()
    data["edges"][0] |= {"in_transit": [99], "outages": [{"start": 5, "periods": 1}]}
    run = netout.simulate(netout.load(data))
    assert run.stock[:, 0].tolist() == [10, 10, 10, 10, 0, 10, 10, 10, 10, 0, 10, 10, 10]
    assert record(Model(netout.load(data)), "local", [], [0]).in_transit[:2, 0].tolist() == [30, 20]


def test_a_record_with_a_mean_is_not_looked_ahead_in():
    forecast = {"kind": "exponential", "alpha": 0.3}
    short, long = (
        netout.simulate(
            shop(
                series(values, mean=9),
                3,
                {"target": 50},
                start="running",
                forecast=forecast,
                periods=4,
            )
        )
        for values in ([8, 12, 9, 7], [8, 12, 9, 7, 500])
    )
    assert short.stock[0, 0] == 50 - 4 * 9
    np.testing.assert_array_equal(short.stock, long.stock)


def test_a_run_in_past_the_limit_is_refused():
    with pytest.raises(netout.ScenarioError, match="A running start needs 20,000 periods"):
        netout.simulate(chain(1200, constant(1), lead_time=20, start="running"))
