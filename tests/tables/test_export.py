import csv
import io
import itertools
import subprocess
import sys

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import given
from netout_ui.panels.summary import SummaryRequest, summarise
from netout_ui.server.settings import Settings

import netout_core as netout
from netout_core import files
from netout_core.model import Model
from netout_core.simulation import Comparison
from netout_core.tables import series_csv, template_bytes, workbook_bytes
from netout_core.tables.writing import scenario_sheets
from tests.builders import constant, shop
from tests.ranges import grocery_range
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


def sheets_of(scenario):
    content = io.BytesIO(workbook_bytes(scenario))
    return pandas.read_excel(content, sheet_name=None, engine="openpyxl", dtype={"Node": str})


def shown(cell):
    """As a spreadsheet shows it."""
    digits = cell.number_format.removesuffix("%").partition(".")[2]
    return f"{cell.value:,.{len(digits)}{'%' if '%' in cell.number_format else 'f'}}"


@pytest.mark.parametrize("recorded", [False, True])
def test_a_workbook_opens_on_the_figures_of_the_page(recorded):
    if recorded:
        scenario = netout.load(grocery_range(1, stores=3, weeks=60)).product("Item 0")
    else:
        scenario = netout.load(case("serial-chain"))
    scenario = netout.plan(scenario)
    page = summarise(SummaryRequest(scenario=files.dumps(scenario)), Settings())
    book = opened(workbook_bytes(scenario))
    assert book.sheetnames[:2] == ["Results", "Results by node"]
    results = book.active
    assert results["D2"].value.startswith(page["headline"])
    assert ("backtest" in results["D3"].value) == recorded
    network = {row[0].value: row[1:3] for row in results.iter_rows(min_row=2)}
    assert len(page["cards"]) >= 3
    for card in page["cards"]:
        cells = network[card["label"].removesuffix(" in the test")]
        assert list(map(shown, cells)) == [row["value"] for row in card["rows"]]
    header, *rows = book["Results by node"].rows
    titles = [cell.value for cell in header]
    by_node = {(row[0].value, row[1].value): dict(zip(titles, row, strict=True)) for row in rows}
    for found, policy in itertools.product(page["nodes"], ("networked", "local")):
        cells = by_node[found["id"], policy]
        assert shown(cells["Stock on hand"]) == found["text"][policy]
        if found["service"]:
            assert shown(cells["Fill rate"]) == found["service"][policy]


def test_the_results_by_period_are_those_of_the_run():
    scenario = netout.load(case("backorder"))
    by_period = sheets_of(scenario)["Results by period"].query("Policy == 'local'")
    run = netout.simulate(scenario, "local")
    np.testing.assert_array_equal(by_period["Stock"], run.stock[1:].ravel())


def week_of_a_shop(**settings):
    """Its run ends two days before the peak, which the next order must cover."""
    demand = constant(10) | {"profile": [1, 1, 1, 1, 1, 3, 1]}
    return shop(demand, lead_time=2, fields={"target": 30}, periods=10, **settings).to_dict()


def test_the_level_to_load_includes_the_season_and_the_sheet_names_its_column():
    def advice(sheet):
        return sheet["Which column to load"][0]

    products = [{"id": "Flat"}, {"id": "Seasonal", "anticipate": True}]
    data = week_of_a_shop() | {"version": 3}
    targets = sheets_of(netout.load(data | {"products": products}))["Targets by product"]
    assert list(targets["Local target"]) == [30, 30]
    assert list(targets["Local, next period"]) == [30, 50]
    assert advice(targets).startswith('Load "Local, next period" where each site orders')
    flat = sheets_of(netout.load(data | {"products": products[:1]}))["Targets by product"]
    assert advice(flat).startswith('Load "Local target"')
    by_node = sheets_of(netout.load(week_of_a_shop(anticipate=True)))["Results by node"]
    assert list(by_node["Level to load for next period"]) == [50, 50]


@pytest.mark.parametrize("with_products", [False, True])
def test_a_workbook_carries_all_of_format_3(with_products):
    recorded = {
        "kind": "series",
        "values": [0, 4, 900, 0] * 3,
        "profile": [1, 0.1 + 0.2, 0],
        "profile_period": 52.18,
        "profile_learned": True,
        "events": [
            {"start": 3, "periods": 2, "factor": 2, "known": True},
            {"start": 7, "factor": 0},
        ],
        "set_aside": [
            {"start": 0, "reason": "before_launch"},
            {"start": 2, "reason": "freak", "counted": True},
            {"start": 3, "periods": 2, "reason": "out_of_stock", "given": True},
        ],
    }
    data = shop(recorded, periods=12, anticipate=True).to_dict()
    if with_products:
        data["nodes"] += [{"id": "007"}, {"id": "a; b"}]
        data["products"] = [
            {"id": "Tea", "anticipate": False, "unconnected": ["007", "a; b"]},
            {"id": "Rice", "nodes": {"Shop": {"demand": recorded | {"profile": [2, 0]}}}},
        ]
    scenario = netout.load(data)
    assert imported(workbook_bytes(scenario)) == scenario


@pytest.mark.parametrize(
    ("settings", "version"), [({}, 1), ({"unit": "kg"}, 2), ({"anticipate": True}, 3)]
)
def test_a_workbook_has_the_earliest_version_that_holds_it(settings, version):
    sheet = sheets_of(shop(constant(1), **settings))["Settings"].set_index("Setting")["Value"]
    assert (sheet["Version"], "Anticipate" in sheet) == (version, version == 3)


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
    sheets = sheets_of(scenario)
    by_period = sheets["Results by period"]
    assert set(by_period[by_period["Period"] == 9]["Date"]) == {pandas.Timestamp("2022-03-07")}
    assert "Stock (cases)" in by_period
    assert "Stock on hand (cases)" in sheets["Results by node"]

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
