import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netout_core as netout
from netout_core.examples import GALLERY
from tests.support import random_mesh_data, with_every_rule

POISSON = {"kind": "poisson", "mean": 5}


def graph_of(*edges, kind=nx.DiGraph):
    return kind([(supplier, buyer, {"lead_time": 2} | more) for supplier, buyer, more in edges])


def test_a_scenario_comes_back_from_its_graph():
    mesh = with_every_rule(random_mesh_data(4, cyclic=True, size=6), np.random.default_rng(1))
    half_drawn = {"version": 1, "nodes": [{"id": "Alone"}], "edges": []}
    examples = [netout.example(found.key) for found in GALLERY]
    for scenario in (netout.load(mesh), netout.load(half_drawn), *examples):
        assert netout.from_networkx(scenario.to_networkx()) == scenario


def test_missing_fractions_share_the_rest_and_unsupplied_nodes_are_sources():
    graph = graph_of(
        ("A", "Shop", {"fraction": 0.7}), ("B", "Shop", {}), ("C", "Shop", {"fraction": None})
    )
    graph.add_node("Cut off", demand=POISSON)
    scenario = netout.from_networkx(graph)
    assert [edge.fraction for edge in scenario.edges] == [0.7, 0.15, 0.15]
    assert [node.id for node in scenario.stock_nodes] == ["Shop", "Cut off"]
    assert graph.nodes["A"] == {}
    assert "fraction" not in graph.edges["B", "Shop"]


def test_a_cost_for_all_nodes_leaves_a_source_a_source():
    graph = graph_of(("Mill", "Shop", {}))
    nx.set_node_attributes(graph, 2, "holding_cost")
    with pytest.warns(UserWarning, match='Node "Mill": holding_cost'):
        mill, shop = netout.from_networkx(graph).nodes
    assert (mill.kind, shop.holding_cost) == ("source", 2)


def test_numbers_and_gaps_from_numpy_and_pandas_are_understood():
    table = pd.DataFrame({"source": [0, 1], "target": [1.0, 2.0], "lead_time": [3.0, 1.0]})
    table["capacity"], table["unit_cost"] = [np.nan, 9], pd.array([None, 2], "Int64")
    graph = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.MultiDiGraph)
    graph.nodes[2]["demand"] = {"kind": "series", "values": pd.Series(np.arange(3))}
    graph.graph.update(periods=np.int64(3), anticipate=np.False_)
    scenario = netout.from_networkx(graph)
    assert scenario.to_dict()["edges"] == [
        {"from": "0", "to": "1", "fraction": 1, "lead_time": 3},
        {"from": "1", "to": "2", "fraction": 1, "lead_time": 1, "capacity": 9, "unit_cost": 2},
    ]
    assert netout.simulate(scenario).demand[:, 1].tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (graph_of(("A", "B", {}), kind=nx.Graph), "undirected.*nx.DiGraph"),
        (graph_of(("A", "B", {}), ("A", "B", {}), kind=nx.MultiDiGraph), '"A" → "B".*two such'),
        (graph_of(("A", "B", {"capcity": 3})), '"A" → "B".*"capcity". Did you mean "capacity"'),
        (
            graph_of(("A", "B", {"weight": 1}), ("B", "C", {"weight": 2})),
            '^Edge "A" → "B" and 1 more: Unknown field "weight".*or delete it.$',
        ),
        (graph_of(("A", "B", {"lead_time": None})), '"A" → "B": "lead_time" is missing'),
        (graph_of(("A", "C", {"fraction": 1}), ("B", "C", {})), '"B" → "C".*leave nothing'),
        (graph_of(("A", "C", {"fraction": 60}), ("B", "C", {})), '"A" → "C".*Write 60% as 0.6'),
        (graph_of((1, "B", {}), ("1", "C", {})), 'Node "1": 2 nodes have this name'),
        (graph_of((np.nan, "B", {})), "empty cell"),
        ([("A", "B")], "DiGraph, not a list"),
    ],
)
def test_a_wrong_graph_is_told_its_place_and_its_mend(graph, message):
    with pytest.raises(netout.ScenarioError, match=message):
        netout.from_networkx(graph)
