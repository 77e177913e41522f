import pytest

import netout_core as netout
from netout_core import files
from tests.support import CASES, command

from .support import SAMPLES, invoke, lanes, series, workbook


def test_import_writes_the_scenario_to_standard_output_and_notices_to_standard_error():
    done = command("import", "--edges", SAMPLES / "edges.csv", "--demand", SAMPLES / "wide.csv")
    assert done.returncode == 0
    assert series(files.loads(done.stdout))["007"] == [120, 98, 143, 110]
    assert "Note: 1 node was taken for a source" in done.stderr


def test_bad_input_exits_with_2_and_writes_nothing(tmp_path):
    (tmp_path / "e.csv").write_text("from,to,lt\nP,A,soon\n")
    done = command("import", "--edges", tmp_path / "e.csv", "-o", tmp_path / "out.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith('e.csv, row 2, column C "lt": "soon" is not a number.')
    assert not (tmp_path / "out.json").exists()


def test_export_and_import_back(tmp_path):
    original = CASES / "capacity-and-outages.json"
    invoke("export", original, "-o", tmp_path / "book.XLSX")
    invoke("import", tmp_path / "book.XLSX", "-o", tmp_path / "back.json")
    assert netout.load(tmp_path / "back.json") == netout.load(original)


def test_export_as_csv(tmp_path):
    invoke("export", CASES / "backorder.json", "-o", tmp_path / "series.csv")
    assert (tmp_path / "series.csv").read_text("utf-8-sig").startswith("policy,period,node,demand")


def test_a_history_into_a_scenario_with_every_doubt_settled(tmp_path):
    (tmp_path / "e.csv").write_text("from,to\nP,Plzeň\n", "utf-8")
    (tmp_path / "d.csv").write_text("Datum;Plzeň\n01/02/2024;1.000\n02/02/2024;2.000\n", "cp1250")
    invoke("import", tmp_path / "e.csv", "-o", tmp_path / "net.json")
    done = invoke(
        *("import", "--demand", tmp_path / "d.csv", "--into", tmp_path / "net.json"),
        *("--date-order", "dmy", "--decimal-mark", "comma", "--encoding", "cp1250"),
        *("--period", "week", "--fit", "poisson"),
    )
    assert files.loads(done.stdout).stock_nodes[0].demand.mean == 3000


def test_sheets_and_columns_are_chosen_by_name(tmp_path):
    odd = [["Alpha", "Beta", "Gamma"], ["P", "A", 14]]
    (tmp_path / "b.xlsx").write_bytes(workbook(Edges=[["from", "to"], ["X", "Y"]], Plan=odd))
    done = invoke(
        *("import", tmp_path / "b.xlsx", "--sheet", "edges=ignore", "--sheet", "Plan=edges"),
        *("--column", "alpha=from", "--column", "B=to", "--column", "edges:Gamma=lead_time"),
        *("--period", "week", "--lead-time-unit", "day"),
    )
    assert lanes(files.loads(done.stdout)) == [("P", "A", 1, 2)]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["import"], "Give a workbook"),
        (["import", "absent.xlsx"], "Cannot read"),
        (["import", SAMPLES / "edges.csv", "--column", "to=colour"], "lead_time"),
        (["import", SAMPLES / "edges.csv", "--sheet", "Plan=edges"], "The tables are edges.csv"),
        (["export", CASES / "backorder.json", "-o", "out.pdf"], ".xlsx or .csv"),
    ],
)
def test_misuse_is_explained(arguments, expected):
    with pytest.raises(netout.ScenarioError, match=expected):
        invoke(*arguments)
