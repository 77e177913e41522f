"""A version 1 scenario keeps its draws and its results. The figures are those of 6999968."""

import json

import pytest

import netout_core as netout
from netout_core.model import Model, draw
from netout_core.simulation import run_measures
from tests.builders import with_demand
from tests.support import ROOT, case

KEPT = json.loads((ROOT / "tests/fixtures/v1/seeded-results.json").read_text())


@pytest.mark.parametrize("kind", KEPT)
def test_runs_replications_and_exact_figures(kind, either_engine):
    kept = KEPT[kind]
    scenario = netout.load(with_demand(case("five-node-mesh"), kept["demand"]) | kept["settings"])
    for policy, wanted in kept["results"].items():
        run, risk = netout.simulate(scenario, policy), netout.monte_carlo(scenario, policy, 300)
        # The release that made the fixture averaged the runs' fill rates, where they are pooled.
        runs = run_measures(model := Model(scenario), policy, draw(model, range(300)))
        assert risk.fill_rate.mean == pytest.approx(runs.served.sum() / runs.demanded.sum())
        averaged = runs.total("fill_rate").mean()
        found = [
            *(run.metrics[name] for name in ("cost", "fill_rate", "amplification")),
            *(risk.cost.mean, risk.cost.low, averaged, risk.any_stockout_chance),
            netout.analyze(scenario)[policy].stock_variance.sum(),
        ]
        assert found == pytest.approx(wanted, rel=1e-10)
