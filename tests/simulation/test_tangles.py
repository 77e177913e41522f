"""Large groups of nodes that all supply one another."""

import json
import re

import numpy as np
import pytest
from typer.testing import CliRunner

import netout_core as netout
from netout_core import cli
from netout_core.analysis import responses
from netout_core.cli import progress
from netout_core.model import Model, draw, solvers
from netout_core.scenario import limits
from netout_core.simulation import Batch, kernel
from tests.builders import tangle


def test_iterating_gives_the_kernels_orders_also_where_the_floor_acts(monkeypatch):
    monkeypatch.setattr(solvers, "_ALWAYS_FACTORISED", 0)
    model = Model(netout.load(tangle(600, from_source=0.03, periods=6, overstocked=2)))
    swept = kernel.run_paths(Batch.of(model, "networked", draw(model)))
    monkeypatch.delattr(kernel, "run_paths")  # it is the slower here, and must be passed over
    orders = netout.simulate(model.scenario).orders
    assert (orders[-1] == 0).any()
    np.testing.assert_allclose(orders, swept.orders[..., 0], atol=1e-7)


@pytest.mark.parametrize(("command", "size", "share"), [("run", 600, 0.19), ("analyze", 400, 0.9)])
def test_a_command_shows_its_progress_only_when_slow(command, size, share, tmp_path, monkeypatch):
    def percents(quiet_seconds):
        monkeypatch.setattr(progress, "_QUIET_SECONDS", quiet_seconds)
        ended = CliRunner().invoke(cli.build(), [command, str(file)], catch_exceptions=False)
        return list(map(int, re.findall(r": (\d+)%\n", ended.stderr)))

    file = tmp_path / "tangle.json"
    file.write_text(json.dumps(tangle(size, from_source=share, periods=5, start="running")))
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0)
    shown = percents(0)
    assert shown[0] == 0 and shown[-1] > 90
    assert 0 < np.diff(shown).min() <= np.diff(shown).max() < 10
    assert percents(1e9) == []


def test_an_analysis_past_the_limit_is_refused_long_before_it_is_reached(monkeypatch):
    monkeypatch.setattr(limits, "ANALYSIS_STEPS", 2_000_000_000)
    periods = []
    monkeypatch.setattr(responses, "checkpoint", lambda: periods.append(1))
    with pytest.raises(netout.ScenarioError, match=r"past the limit .* netout run"):
        netout.analyze(netout.load(tangle(3000)), work_limit=limits.ANALYSIS_STEPS)
    assert len(periods) < 100  # of the 4,000 that the limit would pay for


def test_the_analysis_of_a_large_tree_is_that_of_its_branches():
    """Each block of shops is followed through its own suppliers alone."""

    def branches(count):
        nodes, edges = [{"id": "S", "kind": "source"}], []
        for n in range(count):
            nodes += [{"id": f"D{n}"}, {"id": n, "demand": {"kind": "poisson", "mean": 9}}]
            edges += [
                {"from": "S", "to": f"D{n}", "fraction": 1, "lead_time": 2},
                {"from": f"D{n}", "to": n, "fraction": 1, "lead_time": 3},
            ]
        forecast = {"kind": "moving_average", "window": 4}
        data = {"version": 1, "nodes": nodes, "edges": edges, "forecast": forecast}
        return netout.analyze(netout.load(data))

    one, many = branches(1), branches(300)
    for policy in ("networked", "local"):
        for name in ("order_variance", "stock_variance", "amplification"):
            expected = np.tile(getattr(one[policy], name), 300)
            np.testing.assert_allclose(getattr(many[policy], name), expected)
