import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model
from netout_core.simulation import keep_ledger
from tests.builders import constant, network, network_data, series
from tests.support import random_mesh_data, with_every_rule

OTHER = {"networked": "local", "local": "networked"}


def mesh(seed):
    rng = np.random.default_rng(seed)
    data = random_mesh_data(
        seed,
        cyclic=seed % 2 == 1,
        periods=25,
        shortage=["backorder", "lost_sales", "linear"][seed % 3],
        start=["typed", "running"][seed // 2 % 2],
        forecast={"kind": "moving_average", "window": 8},
    )
    return with_every_rule(data, rng) if seed >= 4 else data


def with_orders(data, seat, orders):
    nodes = [
        node | {"orders": list(orders)} if node["id"] == seat else node for node in data["nodes"]
    ]
    return netout.load(data | {"nodes": nodes})


def test_a_depots_books_by_hand():
    """The shop reorders a period after each sale, and the depot's supplier is out for a while."""
    outage = {"outages": [{"start": 0, "periods": 4}]}
    scenario = network(
        {
            "Shop": {"demand": series([4, 4, 4, 0, 0, 0, 0]), "target": 20},
            "Depot": {"target": 6, "holding_cost": 2, "order_cost": 100, "orders": [5] + [0] * 6},
        },
        [("Port", "Depot", 1, 2, outage | {"unit_cost": 1}), ("Depot", "Shop", 1, 2)],
        periods=7,
        shortage="backorder",
    )
    ledger = keep_ledger(Model(scenario), "local", "Depot")
    expected = {
        "end_demand": [4, 4, 4, 0, 0, 0, 0],
        "promised": [0, 0, 4, 4, 4, 0, 0, 0],
        "asked": [0, 0, 4, 4, 4, 0, 0],
        "on_time": [0, 0, 4, 2, 0, 0, 0],
        "on_hand": [6, 6, 6, 2, 0, 0, 0, 0],
        "owed": [0, 0, 0, 0, 2, 6, 6, 1],
        "on_order": [0, 5, 5, 5, 5, 5, 5, 0],
        "overdue": [0, 0, 0, 5, 5, 5, 5, 0],
        "arrived": [0, 0, 0, 0, 0, 0, 5],
        "cost": [112, 12, 4, 20, 65, 60, 10],
    }
    assert {name: getattr(ledger, name).tolist() for name in expected} == expected


def test_goods_that_start_in_transit_are_not_overdue():
    edge = ("Port", "Shop", 1, 2, {"in_transit": [3, 0, 0, 7]})
    scenario = network({"Shop": {"demand": constant(2)}}, [edge], periods=6)
    ledger = keep_ledger(Model(scenario), "local", "Shop")
    assert ledger.on_order[0] == 10
    assert not ledger.overdue.any()


@pytest.mark.parametrize("seed", range(12))
def test_a_shops_books_agree_with_the_measures(seed):
    scenario = netout.load(mesh(seed - seed % 2))
    shop = scenario.stock_nodes[-1].id
    for policy in OTHER:
        ledger, run = keep_ledger(Model(scenario), policy, shop), netout.simulate(scenario, policy)
        measured = run.metrics["nodes"][shop]
        assert ledger.cost.mean() == pytest.approx(measured["cost"])
        assert ledger.on_time.sum() / ledger.asked.sum() == pytest.approx(measured["fill_rate"])
        assert ledger.network.totals()["cost"] == pytest.approx(run.metrics["cost"])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("policy", OTHER)
def test_a_guest_policy_fares_as_a_player_who_places_its_orders(seed, policy):
    data = mesh(seed)
    guest = keep_ledger(Model(with_orders(data, "n1", [])), policy, "n1", OTHER[policy])
    replayed = netout.simulate(with_orders(data, "n1", guest.orders.tolist()), policy)
    np.testing.assert_allclose(guest.stock, replayed.stock[:, 1], atol=1e-6)
    assert guest.network.totals()["cost"] == pytest.approx(replayed.metrics["cost"])


@pytest.mark.parametrize("policy", OTHER)
@pytest.mark.parametrize("start", ["typed", "running"])
def test_a_guest_orders_by_its_own_rule_target_and_forecast(policy, start):
    """A shop orders alike under both policies, so its depot's orders cannot depend on which."""
    depot = {"target": 40, "local_target": 55, "local_min_order": 12, "initial_stock": 30}
    data = network_data(
        {"Shop": {"demand": {"kind": "poisson", "mean": 10}, "target": 40}, "Depot": depot},
        [("Port", "Depot", 1, 3), ("Depot", "Shop", 1, 3)],
        forecast={"kind": "exponential", "alpha": 0.2},
        start=start,
    )
    if start == "running":  # without its minimum, a guest is back on its own path within days
        data["nodes"][1]["local_min_order"] = 0
    scenario, settled = netout.load(data), 10 * (start == "running")
    guest = keep_ledger(Model(scenario), OTHER[policy], "Depot", policy)
    own, host = (netout.simulate(scenario, name).orders[:, 1] for name in (policy, OTHER[policy]))
    np.testing.assert_allclose(guest.orders[settled:], own[settled:], atol=1e-6)
    assert np.abs(own - host)[settled:].max() > 5
