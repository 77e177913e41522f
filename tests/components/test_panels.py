import base64
import json
import re
import shutil

import numpy as np
import pytest
from netout_ui.channels import ScenarioRequest
from netout_ui.panels import exports, gallery, maths, planning, summary
from netout_ui.panels.live import LiveRequest, follow_edit
from netout_ui.server.settings import Settings

import netout_core as netout
from components.panels import sweep
from netout_core import wording
from netout_core.charts import style
from netout_core.examples import find_example, lesson_scenario
from netout_core.examples.lessons import BUNDLED
from netout_core.files import dumps
from netout_core.tuning import make_plan
from netout_core.verdict import plan_note
from tests.builders import poisson, shop
from tests.support import random_mesh
from tests.tuning.histories import depot_with


def reply_for(key, **more):
    return follow_edit(LiveRequest(scenario=dumps(lesson_scenario(key)), **more), Settings())


def test_a_large_network_sends_only_the_charted_nodes_each_in_its_own_colour():
    reply = reply_for("generated", selection=["Shop 1", "Shop 11", "Plant 1", "no such node"])
    assert {trace["meta"]["node"] for trace in reply["figure"]["data"]} == {
        "Shop 1",
        "Shop 11",
        None,
    }
    assert len({entry["colour"] for entry in reply["legend"]}) == 2
    assert len(json.dumps(reply)) < 60_000


def summary_of(scenario, **more):
    return summary.summarise(summary.SummaryRequest(scenario=dumps(scenario), **more), Settings())


def test_the_bullwhip_card_has_one_figure_and_it_is_the_long_runs():
    cards = summary_of(lesson_scenario("five-node-mesh"))["cards"]
    assert cards[-1]["label"] == "Bullwhip"
    hundredths = [round(100 * float(row["value"])) for row in cards[-1]["rows"]]
    assert hundredths == pytest.approx([100, 89], abs=1)
    assert not any(row["aside"] or row["ahead"] for card in cards for row in card["rows"])


def test_the_charts_before_a_plan_are_near_those_after_it():
    def stock(scenario, **more):
        reply = follow_edit(LiveRequest(scenario=dumps(scenario), **more), Settings())
        traces = (t for t in reply["figure"]["data"] if t["meta"]["series"] == "stock")
        return np.array([np.frombuffer(base64.b64decode(t["y"]["bdata"])).mean() for t in traces])

    first = find_example("dual-sourcing").opening()
    safety = planning.plan_at_once(ScenarioRequest(scenario=dumps(first)), Settings())["safety"]
    data = netout.plan(first).to_dict()
    data["nodes"][-1]["demand"]["mean"] = 40
    edited = netout.load(data)
    planned = stock(netout.plan(edited))
    assert np.abs(stock(edited, safety=safety) - planned).max() < 15
    assert np.abs(stock(edited) - planned).max() > 100


@pytest.mark.slow
def test_a_large_network_is_planned_in_a_job():
    scenario = random_mesh(1, size=1500, goal={"fill_rate": 0.98})
    reply = planning.plan_at_once(ScenarioRequest(scenario=dumps(scenario)), Settings())
    assert reply == {"long": True}


def test_lines_stay_below_the_labels_of_bands():
    figure = reply_for("promotion")["figure"]
    orders = (t for t in figure["data"] if t["meta"]["series"] == "orders")
    highest = max(np.frombuffer(base64.b64decode(t["y"]["bdata"])).max() for t in orders)
    low, high = figure["layout"]["yaxis"]["range"]
    assert (highest - low) / (high - low) < 0.8


def test_a_thinned_series_keeps_its_extremes():
    values = np.random.default_rng(1).normal(size=20_001)
    x, y = (
        np.frombuffer(base64.b64decode(style.over_time(values)[axis]["bdata"])) for axis in "xy"
    )
    assert len(y) <= 1600
    assert (y.min(), y.max()) == (values.min(), values.max())
    np.testing.assert_array_equal(y, values[x.astype(int)])


def test_a_teacher_adds_a_lesson_and_a_broken_one_is_named(tmp_path):
    text = (BUNDLED / "6-outage.toml").read_text(encoding="utf-8")
    (tmp_path / "mine.toml").write_text(
        text.replace("An outage", "Mine").replace('"supplier-outage"', '"own.json"'), "utf-8"
    )
    shutil.copy(BUNDLED.parent / "supplier-outage.json", tmp_path / "own.json")
    (tmp_path / "broken.toml").write_text("title = ")
    settings = Settings(lessons_dir=tmp_path)
    assert "broken.toml is not valid TOML" in str(gallery.dialogs(settings))
    assert gallery.fetch(gallery.GalleryRequest(lesson="mine"), settings)["title"] == "Mine"


def test_every_outage_gets_a_band_and_the_preview_keeps_a_short_peak():
    data = lesson_scenario("one-shop").to_dict() | {"periods": 730}
    data["edges"][0]["outages"] = [{"start": 10 * n, "periods": 2} for n in range(40)]
    data["nodes"][1]["demand"]["events"] = [{"start": 401, "periods": 1, "factor": 5}]
    reply = follow_edit(LiveRequest(scenario=json.dumps(data)), Settings())
    assert [shape["path"].count("M") for shape in reply["figure"]["layout"]["shapes"]] == [
        40,
        1,
    ] * 6
    assert max(dict(reply["previews"])["Shop"]) == 50


def test_an_unstable_policy_leaves_the_other_ones_responses():
    data = lesson_scenario("lateral-ring").to_dict() | {
        "forecast": {"kind": "moving_average", "window": 1}
    }
    pair = {"demand_node": "North", "response_node": "West"}
    request = maths.MathsRequest(scenario=json.dumps(data), section="responses", **pair)
    content = str(maths.explain(request, Settings())["content"])
    assert "local policy is unstable" in content
    assert content.count("'name': 'Networked'") == 4


def test_the_report_gives_the_targets_that_a_recorded_history_has_led_to():
    history = {"kind": "series", "values": [10] * 20 + [30] * 20, "mean": 10}
    forecast = {"kind": "moving_average", "window": 5}
    scenario = shop(history, 2, {"target": 40}, periods=40, forecast=forecast)
    study = {"title": "Risk <b>", "headline": "Rarely short."}
    request = exports.ExportRequest(scenario=dumps(scenario), kind="report", studies=[study])
    page = exports.export(request, Settings())["html"]
    assert re.search(r"<th>Shop</th>(<td>40.0</td>){2}.*(<td>100.0</td>){2}</tr>", page)
    assert "<h2>Risk &lt;b&gt;</h2>\n<p>Rarely short." in page


def test_the_report_has_no_section_that_says_nothing():
    def headings(scenario):
        request = exports.ExportRequest(scenario=dumps(scenario), kind="report")
        return re.findall("<h2>(.*)</h2>", exports.export(request, Settings())["html"])

    calm = shop(poisson(10), 2, {"target": 40}, shortage="backorder", start="running")
    usual = ["The plan by node", "Network", "Assumptions", "Charts", "Nodes", "Edges"]
    assert headings(calm) == usual
    assert "Bullwhip in the charted run" in headings(lesson_scenario("beer-game"))


def test_only_cards_that_say_something_are_shown():
    def cards(scenario):
        return [card["name"] for card in summary_of(scenario)["cards"]]

    assert cards(lesson_scenario("five-node-mesh")) == ["clear_runs", "backlog", "amplification"]
    assert cards(netout.plan(shop(poisson(10)))) == ["fill_rate", "on_hand", "cost"]


def test_the_first_screens_cards_and_marks_show_what_its_headline_claims():
    reply = summary_of(find_example("five-node-mesh").opening())
    clear = [row["value"] for row in reply["cards"][0]["rows"]]
    assert reply["headline"].endswith(f"Networked stays out of it in {clear[0]} of runs.")
    assert clear[1] == "0%"
    marks = {node["id"]: node["mark"]["text"] for node in reply["nodes"] if node["mark"]}
    assert marks == dict.fromkeys(re.findall('"(.+?)"', reply["headline"]), "backlog under local")


def test_a_saved_plan_of_a_history_opens_with_its_backtests_figures():
    sales = np.random.default_rng(0).poisson(20, (3, 90))
    sales[:, 60:] += 8
    plan = make_plan(depot_with(sales, shortage="backorder"), 0.98, "network")
    reply, served = summary_of(plan.scenario), plan.backtest.served.values()
    assert reply == summary_of(plan.scenario, plan=plan_note(plan))
    fill_rate, stock, _ = ([row["value"] for row in card["rows"]] for card in reply["cards"])
    assert fill_rate == [wording.percent(own.fill_rate.mean) for own in served]
    assert stock == [wording.number(own.on_hand) for own in served]
    by_node = sum(node["stock"]["local"] for node in reply["nodes"])
    assert by_node == pytest.approx(plan.backtest.served["local"].on_hand)


def test_a_plans_note_for_other_nodes_is_refused():
    note = plan_note(make_plan(depot_with(np.random.default_rng(0).poisson(20, (3, 90)))))
    with pytest.raises(netout.ScenarioError, match="Reload"):
        summary_of(lesson_scenario("five-node-mesh"), plan=note)


def test_a_product_that_has_stopped_gets_no_figures_from_hindsight():
    sales = np.random.default_rng(0).poisson(20, (3, 104))
    sales[:, 78:] = 0
    reply = summary_of(make_plan(depot_with(sales), 0.98, "network").scenario)
    assert (reply["headline"], reply["cards"]) == (
        "Sales have stopped, so the plan holds no stock.",
        [],
    )
    assert not any(node["mark"] or node["stock"]["local"] for node in reply["nodes"])
    assert reply["finding"]["label"] == "Count it after all"


@pytest.mark.parametrize("recorded", [False, True])
def test_a_sweep_passes_through_the_cards_figures(recorded):
    sales = np.random.default_rng(0).poisson(20, (3, 90))
    given = depot_with(sales) if recorded else find_example("dual-sourcing").opening()
    scenario = make_plan(given, 0.98, "network").scenario
    asked = {"scenario": dumps(scenario), "kind": "demand_level", "values": [1], "replan": True}
    content = sweep.run_sweep(sweep.SweepRequest(**asked), Settings(), lambda _: None)["content"]
    swept = [
        [
            np.frombuffer(base64.b64decode(line["y"]["bdata"]))[0]
            for line in chart.children.figure["data"]
            if line["mode"] == "lines+markers"
        ]
        for chart in content[1].children
    ]
    for values, card in zip(swept[:2], summary_of(scenario)["cards"], strict=False):
        assert [wording.measure(card["name"], v) for v in values] == [
            r["value"] for r in card["rows"]
        ]
    # At the goal, goods in transit are charged and shortage is not.
    measured = summary.SummaryRequest(scenario=dumps(scenario)).results(Settings())[1].measured
    for policy, at_goal in zip(("networked", "local"), swept[2], strict=True):
        prices = [node.holding_cost for node in scenario.stock_nodes]
        holding = np.dot(prices, measured.by_node["on_hand"][policy])
        kinds = {"transport_cost", "transit_cost"} & set(measured.network)
        assert at_goal == pytest.approx(holding + sum(measured.mean(k, policy) for k in kinds))
