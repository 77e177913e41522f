import numpy as np
import pytest

import netout_core as netout
from netout_core.analysis import departure_from_theorem
from netout_core.model import Model
from netout_core.simulation import record
from netout_core.simulation.playback import TERMS
from tests.support import case, random_mesh

NAMES = [
    "cycles-overstocked",
    "mesh-negative-orders",
    "lost-sales",
    "capacity-and-outages",
    "smoothed",
    "ordering-rules",
    "ordering-rules-in-cycles",
    "moving-average",
]


@pytest.mark.parametrize("policy", ["networked", "local"])
@pytest.mark.parametrize("name", NAMES)
def test_the_terms_add_up_to_every_order(name, policy):
    scenario = netout.load(case(name))
    run = netout.simulate(scenario, policy)
    for column, node in enumerate(run.nodes):
        terms = record(Model(scenario), policy, [], [], node).terms
        np.testing.assert_allclose(
            sum(terms[term] for term in TERMS), run.orders[:, column], atol=1e-6
        )
        assert policy == "networked" or not (terms["promised"].any() or terms["downstream"].any())


@pytest.mark.parametrize("seed", range(5))
def test_goods_in_transit_are_the_orders_that_have_left_and_not_arrived(seed):
    model = Model(random_mesh(seed, cyclic=True))
    network, orders = model.network, netout.simulate(model.scenario).orders
    in_transit = record(model, "networked", [], range(len(network.buyer))).in_transit
    for edge, buyer in enumerate(network.buyer):
        on_the_road = orders[
            30 - network.lead_time[edge] : 30 - network.edge_processing[edge], buyer
        ]
        assert in_transit[30, edge] == pytest.approx(network.fraction[edge] * on_the_road.sum())


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("five-node-mesh", None),
        ("cycles-overstocked", "cut off"),
        ("lost-sales", "lost"),
        ("moving-average", "forecast"),
        ("smoothed", "gain"),
    ],
)
def test_a_departure_from_theorem_1_has_its_reason(name, reason):
    scenario = netout.load(case(name))
    departure = departure_from_theorem(Model(scenario), netout.simulate(scenario))
    assert (departure.largest > 1e-6) == (reason is not None)
    assert reason in " ".join(departure.reasons) if reason else not departure.reasons
