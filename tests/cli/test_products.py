"""The commands, on a scenario with products."""

import csv
import json

import pytest
from typer.testing import CliRunner

import netout_core as netout
from netout_core import cli
from tests.ranges import hardware, with_broken_product
from tests.support import command


def invoke(*arguments):
    return CliRunner().invoke(cli.build(), list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def range_file(tmp_path):
    netout.save(netout.load(hardware()), tmp_path / "range.json")
    return tmp_path / "range.json"


@pytest.mark.parametrize("words", [["run"], ["analyze"], ["compare", "--replications", 5]])
def test_a_product_has_one_answer_among_the_others_alone_and_as_a_plain_file(range_file, words):
    every = json.loads(invoke(*words, range_file, "--json").stdout)
    assert list(every) == ["products"]
    assert list(every["products"]) == ["Bolts", "Pumps"]
    texts = []
    for name, expected in every["products"].items():
        plain = range_file.with_name("plain.json")
        netout.save(netout.load(range_file).product(name), plain)
        assert json.loads(invoke(*words, plain, "--json").stdout) == expected
        assert (
            json.loads(invoke(*words, range_file, "--product", name, "--json").stdout) == expected
        )
        texts.append(invoke(*words, plain).stdout)
        assert texts[-1].startswith(f"{name}: ")
    assert invoke(*words, range_file).stdout == "\n".join(texts)


@pytest.mark.slow
def test_a_product_that_cannot_run_is_named_and_does_not_stop_the_rest(range_file):
    netout.save(netout.load(with_broken_product(hardware())), range_file)
    result = command("run", range_file, "--json")
    answers = json.loads(result.stdout)["products"]
    assert list(answers) == ["Bolts", "Valves", "Pumps"]
    assert "Nothing supplies it" in answers["Valves"]["error"]
    assert "networked" in answers["Pumps"]
    assert result.returncode == 2
    assert 'Product "Valves": Node "Shop": Nothing supplies it' in result.stderr


def test_the_series_of_all_products_go_to_one_table(range_file):
    data = hardware(periods=3)
    data["products"][1]["id"] = '=Pumps, "big"'
    netout.save(netout.load(data), range_file)

    def exported(*options):
        invoke("export", range_file, "-o", range_file.with_suffix(".csv"), *options)
        return list(csv.DictReader(range_file.with_suffix(".csv").open(encoding="utf-8-sig")))

    alone = [{"product": "Bolts"} | row for row in exported("--product", "Bolts")]
    every = exported()
    assert every[: len(alone)] == alone
    assert [row["product"] for row in every[len(alone) :]] == ['\'=Pumps, "big"'] * 6


@pytest.mark.parametrize("words", [["plan"], ["tune", "--fill-rate", 0.9]])
@pytest.mark.slow
def test_the_targets_of_all_products_go_to_one_file(range_file, words):
    every, alone = range_file.with_name("every.json"), range_file.with_name("alone.json")
    answers = json.loads(invoke(*words, range_file, "-o", every, "--json").stdout)["products"]
    invoke(*words, range_file, "--product", "Pumps", "-o", alone)
    assert netout.load(every).product("Pumps") == netout.load(alone)
    bolts = netout.load(every).product("Bolts").stock_nodes
    assert answers["Bolts"]["local"]["targets"] == {node.id: node.local_target for node in bolts}
    with pytest.raises(netout.ScenarioError, match="would lose the others"):
        invoke(*words, range_file, "--product", "Pumps", "-o", range_file)
