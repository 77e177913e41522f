"""What was stored in format 2 opens whole, with its results. The fixtures are never edited."""

import io
import json

import numpy as np
import openpyxl
import pytest

import netout_core as netout
from netout_core.files import dumps, from_fragment
from netout_core.scenario import POLICIES, TERMS
from netout_core.tables import workbook_bytes
from tests.support import ROOT
from tests.tables.support import SAMPLES, imported, saved

FIXTURES = ROOT / "tests" / "fixtures" / "v2"
SCENARIO = netout.load(FIXTURES / "scenario.json")
PRODUCTS = netout.load(FIXTURES / "products.json")
FIRST_VERSION = netout.load(ROOT / "tests/fixtures/v1/scenario.json")


def test_the_fixture_uses_every_field_that_format_2_brought():
    parts = {"setting": [SCENARIO], "node": SCENARIO.stock_nodes, "edge": SCENARIO.edges}
    newer = [(o, term) for o in TERMS for term in TERMS[o].values() if term.about.since == 2]
    assert len(newer) == 19
    assert [term.path for owner, term in newer if not any(map(term.is_used, parts[owner]))] == []


@pytest.mark.parametrize(
    ("scenario", "link", "workbook"),
    [(SCENARIO, "link.txt", "workbook.xlsx"), (PRODUCTS, "products-link.txt", "products.xlsx")],
    ids=["plain", "products"],
)
def test_a_link_and_a_workbook_hold_the_whole_scenario(scenario, link, workbook):
    assert from_fragment((FIXTURES / link).read_text().strip()) == scenario
    assert imported((FIXTURES / workbook).read_bytes()) == scenario
    assert json.loads(dumps(scenario))["version"] == 2


@pytest.mark.parametrize("name", ["running", "typed", "Bolts", "Pumps"])
def test_the_results_are_those_that_were_pinned(name, either_engine):
    pinned = json.loads((FIXTURES / "expected.json").read_text())[name]
    is_start = name in ("running", "typed")
    scenario = SCENARIO.model_copy(update={"start": name}) if is_start else PRODUCTS.product(name)
    for policy in POLICIES:
        run = netout.simulate(scenario, policy)
        np.testing.assert_allclose(run.orders, pinned[policy]["orders"], atol=1e-6)
        np.testing.assert_allclose(run.stock, pinned[policy]["stock"], atol=1e-6)
        assert run.metrics["cost"] == pytest.approx(pinned[policy]["cost"])


def test_newer_fields_at_their_defaults_leave_a_file_in_version_1():
    data = FIRST_VERSION.to_dict() | {"version": 2, "start": "typed", "unit": None}
    data["nodes"][1] |= {"review_period": 1, "orders": []}
    assert netout.load(data).to_dict() == FIRST_VERSION.to_dict()
    assert FIRST_VERSION.to_dict()["version"] == 1
    data["nodes"][1]["target"] = -1
    assert netout.load(data).version == 2


def test_a_workbook_of_version_1_has_only_the_settings_and_columns_of_its_release():
    def outline(content):
        book = openpyxl.load_workbook(io.BytesIO(content))
        headers = [{cell.value for cell in book[sheet][1]} for sheet in ("Nodes", "Edges")]
        return [cell.value for cell in book["Settings"]["A"]], headers

    written = workbook_bytes(netout.load(SAMPLES / "version-1.json"))
    assert outline(written) == outline((SAMPLES / "version-1.xlsx").read_bytes())


def test_the_largest_seed_survives_a_program_that_keeps_15_digits():
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(SCENARIO)))
    for cell in book["Settings"]["B"]:
        if isinstance(cell.value, int | float):
            cell.value = float(f"{cell.value:.15g}")
    assert imported(saved(book)).seed == 2**53 - 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"goal": {"fill_rate": 98}}, '"goal.fill_rate" must be below 1, but is 98. Write 60%'),
        ({"goal": {"fill_rate": 0.9, "scop": "node"}}, 'Did you mean "scope"'),
        ({"calendar": {"period": "year"}}, "must be 'day', 'week' or 'month'"),
        ({"calendar": {"start": "2024-01-01"}}, '"calendar.period" is missing'),
        ({"edges": [{"late": [30]}]}, '"late[0]" must be at most 1, but is 30. Write 60%'),
        ({"edges": [{"late": 0.3}]}, '"late" must be a list'),
        ({"nodes": [{"id": "A", "order_multiple": 0}]}, '"order_multiple" must be above 0'),
    ],
)
def test_a_fault_in_a_newer_field_is_named_with_its_mend(change, words):
    with pytest.raises(netout.ScenarioError) as refusal:
        netout.load({"version": 2, "nodes": [], "edges": []} | change)
    assert words in str(refusal.value)
