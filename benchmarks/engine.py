"""The engine's speed beside deepbullwhip and stockpyl, and how it grows with the network.

Every side builds its model, draws normal demand, runs it and works out its measures. Ours runs
the networked policy with backorders, at its default targets.
"""

import json
import os
import subprocess
import sys
import time
import tracemalloc
import venv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netout_core as netout

from . import peers
from .peers import best_seconds

HERE = Path(__file__).parent
PEERS_HOME = HERE.parent / ".venv-peers"

# stockpyl takes minutes on a long run of a large tree, so its time is scaled up from a short one.
_STOCKPYL_NODE_PERIODS = 5_000


def rows() -> Iterator[tuple[str, str]]:
    python = _peers_python()
    for nodes in (5, 100):
        ours = _one_run(tree(nodes, 1000))
        deep = _peer(python, "network_supply_chain", nodes, 1000)
        periods = _STOCKPYL_NODE_PERIODS // nodes
        stockpyl = _peer(python, "stockpyl", nodes, periods) * 1000 / periods
        scaled = "" if periods == 1000 else f", scaled from {periods} periods"
        yield (
            f"One run, {nodes} nodes × 1,000 periods",
            f"{_time(ours)}: {deep / ours:,.0f}× NetworkSupplyChain ({_time(deep)}), "
            f"{stockpyl / ours:,.0f}× stockpyl ({_time(stockpyl)}{scaled})",
        )

    chain = tree(5, 1000, branching=1)
    ours = best_seconds(lambda: netout.monte_carlo(chain, "networked", 1000))
    deep = _peer(python, "vectorized_supply_chain", 5, 1000, 1000)
    yield (
        "1,000 replications, 5 nodes × 1,000 periods",
        f"{_time(ours)}: {deep / ours:.1f}× VectorizedSupplyChain ({_time(deep)})",
    )

    yield _growth()


def _growth() -> tuple[str, str]:
    small, large = tree(2_000, 365), tree(20_000, 365)
    # Timings of equal length, taken in turn, so that neither size has more luck with the machine.
    pairs = [(_mean_seconds(small, 10), _mean_seconds(large, 1)) for _ in range(5)]
    times = [min(column) for column in zip(*pairs, strict=True)]
    peaks = _peak_megabytes(small), _peak_megabytes(large)
    return (
        "2,000 → 20,000 nodes, 365 periods",
        f"time {times[1] / times[0]:.1f}× ({_time(times[0])} → {_time(times[1])}), "
        f"peak allocation {peaks[1] / peaks[0]:.1f}× ({peaks[0]:,.0f} → {peaks[1]:,.0f} MB)",
    )


def tree(nodes: int, periods: int, branching: int = 2) -> netout.Scenario:
    stock: list[dict[str, Any]] = [{"id": str(node)} for node in range(nodes)]
    for shop in peers.leaves(nodes, branching):
        stock[shop]["demand"] = {"kind": "normal", "mean": peers.MEAN, "sd": peers.SD}
    edges = [
        {"from": str(supplier), "to": str(buyer), "fraction": 1, "lead_time": peers.LEAD_TIME}
        for supplier, buyer in [("Source", 0), *peers.tree_edges(nodes, branching)]
    ]
    settings = {"version": 1, "periods": periods, "shortage": "backorder"}
    source = {"id": "Source", "kind": "source"}
    return netout.load(settings | {"nodes": [*stock, source], "edges": edges})


def _one_run(scenario: netout.Scenario) -> float:
    return best_seconds(lambda: netout.simulate(scenario).metrics)


def _mean_seconds(scenario: netout.Scenario, runs: int) -> float:
    began = time.perf_counter()
    for _run in range(runs):
        _ = netout.simulate(scenario).metrics
    return (time.perf_counter() - began) / runs


def _peak_megabytes(scenario: netout.Scenario) -> float:
    tracemalloc.start()
    try:
        _ = netout.simulate(scenario).metrics
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def _peers_python() -> Path:
    """Make the peers' environment if need be. stockpyl's pins would clash with ours."""
    python = PEERS_HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    requirements, installed = HERE / "requirements-peers.txt", PEERS_HOME / "installed.txt"
    if not installed.exists() or installed.read_text() != requirements.read_text():
        print(f"Installing the peers into {PEERS_HOME.name}", file=sys.stderr)
        venv.create(PEERS_HOME, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([python, "-m", "pip", "install", "-qq", "-r", requirements], check=True)
        installed.write_text(requirements.read_text())
    return python


def _peer(python: Path, case: str, nodes: int, periods: int, replications: int = 1) -> float:
    command = [str(part) for part in (python, peers.__file__, case, nodes, periods, replications)]
    return float(json.loads(subprocess.check_output(command)))


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"
