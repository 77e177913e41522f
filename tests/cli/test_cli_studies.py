"""`netout analyze`, `netout compare` and `netout tune`."""

import json

import pytest
from typer.testing import CliRunner

import netout_core as netout
from netout_core import cli
from tests.builders import poisson, shop
from tests.support import CASES, command

MESH = CASES / "five-node-mesh.json"


def invoke(*arguments):
    """In this process, which is quicker than `command`."""
    result = CliRunner().invoke(cli.build(), list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0
    return result


@pytest.fixture
def shop_file(tmp_path):
    netout.save(shop(poisson(5)), tmp_path / "shop.json")
    return tmp_path / "shop.json"


def test_analyze():
    figures = json.loads(invoke("analyze", MESH, "--json").stdout)
    assert list(figures) == ["networked", "local"]
    names = ["bound", "order_variance", "stock_variance", "bullwhip", "amplification"]
    assert list(figures["local"]) == names
    assert figures["local"]["bound"]["3"] == pytest.approx(113.364)
    assert figures["local"]["bullwhip"]["3"] is None
    table = invoke("analyze", MESH)
    assert ["3", "local", "113.4", "3.70", "35.3", "–", "0.61"] in map(
        str.split, table.stdout.splitlines()
    )
    assert "starts late" in table.stderr


def test_compare():
    result = invoke("compare", MESH, "--replications", 40, "--json")
    figures = json.loads(result.stdout)
    assert list(figures) == ["networked", "local", "difference"]
    assert figures["local"] == netout.monte_carlo(netout.load(MESH), "local", 40).to_dict()
    for name in ("cost", "fill_rate", "on_hand"):
        networked, local, difference = (table[name]["mean"] for table in figures.values())
        assert difference == pytest.approx(networked - local)
    assert "100%" in result.stderr
    assert "Over 40 runs" in invoke("compare", MESH, "--replications", 40).stdout


def test_compare_says_that_recorded_demand_has_one_path():
    result = invoke("compare", CASES / "backorder.json")
    assert "only one path" in result.stderr
    assert "On this one path" in result.stdout


def test_tune_saves_the_targets_that_it_reports(shop_file):
    output = shop_file.with_name("tuned.json")
    result = invoke("tune", shop_file, "--fill-rate", 0.95, "-o", output, "--json")
    figures, node = json.loads(result.stdout), netout.load(output).stock_nodes[0]
    assert figures["networked"]["targets"] == {"Shop": node.target}
    assert figures["local"]["targets"] == {"Shop": node.local_target}
    assert figures["local"]["fill_rate"]["mean"] == pytest.approx(0.95, abs=0.005)
    assert "set with backorders" in result.stderr
    assert "100%" in result.stderr


def test_plan_saves_what_python_plans(shop_file):
    output = shop_file.with_name("planned.json")
    result = invoke(
        "plan", shop_file, "--fill-rate", 0.9, "--scope", "network", "-o", output, "--json"
    )
    planned, figures = netout.load(output), json.loads(result.stdout)
    assert planned == netout.plan(netout.load(shop_file), 0.9, "network")
    assert figures["local"] == {"targets": {"Shop": planned.nodes[0].local_target}, "reached": True}
    assert figures["goal"] == {"fill_rate": 0.9, "scope": "network"}
    assert "To keep that, give --fill-rate 0.9 --scope network." in invoke("plan", output).stderr


def test_plan_prints_the_backtest_of_recorded_demand():
    text = invoke("plan", CASES.parent / "tuning" / "faults" / "steady-history.json").stdout
    assert "Planned for 98% on the first 104 periods, networked served" in text
    assert "Backtest, local" in text


def test_tune_chooses_lots(tmp_path):
    netout.save(shop(poisson(10), fields={"order_cost": 64}), tmp_path / "shop.json")
    assert "Minimum order, local" in invoke("tune", tmp_path / "shop.json", "--lots").stdout


def test_tune_prints_a_table(shop_file):
    assert "costs about as much as local" in invoke("tune", shop_file).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("analyze", "absent.json"), "Cannot read absent.json"),
        (("compare", MESH, "--replications", 0), "1 or more"),
        (("tune", MESH, "--fill-rate", 98), "0.98 for 98%"),
        (("plan", MESH, "--scope", "shop"), "Unknown scope"),
        (("tune", MESH, "-o", "absent/out.json"), "Cannot write"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, words):
    result = command(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr
