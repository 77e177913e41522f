"""The commands that docs/orders.md gives for the weekly round."""

import csv
import re
import shlex

import netout_core as netout
from tests.cli.test_products import invoke
from tests.support import ROOT
from tests.weekly import SOLD, week_of, weekly_files


def test_the_documented_script_runs_two_weeks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    doc = (ROOT / "docs/orders.md").read_text(encoding="utf-8")
    scripts = re.findall(r"```sh\n(.*?)```", doc, re.DOTALL)
    for script, weeks in zip(scripts, (range(40), [40]), strict=True):
        weekly_files(tmp_path, weeks)
        for line in script.splitlines():
            done = invoke(*shlex.split(line)[1:])
            assert done.exit_code == 0, done.stderr
        text = (tmp_path / "orders.csv").read_text(encoding="utf-8-sig")
        rows = list(csv.DictReader(text.splitlines()))
        assert {row["order_date"] for row in rows} == {str(week_of(weeks[-1] + 1))}
        assert {row["product"] for row in rows} == {"Tea", "Cocoa"}
    tea = {node.id: node for node in netout.load("plan.json").product("Tea").stock_nodes}
    assert tea["North"].demand.values == tuple(SOLD[:, 0, 0])
