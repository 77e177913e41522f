"""What was stored in formats 2 and 3 opens whole, with its results. Fixtures are never edited."""

import json

import numpy as np
import pytest

import netout_core as netout
from netout_core.files import dumps, from_fragment
from netout_core.scenario import POLICIES
from tests.support import ROOT
from tests.tables.support import imported

FIXTURES = ROOT / "tests" / "fixtures"
PLAIN = ("scenario.json", "link.txt", "workbook.xlsx")
PRODUCTS = ("products.json", "products-link.txt", "products.xlsx")


@pytest.mark.parametrize(
    ("version", "file", "link", "workbook"),
    [
        *((version, *files) for version in (2, 3) for files in (PLAIN, PRODUCTS)),
        (3, "today.json", "today-link.txt", "today.xlsx"),
        (3, "backups.json", "backups-link.txt", "backups.xlsx"),
    ],
)
def test_a_link_and_a_workbook_hold_the_whole_scenario(file, link, workbook, version):
    folder = FIXTURES / f"v{version}"
    scenario = netout.load(folder / file)
    assert from_fragment((folder / link).read_text().strip()) == scenario
    assert imported((folder / workbook).read_bytes()) == scenario
    assert json.loads(dumps(scenario))["version"] == version


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        *(("v2", name) for name in ("running", "typed", "Bolts", "Pumps")),
        *(("v3", name) for name in ("running", "typed", "Bread", "Salt", "backups")),
    ],
)
def test_the_results_are_those_that_were_pinned(folder, name, either_engine):
    pinned = json.loads((FIXTURES / folder / "expected.json").read_text())[name]
    if name in ("running", "typed"):
        scenario = netout.load(FIXTURES / folder / "scenario.json")
        scenario = scenario.model_copy(update={"start": name})
    elif name == "backups":
        scenario = netout.load(FIXTURES / folder / "backups.json")
    else:
        scenario = netout.load(FIXTURES / folder / "products.json").product(name)
    for policy in POLICIES:
        run = netout.simulate(scenario, policy)
        np.testing.assert_allclose(run.orders, pinned[policy]["orders"], atol=1e-6)
        np.testing.assert_allclose(run.stock, pinned[policy]["stock"], atol=1e-6)
        assert run.metrics["cost"] == pytest.approx(pinned[policy]["cost"])
