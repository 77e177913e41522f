import json
import subprocess
import sys

import pytest

import netout_core as netout
from netout_core.files import loads
from netout_core.scenario import find_problems, limits
from tests.support import ROOT, case, command, public_data


def mesh(**changes):
    return case("five-node-mesh") | changes


def problems_of(data):
    with pytest.raises(netout.ScenarioError) as raised:
        netout.simulate(netout.load(data))
    return raised.value.problems


def edge(supplier, buyer, fraction=1, lead_time=2):
    return {"from": supplier, "to": buyer, "fraction": fraction, "lead_time": lead_time}


def test_faults_of_form_and_of_the_network_are_listed_together():
    data = mesh(perods=3)
    data["nodes"][0]["demand"]["mean"] = -1
    data["nodes"][5]["target"] = 3
    data["nodes"].append({"id": "Alone"})
    data["edges"][0]["fraction"] = 70
    data["edges"][5]["lead_time"] = 2.5
    data["edges"][6]["fraction"] = 0.1
    data["edges"][8]["from"] = "Alome"
    found = {
        (problem.nodes or problem.edge, problem.field): problem.message
        for problem in problems_of(data)
    }
    expected = {
        (None, "perods"): 'Did you mean "periods"?',
        (("1",), "demand.mean"): "must be at least 0",
        (("6",), "target"): "A source takes no",
        (0, "fraction"): "Write 60% as 0.6",
        (5, "lead_time"): "whole number",
        (8, "from"): 'Did you mean "Alone"?',
        (("1",), "fraction"): "sum to 0.7",
        (("Alone",), None): "Nothing supplies it",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[place] for place, words in expected.items())


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (edge("1", "6"), "no edge may enter"),
        (edge("1", "1", 1e-9), "cannot supply itself"),
        (edge("8", "5", 1e-9), "repeats another"),
        (edge("3", "2", 1e-9, lead_time=1), "no time to travel"),
    ],
)
def test_a_bad_edge_loads_but_does_not_run_and_has_a_mend(extra, words):
    data = mesh()
    data["edges"].append(extra)
    (problem,) = find_problems(netout.load(data))
    assert (words in problem.message, problem.edge, bool(problem.mend)) == (True, 11, True)
    assert problems_of(data) == (problem,)


def test_a_closed_ring_is_the_one_cause_reported():
    edges = [edge("a", "b"), edge("b", "c"), edge("c", "a"), edge("c", "below")]
    (problem,) = problems_of(
        {"version": 1, "nodes": [{"id": n} for n in ("a", "b", "c", "below")], "edges": edges}
    )
    assert problem.nodes == ("a", "b", "c")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 4, "unknown": 1}, "made by a newer release"),
        ({"warmup": 50}, "leaves none"),
        ({"negative_orders": True, "shortage": "backorder"}, "need the linear model"),
        ({"periods": True}, "whole number"),
        ({"gain": float("nan")}, "finite"),
        ({"forecast": {"kind": "moving_avg"}}, 'Did you mean "moving_average"?'),
        ({"forecast": {"kind": "exponential", "alfa": 0.3}}, 'Did you mean "alpha"?'),
        ({"periods": limits.PERIODS + 1}, "at most 1,000,000"),
        ({"nodes": [{}] * (limits.NODES + 1)}, "limit is 50,000"),
        ({"edges": [{}] * (limits.EDGES + 1)}, "limit is 200,000"),
        ({"edges": [edge("8", "5", 1, 1001)]}, "at most 1,000"),
        ({"nodes": [{"id": "1"}, {"id": " 1 "}]}, "2 nodes have this name"),
        (
            {"nodes": [{"id": n} for n in range(30)], "edges": [], "periods": 10**6},
            "past the limit of 20,000,000",
        ),
    ],
)
def test_refusals(changes, words):
    assert any(words in problem.message for problem in problems_of(mesh(**changes)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("[" * 100_000, "nests deeper"),
        ('{"version": 1,\n "nodes": [}', "Line 2, column 12"),
        ('{"version": 1, "version": 1}', "given twice"),
        ("[1]", "JSON object"),
        (b"PK\x03\x04", "workbook"),
        (f"[{'[],' * limits.CONTAINERS}0]", "objects and lists"),
        (json.dumps(dict.fromkeys(range(101))), "101 fields"),
        (json.dumps({"version": 1, "nodes": [], "edges": [{"x": 1}] * 160_000}), "first faults"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_text_that_is_no_scenario(text, words):
    with pytest.raises(netout.ScenarioError, match=words):
        loads(text)


def test_a_run_too_short_to_show_anything_runs_with_warnings():
    late, slow = find_problems(netout.load(mesh(periods=7, warmup=0)))
    assert (late.nodes, late.warning, slow.warning) == (("1", "2"), True, True)
    assert slow.mend.arguments == ("periods", 35)


def test_series_that_are_too_short_are_one_problem():
    (problem,) = problems_of(case("backorder") | {"periods": 31})
    assert (problem.nodes, problem.mend.arguments) == (("n1", "n3", "n4", "n5"), ("periods", 30))


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.json").open("wb") as file:
        file.truncate(2**33)
    with pytest.raises(netout.ScenarioError, match="limit of 64 MB"):
        netout.load(path)


def test_an_edge_may_spell_its_node_a_little_differently():
    nodes = [{"id": "Süd Depot"}, {"id": 7, "kind": "Source"}]
    scenario = netout.load(
        {"version": 1, "nodes": nodes, "edges": [edge(7, " su\u0308d\u00a0depot")]}
    )
    assert (scenario.edges[0].supplier, scenario.edges[0].buyer) == ("7", "Süd Depot")


def test_run_prints_the_fixed_json(tmp_path, numpy_engine):
    (path := tmp_path / "mesh.json").write_text(json.dumps(mesh()))
    printed = json.loads(command("run", path, "--json").stdout)
    assert printed.keys() == {"networked", "local", "demand"}
    assert printed["local"].keys() == {"stock", "on_hand", "orders", "served", "metrics"}
    assert (
        printed["local"]["stock"]["4"]
        == netout.simulate(netout.load(path), "local").stock[:, 3].tolist()
    )
    assert printed["local"]["metrics"]["nodes"]["4"]["bullwhip"] is None


def test_run_explains_bad_input_and_exits_with_2(tmp_path):
    (path := tmp_path / "bad.json").write_text(json.dumps(mesh(gain=0)))
    for file, words in ((path, '"gain" must be above 0'), (tmp_path / "none.json", "Cannot read")):
        ended = command("run", file)
        assert (ended.returncode, ended.stdout) == (2, "")
        assert words in ended.stderr
        assert "Traceback" not in ended.stderr


def test_run_says_when_it_guessed_the_encoding(tmp_path):
    (path := tmp_path / "old.json").write_text(
        json.dumps(mesh(name="München"), ensure_ascii=False), "cp1252"
    )
    ended = command("run", path)
    assert "München" in ended.stdout
    assert "UTF-8" in ended.stderr


def test_the_grocery_chain_runs():
    assert "store_20" in command("run", public_data("grocery/scenario.json")).stdout


def test_the_core_does_not_import_dash():
    check = (
        "import sys, netout_core; print({'dash', 'flask', 'plotly', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", check], cwd=ROOT, text=True) == "set()\n"
