"""The stress test, against outages that are set by hand."""

import json

import numpy as np
import pytest

import netout_core as netout
from netout_core import budget
from netout_core.examples import lesson_scenario
from netout_core.failures import stress, stress_test, with_outage
from netout_core.model import Model, draw
from netout_core.scenario import POLICIES
from tests.builders import chain, constant, network, poisson, series, shop, tangle
from tests.support import command, random_mesh

RUNNING = {"shortage": "backorder", "start": "running"}


def two_suppliers(near=None, far=None, share=0.5, target=30, **settings):
    """It sells 10 a period, and with lead times of 2 a target of 30 leaves no stock."""
    edges = [("Near", "Shop", share, 2, near or {}), ("Far", "Shop", 1 - share, 2, far or {})]
    nodes = {"Shop": {"demand": constant(10), "target": target}}
    return network(nodes, edges, **RUNNING | settings)


def late_by_hand(data, policy, runs):
    """What a user gets from the fill rate, and the demand that it is a share of."""
    scenario = netout.load(data)
    demanded = draw(Model(scenario), range(runs)).demand[scenario.warmup :].sum() / runs
    return (1 - netout.monte_carlo(scenario, policy, runs).fill_rate.mean) * demanded


@pytest.mark.parametrize(
    "scenario",
    [
        lesson_scenario("supplier-outage"),
        lesson_scenario("five-node-mesh").model_copy(update={"negative_orders": True}),
        lesson_scenario("weekly-orders").model_copy(update={"shortage": "lost_sales"}),
        random_mesh(6, cyclic=True, shortage="backorder", reroute=True, warmup=6),
    ],
    ids=["own outage", "linear", "lots and lost sales", "recorded"],
)
def test_a_row_agrees_with_setting_that_outage_by_hand(scenario):
    found = stress(scenario, 5).to_dict()
    usual = scenario.to_dict() | {"periods": found["run_periods"], "negative_orders": False}
    usual["edges"] = [edge | {"outages": []} for edge in usual["edges"]]
    out = {"outages": [{"start": found["start"], "periods": 5}]}
    assert {row["node"] for row in found["failures"]} == {edge.supplier for edge in scenario.edges}
    ranked = [round(row["networked"]["late_units"], 6) for row in found["failures"]]
    assert ranked == sorted(ranked, reverse=True)
    assert ranked[0] > 1
    for policy in POLICIES:
        anyway = late_by_hand(usual, policy, found["runs"])
        for row in found["failures"][:3]:
            edges = [edge | out if edge["from"] == row["node"] else edge for edge in usual["edges"]]
            for figure, reroute in (("late_units", False), ("late_units_rerouted", True)):
                failing = usual | {"edges": edges, "reroute": reroute}
                late = late_by_hand(failing, policy, found["runs"])
                assert row[policy][figure] == pytest.approx(late - anyway, abs=1e-6)


def test_it_says_when_lateness_begins_and_ends():
    test = stress(two_suppliers(target=40), 6)
    impact = test.failures[0].networked
    # Deliveries fall 5 short from 2 periods on. The 10 in stock last two more.
    assert (impact.begins, impact.ends) == (4, 7)
    assert impact.shops == {"Shop": pytest.approx(5 + 10 + 10 + 10)}
    assert (impact.late_units_rerouted, impact.rerouted.begins) == (0, None)
    assert test.headline == (
        'The weakest link is "Near": if it stops for 6 periods, an extra 35.0 units are late under '
        "either policy."
    )
    assert test.remarks == ['Re-routing cuts the worst to 0, and helps if "Far" fails.']


def test_it_says_when_no_failure_matters_and_when_rerouting_hurts():
    assert stress(two_suppliers(target=100)).headline.startswith("Customers would not notice")
    slow_backup = two_suppliers(far={"lead_time": 20}, share=1)
    assert "Re-routing raises the worst" in stress(slow_backup, 2).remarks[0]


def test_it_says_that_leaner_stock_fares_worse():
    test = stress(netout.plan(chain(3, poisson(20), **RUNNING)))
    assert "Networked, with its leaner stock, fares worse in" in test.remarks[0]
    assert test.notices == []


def test_the_linear_model_gives_no_false_comfort():
    test = stress(chain(2, poisson(20)))
    assert [failure.matters for failure in test.failures] == [True, False]
    assert "let customers wait" in test.remarks[0]
    assert "Make a plan first" in test.notices[0]


@pytest.mark.parametrize("start", ["typed", "running"])
def test_a_short_run_is_lengthened_until_the_network_has_recovered(start):
    tight = {"near": {"capacity": 11}, "share": 1, "start": start}
    short, long = (stress(two_suppliers(**tight, periods=periods)) for periods in (6, 900))
    assert short.failures == long.failures
    assert 70 < short.failures[0].local.ends < short.scenario.periods - short.start
    assert short.notices == []


def test_it_says_when_recorded_demand_ends_before_the_recovery():
    scenario = shop(series([10] * 12), 3, {"target": 40}, periods=10, **RUNNING)
    test = stress(scenario)
    assert (test.scenario.periods, test.runs) == (12, 1)
    assert "still short when the run ends" in test.notices[-1]
    with pytest.raises(netout.ScenarioError, match="outlasts the recorded demand"):
        stress(scenario, 13)


def test_the_start_can_be_chosen():
    peak = constant(10, events=[{"start": 30, "periods": 20, "factor": 3}])
    scenario = shop(peak, 2, {"target": 90}, **RUNNING)
    assert [stress(scenario, 4, start=at).failures[0].matters for at in (5, 35)] == [False, True]


@pytest.mark.parametrize("asked", [{"periods": 0}, {"periods": 2.5}, {"start": 50}, {"start": -1}])
def test_a_bad_outage_is_refused(asked):
    with pytest.raises(netout.ScenarioError, match="Give a whole number from"):
        stress(two_suppliers(), **asked)


def test_only_a_supplier_can_be_out():
    with pytest.raises(netout.ScenarioError, match=r'no supplier "Naer".*"Near"'):
        with_outage(two_suppliers(), "Naer", 5, 8)


def test_it_reports_progress_stops_at_a_deadline_and_refuses_past_its_limit(monkeypatch):
    shares = []
    stress(two_suppliers(), progress=shares.append)
    np.testing.assert_allclose(shares, [0, 0.5, 1])
    with budget.deadline(-1), pytest.raises(budget.OutOfTimeError):
        stress(two_suppliers())
    monkeypatch.setattr(stress_test, "UsualTimes", None)  # no run may be made
    with pytest.raises(netout.ScenarioError, match="the limit for a stress test"):
        stress(netout.load(tangle(500, from_source=0.5)))


def test_the_command_prints_a_table_or_json_for_each_product(tmp_path):
    data, file = two_suppliers(share=0.7).to_dict(), tmp_path / "range.json"
    file.write_text(json.dumps(data | {"products": [{"id": "Tea"}, {"id": "Jam"}]}))
    each = json.loads(command("stress", file, "--json", "--periods", 3).stdout)["products"]
    assert [row["node"] for row in each["Jam"]["failures"]] == ["Near", "Far"]
    assert each["Jam"]["failures"][0]["local"]["late_units"] == pytest.approx(7 + 10 + 10)
    printed = command("stress", file, "--product", "Tea").stdout
    assert 'The weakest link is "Near"' in printed
    assert printed.splitlines()[-1].split()[:3] == ["Far", "local", "Shop"]


def test_chance_differences_after_the_recovery_do_not_lengthen_the_shortage():
    lots = {"target": 95, "min_order": 60}
    scenario = shop(poisson(10), 3, lots, periods=400, shortage="lost_sales", start="running")
    impact = stress(scenario).failures[0].networked
    assert (impact.begins, impact.ends, impact.unfinished) == (3, 10, False)


@pytest.mark.parametrize(("spare", "differs"), [(1, False), (8, True)])
def test_one_run_needs_a_wider_margin_to_tell_the_policies_apart(spare, differs):
    fields = {"target": 30, "local_target": 30 + spare}
    test = stress(shop(series([10] * 50), 2, fields, **RUNNING))
    assert test.failures[0].local.late_units == pytest.approx(80 - spare)
    assert ("fares worse" in test.remarks[0]) == differs


def test_policies_that_serve_unequally_anyway_are_not_compared():
    test = stress(shop(poisson(10), 2, {"target": 40, "local_target": 25}, **RUNNING))
    worst = test.failures[0]
    assert worst.local.late_units < worst.networked.late_units
    assert test.remarks[0].startswith("These figures do not compare the policies")


def test_it_says_where_rerouting_harms_the_local_policy_alone():
    test = stress(netout.plan(netout.example("lateral-ring")), 2)
    (west,) = (failure for failure in test.failures if failure.node == "West port")
    assert west.local.late_units_rerouted > 1.2 * west.local.late_units
    assert test.remarks[1].startswith("Under networked, re-routing")
    assert "Under local it does harm if" in test.remarks[1]
