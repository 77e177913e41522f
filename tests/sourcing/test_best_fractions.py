import json
from pathlib import Path

import numpy as np
import pytest

import netout_core as netout
from netout_core.budget import OutOfTimeError, deadline
from netout_core.model import Model
from netout_core.risk import compare_risk
from netout_core.sourcing import best_fractions
from netout_core.tuning import make_plan
from tests.builders import constant, network, network_data, normal, poisson, series, shop
from tests.support import command
from tests.tuning.networks import random_network

CASES = Path(__file__).parent / "cases"
DEMAND = normal(20, 4)


def two_sources(first=(2,), second=(4,), share=0.5, demand=DEMAND, **settings):
    edges = [("A", "Shop", share, *first), ("B", "Shop", 1 - share, *second)]
    return network({"Shop": {"demand": demand}}, edges, **{"shortage": "backorder"} | settings)


def fractions_of(split):
    return [edge.fraction for edge in split.scenario.edges]


def afresh(scenario, runs):
    """The networked cost at the goal, and each policy's lowest fill rate, on unseen draws."""
    found = compare_risk(scenario.model_copy(update={"periods": 1000, "seed": 77}), runs, None, ())
    means = {name: estimate.mean for name, estimate in found["networked"].means.items()}
    lowest = [np.nanmin(risk.node_fill_rate) for risk in found.risks.values()]
    return means["cost"] - means["shortage_cost"] + means["transit_cost"], lowest


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("fast-dear-slow-cheap", 13.73),
        ("capacity", 16.63),
        ("two-late", 16.65),
        ("three-late", 181),
    ],
)
def test_known_cases_end_within_a_percent_of_their_best_and_on_their_goal(name, least):
    split = best_fractions(netout.load(CASES / f"{name}.json"))
    cost, lowest = afresh(split.scenario, 1500)
    assert split.is_better
    assert cost == pytest.approx(least, rel=0.01)
    assert split.after.total == pytest.approx(cost, rel=0.01)
    assert lowest == pytest.approx([0.9803] * 2, abs=0.001)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "shape", "feature"),
    [(1, "mesh", "capacity"), (2, "ring", "late"), (3, "mesh", "lost_sales"), (4, "mesh", "rules")],
)
def test_no_proposal_is_dearer_than_the_typed_split_on_fresh_draws(seed, shape, feature):
    data, rng = random_network(seed, shape, feature, 4).to_dict(), np.random.default_rng(seed)
    for edge in data["edges"]:
        edge["unit_cost"] = rng.uniform(0, 2) if edge["from"] == "Source" else 0.1
    typed = netout.load(data)
    split = best_fractions(typed)
    cost, lowest = afresh(split.scenario, 128)
    assert split.changes
    assert cost <= afresh(make_plan(typed).scenario, 128)[0]
    assert min(lowest) > 0.977


def test_like_suppliers_leave_the_split_as_it_is_and_the_files_goal_is_used():
    goal = {"fill_rate": 0.9, "scope": "network"}
    typed, shares = two_sources((3,), (3,), 1 / 3, goal=goal), []
    split = best_fractions(typed, progress=shares.append)
    assert (split.is_better, split.changes, split.scenario.edges) == (False, [], typed.edges)
    assert split.headline.startswith("The present split is as good")
    assert split.scenario.goal == typed.goal
    assert "only stock decides" in split.notices[0]
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_an_idle_edge_is_woken_and_the_risk_of_one_supplier_is_told():
    outage = {"outages": [{"start": 9, "periods": 3}]}
    edges = [("A", "Shop", 0, 1, outage), *((name, "Shop", 0.5, 3) for name in "BC")]
    typed = network({"Shop": {"demand": DEMAND}}, edges)
    split = best_fractions(typed)
    assert fractions_of(split) == [1, 0, 0]
    assert split.scenario.edges[0].outages
    assert split.scenario.shortage == "backorder"
    assert split.risk.startswith('But it concentrates risk: if "A" stops')
    for found, planned in (
        (split.worst_before, make_plan(typed).scenario),
        (split.worst_after, split.scenario),
    ):
        worst = netout.stress(planned).failures[0]
        assert (found.node, found.late_units) == (worst.node, worst.networked.late_units)


def test_a_depots_outage_does_not_hide_one_that_grows():
    edges = [
        ("A", "Depot", 0.5, 2),
        ("B", "Depot", 0.5, 2, {"unit_cost": 1}),
        ("Depot", "Shop", 1, 2),
    ]
    split = best_fractions(
        network({"Depot": {"holding_cost": 0.2}, "Shop": {"demand": DEMAND}}, edges)
    )
    assert split.worst_after.node == "Depot"
    assert split.risk.startswith('But an outage of "A" then hurts more')


def test_a_cap_is_kept_even_where_it_costs_more():
    split = best_fractions(two_sources(share=1), max_share=0.7)
    assert (fractions_of(split), split.is_better) == ([0.7, 0.3], False)
    assert "keeps every share within 70%, and costs 4." in split.headline


def test_only_the_chosen_buyers_unlocked_edges_move():
    shares = {"A": 0.2, "B": 0.35, "C": 0.45}
    edges = [
        (name, buyer, share, 2, {"unit_cost": share})
        for buyer in ("Town", "Mall")
        for name, share in shares.items()
    ]
    typed = network({name: {"demand": constant(10)} for name in ("Town", "Mall")}, edges)
    split = best_fractions(typed, buyer="Town", locked=[("B", "Town")])
    assert fractions_of(split) == [0.65, 0.35, 0, 0.2, 0.35, 0.45]
    assert split.before.unit - split.after.unit == pytest.approx(10 * 0.45 * 0.25)


def test_a_split_that_overloads_an_edge_is_mended():
    split = best_fractions(two_sources((2, {"capacity": 8}), (2, {"unit_cost": 1})))
    assert (split.is_better, split.before) == (True, None)
    assert 0.3 < fractions_of(split)[0] < 0.4
    assert "cannot serve 98% on time" in split.headline


def test_capacities_that_no_whole_percent_fits_are_still_met():
    capped = [(2, {"capacity": capacity}) for capacity in (12.7, 88.9)]
    edges = [("A", "Shop", 0.5, *capped[0]), ("B", "Shop", 0.5, *capped[1])]
    split = best_fractions(network({"Shop": {"demand": constant(100)}}, edges))
    assert (np.multiply(fractions_of(split), 100) <= [12.7, 88.9]).all()


def test_a_ring_is_never_closed_however_free_its_edges_are():
    nodes = {name: {"demand": constant(10), "holding_cost": 0} for name in "XY"}
    edges = [("Mill", name, 0.5, 2, {"unit_cost": 1 + (name == "Y")}) for name in "XY"]
    split = best_fractions(network(nodes, [*edges, ("X", "Y", 0.5, 2), ("Y", "X", 0.5, 2)]))
    assert fractions_of(split)[1] == 0
    assert split.after.unit == pytest.approx(20)
    assert Model(split.scenario).mean_flow.max() < 100


def test_a_history_is_planned_as_ever_and_its_recent_level_must_fit_the_capacity():
    sales = np.random.default_rng(0).poisson(np.linspace(20, 40, 90)).tolist()
    dear = (2, {"unit_cost": 5})
    typed = two_sources((2, {"capacity": 20}), dear, 0.1, series(sales), periods=90)
    split = best_fractions(typed)
    assert 0.35 < fractions_of(split)[0] < 20 / 36
    assert split.scenario == make_plan(split.scenario).scenario
    assert split.scenario.stock_nodes[0].demand.values == tuple(sales)


def test_without_a_choice_the_scenario_is_only_planned():
    split = best_fractions(shop(poisson(10)))
    assert split.scenario == make_plan(shop(poisson(10))).scenario
    assert split.headline.startswith("Every node has one supplier")
    assert split.to_dict()["cost"] == {"before": None, "after": None}


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        (two_sources(), {"max_share": 0.4}, "Raise the cap to 50%"),
        (two_sources(), {"max_share": 80}, "such as 0.8"),
        (two_sources(share=0.9), {"max_share": 0.8, "locked": [("A", "Shop")]}, "locked at 90%"),
        (two_sources(), {"locked": [("Shop", "A")]}, "does not exist"),
        (two_sources(), {"locked": ("A", "Shop")}, "List edges as"),
        (two_sources(), {"buyer": "Shopp"}, 'Did you mean "Shop"'),
        (two_sources(), {"fill_rate": 98}, "0.98 for 98%"),
        (two_sources(*[(2, {"capacity": 9})] * 2), {}, "No split reaches the goal"),
        (network({"Shop": {}}, [(f"S{n}", "Shop", 1 / 64, 1) for n in range(64)]), {}, "limit"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_mend(scenario, options, words):
    with pytest.raises(netout.ScenarioError, match=words):
        best_fractions(scenario, **options)


def test_the_search_stops_at_a_deadline():
    with deadline(0), pytest.raises(OutOfTimeError):
        best_fractions(two_sources())


def test_the_command_gives_each_product_its_own_split(tmp_path):
    dear, slow = ("A->1", "Shop", 0.4, 1, {"unit_cost": 1}), ("B", "Shop", 0.4, 1, {"capacity": 5})
    data = network_data({"Shop": {}}, [dear, slow, ("C", "Shop", 0.2, 1)], version=2)
    data["products"] = [
        {"id": name, "nodes": {"Shop": {"demand": constant(mean)}}}
        for name, mean in (("Few", 5), ("Many", 10))
    ]
    given, written = tmp_path / "range.json", tmp_path / "split.json"
    given.write_text(json.dumps(data))
    printed = json.loads(
        command("fractions", given, "--lock", "C->Shop", "-o", written, "--json").stdout
    )
    for name, wanted in (("Few", [0, 0.8, 0.2]), ("Many", [0.3, 0.5, 0.2])):
        assert [edge.fraction for edge in netout.load(written).product(name).edges] == wanted
        assert [edge["after"] for edge in printed["products"][name]["fractions"]] == wanted
    alone = command("fractions", given, "--product", "Few", "--lock", "A->1 -> Shop")
    assert "The present split is as good" in alone.stdout
    assert command("fractions", given, "--product", "Few", "--lock", "Shop").returncode == 2


def test_a_saving_that_the_scenarios_cost_does_not_show_is_said_to_be_on_the_road():
    edges = [("Mill", "Depot", 1, 1), ("Depot", "Shop", 0.5, 4), ("Far", "Shop", 0.5, 9)]
    split = best_fractions(network({"Depot": {}, "Shop": {"demand": DEMAND}}, edges))
    assert split.after.holding > split.before.holding
    assert "The saving is in goods on the road: other costs go from" in split.headline
