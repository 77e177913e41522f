import csv
import io
import subprocess
import sys

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import given

import netout_core as netout
from netout_core import files
from netout_core.model import Model
from netout_core.simulation import Comparison
from netout_core.tables import series_csv, template_bytes, workbook_bytes
from netout_core.tables.writing import scenario_sheets
from tests.strategies import AWKWARD_NAMES, ranges, scenarios, seeded
from tests.support import ROOT, case, random_mesh

from .support import SAMPLES, imported, node, notice, preview, refused, saved


def star(names):
    """A source that supplies each of `names`, whose series differ in length."""
    nodes = [
        {"id": name, "demand": {"kind": "series", "values": [index, 0.1 + 0.2, 0][: 2 + index % 2]}}
        for index, name in enumerate(names)
    ]
    edges = [{"from": "Hub", "to": name, "fraction": 1, "lead_time": 1} for name in names]
    nodes.append({"id": "Hub", "kind": "source"})
    return netout.load({"version": 1, "periods": 2, "nodes": nodes, "edges": edges})


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


@seeded(40)
@given(scenarios())
def test_a_workbook_imports_back_to_an_equal_scenario(scenario):
    result = preview(workbook_bytes(scenario))
    assert (result.problems, result.scenario) == ((), scenario)
    assert not [found for found in result.notices if found.example]


@seeded(25)
@given(ranges())
def test_a_workbook_with_products_imports_back_to_an_equal_scenario(scenario):
    result = preview(workbook_bytes(scenario))
    assert (result.problems, result.scenario) == ((), scenario)


@seeded(100)
@given(scenarios())
def test_json_reads_back_to_an_equal_scenario(scenario):
    assert files.loads(files.dumps(scenario).encode()) == scenario


def test_awkward_names_survive_as_text():
    scenario = star(AWKWARD_NAMES)
    content = workbook_bytes(scenario)
    assert imported(content) == scenario
    cells = [cell for sheet in opened(content) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)


def test_a_demand_sheet_with_the_headers_of_a_node_table_replaces_the_open_scenario():
    scenario = star(["Node", "Kind", "Target"])
    result = preview(workbook_bytes(scenario), into=star(["stock", "source"]))
    assert result.scenario == scenario
    assert notice(result, "replaces the open one")


def test_more_series_than_a_sheet_has_columns(monkeypatch):
    monkeypatch.setattr(scenario_sheets, "_EXCEL_COLUMNS", 3)
    scenario = star("ABCDE")
    content = workbook_bytes(scenario)
    assert {"Demand", "Demand 2", "Demand 3"} < set(opened(content).sheetnames)
    assert imported(content) == scenario


def test_a_scenario_too_large_to_read_back_is_not_written(monkeypatch):
    monkeypatch.setattr(scenario_sheets, "MAX_CELLS", 50)
    with pytest.raises(netout.ScenarioError, match="Save it as JSON"):
        workbook_bytes(star("ABCDE"))


def test_the_version_1_workbook_opens():
    content = (SAMPLES / "version-1.xlsx").read_bytes()
    assert imported(content) == netout.load(SAMPLES / "version-1.json")


def test_a_newer_workbook_is_refused():
    book = opened(workbook_bytes(star("A")))
    next(row for row in book["Settings"].rows if row[0].value == "Version")[1].value = 4
    assert "newer release" in refused(saved(book))


def test_an_exported_workbook_can_be_edited():
    book = opened(workbook_bytes(star("AB")))
    book["Edges"].append(["a", "Kiosk", None, 2.5])
    book["Nodes"]["C2"] = 75
    result = preview(saved(book))
    assert node(result.scenario, "A").target == 75
    assert result.scenario.edges[-1].model_dump(exclude_defaults=True) == (
        {"from": "A", "to": "Kiosk", "fraction": 1, "lead_time": 3}
    )
    assert notice(result, "rounded up")


def test_the_results_are_those_of_the_run():
    scenario = netout.load(case("backorder"))
    content = io.BytesIO(workbook_bytes(scenario))
    sheets = pandas.read_excel(content, sheet_name=None, engine="openpyxl", dtype={"Node": str})
    run = netout.simulate(scenario, "local")
    assert sheets["Results"].set_index("Network")["Local"]["Fill rate"] == run.metrics["fill_rate"]
    by_node = sheets["Results by node"].query("Policy == 'local'").set_index("Node")
    assert by_node["Cost per period"].to_dict() == {
        name: measures["cost"] for name, measures in run.metrics["nodes"].items()
    }
    by_period = sheets["Results by period"].query("Policy == 'local'")
    np.testing.assert_array_equal(by_period["Stock"], run.stock[1:].ravel())


def test_a_workbook_says_why_results_are_missing():
    def text(content):
        return str(list(opened(content)["Results"].values))

    long = workbook_bytes(star("AB"), max_series_rows=7)
    assert "Results by period" not in opened(long).sheetnames
    assert "8 rows. Export them as CSV" in text(long)
    unsupplied = netout.load({"version": 1, "nodes": [{"id": "A"}], "edges": []})
    assert "Nothing supplies it" in text(workbook_bytes(unsupplied))


def test_the_template_imports_and_runs_with_nothing_changed():
    result = preview(template_bytes())
    assert netout.simulate(result.scenario).metrics["fill_rate"] > 0.9
    assert [found.message for found in result.notices] == ["The history has 20 periods of one week"]


def test_the_csv_and_to_pandas_hold_the_same_tidy_series():
    comparison = Comparison(Model(random_mesh(3)))
    frames = [run.to_pandas() for run in comparison.runs.values()]
    table = pandas.read_csv(io.BytesIO(series_csv(comparison)))
    pandas.testing.assert_frame_equal(table, pandas.concat(frames, ignore_index=True))
    run = comparison.runs["networked"]
    row = frames[0].set_index(["period", "node"]).loc[5, run.nodes[1]]
    assert (row["orders"], row["stock"]) == (run.orders[5, 1], run.stock[6, 1])


def test_a_first_date_adds_each_periods_date_and_a_unit_joins_the_workbooks_headers():
    scenario = netout.load(ROOT / "tests/fixtures/v2/scenario.json")
    comparison = Comparison(Model(scenario))
    table = pandas.read_csv(io.BytesIO(series_csv(comparison)), keep_default_na=False)
    assert list(table) == list(comparison.runs["local"].to_pandas())
    assert set(table[table["period"] == 9]["date"]) == {"2022-03-07"}
    assert list(table["date"][:60]) == list(comparison.runs["local"].to_pandas()["date"])
    sheets = pandas.read_excel(io.BytesIO(workbook_bytes(scenario)), sheet_name=None)
    by_period = sheets["Results by period"]
    assert set(by_period[by_period["Period"] == 9]["Date"]) == {pandas.Timestamp("2022-03-07")}
    assert "Stock (cases)" in by_period
    assert "Cost per week (€)" in sheets["Results by node"]

    undated = netout.load(scenario.to_dict() | {"calendar": {"period": "week"}})
    header = series_csv(Comparison(Model(undated))).decode("utf-8-sig").splitlines()[0]
    assert header == "policy,period,node,demand,orders,served,stock,on_hand"


def test_formula_like_names_stay_text_in_the_csv():
    content = series_csv(Comparison(Model(star(["=1+1", "@x", "+1", "-1", "Köln, Süd"]))))
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert [row[2] for row in rows[1:6]] == ["'=1+1", "'@x", "'+1", "'-1", "Köln, Süd"]


def test_pandas_is_optional():
    script = """
import sys
sys.modules["pandas"] = sys.modules["openpyxl"] = None
import netout_core as netout
from netout_core import tables
scenario, _ = tables.import_tables([tables.Upload("book", tables.template_bytes())])
tables.workbook_bytes(scenario)
netout.simulate(scenario).to_pandas()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, check=False
    )
    assert done.stderr.endswith("ImportError: to_pandas() needs pandas: pip install pandas\n")
