"""The fields that format 3 brought, and when a scenario needs that version."""

import pytest

import netout_core as netout
from netout_core.scenario import TERMS
from tests.builders import poisson, series, shop
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "v3"
EVENT = {"start": 3, "factor": 2}


def test_the_fixtures_use_every_newer_field():
    text = "".join((FIXTURES / f"{n}.json").read_text() for n in ("scenario", "today", "backups"))
    newer = [
        term.path for terms in TERMS.values() for term in terms.values() if term.about.since == 3
    ]
    assert len(newer) == 15
    assert [path for path in newer if f'"{path.split(".")[-1]}"' not in text] == []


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
