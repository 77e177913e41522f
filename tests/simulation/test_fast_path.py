"""The cumulative fast path gives what the plain engine gives."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw_demand
from netout_core.scenario import POLICIES
from netout_core.simulation import cumulative, run_paths
from netout_core.simulation.engine import step_through
from tests.support import case, random_mesh_data

SERIES = ("orders", "served", "shortage", "stock", "on_hand")
FORECASTS = [
    None,
    {"kind": "moving_average", "window": 4},
    {"kind": "moving_average", "window": 90},
    {"kind": "exponential", "alpha": 0.3},
]
MODES = [{"shortage": "backorder"}, {"shortage": "linear"}, {"negative_orders": True}]


def assert_same(found, wanted):
    for name in SERIES:
        np.testing.assert_allclose(
            getattr(found, name), getattr(wanted, name), rtol=0, atol=1e-6, err_msg=name
        )


def assert_engines_agree(data, rng, replications=3):
    """On lumpy demand at every node with demand, and targets from none to twice the bound."""
    model = Model(netout.load(data))
    shape = (data["periods"], model.network.size, replications)
    demand = rng.exponential(20, shape) * (rng.random(shape) < 0.7) * model.has_demand[:, None]
    for policy in POLICIES:
        targets = np.abs(model.bound(policy))[:, None] * rng.uniform(0, 2, shape[1:]) ** 2 / 2
        wanted = step_through(model, policy, demand, targets)
        assert_same(cumulative.solve(model, policy, demand, targets), wanted)


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize("seed", range(40))
def test_random_meshes(seed, mode):
    rng = np.random.default_rng(seed)
    periods = int(rng.choice([1, 2, 5, 60, 60, 60]))
    data = random_mesh_data(seed, periods=periods, forecast=FORECASTS[seed % 4], **mode)
    for node in data["nodes"][:-2]:
        if rng.random() < 0.4:
            node["initial_stock"] = float(rng.uniform(-60, 400))
    for edge in data["edges"]:
        edge["lead_time"] += int(rng.choice([0, 0, 0, 0, 12, 100]))
    assert_engines_agree(data, rng)


@pytest.mark.parametrize("cells", [1, 150, 900])
def test_cutting_into_blocks_and_stages_changes_nothing(cells, monkeypatch):
    monkeypatch.setattr(cumulative, "_CELLS", cells)
    data = random_mesh_data(cells, size=25, shortage="backorder")
    assert_engines_agree(data, np.random.default_rng(cells), replications=7)


def test_a_network_large_enough_for_sparse_matrices():
    data = random_mesh_data(1, size=700, periods=30, shortage="backorder")
    assert_engines_agree(data, np.random.default_rng(1), replications=1)


def test_a_long_run_keeps_six_decimals():
    data = case("five-node-mesh") | {"periods": 10_000, "shortage": "backorder"}
    for node in data["nodes"][:5]:
        node["target"] *= 500
        if "demand" in node:
            node["demand"] = {"kind": "normal", "mean": 9000.1, "sd": 2500}
    model = Model(netout.load(data))
    demand, targets = draw_demand(model.scenario), model.targets("local")[:, None]
    wanted = step_through(model, "local", demand, targets)
    assert wanted.shortage.max() > 0
    assert_same(cumulative.solve(model, "local", demand, targets), wanted)


def test_totals_too_large_to_be_precise_are_stepped():
    data = case("serial-chain")
    data["nodes"][0]["demand"] = {"kind": "normal", "mean": 1e9, "sd": 1e8}
    model = Model(netout.load(data))
    demand, targets = draw_demand(model.scenario), model.targets("local")[:, None]
    assert cumulative.solve(model, "local", demand, targets) is None
    assert_same(run_paths(model, "local", demand), step_through(model, "local", demand, targets))


@pytest.mark.parametrize(
    "name", ["lost-sales", "capacity-and-outages", "cycles-overstocked", "smoothed"]
)
def test_what_it_cannot_solve_is_stepped(name):
    assert not cumulative.applies(Model(netout.load(case(name))))


def test_an_ordinary_run_takes_it():
    model = Model(netout.load(case("serial-chain")))
    assert cumulative.is_quicker(model, periods=500, replications=1)
