import json
import re
from pathlib import Path

import pytest

import netout_core as netout
from netout_core.cli.compare import compare
from netout_core.cli.run import run
from netout_core.examples import lesson_scenario
from netout_core.model import Model
from netout_core.risk import compare_risk
from netout_core.tuning import make_plan
from netout_core.verdict import Figures, plan_note, results, verdict, waiting
from tests.builders import constant, network, normal, poisson, series, shop

FAULTS = Path(__file__).parent / "faults"
SAVING = re.compile(r"% (less|more)")


def fault(name):
    return netout.load(FAULTS / f"{name}.json")


def figures(scenario):
    return Figures(Model(scenario))


def held(scenario):
    return verdict(figures(scenario))


def planned(scenario, **goal):
    plan = make_plan(scenario, **goal)
    return verdict(figures(plan.scenario), plan_note(plan))


def changed(scenario, nodes=None, edges=None, **settings):
    """`nodes` maps ids to fields, and `edges` indices."""
    data = scenario.to_dict() | settings
    for node in data["nodes"]:
        node |= (nodes or {}).get(node["id"], {})
    for index, fields in (edges or {}).items():
        data["edges"][index] |= fields
    return netout.load(data)


def claims_nothing(said):
    return not SAVING.search(str(said)) and not any(said.ahead.values())


@pytest.fixture(scope="module")
def depots():
    return netout.plan(fault("drawn-from-blank"))


def test_a_plan_is_answered_in_units_of_stock():
    said = planned(changed(fault("drawn-from-blank"), unit="crates"))
    pattern = (
        r"To serve 98% on time, networked needs (\S+)% less stock than local "
        r"\((\S+) crates against (\S+)\)\."
    )
    saving, networked, local = map(float, re.fullmatch(pattern, said.headline).groups())
    assert saving == pytest.approx(12, abs=3)
    assert saving == pytest.approx(100 * (1 - networked / local), abs=0.7)
    assert (said.ahead["on_hand"], said.caveat, said.step) == ("networked", "", None)


def test_held_targets_on_their_goal_are_not_said_to_be_needed(depots):
    assert held(depots).headline.startswith("Serving 98% on time, networked holds")


@pytest.mark.parametrize(
    ("name", "settings", "caveat"),
    [
        ("drawn-from-blank", {}, "ship goods that they lack"),
        ("drawn-from-blank", {"shortage": "backorder"}, "share untuned targets"),
        ("shared-default-targets", {}, "share untuned targets"),
        ("start-up-counted", {}, "how the run begins"),
    ],
)
def test_an_unfair_set_up_claims_no_saving_anywhere(name, settings, caveat, tmp_path, capsys):
    scenario = changed(fault(name), **settings)
    said = held(scenario)
    assert claims_nothing(said)
    assert caveat in said.caveat
    netout.save(scenario, path := tmp_path / "scenario.json")
    for command in (run, compare):
        command(path)
        printed = capsys.readouterr().out
        assert caveat in printed
        assert "netout plan" in printed
        assert not SAVING.search(printed)


def test_start_up_is_answered_with_the_running_figures():
    scenario = fault("start-up-counted")
    stock = re.search(r"with (\S+) units", held(scenario).headline)[1]
    assert float(stock) == pytest.approx(109, rel=0.03)
    running = figures(changed(scenario, start="running"))
    assert -running.excess("cost") == pytest.approx(0.05, abs=0.02)
    assert "Start-up" not in verdict(running).headline
    assert "Start-up" not in held(changed(scenario, periods=2000, warmup=50)).headline


def test_demand_that_starts_late_is_a_start_up_even_in_a_running_network(depots):
    late = {name: {"demand": poisson(10, start=15)} for name in "abcd"}
    assert held(changed(depots, late, warmup=15)).step.edit == "startRunning"


def test_many_nodes_in_backlog_are_counted_and_not_listed():
    said = held(changed(lesson_scenario("generated"), shortage="linear", periods=60))
    assert re.match(r"At equal targets, local runs \d+ nodes into backlog", said.headline)


def test_the_papers_headline_is_its_claim():
    said = held(lesson_scenario("five-node-mesh"))
    assert said.headline.startswith('At equal targets, local runs nodes "3", "4" and "5" into')
    assert re.search(r"Networked stays out of it in 9\d% of runs", said.headline)
    assert claims_nothing(said)


@pytest.mark.parametrize("key", ["five-node-mesh", "beer-game"])
def test_the_step_from_the_linear_model_gives_a_fair_network_that_runs(key):
    assert held(lesson_scenario(key)).step.edit == "plan"
    steady = changed(lesson_scenario(key), forecast=None)
    assert planned(steady).headline.startswith("To serve 98% on time, networked needs")


def test_a_saving_that_rests_on_a_needless_forecast_is_not_claimed():
    said = planned(fault("needless-forecast"))
    assert said.headline.startswith("It is cheaper without a forecast")
    assert "than local" not in str(said)
    assert not any(said.ahead.values())
    assert (said.step.edit, said.step.arguments) == ("setSetting", ("forecast",))
    fair = planned(changed(fault("needless-forecast"), forecast=None)).headline
    assert float(re.search(r"needs (\S+)% less", fair)[1]) == pytest.approx(9, abs=2)


def test_held_targets_that_miss_the_goal_say_so(depots):
    said = held(changed(depots, edges={0: {"lead_time": 4}}))
    assert said.caveat == "Both fall short of the goal of 98%."
    assert not SAVING.search(str(said))


def test_one_starved_shop_is_named_though_the_network_meets_its_goal():
    nodes = {"Depot": {}, "Big": {"demand": poisson(200)}, "Small": {"demand": poisson(2)}}
    edges = [("Port", "Depot", 1, 2), ("Depot", "Big", 1, 2), ("Depot", "Small", 1, 2)]
    starved = changed(netout.plan(network(nodes, edges)), {"Small": {"local_target": 8}})
    assert 'Under local, node "Small" serves only' in held(starved).caveat


def test_less_stock_gets_no_tick_where_it_serves_less(depots):
    generous = {n.id: {"local_target": n.local_target + 15} for n in depots.stock_nodes}
    said = held(changed(depots, generous))
    assert said.headline.startswith("With these targets, networked serves")
    assert (said.ahead["fill_rate"], said.ahead["on_hand"]) == ("local", None)


def test_service_on_either_side_of_the_goal_is_not_equal_service():
    edges = [("Port", "Depot", 1, 3), ("Depot", "Shop", 1, 2)]
    shop_targets = {"target": 70.4, "local_target": 72.4, "demand": normal(20, 5)}
    nodes = {"Depot": {"target": 100, "local_target": 145}, "Shop": shop_targets}
    settings = {"shortage": "backorder", "start": "running", "goal": {"fill_rate": 0.98}}
    found = figures(network(nodes, edges, **settings))
    assert 0.973 < found.mean("fill_rate", "networked") < 0.978
    assert 0.983 < found.mean("fill_rate", "local") < 0.987
    assert verdict(found).headline.startswith("With these targets")


def test_targets_that_are_far_too_high_are_no_equal_service(depots):
    said = held(changed(depots, {name: {"demand": poisson(4)} for name in "abcd"}))
    assert said.headline.startswith("With these targets")


def test_outages_are_reported_and_not_hidden_behind_the_goal(depots):
    outages = [{"start": 20, "periods": 5}, {"start": 35, "periods": 2}]
    said = planned(changed(depots, edges={0: {"outages": outages}}))
    rates = re.fullmatch(
        r"With the outages, networked serves (\S+)% .* local (\S+)% .*", said.headline
    )
    assert max(map(float, rates.groups())) < 96
    assert not SAVING.search(str(said))


def test_without_a_supplier_among_the_stock_nodes_the_policies_are_one():
    for said in (planned(shop(poisson(10))), held(shop(poisson(10), start="running"))):
        assert "differ only where" in said.caveat
        assert claims_nothing(said)


def test_the_local_policy_is_credited_where_it_does_better():
    nodes = {"Depot": {"target": 200, "local_target": 90}, "Shop": {"demand": normal(20, 5)}}
    nodes["Shop"] |= {"target": 72, "local_target": 75}
    edges = [("Port", "Depot", 1, 3), ("Depot", "Shop", 1, 2)]
    said = held(network(nodes, edges, shortage="backorder", start="running"))
    assert said.ahead["on_hand"] == said.ahead["cost"] == "local"
    assert "% more" in str(said)


def test_less_stock_in_dearer_places_is_not_called_cheaper():
    own = {
        "Depot": (400, 400),
        "Cheap": (72, 72),
        "Dear": (72, 72),
        "Idle": (0, 30),
        "Vault": (9, 0),
    }
    nodes = {name: {"target": a, "local_target": b} for name, (a, b) in own.items()}
    nodes["Depot"] |= {"target": 360, "local_target": 440}
    nodes["Vault"]["holding_cost"] = 20
    for name in ("Cheap", "Dear"):
        nodes[name]["demand"] = normal(20, 5)
    edges = [("Port", name, 1, 2) for name in ("Depot", "Idle", "Vault")]
    edges += [("Depot", name, 1, 2) for name in ("Cheap", "Dear")]
    said = held(network(nodes, edges, shortage="backorder", start="running"))
    assert re.search(r"% less stock than local .*, but at \S+% more holding cost", said.headline)
    assert said.ahead["cost"] == "local"


def test_a_goal_out_of_reach_is_said_with_the_reason():
    said = planned(changed(fault("shared-default-targets"), edges={0: {"capacity": 10}}))
    assert said.headline.startswith("Neither policy can serve 98% on time")
    assert "carry" in said.caveat or "capacity" in said.caveat
    assert claims_nothing(said)


def test_recorded_demand_is_answered_by_the_backtest_and_not_in_hindsight():
    rising = [20 + period % 7 for period in range(60)] + [20 + 3 * period for period in range(30)]
    scenario = changed(
        fault("shared-default-targets"), {"Shop": {"demand": series(rising)}}, periods=90
    )
    plan = make_plan(scenario, scope="network")
    said, served = verdict(figures(plan.scenario), plan_note(plan)), plan.backtest.served
    assert said.headline.startswith("In a test on the last 30 periods, networked served ")
    rates = [
        float(rate) / 100 for rate in re.findall(r"(?:served|and local) (\S+)%", said.headline)
    ]
    assert rates == pytest.approx([s.fill_rate.mean for s in served.values()], abs=0.0006)
    assert max(rates) < 0.9 < figures(plan.scenario).mean("fill_rate", "networked")
    assert said.caveat.startswith("Both missed the 98% planned.")
    assert said.compared["on_hand"]["local"] == served["local"].on_hand

    outage = changed(scenario, edges={0: {"outages": [{"start": 20, "periods": 9}]}})
    assert "out for 9 periods" in planned(outage).headline
    short = changed(scenario, {"Shop": {"demand": series(rising[:6])}}, periods=6)
    assert "too short" in planned(short).caveat


def test_recorded_orders_are_not_taken_for_what_a_policy_needs(depots):
    said = planned(changed(depots, {"N": {"orders": [30] * 20}}))
    assert said.headline.startswith("With the recorded orders")


def test_held_targets_on_recorded_demand_promise_nothing():
    history = series([12, 7, 9, 15, 11, 8, 10, 13] * 8)
    recorded = changed(fault("shared-default-targets"), {"Shop": {"demand": history}})
    said = held(netout.plan(recorded))
    assert said.headline.startswith("On the recorded demand")
    assert claims_nothing(said)


def test_without_demand_there_is_nothing_to_compare():
    assert planned(network({"Shop": {}}, [("Port", "Shop", 1, 2)])).step.edit == "addDemandAtEnds"
    assert "nothing to compare" in held(shop(constant(0))).headline


def test_a_baseline_makes_the_headline_say_what_the_change_did(depots):
    def headline(now, before=depots):
        return results(figures(now), baseline=figures(before)).verdict.headline

    slower = changed(depots, edges={0: {"lead_time": 6}})
    assert re.match(r"Your change lowers service: networked from (97\.9|98)", headline(slower))
    assert re.fullmatch(
        r"Your change raises stock: .*\. Service stays, and cost rises\. "
        r"Goods in transit rise from 120\.\d to 360\.\d units\.",
        headline(netout.plan(changed(depots, edges={i: {"lead_time": 5} for i in range(7)}))),
    )
    assert "no clear difference to service, stock or cost" in headline(changed(depots, seed=5))
    assert headline(depots) == held(depots).headline
    paper = lesson_scenario("five-node-mesh")
    assert "raises backlog" in headline(changed(paper, edges={0: {"lead_time": 9}}), paper)
    assert "Your change" not in headline(netout.plan(paper), paper)


def test_a_change_to_one_policy_gives_the_other_no_verb(depots):
    generous = {n.id: {"local_target": n.local_target + 5} for n in depots.stock_nodes}
    said = results(figures(changed(depots, generous)), baseline=figures(depots)).verdict
    assert re.fullmatch(
        r"Your change raises service under local \(.*\), and barely moves it under networked "
        r"\((\S+) to \1\)\. Stock rises under local, and cost rises under local\.",
        said.headline,
    )


def test_the_figures_agree_with_risk(depots):
    risk, shown = compare_risk(depots, 1000), figures(depots)
    for policy in ("networked", "local"):
        for name in ("fill_rate", "on_hand", "cost"):
            card, estimate = shown.estimate(name, policy), getattr(risk[policy], name)
            assert card.low <= estimate.high
            assert estimate.low <= card.high
    lost = figures(changed(depots, shortage="lost_sales"))
    assert re.match(r"Over 500 runs, 1\.\d% of demand is lost under networked", waiting(lost))


def test_a_normal_that_is_cut_off_at_zero_is_noticed(capsys):
    (notice,) = Model(fault("wide-normal")).warnings
    assert "2.79" in notice.message
    assert "negative binomial" in notice.mend.label
    compare(FAULTS / "wide-normal.json", 2)
    assert "Negative binomial" in capsys.readouterr().err
    data = json.loads((FAULTS / "wide-normal.json").read_text())
    data["nodes"][1]["demand"]["kind"] = notice.mend.arguments[-1]
    assert netout.simulate(netout.load(data)).demand.mean() == pytest.approx(2, abs=0.25)
    assert not Model(shop(normal(20, 6))).warnings


def test_the_commands_list_cost_by_kind_only_where_there_are_further_kinds(tmp_path, capsys):
    for key, listed in (("weekly-orders", True), ("promotion", False)):
        netout.save(lesson_scenario(key), path := tmp_path / "scenario.json")
        run(path)
        compare(path, 20)
        printed = capsys.readouterr().out
        assert printed.count("Ordering cost") == printed.count("Holding cost") == 2 * listed
        assert "Transport cost" not in printed


def test_a_backtest_without_a_shortage_claims_no_precision():
    def recorded(values):
        scenario = fault("shared-default-targets")
        return changed(scenario, {"Shop": {"demand": series(values)}}, periods=90)

    busy = [5, 40, 12, 33, 8] * 12
    calm = make_plan(recorded(busy + [5] * 30))
    said = verdict(figures(calm.scenario), plan_note(calm))
    assert said.caveat.endswith("Neither ran short, so less stock might have done.")
    assert claims_nothing(said)
    assert planned(recorded(busy + [0] * 30)).headline.startswith("Sales have stopped")
    seldom = [0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0] * 5 + [0] * 35
    assert "ends too quietly" in planned(recorded(seldom)).caveat
