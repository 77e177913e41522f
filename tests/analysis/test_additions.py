"""The exact figures with correlated demand, late shipments and ordering rules."""

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from netout_core.simulation import run_measures
from tests.builders import chain, network, normal, poisson, shop


def depot_of(demands, **settings):
    nodes = {"Depot": {}} | {f"Shop {n}": {"demand": demand} for n, demand in enumerate(demands)}
    edges = [("Source", "Depot", 1, 3), *(("Depot", name, 1, 2) for name in list(nodes)[1:])]
    return network(nodes, edges, **settings)


def assert_long_runs_agree(scenario, rtol):
    settings = {"start": "running", "periods": 2000, "negative_orders": True}
    model = Model(netout.load(scenario.to_dict() | settings))
    exact, draws = netout.analyze(model.scenario), draw(model, range(64))
    for policy in POLICIES:
        measures = run_measures(model, policy, draws, variances=True)
        for name in ("order_variance", "stock_variance", "amplification"):
            found = getattr(measures, name).mean(axis=1)
            np.testing.assert_allclose(found, getattr(exact[policy], name), rtol=rtol, err_msg=name)


@pytest.mark.parametrize(("shops", "correlation"), [(2, 0.5), (6, 0.31), (4, 0.9)])
def test_a_depot_of_shops_that_move_together(shops, correlation):
    scenario = depot_of([normal(100, 20)] * shops, demand_correlation=correlation)
    variance = netout.analyze(scenario)["networked"].order_variance
    wanted = 400 * shops * (1 + (shops - 1) * correlation)
    np.testing.assert_allclose(variance, [wanted, *[400] * shops])
    assert_long_runs_agree(scenario, rtol=0.025)


def test_correlation_between_any_kinds_of_demand():
    def ar1(correlation):
        return {"kind": "ar1", "mean": 30, "sd": 2, "correlation": correlation}

    lumpy = {"kind": "negative_binomial", "mean": 1, "sd": 3}
    demands = [poisson(0.4), lumpy, lumpy, {"kind": "uniform", "low": 0, "high": 6}]
    forecast = {"kind": "exponential", "alpha": 0.2}
    scenario = depot_of([*demands, ar1(0.8), ar1(-0.5)], demand_correlation=0.7, forecast=forecast)
    assert_long_runs_agree(scenario, rtol=0.05)


@pytest.mark.parametrize(("late", "wanted"), [([], 1600), ([0.3, 0.2], 5980), ([0, 1], 2400)])
def test_late_shipments_at_one_node(late, wanted):
    data = shop(normal(100, 20), 3).to_dict()
    data["edges"][0]["late"] = late
    assert netout.analyze(netout.load(data))["local"].stock_variance[0] == pytest.approx(wanted)
    assert_long_runs_agree(netout.load(data), rtol=0.025)


def test_late_shipments_in_a_chain_that_forecasts():
    data = chain(3, normal(50, 8), forecast={"kind": "moving_average", "window": 8}).to_dict()
    data["edges"][0]["late"], data["edges"][2]["late"] = [0.2], [0.1, 0, 0.3]
    assert_long_runs_agree(netout.load(data), rtol=0.03)


@pytest.mark.parametrize("rule", [{"review_period": 2}, {"min_order": 30}, {"order_multiple": 6}])
def test_ordering_rules_leave_no_exact_figures_at_their_node_and_upstream(rule):
    data = chain(3, normal(50, 8)).to_dict()
    plain = netout.analyze(netout.load(data))
    data["nodes"][1] |= rule
    result = netout.analyze(netout.load(data))
    for policy in POLICIES:
        wanted = [plain[policy].stock_variance[0], np.nan, np.nan]
        np.testing.assert_allclose(result[policy].stock_variance, wanted)
        assert np.isnan(result[policy].amplification[1:]).all()
    assert 'no figures for nodes "1" and "2"' in result.caveats[0]
