import re

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import draw
from netout_core.risk import Estimate
from netout_core.scenario import POLICIES, Goal
from netout_core.simulation import Measures, run_paths
from netout_core.tuning import service_curve
from netout_core.tuning.best_targets import _headline
from netout_core.tuning.problem.horizon import first_test_period, trial_model
from tests.builders import chain, constant, network, network_data, normal, poisson, series, shop
from tests.serial_chains import Chain
from tests.support import case, public_data

DEPOT_EDGES = [("Depot", "Big", 1, 2), ("Depot", "Small", 1, 3), ("Source", "Depot", 1, 3)]


def long_check(tuning, policy, replications=100):
    """An independent simulation, on another seed."""
    settings = {"periods": 2100, "warmup": 100, "seed": 77}
    return netout.monte_carlo(tuning.scenario.model_copy(update=settings), policy, replications)


def two_shops(big, small, **settings):
    nodes = {"Big": {"demand": big}, "Small": {"demand": small}, "Depot": {"holding_cost": 0.4}}
    return network(nodes, DEPOT_EDGES, **{"shortage": "backorder"} | settings)


@pytest.fixture(scope="module")
def tuned_for_service():
    shares = []
    tuning = netout.tune(
        two_shops(normal(40, 9), poisson(3)), fill_rate=0.97, progress=shares.append
    )
    return tuning, shares


def test_the_serial_chain_reaches_its_known_optimum():
    known = Chain(5, [1, 2, 3], [7, 4, 2], 37)
    assert known.best_targets().tolist() == [15, 11, 17]
    assert known.cost([15, 11, 17]) == pytest.approx(56.29, abs=0.005)
    tuning = netout.tune(netout.load(case("serial-chain")), objective="cost")
    assert known.cost(tuning.targets["networked"]) < 1.01 * 56.29
    assert tuning.reports["networked"].cost.mean == pytest.approx(56.29, rel=0.01)


@pytest.mark.parametrize(
    "known",
    [Chain(0.3, [2, 4], [3, 1], 40), Chain(40, [3, 1, 2], [2, 1.9, 0.2], 9)],
    ids=["slow", "fast"],
)
def test_other_chains_reach_the_clark_scarf_optimum(known):
    targets = netout.tune(known.scenario()).targets["networked"]
    assert known.cost(targets) < 1.01 * known.cost(known.best_targets())


def test_the_five_node_mesh_reaches_the_best_known_costs():
    data = case("five-node-mesh") | {"shortage": "backorder"}
    for node, holding_cost in zip(data["nodes"], [1, 1, 0.5, 0.5, 0.5], strict=False):
        node.update(holding_cost=holding_cost, shortage_cost=19)
    tuning = netout.tune(netout.load(data))
    assert long_check(tuning, "networked").cost.mean < 1.02 * 38.4
    assert long_check(tuning, "local").cost.mean < 1.02 * 40.7
    assert "networked costs" in tuning.headline
    assert "for the long run" in tuning.notices[-1]


@pytest.mark.parametrize("policy", POLICIES)
def test_every_node_meets_the_fill_rate_with_little_to_spare(tuned_for_service, policy):
    tuning, _ = tuned_for_service
    rates = long_check(tuning, policy, 400).node_fill_rate[:2]
    assert rates.min() >= 0.97
    assert rates.max() < 0.974
    report = tuning.reports[policy]
    assert tuning.reached[policy]
    assert report.worst_fill_rate.mean == pytest.approx(np.nanmin(report.node_fill_rate))
    assert report.worst_fill_rate.low < report.worst_fill_rate.mean


def test_the_headline_and_the_progress(tuned_for_service):
    tuning, shares = tuned_for_service
    networked, local = (tuning.reports[policy].on_hand.mean for policy in POLICIES)
    assert tuning.difference["on_hand"].mean == pytest.approx(networked - local)
    assert re.fullmatch(
        rf"To serve 97% on time, networked needs .* less stock than local \({networked:.1f} .*",
        tuning.headline,
    )
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert np.diff([0, *shares]).max() < 0.25


def test_the_service_curve_rises_through_the_tuned_point(tuned_for_service):
    tuning, _ = tuned_for_service
    for policy, curve in service_curve(tuning.scenario).items():
        assert (np.diff(curve.fill_rate) > 0).all()
        assert (np.diff(curve.on_hand) > 0).all()
        report = tuning.reports[policy]
        assert curve.fill_rate[curve.tuned] == pytest.approx(report.fill_rate.mean, abs=0.002)
        assert curve.on_hand[curve.tuned] == pytest.approx(report.on_hand.mean, rel=0.01)


def test_a_linear_scenario_is_saved_with_the_settings_that_it_was_tuned_with():
    scenario = shop(poisson(5), 2, {"initial_stock": 3}, negative_orders=True, periods=5)
    tuning = netout.tune(scenario)
    assert "set with backorders" in tuning.notices[0]
    best = Chain(5, [2], [1], 10).best_targets()[0]
    settings = {"shortage": "backorder", "start": "running", "negative_orders": False}
    wanted = scenario.to_dict() | settings
    wanted["nodes"][0].update(target=best, local_target=best)
    assert tuning.scenario == netout.load(wanted)
    assert "networked costs about as much as local" in tuning.headline


@pytest.mark.parametrize(
    "settings",
    [{"shortage": "lost_sales"}, {"gain": 0.5, "forecast": {"kind": "exponential", "alpha": 0.3}}],
    ids=str,
)
def test_no_nearby_target_is_clearly_cheaper(settings):
    data = shop(normal(20, 5), **{"shortage": "backorder"} | settings).to_dict()
    tuning = netout.tune(netout.load(data))

    def cost(change):
        data["nodes"][0]["target"] = float(tuning.targets["networked"][0] + change)
        longer = netout.load(data | {"periods": 300, "warmup": 50})
        return netout.monte_carlo(longer, replications=400).cost.mean

    assert cost(0) < min(cost(-2), cost(2))


def test_a_ring_with_a_tight_capacity_meets_its_fill_rate():
    nodes = {"a": {"demand": normal(10, 2)}, "b": {"demand": normal(10, 2)}}
    edges = [("Source", "a", 0.8, 2, {"capacity": 13}), ("b", "a", 0.2, 2)]
    edges += [("Source", "b", 0.6, 3), ("a", "b", 0.4, 2)]
    tuning = netout.tune(network(nodes, edges, shortage="backorder"), fill_rate=0.95)
    for policy in POLICIES:
        assert 0.95 <= long_check(tuning, policy).node_fill_rate.min() < 0.954


def test_a_cheap_depot_with_its_own_customers_still_holds_stock_for_its_shop():
    nodes = {
        "Depot": {"demand": normal(10, 2), "holding_cost": 0.1},
        "Shop": {"demand": normal(30, 9)},
    }
    edges = [("Source", "Depot", 1, 6), ("Depot", "Shop", 1, 2)]
    tuning = netout.tune(network(nodes, edges, shortage="backorder"), fill_rate=0.95)
    assert tuning.targets["networked"][0] > 10 * 7 + 30 * 5  # the mean demand that it must cover


def test_too_little_capacity_is_not_hidden_by_a_huge_starting_stock():
    edge = ("Source", "Shop", 1, 2, {"capacity": 8})
    scenario = network({"Shop": {"demand": constant(10)}}, [edge], periods=20, shortage="backorder")
    tuning = netout.tune(scenario, fill_rate=0.9)
    assert tuning.reached == {"networked": False, "local": False}
    assert tuning.headline.startswith("No targets keep up with demand")
    assert any("can carry 8" in notice for notice in tuning.notices)


def test_an_outage_is_covered_on_the_scenarios_own_periods():
    edge = ("Source", "Shop", 1, 2, {"outages": [{"start": 20, "periods": 5}]})
    scenario = network({"Shop": {"demand": constant(10)}}, [edge], shortage="backorder")
    tuning = netout.tune(scenario, fill_rate=0.999)
    assert tuning.targets["local"][0] == pytest.approx(10 * (1 + 2 + 5), abs=0.6)
    assert netout.simulate(tuning.scenario, "local").metrics["fill_rate"] >= 0.999
    assert "not for the long run" in tuning.notices[0]


def test_recorded_demand_is_tuned_on_the_earlier_part_and_judged_on_the_later():
    earlier = np.random.default_rng(1).integers(5, 16, 60).tolist()
    calm, surge = (
        netout.tune(two_shops(*[series(earlier + [later] * 30)] * 2, periods=90), fill_rate=0.95)
        for later in (8, 30)
    )
    for policy in POLICIES:
        np.testing.assert_array_equal(calm.targets[policy], surge.targets[policy])
        later = surge.scenario.model_copy(update={"warmup": 60})
        wanted = netout.simulate(later, policy).metrics["cost"]
        assert surge.reports[policy].cost == Estimate(pytest.approx(wanted))
    assert all(calm.reached.values())
    assert not any(surge.reached.values())
    assert "on the later periods" in surge.notices[0]


def test_no_single_target_of_the_grocery_chain_can_be_much_improved():
    tuning = netout.tune(netout.load(public_data("grocery/scenario.json")))
    earlier = {"periods": first_test_period(tuning.scenario)}
    model = trial_model(tuning.scenario.model_copy(update=earlier))
    factors = 1 + 0.05 * np.hstack([np.zeros((24, 1)), np.eye(24), -np.eye(24)])
    for policy, targets in tuning.targets.items():
        paths = run_paths(model, policy, draw(model), targets[:, None] * factors)
        costs = Measures(model, paths.sums).total("cost")
        assert costs[0] < 1.002 * costs.min()


def test_a_large_network_is_tuned_in_groups_and_each_shop_still_gets_its_own_target():
    history = np.random.default_rng(2).poisson(20, 150).tolist()
    penalties = [2, 10, 60] * 15
    nodes = {
        f"Shop {place}": {"demand": series(history), "shortage_cost": penalty}
        for place, penalty in enumerate(penalties)
    }
    edges = [("Depot", name, 1, 2) for name in nodes] + [("Source", "Depot", 1, 2)]
    tuning = netout.tune(network(nodes | {"Depot": {}}, edges, periods=150, shortage="backorder"))
    assert any("share one safety factor" in notice for notice in tuning.notices)
    for targets in tuning.targets.values():
        assert targets[0] < targets[1] < targets[2]


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        (shop(poisson(5)), {"objective": "profit"}, "Unknown objective"),
        (shop(poisson(5)), {"objective": "fill_rate"}, "which fill rate"),
        (shop(poisson(5)), {"objective": "cost", "fill_rate": 0.9}, "takes no fill rate"),
        (shop(poisson(5)), {"fill_rate": 98}, "0.98 for 98%"),
        (shop(poisson(5)), {"fill_rate": float("nan")}, "above 0 and below 1"),
        (shop(constant(0)), {}, "nothing to tune"),
        (shop(series([0] * 40 + [5] * 10)), {}, "No demand falls"),
        (shop(series([5] * 4), periods=4), {}, "needs 9 periods"),
        (chain(600, poisson(5)), {}, "its limit"),
        (netout.load(network_data({"a": {}}, [])), {}, "Nothing supplies it"),
    ],
)
def test_what_cannot_be_tuned_is_refused(scenario, options, words):
    with pytest.raises(netout.ScenarioError, match=words):
        netout.tune(scenario, **options)


@pytest.mark.parametrize(
    ("stock", "holding_cost", "words"),
    [
        (Estimate(-12, -13, -11), -12, "12% less stock than local (88.0 units against 100.0)."),
        (Estimate(4, 3, 5), 4, "needs 4.0% more stock than local"),
        (Estimate(3, 2, 4), -8, "against 100.0), but at 8.0% less holding cost."),
        (Estimate(-4, -9, 1), 0, "needs about as much stock"),
        (Estimate(-0.2, -0.3, -0.1), 0, "needs about as much stock"),
    ],
)
def test_the_headline_goes_where_the_figures_lead(stock, holding_cost, words):
    difference = {"on_hand": stock, "holding_cost": Estimate(holding_cost)}
    means = {name: {"networked": 100 + gap.mean, "local": 100} for name, gap in difference.items()}
    scenario = shop(poisson(5)).model_copy(update={"goal": Goal(fill_rate=0.98)})
    assert words in _headline(scenario, means, difference, dict.fromkeys(POLICIES, True), False)
    means["fill_rate"], difference["fill_rate"] = {"networked": 0.98, "local": 0.95}, Estimate(0.03)
    missed = _headline(scenario, means, difference, {"networked": True, "local": False}, False)
    assert missed.startswith("Local falls short of the goal of 98% at some nodes. Overall, netw")
