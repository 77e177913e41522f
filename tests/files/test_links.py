import base64
import random
import zlib

import pytest
from hypothesis import given

import netout_core as netout
from netout_core.files import from_fragment, to_fragment
from netout_core.files.links import MOST_CHARACTERS
from tests.strategies import scenarios, seeded
from tests.support import ROOT, case

FIXTURES = ROOT / "tests" / "fixtures" / "v1"
LINK = (FIXTURES / "link.txt").read_text().strip()


@seeded(40)
@given(scenarios())
def test_a_link_gives_back_an_equal_scenario(scenario):
    assert from_fragment(to_fragment(scenario)) == scenario


def test_a_version_1_file_and_link_still_open():
    scenario = netout.load(FIXTURES / "scenario.json")
    assert from_fragment(LINK) == from_fragment(f"{LINK[:50]}%0A{LINK[50:]}).") == scenario
    assert (scenario.stock_nodes[0].local_target, scenario.edges[0].outages[0].start) == (210.5, 4)
    assert netout.simulate(scenario).orders.shape == (12, 8)


def test_a_link_cut_anywhere_says_so():
    for length in range(len(LINK)):
        with pytest.raises(netout.ScenarioError, match="cut off"):
            from_fragment(LINK[:length])


def test_oversized_and_newer_links_are_refused():
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 30_000_000, 9)).decode()
    for link, words in (
        (f"s1.{bomb}", "unpacks to more"),
        ("s" * (MOST_CHARACTERS + 1), "longer than"),
        (f"s2{LINK[2:]}", "newer release"),
    ):
        with pytest.raises(netout.ScenarioError, match=words):
            from_fragment(link)
    data, chance = case("five-node-mesh"), random.Random(1)
    data["nodes"][0]["demand"] = {
        "kind": "series",
        "values": [chance.random() for _ in range(8000)],
    }
    with pytest.raises(netout.ScenarioError, match="too large for a link"):
        to_fragment(netout.load(data))
