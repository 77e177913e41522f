"""What was stored in format 3 opens whole, with its results. The fixtures are never edited."""

import json

import numpy as np
import pytest

import netout_core as netout
from netout_core.files import dumps, from_fragment
from netout_core.scenario import POLICIES, TERMS
from tests.builders import poisson, series, shop
from tests.support import ROOT
from tests.tables.support import imported

FIXTURES = ROOT / "tests" / "fixtures" / "v3"
SCENARIO = netout.load(FIXTURES / "scenario.json")
PRODUCTS = netout.load(FIXTURES / "products.json")
EVENT = {"start": 3, "factor": 2}


def test_the_fixtures_use_every_newer_field():
    text = (FIXTURES / "scenario.json").read_text() + (FIXTURES / "today.json").read_text()
    newer = [
        term.path for terms in TERMS.values() for term in terms.values() if term.about.since == 3
    ]
    assert len(newer) == 14
    assert [path for path in newer if f'"{path.split(".")[-1]}"' not in text] == []


@pytest.mark.parametrize(
    ("scenario", "link", "workbook"),
    [(SCENARIO, "link.txt", "workbook.xlsx"), (PRODUCTS, "products-link.txt", "products.xlsx")],
    ids=["plain", "products"],
)
def test_a_link_and_a_workbook_hold_the_whole_scenario(scenario, link, workbook):
    assert from_fragment((FIXTURES / link).read_text().strip()) == scenario
    assert imported((FIXTURES / workbook).read_bytes()) == scenario
    assert json.loads(dumps(scenario))["version"] == 3


@pytest.mark.parametrize("name", ["running", "typed", "Bread", "Salt"])
def test_the_results_are_those_that_were_pinned(name, either_engine):
    pinned = json.loads((FIXTURES / "expected.json").read_text())[name]
    is_start = name in ("running", "typed")
    scenario = SCENARIO.model_copy(update={"start": name}) if is_start else PRODUCTS.product(name)
    for policy in POLICIES:
        run = netout.simulate(scenario, policy)
        np.testing.assert_allclose(run.orders, pinned[policy]["orders"], atol=1e-6)
        np.testing.assert_allclose(run.stock, pinned[policy]["stock"], atol=1e-6)
        assert run.metrics["cost"] == pytest.approx(pinned[policy]["cost"])


@pytest.mark.parametrize(
    ("demand", "version"),
    [
        (poisson(5, profile=[], events=[EVENT | {"known": False}]), 1),
        (series([1], mean=1, set_aside=[]), 2),
        (poisson(5, profile=[1, 2]), 3),
        (poisson(5, events=[EVENT | {"known": True}]), 3),
        (series([1], set_aside=[{"start": 0, "reason": "freak"}]), 3),
    ],
)
def test_a_scenario_has_the_earliest_version_that_holds_it(demand, version):
    assert shop(demand, anticipate=False, version=3).version == version
    products = [{"id": "Own", "nodes": {"Shop": {"demand": demand}}}]
    assert shop(poisson(5), products=products).version == max(version, 2)


def test_a_product_that_turns_anticipation_off_needs_version_3():
    assert shop(poisson(5), products=[{"id": "Own", "anticipate": False}]).version == 3


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        (poisson(5, profile=[1, -1]), '"demand.profile[1]" must be at least 0'),
        (poisson(5, profile=[1] * 1001), "at most 1,000 entries"),
        (poisson(5, events=[EVENT | {"known": "yes"}]), "must be true or false"),
        (series([1], set_aside=[{"start": 0, "reason": "odd"}]), "'freak' or 'stopped'"),
        (series([1], set_aside=[{"start": 0, "reason": "freak", "count": 1}]), 'mean "counted"'),
    ],
)
def test_a_fault_in_a_newer_field_is_named_with_its_mend(demand, words):
    with pytest.raises(netout.ScenarioError) as refusal:
        shop(demand)
    assert words in str(refusal.value)
