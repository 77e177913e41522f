from dataclasses import replace

import pytest
from netout_ui.panels.game import (
    LinkRequest,
    SetUpRequest,
    TurnRequest,
    mark,
    set_up,
    take_turn,
)
from netout_ui.server.settings import Settings

from netout_core import ScenarioError, examples
from netout_core.files import dumps, loads
from netout_core.game import from_link, to_link
from tests.builders import constant, shop
from tests.support import random_mesh


def link_to(scenario, seat, view="own", periods=6):
    choices = {"seat": seat, "policy": "local", "view": view, "periods": periods}
    return set_up(SetUpRequest(scenario=dumps(scenario), **choices), Settings())["link"]


def turn(link, orders, **more):
    return take_turn(TurnRequest(link=link, orders=orders, **more), Settings())


def books(reply):
    return {e["label"]: (e["value"], e["note"]) for row in reply["turn"]["books"] for e in row}


def test_only_the_wider_view_is_sent_what_customers_ask():
    own, wider = (
        turn(link_to(examples.beer_game(), "Brewery", view), [4] * 5)
        for view in ("own", "downstream")
    )
    assert books(wider) == books(own) | {
        "Customers' demand": ("8", "downstream, last week"),
        "Ordered from you": ("4", "not yet due"),
    }
    assert books(own)["Asked of you"] == ("4", "last week")
    assert [len(reply["turn"]["figure"]["data"]) for reply in (own, wider)] == [2, 3]


def test_a_turn_runs_on_to_the_next_order_day_and_sums_what_happened():
    fields = {"review_period": 3, "initial_stock": 10, "shortage_cost": 2}
    scenario = shop(constant(4), lead_time=5, fields=fields, shortage="lost_sales")
    reply = turn(link_to(scenario, "Shop"), [7])
    assert reply["orders"] == (7, 0, 0)
    assert books(reply) == {
        "In stock": ("0", ""),
        "Backlog": ("0", ""),
        "On its way": ("7", ""),
        "Asked of you": ("12", "last 3 periods, 2 lost"),
        "Arrived": ("0", "last 3 periods"),
        "Cost so far": ("12.00", "+12.00"),
    }


def test_a_result_is_scored_from_its_own_orders():
    link = link_to(examples.beer_game(), "Retailer")
    played = turn(link, [0] * 6, player=" Sam ")["debrief"]
    opened = turn(played["link"], [9] * 6, player="Teacher")
    assert (opened["handedIn"], opened["debrief"]["player"]) == (True, "Sam")
    assert opened["debrief"]["scores"] == played["scores"]
    # The shelf holds 12 cases for four weeks, then 4, and then 4 are owed.
    costs = mark(LinkRequest(link=played["link"]), Settings())["costs"]
    assert costs["Cost of the seat"] == 0.5 * 52 + 4


def test_a_game_too_large_for_a_scenarios_link_is_played_and_saved_as_a_file():
    scenario = random_mesh(1, size=900, periods=6)
    debrief = turn(link_to(scenario, "n3"), [2] * 6)["debrief"]
    assert debrief["scenarioLink"] is None
    assert loads(debrief["file"]).stock_nodes[3].orders == (2,) * 6


def test_a_link_meets_the_servers_limit_on_work():
    game = from_link(link_to(examples.beer_game(), "Retailer"))
    long = replace(game, scenario=game.scenario.model_copy(update={"periods": 365}))
    with pytest.raises(ScenarioError, match="This server runs"):
        take_turn(TurnRequest(link=to_link(long)), Settings(max_live_work=100_000))


@pytest.mark.parametrize(
    ("size", "has_code", "words"), [(3, True, ""), (22, True, "dense"), (200, False, "too long")]
)
def test_a_link_has_a_code_where_it_fits_one(size, has_code, words):
    scenario = dumps(random_mesh(1, size=size, periods=6))
    choices = {"seat": "n1", "policy": "local", "view": "own", "periods": 6}
    request = SetUpRequest(scenario=scenario, address="https://netout.example/#", **choices)
    code = set_up(request, Settings())["qr"]
    assert bool(code["image"]) == has_code
    assert words in code["note"] if words else code["note"] is None
