import base64
import json
import zlib
from dataclasses import asdict, replace

import numpy as np
import pytest

import netout_core as netout
from netout_core import ScenarioError, examples
from netout_core.game import (
    briefing,
    debrief,
    explain_divergence,
    from_link,
    headline,
    new_game,
    open_books,
    score,
    to_link,
)
from tests.builders import constant, network, poisson, series, shop
from tests.support import ROOT, random_mesh_data, with_every_rule


def game_on(scenario, seat="Shop", policy="local", view="own", periods=365):
    return new_game(scenario, seat, policy, view, periods)[0]


def policy_orders(game):
    run = netout.simulate(game.scenario, game.policy)
    return run.orders[:, run.nodes.index(game.seat)]


def two_stages(demand=None, **depot):
    demand = demand or constant(4, events=[{"start": 3, "factor": 2}])
    return network(
        {"Shop": {"demand": demand, "target": 24}, "Depot": {"target": 24, **depot}},
        [("Port", "Depot", 1, 2), ("Depot", "Shop", 1, 2)],
        periods=12,
        shortage="backorder",
        start="running",
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("policy", ["networked", "local"])
def test_copying_the_policy_gets_its_score(seed, policy):
    data = random_mesh_data(
        seed,
        cyclic=seed % 2 == 1,
        periods=20,
        shortage=["backorder", "lost_sales", "linear"][seed % 3],
        start=["typed", "running"][seed // 2 % 2],
        forecast={"kind": "exponential", "alpha": 0.15},
    )
    data = with_every_rule(data, np.random.default_rng(seed)) if seed > 2 else data
    game = game_on(netout.load(data), "n1", policy)
    result = debrief(game.after(policy_orders(game).tolist()))
    for name in ("cost", "on_time", "swing", "network_cost", "network_fill_rate"):
        own, followed = (getattr(s, name) for s in (result.player, result.policies[policy]))
        assert own == pytest.approx(followed, rel=1e-9, abs=1e-9)
    assert result.divergences == []
    typed = debrief(game.after(policy_orders(game).round(4).tolist()))
    for said in map(headline, (result, typed)):
        assert f"matched the {policy}" in said or "matched both" in said


@pytest.mark.parametrize("view", ["own", "downstream"])
def test_the_books_do_not_depend_on_what_is_to_come(view):
    def books(later_demand, outage_from, played):
        outage = {"outages": [{"start": outage_from, "periods": 9}], "late": [0.3, 0.3]}
        demand = series([5, 9, 2, 7, 6, *later_demand], mean=6)
        scenario = network(
            {"Shop": {"demand": demand, "target": 30}, "Depot": {"target": 20}},
            [("Port", "Depot", 1, 2, outage), ("Depot", "Shop", 1, 2)],
            periods=10,
            shortage="backorder",
            start="running",
            forecast={"kind": "moving_average", "window": 3},
        )
        game = game_on(scenario, "Depot", "networked", view).after([6] * played)
        found = open_books(game)
        return repr((asdict(found), briefing(game, found)))

    calm, wild = [6] * 5, [90, 0, 3, 1, 50]
    for played in range(6):
        assert books(calm, 5, played) == books(wild, 30, played)
    assert (books(calm, 30, 6) != books(wild, 30, 6)) == (view == "downstream")
    assert books(calm, 5, 9) != books(calm, 30, 9)


def test_the_books_are_the_start_of_the_final_ledger():
    game = game_on(two_stages(poisson(6)), "Depot", view="downstream")
    orders = [3, 9, 0, 14, 2, 6, 6, 1, 0, 20, 4, 4]
    ledger = score(game.after(orders)).ledger
    for played in (0, 1, 7, 11):
        books = open_books(game.after(orders[:played]))
        assert (books.on_hand, books.owed) == (ledger.on_hand[played], ledger.owed[played])
        assert books.cost.tolist() == ledger.cost[:played].tolist()
        assert books.end_demand.tolist() == ledger.end_demand[:played].tolist()
    own = open_books(replace(game, view="own").after(orders[:7]))
    assert (own.end_demand, own.promised) == (None, None)


def test_a_game_says_what_it_changes_and_keeps_the_draws():
    chain = examples.lesson_scenario("beer-game")
    game, changes = new_game(chain, "Retailer", "local", "own", 30)
    assert [change.split()[:3] for change in changes] == [
        ["The", "game", "takes"],
        ["Negative", "orders", "are"],
        ["The", "warm-up", "is"],
    ]
    whole, played = netout.simulate(chain), netout.simulate(game.scenario)
    assert [node.target for node in game.scenario.stock_nodes] == whole.targets.tolist()
    assert played.demand.tolist() == whole.demand[:30].tolist()
    assert new_game(game.scenario, "Retailer", "local", "own", 30) == (game, [])
    _, changes = new_game(game.after([1, 2]).scenario, "Retailer", "local", "own", 30)
    assert changes == ['The player\'s orders replace those recorded for "Retailer".']


def test_a_long_record_is_cut_without_moving_the_policies():
    forecast = {"kind": "moving_average", "window": 4}
    scenario = shop(series(range(2000)), periods=2000, forecast=forecast, start="running")
    game = game_on(scenario, periods=5000)
    assert len(game.node.demand.values) == game.scenario.periods == 365
    assert policy_orders(game).tolist() == netout.simulate(scenario).orders[:365, 0].tolist()


def test_the_player_keeps_the_seats_ordering_rules():
    rules = {"review_period": 4, "review_start": 1, "order_multiple": 6, "min_order": 20}
    game = game_on(shop(poisson(5), fields=rules | {"local_min_order": 10}, periods=8))
    assert game.after([]).node.orders == (0,)
    assert game.after([0, 12]).node.orders == (0, 12, 0, 0, 0)
    assert game.after([0, 12, 0, 0, 0, 0]).is_over
    for orders, words in (
        ([12], "cannot order in period 0"),
        ([0, 6], "at least 10 units"),
        ([0, 13], "whole packs of 6, such as 18"),
        ([0, -6], "between 0 and"),
        ([0] * 9, "more orders than"),
    ):
        with pytest.raises(ScenarioError, match=words):
            game.after(orders)
    with pytest.raises(ScenarioError, match="before the first order day"):
        game_on(game.scenario, periods=1)
    with pytest.raises(ScenarioError, match='no stock node "Source"'):
        game_on(game.scenario, "Source")


def test_a_player_who_wins_is_told_so_and_what_it_cost_the_others():
    overstocked = game_on(
        shop(constant(4), fields={"target": 60}, periods=12, shortage="backorder")
    )
    assert headline(debrief(overstocked.after([0] * 12))) == "You beat both policies in your seat."
    assert headline(debrief(overstocked.after([50] * 12))).startswith("You cost more than both")
    careless = game_on(two_stages(shortage_cost=0), "Depot")
    assert headline(debrief(careless.after([0] * 12))) == (
        "You beat both policies in your seat. But the whole network cost more with you than with "
        "either."
    )


def test_the_debrief_explains_the_first_parting_and_the_widest():
    game = game_on(two_stages(), "Depot")
    assert policy_orders(game).tolist() == [4] * 6 + [8] * 6
    played = game.after([4, 4.4, 4, 4, 4, 4, 12, 4, 40, 0, 0, 0])
    first, widest = debrief(played).divergences
    assert explain_divergence(played, first) == (
        "period 6: you ordered 12, where the local policy, with your books, would have ordered "
        "7.6.",
        "It fills up to a target of 24. With 8.4 in stock and 8 on the way, you were 7.6 short of "
        "that.",
    )
    assert (widest.period, widest.terms["order"]) == (8, pytest.approx(7.6))

    networked = replace(game, policy="networked").after([4] * 12)
    difference, why = explain_divergence(networked, debrief(networked).divergences[0])
    assert difference.startswith("period 4: you ordered 4, where the networked policy")
    assert "added 12 that your buyers were ordering" in why
    assert why.endswith("which your own books did not show.")


def test_links_give_back_the_game_and_one_code_for_one_task():
    game = game_on(two_stages(), "Depot")
    result = replace(game.after([1 / 3] * 12), player='Zoë\n"<b>"', view="downstream")
    assert [from_link(to_link(each)) for each in (game, result)] == [game, result]
    assert from_link(to_link(game)).code == game.code == from_link(to_link(result)).code
    easier = game_on(two_stages(holding_cost=0.9), "Depot")
    assert len({game.code, easier.code, replace(game, policy="networked").code}) == 3


def test_damaged_oversized_and_newer_links_are_refused():
    game = game_on(two_stages(), "Depot")
    link = to_link(game)
    content = zlib.decompress(base64.urlsafe_b64decode(link[3:] + "=="))

    def packed(raw):
        return "g1." + base64.urlsafe_b64encode(zlib.compress(raw)).decode()

    for text, words in (
        *((link[:length], "cut off") for length in range(len(link))),
        (to_link(game.after([1])), "damaged"),
        (packed(content.replace(b'"own"', b'"own","cost":0')), "damaged"),
        (packed(content.replace(b'"seat":"Depot"', b'"seat":"Port"')), "no stock node"),
        (packed(content.replace(b'"periods":12', b'"periods":9999')), "at most 365"),
        (packed(b" " * 30_000_000), "unpacks to more"),
        ("g" * 500_001, "longer than"),
        (f"g2{link[2:]}", "newer release"),
    ):
        with pytest.raises(ScenarioError, match=words):
            from_link(text)


@pytest.mark.parametrize("policy", ["networked", "local"])
def test_the_beer_game_starts_as_on_the_board_and_its_bullwhip_grows_upstream(policy):
    peaks = []
    for stage in ("Retailer", "Wholesaler", "Distributor", "Brewery"):
        game, changes = new_game(examples.beer_game(), stage, policy, "own", 36)
        books, ledger = open_books(game), score(game, policy).ledger
        assert changes == []
        assert (books.on_hand, books.owed) == pytest.approx((12, 0))
        assert books.on_order == pytest.approx(12 if stage == "Brewery" else 16)
        assert ledger.end_demand.tolist() == [4] * 4 + [8] * 32
        assert min(ledger.orders.min(), ledger.on_order.min(), ledger.on_hand.min()) > -1e-9
        assert ledger.owed.max() > 0
        peaks.append(ledger.orders.max())
    assert (
        np.round(peaks).tolist()
        == {"local": [12, 20, 36, 62], "networked": [12, 14, 17, 18]}[policy]
    )


def test_the_briefing_does_not_give_away_the_mean_of_a_record():
    def told(values):
        game = game_on(shop(series(values), fields={"target": 20}, periods=3))
        return briefing(game, open_books(game))

    assert told([4, 4, 4]) == told([4, 80, 80])


def test_version_1_links_still_open_with_their_code_and_scores():
    kept = json.loads((ROOT / "tests/fixtures/v2/game.json").read_text())
    game, result = from_link(kept["link"]), from_link(kept["result"])
    assert (game.seat, game.policy, game.view, game.period) == ("Depot", "local", "downstream", 0)
    assert (result.player, result.code, game.code) == ("Zoë", kept["code"], kept["code"])
    found = debrief(result)
    for name, scored in ({"player": found.player} | found.policies).items():
        figures = [scored.cost, scored.on_time, scored.swing, scored.network_cost]
        assert figures == pytest.approx(kept["scores"][name], abs=1e-5)


def test_a_game_on_a_history_with_a_pattern_names_the_patterns_part():
    late = [{"start": 20, "periods": 4, "reason": "out_of_stock", "given": True}]
    demand = {
        "kind": "series",
        "values": [5, 5, 20] * 10,
        "profile": [0.5, 0.5, 2],
        "set_aside": late,
    }
    scenario = shop(demand, lead_time=1, fields={"target": 25}, periods=30, anticipate=True)
    game, _ = new_game(scenario, "Shop", "local", "own", 6)
    result = debrief(from_link(to_link(game.after([40] * 6))))
    assert (
        "What it knew of coming demand had moved that to 15."
        in explain_divergence(result.game, result.divergences[0])[1]
    )
