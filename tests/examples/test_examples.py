import numpy as np
import pytest

import netout_core as netout
from netout_core.examples import GALLERY, example
from netout_core.model import Model
from netout_core.scenario import layered_positions, with_positions
from netout_core.simulation import Comparison
from netout_core.verdict import verdict
from tests.support import case, random_mesh


@pytest.mark.parametrize("found", GALLERY, ids=lambda found: found.key)
def test_every_example_runs_and_is_placed(found):
    scenario = found.scenario()
    assert with_positions(scenario) is scenario
    assert netout.simulate(scenario).metrics["fill_rate"] > 0.9


def test_the_bundled_mesh_is_the_reference_case():
    runs = [
        netout.simulate(s, "local")
        for s in (example("five-node-mesh"), netout.load(case("five-node-mesh")))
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


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("five-node-mesh", "and the networked one costs 4.6% less"),
        ("dual-sourcing", "and the local one costs 28% less"),
        (
            "distribution-tree",
            "networked policy serves more demand on time (100% against 99.1%), but the local one",
        ),
        ("one-shop", "at about the same cost"),
    ],
)
def test_the_verdict_names_whichever_policy_is_ahead(key, words):
    assert words in verdict(Comparison(Model(example(key))))


def test_the_verdict_credits_the_local_policy_with_better_service():
    data = case("five-node-mesh")
    for node in data["nodes"][:5]:
        node |= {"local_target": 200, "target": 70}
    assert "the local policy serves more" in verdict(Comparison(Model(netout.load(data))))
