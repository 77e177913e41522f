"""The local policy that counts its order book. tests/cases has its reference case."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.analysis import impulse_response
from netout_core.model import Model
from netout_core.simulation import keep_ledger, record
from netout_core.simulation.playback import TERMS
from tests.builders import constant, series
from tests.simulation.test_anticipation import AVERAGE, PATTERNS, SMOOTHING, tree
from tests.support import random_mesh_data, with_every_rule, with_what_is_known


def test_a_target_at_its_mean_cover_leaves_no_stock():
    scenario = tree(constant(20), constant(30), order_book=True)
    model = Model(scenario)
    stock = netout.simulate(scenario, "local").stock[-1]
    np.testing.assert_allclose(model.targets("local") - stock, model.mean_cover("local"))
    np.testing.assert_allclose(model.bound("local"), [80, 180, 150, 150])


@pytest.mark.parametrize("pattern", PATTERNS)
def test_stock_stands_still_through_what_is_known(pattern, either_engine):
    demands = constant(20, **PATTERNS[pattern]), constant(30, **PATTERNS[pattern])
    stock = netout.simulate(tree(*demands, order_book=True, gain=0.7), "local").stock[60:]
    assert np.ptp(stock, axis=0).max() < 1e-6


def test_no_supplier_learns_from_a_freak_sale(either_engine):
    def moving_targets(value):
        spans = [{"start": 30, "reason": "freak"}]
        demand = series([20] * 30 + [value] + [20] * 60, mean=20, set_aside=spans)
        scenario = tree(demand, constant(30), forecast=SMOOTHING, periods=80, order_book=True)
        return netout.simulate(scenario, "local").moving_targets

    np.testing.assert_allclose(moving_targets(2000), moving_targets(20), atol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_sum_behind_an_order_and_a_seat_agree_with_the_run(seed, either_engine):
    rng = np.random.default_rng(seed)
    settings = {"order_book": True, "shortage": "backorder", "forecast": AVERAGE}
    data = random_mesh_data(seed, cyclic=seed % 2 == 0, **settings)
    scenario = netout.load(with_what_is_known(with_every_rule(data, rng), rng))
    model, orders = Model(scenario), netout.simulate(scenario, "local").orders[:, 0]
    terms = record(model, "local", [], [], "n0").terms
    np.testing.assert_allclose(sum(terms[name] for name in TERMS), orders, atol=1e-6)
    ledger = keep_ledger(model, "local", "n0")
    np.testing.assert_allclose(terms["promised"], ledger.promised[:-1], atol=1e-6)
    assert not terms["downstream"].any()


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_response_is_the_simulated_one(seed):
    settings = {"order_book": True, "negative_orders": True, "forecast": SMOOTHING, "gain": 0.8}
    data = random_mesh_data(seed, cyclic=True, **settings)
    runs = []
    for extra in (0, 1):
        data["nodes"][-3]["demand"] = series([10 + extra] + [10] * 39, mean=10, max=12)
        runs.append(netout.simulate(netout.load(data), "local"))
    model = Model(netout.load(data))
    orders, stock = impulse_response(model, "local", model.network.size - 1, 40)
    np.testing.assert_allclose(orders, runs[1].orders - runs[0].orders, atol=1e-6)
    np.testing.assert_allclose(stock, (runs[1].stock - runs[0].stock)[1:], atol=1e-6)
