"""With one outage, the headline says who runs short, from when and for how long."""

import pytest

import netout_core as netout
from netout_core.examples import lesson_scenario
from netout_core.failures import stress
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.verdict import Figures, verdict
from netout_core.wording import number
from tests.builders import constant, network


def said(scenario):
    return verdict(Figures(Model(scenario)))


def depot_and_shops(cut, local_target=80, periods=4, **settings):
    """Targets of 30 leave the shops no stock, and the depot has none at 40 (local 80)."""
    out = {"outages": [{"start": 10, "periods": periods}]}
    nodes = {name: {"demand": constant(10), "target": 30} for name in "AB"}
    nodes["Depot"] = {"target": 40, "local_target": local_target}
    edges = [("Mill", "Depot", 1, 3), ("Depot", "A", 1, 2), ("Depot", "B", 1, 2)]
    edges = [(*edge, out) if edge[1] in cut else edge for edge in edges]
    return network(nodes, edges, shortage="backorder", start="running", **settings)


@pytest.mark.parametrize(
    ("scenario", "headline"),
    [
        (
            depot_and_shops(["A", "B"]),
            'With "Depot" out for 4 periods, "A" and "B" run short from period 11 for 4 periods, '
            "with 80.0 units late under either policy.",
        ),
        (
            depot_and_shops(["B"], periods=99, calendar={"period": "week", "start": "2024-01-01"}),
            'With "Depot" not shipping to "B" for 99 weeks, "B" runs short from the week of 18 Mar '
            "2024 to the end, with 390.0 units late under either policy.",
        ),
        (
            depot_and_shops(["Depot"], local_target=160),
            'With "Mill" out for 4 periods, "A" and "B" run short from period 14 for 4 periods '
            "under networked (80.0 units late), and no shop suffers under local.",
        ),
    ],
)
def test_it_says_who_from_when_and_for_how_long(scenario, headline):
    assert said(scenario).headline == headline


def test_it_says_that_the_policy_which_gets_through_holds_more():
    assert "less stock" in said(depot_and_shops(["Depot"], local_target=160)).caveat


def test_an_outage_in_the_warm_up_is_left_to_the_averages():
    assert "on time" in said(depot_and_shops(["Depot"], warmup=12)).headline


@pytest.mark.parametrize("reroute", [False, True])
def test_it_has_the_figures_of_the_stress_tests_row(reroute):
    planned = netout.plan(
        lesson_scenario("lateral-ring").model_copy(update={"shortage": "backorder"})
    )
    test = stress(planned.model_copy(update={"reroute": reroute}))
    worst = test.failures[0]
    headline = said(test.with_outage(worst.node)).headline
    for policy in POLICIES:
        row = worst[policy].rerouted if reroute else worst[policy]
        assert number(row.late_units) in headline
        assert f"from period {test.start + row.begins} " in headline
