"""Small exports in the shapes of real ones, through the command."""

from pathlib import Path

import pytest

import netout_core as netout
from netout_core import files

from .support import by_product, invoke, lanes, node, series

FAULTS = Path(__file__).parent / "faults"


def run(folder, *flags, edges="lanes.csv"):
    tables = {"--edges": edges, "--nodes": "sites.csv", "--demand": "sales.csv"}
    paths = {flag: FAULTS / folder / name for flag, name in tables.items()}
    given = [part for flag, path in paths.items() if path.exists() for part in (flag, path)]
    return invoke("import", *given, *flags)


def scenario(folder, *flags, **named):
    done = run(folder, *flags, **named)
    assert "Check:" not in done.stderr
    return files.loads(done.stdout)


@pytest.mark.parametrize(
    ("folder", "flags", "name", "expected"),
    [
        ("reversal-not-netted", [], "Alder", [12, 9, 11]),
        ("cancelled-counted", [], "Alder", [12, 9, 11]),
        ("cancelled-counted", ["--column", "Status=ignore"], "Alder", [12, 409, 11]),
        ("cancelled-counted", ["--where", "due!=*-03", "--where", "B=al*"], "Alder", [9, 11]),
        ("two-years", [], "North", [10] * 12 + [20] * 12),
        ("subtotals", [], "North", [10] * 6),
        ("pivot-refused", [], "North", [5, 7]),
        ("pivot-refused", [], "South", [6, 8]),
        ("yymmdd", [], "South", [1] * 60),
        ("weeks-into-months", ["--period", "month"], "Alder", [310, 280, 310, 300, 310]),
        ("data-row-as-header", ["--column", "Country=node"], "Alder", [12, 0, 11]),
        ("node-column-far-right", [], "Alder", [2, 0, 4]),
        ("products-summed", ["--sum-products"], "Alder", [1002, 1201, 903]),
        ("products-summed", ["--product", "pumps"], "Alder", [2, 1, 3]),
    ],
)
def test_histories(folder, flags, name, expected):
    assert series(scenario(folder, *flags))[name] == expected


@pytest.mark.parametrize(
    ("folder", "expected"),
    [("lead-units", [4, 3, 1]), ("unit-column", [14, 2]), ("site-lead-times", [12, 3])],
)
def test_lead_times(folder, expected):
    assert [edge.lead_time for edge in scenario(folder).edges] == expected


def test_products_in_a_history():
    found = by_product(scenario("products-summed"))
    assert (found["Bolts"]["Alder"], found["Pumps"]["Alder"]) == ([1000, 1200, 900], [2, 1, 3])


def test_products_in_an_edge_table():
    found = scenario("products-lanes-mixed")
    assert lanes(found.product("Bolts")) == [("Eastmill", "Hub", 1, 2), ("Hub", "Alder", 1, 2)]
    assert lanes(found.product("Pumps")) == [("Westmill", "Hub", 1, 9), ("Hub", "Alder", 1, 2)]


def test_a_stage_table_is_a_node_table():
    found = files.loads(invoke("import", FAULTS / "stage-table-as-history/chain.xlsx").stdout)
    demands = [node(found, name).demand for name in ("Alder", "Birch")]
    assert [(d.kind, d.mean, d.sd) for d in demands] == [("normal", 40, 6), ("normal", 15, 3)]
    assert found.edges[0].lead_time == 6


def test_a_matrix_is_asked_about():
    with pytest.raises(netout.ScenarioError, match=r"--matrix volumes; .* --matrix lead_times"):
        run("from-to-matrix")
    pairs = [("Eastmill", "Alder"), ("Eastmill", "Birch"), ("Westmill", "Birch")]
    for cells, figures in [
        ("volumes", [(1, 1), (0.25, 1), (0.75, 1)]),
        ("lead_times", [(1, 30), (0.5, 10), (0.5, 30)]),
    ]:
        expected = [(*pair, *more) for pair, more in zip(pairs, figures, strict=True)]
        assert lanes(scenario("from-to-matrix", "--matrix", cells)) == expected


@pytest.mark.parametrize(("file", "name"), [("lanes.ods", "F"), ("lanes.xlsx", "1000")])
def test_merged_names(file, name):
    assert lanes(scenario("merged-names", edges=file)) == [(name, "A", 1, 2), (name, "B", 1, 3)]


def test_mac_roman():
    assert [found.id for found in scenario("code-page").nodes] == ["Hamburg", "München", "Zürich"]


def test_a_doubt_comes_first_with_the_flags_that_settle_it(tmp_path):
    rows = "".join(f"{w},Alder,{kind},1\n" for w in (1, 2) for kind in ("Web", "In store"))
    (tmp_path / "d.csv").write_text(f"Week,Store,Sales channel,Qty\n{rows}")
    done = invoke("import", FAULTS / "unit-column/lanes.csv", "--demand", tmp_path / "d.csv")
    lines = done.stderr.splitlines()
    assert lines[0].startswith('Check: Rows for the same node and period differ in "Sales channel"')
    assert "  Keep only \"In store\": --where 'Sales channel=In store'" in lines
