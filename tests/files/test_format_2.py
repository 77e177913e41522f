"""The fields that format 2 brought, and when a scenario needs that version."""

import io

import openpyxl
import pytest

import netout_core as netout
from netout_core.scenario import TERMS
from netout_core.tables import workbook_bytes
from tests.support import ROOT
from tests.tables.support import SAMPLES, imported, saved

FIXTURES = ROOT / "tests" / "fixtures" / "v2"
SCENARIO = netout.load(FIXTURES / "scenario.json")
FIRST_VERSION = netout.load(ROOT / "tests/fixtures/v1/scenario.json")


def test_the_fixture_uses_every_field_that_format_2_brought():
    parts = {"setting": [SCENARIO], "node": SCENARIO.stock_nodes, "edge": SCENARIO.edges}
    newer = [(o, term) for o in TERMS for term in TERMS[o].values() if term.about.since == 2]
    assert len(newer) == 19
    assert [term.path for owner, term in newer if not any(map(term.is_used, parts[owner]))] == []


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
