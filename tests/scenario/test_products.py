"""Products in the format: what they replace, their draws, and their faults."""

import json
import re

import numpy as np
import pytest
from hypothesis import given

import netout_core as netout
from netout_core.files import dumps, loads
from netout_core.scenario import find_problems, limits, with_positions
from tests.builders import network_data, poisson
from tests.ranges import PUMP_EDGES, hardware
from tests.strategies import ranges, seeded


def test_a_product_replaces_fields_and_edges_and_leaves_out_the_nodes_it_does_not_use():
    scenario = netout.load(hardware())
    bolts, pumps = scenario.product("Bolts"), scenario.product(" pumps")
    assert [node.id for node in bolts.nodes] == ["Depot", "Shop", "Mill"]
    assert (bolts.nodes[1].target, bolts.nodes[1].holding_cost) == (150, 4)
    assert bolts.edges == scenario.edges
    assert [node.id for node in pumps.nodes] == ["Shop", "Pump works"]
    assert (pumps.nodes[0].target, pumps.to_dict()["edges"]) == (70, PUMP_EDGES)
    assert (scenario.version, bolts.version, bolts.products) == (2, 1, ())


def test_a_null_or_a_default_replaces_too_and_survives_a_file():
    data = hardware(forecast={"kind": "exponential", "alpha": 0.2}, demand_correlation=0.5)
    inheriting = netout.load(data)
    data["products"][0] |= {"forecast": None, "demand_correlation": 0}
    assert netout.load(data) != inheriting
    data["products"][0]["nodes"]["Shop"] |= {"holding_cost": 1, "target": None}
    scenario = loads(dumps(netout.load(data)))
    assert scenario == netout.load(data)
    bolts, pumps = scenario.product("Bolts"), scenario.product("Pumps")
    assert (bolts.forecast, bolts.demand_correlation) == (None, 0)
    assert (bolts.nodes[1].holding_cost, bolts.nodes[1].target) == (1, None)
    assert (pumps.forecast.alpha, pumps.demand_correlation) == (0.2, 0.5)


def test_each_product_has_its_own_draws_whatever_the_others_are():
    data = hardware()
    data["products"].append(data["products"][0] | {"id": "Nuts"})

    def drawn(data, product):
        plain = loads(dumps(netout.load(data).product(product)))
        return netout.simulate(plain, "local").demand

    assert not np.array_equal(drawn(data, "Bolts"), drawn(data, "Nuts"))
    assert not np.array_equal(drawn(data, "Nuts"), drawn(data | {"seed": 2}, "Nuts"))
    alone = data | {"products": data["products"][2:]}
    assert np.array_equal(drawn(data, "Nuts"), drawn(alone, "Nuts"))
    # 0xAF63DC4C8601EC8C is FNV-1a's published hash of "a".
    named = netout.load(data | {"seed": limits.SEED, "products": [{"id": "a"}]})
    assert named.product("a").seed == 0xAF63DC4C8601EC8C % 2**53 - 1


@pytest.mark.parametrize(
    "study",
    [
        lambda scenario: netout.simulate(scenario, "local"),
        lambda scenario: netout.monte_carlo(scenario, "local", 10),
        netout.analyze,
        netout.tune,
    ],
)
def test_a_study_of_one_product_asks_which(study):
    with pytest.raises(netout.ScenarioError, match=re.escape('scenario.product("Bolts")')):
        study(netout.load(hardware()))


def test_an_unknown_product_gets_a_suggestion():
    with pytest.raises(netout.ScenarioError, match='Did you mean "Bolts"'):
        netout.load(hardware()).product("Bolt")
    with pytest.raises(netout.ScenarioError, match="has none"):
        netout.load(hardware()).product("Bolts").product("Bolts")


@pytest.mark.parametrize(
    ("product", "message"),
    [
        ({"nodes": {"Shop": {"targt": 1}}}, ', node "Shop": Unknown field "targt". Did you mean'),
        ({"nodes": {"Shop": {"demand": poisson(-1)}}}, ', node "Shop": "demand.mean" must be at'),
        ({"nodes": {"Shop": {"demand": {"kind": "x"}}}}, ', node "Shop": Unknown kind "x"'),
        ({"nodes": {"Shop": {"kind": "source"}}}, ', node "Shop": A product cannot replace'),
        ({"nodes": {"Shop": 3}}, ', node "Shop": It must be an object'),
        ({"nodes": {"a\nb": {}}}, ', node "a�b": "id" must be one line'),
        ({"nodes": [{"id": "Shop"}]}, ': "nodes" must be an object'),
        ({"nodes": {"Shopp": {}}}, ': There is no node "Shopp". Did you mean "Shop"?'),
        ({"nodes": {"Shop": {}, "shop": {}}}, ': There is no node "shop"'),
        ({"nodes": {"Mill": {"target": 1}}}, ', node "Mill": A source has no fields'),
        ({"edges": [{"from": "Mill", "to": "Shop"}]}, ', edge "Mill" → "Shop": "fraction" is'),
        ({"edges": [PUMP_EDGES[0] | {"to": "X"}]}, ', edge "Pump works" → "X": There is no node'),
        ({"forecast": {"kind": "exponential"}}, ': "forecast.alpha" is missing'),
        ({"periods": 3}, ': Unknown field "periods". Known fields: id, forecast'),
    ],
)
def test_a_fault_names_its_product_and_place(product, message):
    data = hardware()
    data["products"].append({"id": "Nuts"} | product)
    with pytest.raises(netout.ScenarioError) as refusal:
        netout.load(data)
    assert str(refusal.value).startswith(f'Product "Nuts"{message}')


@pytest.mark.parametrize(
    ("products", "message"),
    [
        ([{"id": "A"}, {"id": "A"}], 'Product "A": 2 products have this name'),
        ([{"id": "A"}, {}], 'Product number 2: "id" is missing'),
        (["A"], "Product number 1: It must be an object"),
        ({"A": {}}, '"products" must be a list'),
        ([{}] * (limits.PRODUCTS + 1), "There are 5,001 products, and the limit"),
    ],
)
def test_a_bad_list_of_products_is_refused(products, message):
    with pytest.raises(netout.ScenarioError, match=f"^{message}"):
        netout.load(hardware() | {"products": products})


def test_a_product_may_spell_a_node_in_another_case():
    data = hardware()
    data["products"][1] |= {
        "nodes": {"SHOP": {"demand": poisson(2)}},
        "edges": [PUMP_EDGES[0] | {"from": "pump  works"}],
    }
    assert netout.load(data) == netout.load(hardware())


def test_a_problem_that_products_share_stands_once():
    data = hardware()
    data["edges"][1]["fraction"] = 0.5
    data["products"] += [{"id": name} for name in "ABCD"]
    (problem,) = find_problems(netout.load(data))
    assert str(problem).startswith('Products "Bolts", "A", "B" and 2 more, node "Shop": Its supp')


def test_a_product_is_named_once_however_often_it_has_a_problem():
    data = hardware()
    data["products"][1]["edges"] = [PUMP_EDGES[0] | {"fraction": 0.25}] * 4
    assert {problem.place[:22] for problem in find_problems(netout.load(data))} == {
        'Product "Pumps", edge '
    }


def test_only_a_products_nodes_may_be_a_wide_object():
    shops = {f"Shop {number}": {} for number in range(150)}
    data = network_data(shops, [("Mill", shop, 1, 2) for shop in shops])
    product = {"id": "Bolts", "nodes": {shop: {"demand": poisson(3)} for shop in shops}}
    scenario = loads(json.dumps(data | {"products": [product]}))
    assert all(node.demand.mean == 3 for node in scenario.product("Bolts").stock_nodes)
    with pytest.raises(netout.ScenarioError, match="An object has 150 fields"):
        loads(json.dumps(data | {"nodes": shops, "products": [product]}))


@seeded(40)
@given(ranges())
def test_a_file_reads_back_equal_and_each_product_is_well_formed(scenario):
    assert loads(dumps(scenario)) == scenario
    for product in scenario.products:
        plain = scenario.product(product.id)
        assert netout.load(plain.to_dict()) == plain


def test_the_layout_follows_the_products_own_edges_too():
    scenario = with_positions(netout.load(hardware() | {"edges": []}))
    works, shop = sorted(scenario.product("Pumps").nodes, key=lambda node: node.id)
    assert works.position.x < shop.position.x
