import base64

import numpy as np
import pytest
from netout_ui.figures.network import network_svg

import netout_core as netout
from netout_core.charts.leading import charted_nodes
from netout_core.charts.linked import ChartView
from netout_core.charts.series import series_figure
from netout_core.examples import find_example, lesson_scenario
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.simulation import Comparison


def drawn(scenario, node=None, **options):
    """The runs, and the traces of `node` or of none, by (series, policy)."""
    comparison, view = Comparison(Model(scenario)), ChartView(**options)
    figure = series_figure(comparison, charted_nodes(comparison, [], view), view)
    traces = {
        (trace["meta"]["series"], trace["meta"]["policy"]): np.frombuffer(
            base64.b64decode(trace["y"]["bdata"]), trace["y"]["dtype"]
        )
        for trace in figure["data"]
        if trace["meta"]["node"] == node
    }
    return comparison.runs, traces


@pytest.fixture(scope="module")
def tree():
    return drawn(netout.plan(find_example("distribution-tree").opening()))


@pytest.mark.parametrize("policy", POLICIES)
def test_red_is_for_customers_and_a_planned_backlog_is_neutral(tree, policy):
    runs, traces = tree
    shops = runs[policy].stock[:, 3:].min(axis=1, initial=0)
    assert traces["waiting", policy] == pytest.approx(shops, abs=1e-5)
    assert traces["owed", policy].min() < 2 * shops.min() < 0


def test_a_shop_that_owes_only_another_shop_is_not_red():
    scenario = netout.load(
        {
            "version": 1,
            "shortage": "backorder",
            "nodes": [
                {"id": "Port", "kind": "source"},
                {"id": "Hub", "target": 40, "demand": {"kind": "constant", "mean": 2}},
                {"id": "Shop", "target": 900, "demand": {"kind": "constant", "mean": 20}},
            ],
            "edges": [
                {"from": "Port", "to": "Hub", "fraction": 1, "lead_time": 3},
                {"from": "Hub", "to": "Shop", "fraction": 1, "lead_time": 2},
            ],
        }
    )
    runs, traces = drawn(scenario)
    assert traces["owed", "local"][-1] == runs["local"].stock[-1, 0] < 0
    assert not traces["waiting", "local"].any()


def test_the_strips_give_each_policy_the_periods_in_which_it_has_more(tree):
    runs, traces = tree
    gap = runs["local"].on_hand.sum(axis=1) - runs["networked"].on_hand.sum(axis=1)
    above, below = traces["gap in stock", "local"], traces["gap in stock", "networked"]
    assert above + below == pytest.approx(gap)
    assert above.min() == below.max() == 0
    assert above.sum() > -below.sum() > 0


def test_a_target_is_drawn_as_the_forecast_moves_it():
    runs, traces = drawn(lesson_scenario("promotion"), "Flagship", targets=True)
    line = traces["target", "local"]
    assert line == pytest.approx(runs["local"].moving_targets[:, 1])
    assert line.max() > 1.2 * line[0]


def test_the_strips_stay_where_the_policies_do_not_differ():
    _, traces = drawn(lesson_scenario("one-shop"))
    assert not traces["gap in stock", "local"].any()
    assert not traces["gap in demand", "local"].any()


def test_lost_sales_are_red_too():
    runs, traces = drawn(lesson_scenario("promotion"))
    lost = (runs["local"].demand - runs["local"].served).max(axis=1)
    assert lost.max() > 5
    assert traces["waiting", "local"][1:] == pytest.approx(-lost, abs=1e-4)


def test_an_idle_edge_is_dashed_in_the_picture():
    graph = netout.example("one-shop").to_networkx()
    graph.add_edge("Backup", "Shop", fraction=0, lead_time=3)
    picture = network_svg(netout.from_networkx(graph))
    assert (picture.count("stroke-dasharray"), picture.count("idle · 3 periods")) == (1, 1)
