import json
import re

import numpy as np
import pytest

import netout_core as netout
from netout_core.examples import GALLERY, find_example, lesson_scenario
from netout_core.failures.outages import without_outages
from netout_core.model import Model
from netout_core.risk import compare_risk
from netout_core.scenario import POLICIES, layered_positions, plain_scenarios, with_positions
from netout_core.tuning import make_plan
from netout_core.verdict import Figures, plan_note, verdict
from tests.support import case, random_mesh


@pytest.mark.parametrize("found", GALLERY, ids=lambda found: found.key)
def test_every_example_runs_and_is_placed(found):
    scenario = found.scenario()
    assert with_positions(scenario) is scenario
    for plain in plain_scenarios(scenario) if scenario.products else [scenario]:
        assert netout.simulate(plain).metrics["fill_rate"] > 0.9
    assert with_positions(opening := found.opening()) is opening


def test_the_bundled_mesh_is_the_reference_case():
    runs = [
        netout.simulate(s, "local")
        for s in (lesson_scenario("five-node-mesh"), netout.load(case("five-node-mesh")))
    ]
    np.testing.assert_array_equal(runs[0].stock, runs[1].stock)


@pytest.mark.parametrize("seed", range(20))
def test_the_layout_runs_left_to_right_and_stacks_no_nodes(seed):
    scenario = random_mesh(seed, cyclic=bool(seed % 2), size=3 + 4 * seed)
    places = layered_positions(scenario)
    assert len(set(places.values())) == len(scenario.nodes)
    assert seed % 2 or all(
        places[edge.supplier].x < places[edge.buyer].x for edge in scenario.edges
    )


def test_the_papers_headline_holds_over_many_other_runs():
    scenario = GALLERY[0].opening()
    headline = verdict(Figures(Model(scenario))).headline
    risk = compare_risk(scenario.model_copy(update={"seed": 77}), 4000)
    chances = zip(risk["local"].nodes, risk["local"].stockout_chance, strict=True)
    assert re.findall(r'"(Depot \d)"', headline) == [
        node for node, chance in chances if chance > 0.9
    ]
    clear = float(re.search(r"stays out of it in (\S+)%", headline)[1]) / 100
    assert 1 - risk["networked"].any_stockout_chance == pytest.approx(clear, abs=0.015)


def test_the_weekly_round_has_one_of_each_thing_that_needs_attention():
    found = netout.orders(netout.plan(lesson_scenario("weekly-round"), scope="network"))
    assert [(entry.kind, entry.product, entry.node) for entry in found.attention] == [
        ("runs_out", "Espresso beans", "Station"),
        ("overdue", "Filter blend", "Depot"),
        ("no_count", "Decaf", "Campus"),
    ]


# A recorded history has no longer simulation.
_DRAWN = [found for found in GALLERY[1:] if found.key != "weekly-round"]


@pytest.mark.slow
@pytest.mark.parametrize("found", _DRAWN, ids=lambda found: found.key)
def test_an_opening_headline_holds_in_a_long_simulation(found):
    opening = found.opening()
    assert (opening.start, opening.goal.fill_rate) == ("running", 0.98)
    assert opening.shortage != "linear"
    plan = make_plan(opening) if found.planned else None
    shown = plan.scenario if plan else opening
    headline = verdict(Figures(Model(shown)), plan and plan_note(plan)).headline
    numbers = [float(text.replace(",", "")) for text in re.findall(r"\d[\d,]*(?:\.\d+)?", headline)]
    if found.key == "supplier-outage":
        other_draws = shown.model_copy(update={"seed": 77})
        usual = without_outages(other_draws)
        with_it, without = (compare_risk(scenario, 3000) for scenario in (other_draws, usual))
        demanded = shown.periods * Model(shown).mean_demand.sum()
        late = [
            demanded * (without[p].fill_rate.mean - with_it[p].fill_rate.mean) for p in POLICIES
        ]
        assert numbers[-2:] == pytest.approx(late, rel=0.03)
        return
    if headline.startswith("With the "):
        # An event has its date, so the long simulation is of many runs.
        risk = compare_risk(shown.model_copy(update={"seed": 77}), 3000)
        rates = [100 * risk[policy].fill_rate.mean for policy in POLICIES]
        assert numbers[0::2] == pytest.approx(rates, abs=0.5)
        assert numbers[1::2] == pytest.approx([risk[p].on_hand.mean for p in POLICIES], rel=0.02)
        return
    assert headline.startswith("To serve 98% on time")
    periods = 2_000 if found.key == "generated" else 60_000
    long = shown.model_copy(update={"seed": 77, "periods": periods})
    runs = [netout.simulate(long, policy).metrics for policy in POLICIES]
    assert [run["fill_rate"] for run in runs] == pytest.approx([0.984, 0.984], abs=0.007)
    stock = [run["on_hand"] for run in runs]
    if "either policy" in headline:
        assert [numbers[1]] * 2 == pytest.approx(stock, rel=0.02)
        return
    amounts = re.search(r"\((\S+) \w+ against (\S+)\)", headline)
    assert list(map(float, amounts.groups())) == pytest.approx(stock, rel=0.02)
    said = re.search(r"needs (\S+)% (less|more)", headline)
    excess = float(said[1]) * (1 if said[2] == "more" else -1) if said else 0
    assert excess == pytest.approx(100 * (stock[0] / stock[1] - 1), abs=1.5)


def test_the_beer_game_is_the_one_that_teachers_know_and_lessons_keep_the_linear_chain():
    run = netout.simulate(find_example("beer-game").opening(), "local")
    assert run.on_hand[0].tolist() == [12] * 4
    assert run.demand[:6, 0].tolist() == [4, 4, 4, 4, 8, 8]
    assert min(run.orders.min(), run.on_hand.min()) >= 0
    assert np.all(np.diff(run.orders.max(axis=0)) > 0)
    assert (
        lesson_scenario("beer-game").shortage,
        lesson_scenario("beer-game").negative_orders,
    ) == ("linear", True)


def test_the_first_screen_is_the_papers_example_with_roles_in_the_names():
    named = json.dumps(GALLERY[0].opening().to_dict())
    numbered = re.sub(r'"(Shop|Depot|Source) (\d)"', r'"\2"', named)
    assert numbered != named
    shown, published = json.loads(numbered), lesson_scenario("five-node-mesh").to_dict()
    for node in (*shown["nodes"], *published["nodes"]):
        del node["position"]
    assert shown == published
