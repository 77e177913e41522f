"""How long tuning takes for both policies, and what it finds."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

import netout_core as netout
from netout_core.risk import describe
from netout_core.simulation import kernel

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
GROCERY = ROOT.parent / "shared" / "data" / "grocery" / "scenario.json"


def rows() -> Iterator[tuple[str, str]]:
    kernel.compile_now()
    netout.tune(_mesh_with_costs())  # the first tuning also imports the optimiser
    yield "Tune the serial chain for cost", _timed(netout.load(CASES / "serial-chain.json"))
    mesh = _mesh_with_costs()
    yield "Tune the five-node mesh for cost", _timed(mesh)
    yield "Tune the five-node mesh for a 98% fill rate", _timed(mesh, 0.98)
    for goal, fill_rate in (("cost", None), ("a 98% fill rate", 0.98)):
        yield (
            f"Tune the grocery chain for {goal}",
            _timed(netout.load(GROCERY), fill_rate)
            if GROCERY.exists()
            else "skipped: ../shared/data/grocery is not here",
        )


def _mesh_with_costs() -> netout.Scenario:
    data = json.loads((CASES / "five-node-mesh.json").read_text())
    for node, holding_cost in zip(data["nodes"], (1, 1, 0.5, 0.5, 0.5), strict=False):
        node.update(holding_cost=holding_cost, shortage_cost=19)
    return netout.load(data | {"shortage": "backorder"})


def _timed(scenario: netout.Scenario, fill_rate: float | None = None) -> str:
    began = time.perf_counter()
    tuning = netout.tune(scenario, fill_rate=fill_rate)
    seconds = time.perf_counter() - began
    name = "holding_cost" if fill_rate else "cost"
    results = (
        f"{policy} {describe(name, getattr(report, name))}"
        + ("" if tuning.reached[policy] else ", fill rate missed")
        for policy, report in tuning.reports.items()
    )
    return f"{seconds:.1f} s; held-out {name.replace('_', ' ')}: {'; '.join(results)}"
