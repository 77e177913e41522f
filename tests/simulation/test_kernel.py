"""The compiled kernel gives what the numpy engine gives."""

import numpy as np
import pytest

import netout_core as netout
from netout_core import budget
from netout_core.model import Draws, Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import Batch, engine, kernel, measure_batch, run_paths
from netout_core.simulation.paths import SUMS
from netout_core.simulation.stepping import step_through
from tests.builders import chain, network, normal, poisson
from tests.support import case, random_mesh_data, with_every_rule, with_what_is_known

SERIES = ("demand", "orders", "served", "shortage", "transport_cost", "stock", "on_hand")
FORECASTS = [
    None,
    {"kind": "moving_average", "window": 4},
    {"kind": "moving_average", "window": 90},
    {"kind": "exponential", "alpha": 0.3},
]
MODES = [
    {"shortage": "backorder"},
    {"shortage": "lost_sales"},
    {"shortage": "linear"},
    {"negative_orders": True},
]


def assert_same(found, wanted):
    for name in SERIES:
        np.testing.assert_allclose(
            getattr(found, name), getattr(wanted, name), rtol=0, atol=1e-6, err_msg=name
        )
    assert_same_sums(found.sums, wanted.sums)
    if wanted.departure is not None:
        np.testing.assert_allclose(found.departure, wanted.departure, rtol=0, atol=1e-6)


def assert_same_sums(found, wanted):
    for name in SUMS:
        np.testing.assert_allclose(
            getattr(found, name), getattr(wanted, name), rtol=1e-9, atol=1e-6, err_msg=name
        )


def assert_engines_agree(data, rng, sets=2, replications=3):
    """On lumpy demand at every node with demand, and targets from below 0 to twice the bound."""
    model = Model(netout.load(data))
    draws = draw(model, range(replications))
    shape = draws.demand_rows.shape
    lumps = rng.exponential(20, shape) * (rng.random(shape) < 0.7)
    draws.demand_rows[:] = lumps * model.has_demand[:, None, None]
    for policy in POLICIES:
        factors = rng.uniform(0, 2, (model.network.size, sets)) ** 2 / 2 - 0.05
        batch = Batch.of(model, policy, draws, np.abs(model.bound(policy))[:, None] * factors)
        assert_same(kernel.run_paths(batch), step_through(batch))


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize("seed", range(40))
def test_random_meshes(seed, mode):
    rng = np.random.default_rng(seed)
    periods, cyclic = int(rng.choice([1, 2, 5, 60, 60, 60])), seed % 3 == 0
    settings = {
        # On a cycle, a quick forecast makes local orders too large to compare to six decimals.
        "forecast": FORECASTS[seed % 2 * 2 if cyclic else seed % 4],
        "gain": float(rng.choice([1, 1, 0.6])),
        "warmup": int(rng.integers(periods)),
    }
    data = random_mesh_data(seed, periods=periods, cyclic=cyclic, **settings, **mode)
    for node in data["nodes"][:-2]:
        if rng.random() < 0.4:
            least = 0 if mode == MODES[1] else -60
            node["initial_stock"] = float(rng.uniform(least, 400))
    for edge in data["edges"]:
        edge["lead_time"] += int(rng.choice([0, 0, 0, 0, 12] if cyclic else [0, 0, 0, 12, 100]))
    assert_engines_agree(data, rng, replications=1 + seed % 2 * 2)


@pytest.mark.parametrize("shortage", ["backorder", "lost_sales", "linear"])
@pytest.mark.parametrize("seed", range(24))
def test_random_meshes_with_every_rule(seed, shortage):
    rng = np.random.default_rng(seed)
    settings = {"start": "running" if seed % 4 == 1 else "typed", "gain": 0.7 if seed % 5 else 1}
    settings["forecast"] = FORECASTS[seed % 4 if seed % 3 else 0]
    data = random_mesh_data(seed, cyclic=seed % 3 == 0, shortage=shortage, **settings)
    assert_engines_agree(with_every_rule(data, rng), rng, replications=1 + seed % 2 * 2)


@pytest.mark.parametrize("shortage", ["backorder", "lost_sales", "linear"])
@pytest.mark.parametrize("seed", range(24))
def test_random_meshes_with_what_is_known(seed, shortage):
    rng, cyclic = np.random.default_rng(seed), seed % 3 == 0
    settings = {
        "start": "running" if seed % 5 == 1 else "typed",
        "gain": 1 if seed % 7 % 2 else 0.7,
        "order_book": seed % 5 > 2,
    }
    settings["forecast"] = FORECASTS[seed % 2 * 2 if cyclic else seed % 4]
    data = random_mesh_data(seed, cyclic=cyclic, shortage=shortage, **settings)
    data = with_what_is_known(with_every_rule(data, rng) if seed > 11 else data, rng)
    assert_engines_agree(data, rng, replications=int(rng.choice([1, 3])))


@pytest.mark.parametrize("runs", [1, 3, 4, 32, 33, 70])
def test_any_number_of_runs_fills_the_lanes(runs):
    rng = np.random.default_rng(runs)
    data = with_every_rule(random_mesh_data(runs, size=25, shortage="backorder"), rng)
    assert_engines_agree(data, rng, sets=1, replications=runs)


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_network_too_large_to_factorise(cyclic):
    data = random_mesh_data(1, size=900, cyclic=cyclic, periods=12, shortage="backorder")
    assert_engines_agree(data, np.random.default_rng(1), sets=1, replications=1)


def test_a_long_run_keeps_six_decimals():
    data = case("five-node-mesh") | {"periods": 10_000, "shortage": "backorder"}
    for node in data["nodes"][:5]:
        node["target"] *= 500
        if "demand" in node:
            node["demand"] = normal(9000.1, 2500)
    model = Model(netout.load(data))
    batch = Batch.of(model, "local", draw(model))
    wanted = step_through(batch)
    assert wanted.shortage.max() > 0
    assert_same(kernel.run_paths(batch), wanted)


def test_a_run_that_is_paused_goes_on_where_it_was():
    model = Model(chain(5, poisson(9), periods=3000, shortage="backorder"))
    batch = Batch.of(model, "local", draw(model, range(800)))
    with budget.cores(1):
        whole, _ = kernel.run_sums(batch, True, np.zeros(0, np.intp), 1)
    for runs in (range(650, 680), range(790, 800)):
        part = kernel.run_paths(batch.part(runs)).sums
        for name in SUMS:
            assert (getattr(whole, name)[:, runs] == getattr(part, name)).all()


def test_a_ring_that_is_all_but_closed_goes_to_the_exact_solver():
    edges = [("b", "a", 1 - 1e-4, 2), ("Source", "a", 1e-4, 2), ("a", "b", 1, 2), ("a", "c", 1, 2)]
    nodes = {"a": {"target": 9, "initial_stock": 0, "min_order": 1}, "b": {}, "c": {}}
    model = Model(network(nodes, edges, periods=1))
    assert kernel.run_paths(Batch.of(model, "networked", draw(model))) is None
    nodes["a"]["min_order"] = 0
    orders = netout.simulate(network(nodes, edges, periods=1)).orders
    np.testing.assert_allclose(orders, [[90_000, 89_991, 0]])


@pytest.mark.parametrize("cores", [1, 3])
def test_measures_do_not_depend_on_the_engine_or_the_cores(cores, monkeypatch):
    model = Model(netout.load(case("five-node-mesh") | {"shortage": "lost_sales"}))
    targets = model.targets("local")[:, None] * [0.5, 1]
    batch, watched = Batch.of(model, "local", draw(model, range(45)), targets), np.array([3, 0, 3])
    paths = step_through(batch)
    monkeypatch.setattr(engine, "_STEPS_PER_THREAD", 1)
    monkeypatch.setattr(engine, "_STEPPED_CELLS", 5000)
    with budget.cores(cores):
        compiled = measure_batch(batch, True, watched, 3)
        monkeypatch.setattr(kernel, "is_ready_for", lambda _: False)
        stepped = measure_batch(batch, True, watched, 3)
    for measures, stock in (compiled, stepped):
        assert_same_sums(measures._sums, paths.sums)
        np.testing.assert_allclose(stock, paths.stock[::3, watched], atol=1e-9)


@pytest.mark.parametrize("run", [kernel.run_paths, step_through])
def test_both_stop_at_a_deadline(run):
    model = Model(netout.load(case("serial-chain")))
    with budget.deadline(-1), pytest.raises(budget.OutOfTimeError):
        run(Batch.of(model, "local", draw(model)))


def test_quantities_near_the_limit_stay_precise():
    model = Model(chain(3, normal(1e9, 1e8), shortage="backorder"))
    draws = Draws.given(draw(model).demand)
    wanted = step_through(Batch.of(model, "local", draws))
    np.testing.assert_allclose(run_paths(model, "local", draws).stock, wanted.stock, atol=1e-3)
