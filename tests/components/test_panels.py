import base64
import json
import shutil

import numpy as np
import pytest
from netout_ui.channels import ScenarioRequest
from netout_ui.figures import style
from netout_ui.panels import exports, gallery, maths, planning, summary
from netout_ui.panels.live import LiveRequest, follow_edit
from netout_ui.server.settings import Settings
from netout_ui.server.turns import one_at_a_time

import netout_core as netout
from netout_core.examples import example, find_example
from netout_core.examples.lessons import BUNDLED
from netout_core.files import dumps
from tests.builders import shop
from tests.support import random_mesh


def reply_for(key, **more):
    return follow_edit(LiveRequest(scenario=dumps(example(key)), **more), Settings())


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
    cards = summary_of(example("five-node-mesh"))["cards"]
    assert cards[-1]["label"] == "Bullwhip"
    assert [float(row["value"]) for row in cards[-1]["rows"]] == pytest.approx([1, 0.89], abs=0.01)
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


def test_a_second_slow_question_is_put_off_while_the_first_is_answered():
    replies = []

    @one_at_a_time
    def handler(first):
        if first:
            replies.append(handler(False))
        return {"done": True}

    assert (handler(True), replies, handler(False)) == (
        {"done": True},
        [{"busy": True}],
        {"done": True},
    )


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
    data = example("one-shop").to_dict() | {"periods": 730}
    data["edges"][0]["outages"] = [{"start": 10 * n, "periods": 2} for n in range(40)]
    data["nodes"][1]["demand"]["events"] = [{"start": 401, "periods": 1, "factor": 5}]
    reply = follow_edit(LiveRequest(scenario=json.dumps(data)), Settings())
    assert [shape["path"].count("M") for shape in reply["figure"]["layout"]["shapes"]] == [
        40,
        1,
    ] * 4
    assert max(dict(reply["previews"])["Shop"]) == 50


def test_an_unstable_policy_leaves_the_other_ones_responses():
    data = example("lateral-ring").to_dict() | {"forecast": {"kind": "moving_average", "window": 1}}
    pair = {"demand_node": "North", "response_node": "West"}
    request = maths.MathsRequest(scenario=json.dumps(data), section="responses", **pair)
    content = str(maths.explain(request, Settings())["content"])
    assert "local policy is unstable" in content
    assert content.count("'name': 'Networked'") == 4


def test_the_report_gives_the_targets_that_a_recorded_history_has_led_to():
    history = {"kind": "series", "values": [10] * 20 + [30] * 20, "mean": 10}
    forecast = {"kind": "moving_average", "window": 5}
    scenario = shop(history, 2, {"target": 40}, periods=40, forecast=forecast)
    stale = {"title": "Risk <b>"}
    request = exports.ExportRequest(scenario=dumps(scenario), kind="report", studies=[stale])
    page = exports.export(request, Settings())["html"]
    assert "<th>Shop</th><td>40</td><td>40</td><td>100.0</td><td>100.0</td>" in page
    assert "<h2>Risk &lt;b&gt;</h2>\n<p>Its result is left out" in page
