import json

import numpy as np
import pytest

import netout_core as netout
from netout_core.analysis import frequency_response, impulse_response, responses
from netout_core.analysis import variances as analysis
from netout_core.model import Draws, Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import run_paths
from tests.builders import chain, constant, network, normal, poisson, series, shop, with_demand
from tests.support import case, random_mesh_data

policies = pytest.mark.parametrize("policy", POLICIES)
SETTINGS = [
    {},
    {"gain": 0.6},
    {"forecast": {"kind": "moving_average", "window": 25}},
    {"forecast": {"kind": "exponential", "alpha": 0.05}, "gain": 0.7},
]


def ar1(correlation):
    return {"kind": "ar1", "mean": 100, "sd": 5, "correlation": correlation}


def linear_mesh(seed, demand, **settings):
    data = random_mesh_data(seed, cyclic=seed % 2, negative_orders=True, **settings)
    return netout.load(with_demand(data, demand))


def unstable_ring():
    edges = [("b", "a", 0.9, 6), ("Source", "a", 0.1, 6), ("a", "b", 1, 6)]
    forecast = {"kind": "moving_average", "window": 2}
    return network({"a": {"demand": normal(10, 2)}, "b": {}}, edges, forecast=forecast)


@pytest.mark.parametrize(
    ("policy", "figure", "wanted"),
    [
        ("networked", "bound", [121.6, 98, 79.524, 104.92, 43.52]),
        ("local", "bound", [129.6, 98, 113.364, 153.72, 65.28]),
        ("networked", "order_variance", [15.6, 15, 6.1073, 11.166, 2.9126]),
        ("local", "order_variance", [15.6, 15, 3.6989, 9.366, 1.7246]),
        ("networked", "stock_variance", [79.296, 65.55, 27.422, 37.8527, 11.6506]),
        ("local", "stock_variance", [80.496, 65.55, 35.3256, 57.5927, 14.6678]),
        ("local", "bullwhip", [1.04, 1, np.nan, np.nan, np.nan]),
        ("networked", "amplification", [1] * 5),
    ],
)
def test_the_five_node_mesh(policy, figure, wanted):
    result = netout.analyze(netout.load(case("five-node-mesh")))
    np.testing.assert_allclose(getattr(result[policy], figure), wanted, atol=6e-5)


@policies
@pytest.mark.parametrize("lead_time", [1, 4, 60])
def test_the_three_closed_forms_for_one_node(lead_time, policy):
    def bullwhip(**settings):
        return netout.analyze(shop(poisson(9), lead_time, **settings))[policy].bullwhip[0]

    span = lead_time + 1
    for window in (1, 5, 200):
        found = bullwhip(forecast={"kind": "moving_average", "window": window})
        assert found == pytest.approx(1 + 2 * span / window + 2 * span**2 / window**2, rel=1e-9)
    for share in (0.02, 0.3, 1):
        found = bullwhip(forecast={"kind": "exponential", "alpha": share})
        wanted = 1 + 2 * span * share + 2 * span**2 * share**2 / (2 - share)
        assert found == pytest.approx(wanted, rel=1e-9)
        assert bullwhip(gain=share) == pytest.approx(share / (2 - share), rel=1e-9)


def test_the_chain_of_four():
    forecast = {"kind": "moving_average", "window": 5}
    result = netout.analyze(chain(4, poisson(20), forecast=forecast, negative_orders=True))
    np.testing.assert_allclose(result["networked"].amplification, [3.88, 6.28, 9.32, 13])
    wanted = [3.88, 19.202, 106.684, 627.036]
    np.testing.assert_allclose(result["local"].amplification, wanted, atol=6e-4)


@pytest.mark.parametrize("correlation", [-0.8, 0.5, 0.999999])
def test_stock_varies_as_the_sum_of_correlated_demand(correlation):
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    figures = netout.analyze(shop(ar1(correlation), lead_time=3))["local"]
    assert figures.stock_variance[0] == pytest.approx(25 * (correlation**lags).sum())
    assert figures.bullwhip[0] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_a_long_simulation(seed):
    scenario = linear_mesh(seed, ar1([0, 0.7, -0.5][seed % 3]), periods=900, **SETTINGS[seed // 2])
    result, draws = netout.analyze(scenario), draw(Model(scenario), range(100))
    for policy in POLICIES:
        paths, exact = run_paths(Model(scenario), policy, draws), result[policy]
        for found, wanted in (
            (paths.orders, exact.order_variance),
            (paths.stock, exact.stock_variance),
        ):
            np.testing.assert_allclose(found[400:].var(axis=(0, 2)), wanted, rtol=0.07, atol=1e-9)


@policies
@pytest.mark.parametrize("seed", range(8))
def test_an_impulse_response_is_what_one_more_unit_does_to_a_run(seed, policy):
    model = Model(linear_mesh(seed, constant(10), periods=60, **SETTINGS[seed // 2]))
    demand, node = draw(model, range(2)).demand, seed % model.network.size
    demand[0, node, 1] += 1
    paths = run_paths(model, policy, Draws.given(demand))
    orders, stock = impulse_response(model, policy, node, 60)
    np.testing.assert_allclose(orders, np.diff(paths.orders)[..., 0], atol=1e-8)
    np.testing.assert_allclose(stock, np.diff(paths.stock)[1:, :, 0], atol=1e-8)


@policies
def test_the_frequency_response_is_the_swing_under_seasonal_demand(policy):
    demand = constant(50, season={"period": 10, "amplitude": 2})
    scenario = chain(3, demand, periods=700, negative_orders=True, **SETTINGS[3])
    run = netout.simulate(scenario, policy)
    orders, stock = frequency_response(Model(scenario), policy, 0, np.array([0, np.pi / 5]))
    np.testing.assert_allclose(orders[0], 1, atol=1e-6)
    np.testing.assert_allclose(2 * orders[1], run.orders[-10:].std(axis=0) * 2**0.5, atol=1e-6)
    np.testing.assert_allclose(2 * stock[1], run.stock[-10:].std(axis=0) * 2**0.5, atol=1e-6)


def test_a_response_that_pauses_is_summed_to_its_end():
    nodes = {"Shop": {"demand": poisson(4)}, "Depot": {"processing_time": 300}}
    edges = [("Depot", "Shop", 1, 301), ("Source", "Depot", 1, 2)]
    assert netout.analyze(network(nodes, edges))["local"].order_variance == pytest.approx([4, 4])


def test_blocks_of_demand_nodes_add_up(monkeypatch):
    scenario = linear_mesh(2, ar1(0.4), size=150)
    together = netout.analyze(scenario)
    monkeypatch.setattr(analysis, "_WIDEST_BLOCK", 7)
    for policy in POLICIES:
        found = netout.analyze(scenario)[policy]
        np.testing.assert_allclose(found.stock_variance, together[policy].stock_variance)
        np.testing.assert_allclose(found.amplification, together[policy].amplification)


def test_an_unstable_policy_is_reported_and_the_other_still_analysed():
    result = netout.analyze(unstable_ring())
    assert "local policy is unstable" in result.caveats[0]
    assert np.isnan(result["local"].order_variance).all()
    assert (result["networked"].order_variance > 0).all()
    assert (
        json.loads(json.dumps(result.to_dict(), allow_nan=False))["local"]["bullwhip"]["a"] is None
    )
    with pytest.raises(netout.ScenarioError, match="unstable"):
        frequency_response(Model(unstable_ring()), "local", 0, np.array([1.0]))


def test_a_response_too_slow_to_sum_is_reported(monkeypatch):
    monkeypatch.setattr(responses, "MOST_PERIODS", 500)
    result = netout.analyze(shop(poisson(5), gain=1e-4))
    assert "after 500 periods" in result.caveats[0]
    assert np.isnan(result["networked"].bullwhip[0])


def test_work_past_the_limit_is_refused():
    assert netout.analyze(shop(poisson(5)), work_limit=1e6).nodes == ["Shop"]
    with pytest.raises(netout.ScenarioError, match="more work than is allowed"):
        netout.analyze(shop(poisson(5), gain=0.01), work_limit=1e6)
    with pytest.raises(netout.ScenarioError, match="more work than is allowed"):
        frequency_response(Model(shop(poisson(5), gain=0.01)), "local", 0, np.ones(9), 1e6)


def test_demand_that_does_not_vary_has_no_bullwhip():
    figures = netout.analyze(shop(constant(5)))["local"]
    assert figures.order_variance[0] == 0
    assert np.isnan(figures.amplification[0])


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (shop(series([1, 5] * 25)), "is recorded"),
        (shop(poisson(9, trend=0.1)), "a trend, a season, a profile or events"),
        (shop(poisson(9, start=20)), "starts late"),
        (shop(normal(5, 5)), "cut off at zero, so it varies less"),
        (shop(poisson(2), forecast={"kind": "exponential", "alpha": 0.5}), "orders at node"),
        (shop(poisson(9), fields={"target": 36}, shortage="lost_sales"), "loses sales"),
        (chain(2, poisson(9), lead_time=2, shortage="backorder"), 'wait for goods from node "1"'),
        (network({"a": {}}, [("Source", "a", 1, 2, {"capacity": 3})]), "capacities or outages"),
    ],
)
def test_an_assumption_that_fails_is_named(scenario, words):
    assert any(words in caveat for caveat in netout.analyze(scenario).caveats)


def test_what_fails_under_both_policies_is_said_once():
    scenario = shop(poisson(9), fields={"target": 36}, shortage="lost_sales")
    (caveat,) = netout.analyze(scenario).caveats
    assert caveat.startswith("Under both policies, the network often loses sales")


@pytest.mark.parametrize(
    "scenario",
    [
        chain(3, normal(50, 5)),
        shop(poisson(1), gain=0.5, shortage="backorder"),
        shop(poisson(9), fields={"target": 99}, shortage="lost_sales"),
        shop(poisson(2), forecast={"kind": "exponential", "alpha": 0.5}, negative_orders=True),
    ],
)
def test_there_is_no_caveat_where_the_figures_hold(scenario):
    assert netout.analyze(scenario).caveats == []
