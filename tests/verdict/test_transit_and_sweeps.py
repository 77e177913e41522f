import re

import pytest

import netout_core as netout
from components.figures.studies import sweep_figure
from netout_core.cli.verdicts import print_verdict
from netout_core.model import Model
from netout_core.risk import Setting, sweep, with_setting
from netout_core.tuning import make_plan
from netout_core.verdict import Figures, results
from netout_core.verdict.sweeps import conclude
from tests.builders import constant, network, normal, poisson, series, shop

RING = ("North", "East", "South", "West")


def planned(scenario):
    return make_plan(scenario).scenario


def ring(share):
    edges = [("Port", name, 1 - share, 3) for name in RING]
    edges += [(RING[place - 1], name, share, 2) for place, name in enumerate(RING)]
    return network({name: {"demand": poisson(11)} for name in RING}, edges, shortage="backorder")


def two_sources(first, second):
    edges = [("A", "Shop", 0.5, *first), ("B", "Shop", 0.5, *second)]
    return planned(network({"Shop": {"demand": normal(20, 4)}}, edges, periods=200))


def replanned(scenario, setting, values):
    return sweep(scenario, setting, values, 100, replan=lambda changed, _: planned(changed))


def figures(scenario):
    return Figures(Model(scenario))


def test_goods_in_transit_are_those_shipped_and_not_yet_on_a_shelf():
    nodes = {"Shop": {"demand": constant(10)}, "Depot": {"holding_cost": 0.5}}
    edges = [("Mill", "Depot", 1, 4), ("Depot", "Shop", 1, 3, {"late": [0.2, 0.1]})]
    measured = results(figures(network(nodes, edges, start="running"))).measured
    # The depot takes one of the three periods to process an order, and lateness adds 0.4.
    wanted = {"in_transit": 40 + 24, "in_transit_inside": 24, "transit_cost": 12}
    assert {name: measured.mean(name, "local") for name in wanted} == pytest.approx(wanted)


def test_lost_sales_are_never_shipped_and_a_backtest_counts_its_own_periods():
    starved = shop(constant(10), 3, {"target": 20}, shortage="lost_sales", periods=400)
    assert results(figures(starved)).measured.mean("in_transit", "local") == pytest.approx(15, 0.02)
    found = results(figures(planned(shop(series([9, 11] * 20 + [11, 13] * 10), periods=60))))
    assert found.plan.backtest
    assert found.measured.mean("in_transit", "local") == pytest.approx(3 * 12)
    assert "in_transit_inside" not in found.measured.network


def test_a_longer_lead_time_tells_of_the_goods_in_transit():
    near, far = (figures(planned(shop(normal(50, 5), lead_time))) for lead_time in (4, 8))
    headline = results(far, baseline=near).verdict.headline
    steps = re.search(r"Goods in transit rise from (\S+) to (\S+) units\.$", headline)
    assert list(map(float, steps.groups())) == pytest.approx([200, 400], rel=0.01)


def test_stock_that_moves_onto_the_road_is_no_saving_and_needs_no_new_plan(capsys):
    before, after = (figures(planned(ring(share))) for share in (0.3, 0.75))
    headline = results(after, baseline=before).verdict.headline
    steps = re.search(r"goods in transit, cost goes from (\S+) to (\S+)\.$", headline)
    assert float(steps[2]) > 2 * float(steps[1])
    print_verdict(after)
    assert "netout plan" not in capsys.readouterr().out


def test_a_sweep_marks_its_least_cost_among_the_values_that_meet_the_goal():
    scenario = two_sources((2, {"capacity": 14}), (2, {"unit_cost": 1}))
    found = replanned(scenario, Setting("fraction", 0), [0, 0.3, 0.6, 0.9, 1])
    said = conclude(found)
    assert said.best == 0.6
    assert "is least at 60%" in said.sentence
    assert "misses the goal of 98% at 90% and 100%" in said.sentence
    assert "local policy does as well or better throughout" in said.sentence
    mark = sweep_figure(found.points, found.cost_measure, "Cost", "share", True, 0.6)["data"][-1]
    assert (mark["x"], mark["y"]) == ([0.6], [pytest.approx(16.8, rel=0.03)])


def test_a_sweep_counts_the_goods_on_the_road():
    data = ring(0.3).to_dict()
    data["edges"][0]["lead_time"] = 4
    said = conclude(replanned(planned(netout.load(data)), Setting("fraction", 4), [0, 0.9]))
    assert said.best == 0


def test_a_sweep_between_like_suppliers_is_flat():
    said = conclude(replanned(two_sources((2,), (2,)), Setting("fraction", 0), [0, 0.5, 1]))
    assert said.best is None
    assert "is flat from 0% to 100%" in said.sentence


def test_a_setting_that_nobody_chooses_has_no_best_end():
    scenario = two_sources((2,), (2,))
    said = conclude(replanned(scenario, Setting("demand_level"), [0.5, 1, 1.5]))
    assert said.best is None
    assert re.search(r"rises from \S+ at 50% to \S+ at 150%", said.sentence)


def test_held_targets_give_service_beside_the_cost():
    scenario = with_setting(two_sources((1,), (4,)), Setting("fraction", 0), 1)
    said = conclude(sweep(scenario, Setting("fraction", 1), [0, 0.5, 1], 50))
    assert said.best == 0.5
    assert re.search(r"It serves 9\S+ at 50%, against 100% at 0%", said.sentence)
    assert "Held targets favour the value they were set for" in said.sentence


def test_the_best_value_is_set_against_the_present_one_and_demand_has_no_best():
    scenario = two_sources((2, {"unit_cost": 1}), (2,))
    said = conclude(replanned(scenario, Setting("fraction", 0), [0, 0.5, 1]))
    assert re.search(r"least at 0%: \S+, against \S+ at the present 50%", said.sentence)
    said = conclude(sweep(scenario, Setting("demand_level"), [0.5, 1, 1.5], 50))
    assert said.best is None
    assert re.search(r"at 50% down to \S+ at 100%, and up to", said.sentence)
