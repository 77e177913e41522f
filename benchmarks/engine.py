"""The engine's speed beside deepbullwhip and stockpyl, and how it grows with the network.

Every side builds its model, draws normal demand, runs it and works out its measures. Ours runs
the networked policy with backorders, at its default targets.

A figure is the best of three rounds. The peers are installed into an environment of their own.

One run spends more time on checks, set-up and draws than in the kernel. A network of 20,000 nodes
no longer fits the processor's cache, and its series take fresh pages of memory: where the host is
slow to supply those, its time grows more.
"""

import json
import os
import random
import subprocess
import sys
import time
import tracemalloc
import venv
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import netout_core as netout
from netout_core.simulation import kernel

from . import peers
from .peers import best_seconds

HERE = Path(__file__).parent
PEERS_HOME = HERE.parent / ".venv-peers"
MESH = HERE.parent / "tests" / "cases" / "five-node-mesh.json"

# stockpyl takes minutes on a long run of a large tree, so its time is scaled up from a short one.
_STOCKPYL_NODE_PERIODS = 5_000


def rows() -> Iterator[tuple[str, str]]:
    python = _peers_python()
    kernel.compile_now()
    for nodes in (5, 100):
        plain = tree(nodes, 1000)
        scenarios = {"": plain} | {name: change(plain) for name, change in _VARIANTS.items()}
        if nodes == 100:
            scenarios |= {"mesh": _mesh(), "ruled mesh": _with_every_rule(_mesh())}
        peer = partial(_peer, python, "network_supply_chain", nodes, 1000)
        deep, ours = _in_turn(peer, scenarios, lambda scenario: netout.simulate(scenario).metrics)
        periods = _STOCKPYL_NODE_PERIODS // nodes
        stockpyl = _peer(python, "stockpyl", nodes, periods) * 1000 / periods
        scaled = "" if periods == 1000 else f", scaled from {periods} periods"
        yield (
            f"One run, {nodes} nodes × 1,000 periods",
            f"{_time(ours[''])}: {deep / ours['']:,.0f}× NetworkSupplyChain ({_time(deep)}), "
            f"{stockpyl / ours['']:,.0f}× stockpyl ({_time(stockpyl)}{scaled})",
        )
        for name in _VARIANTS:
            yield f"The same with {name}", f"{_time(ours[name])}: {deep / ours[name]:,.0f}×"
    for name, more in (("mesh", ""), ("ruled mesh", ", and every rule")):
        yield (
            f"One run, mesh of 100 nodes with cycles{more}",
            f"{_time(ours[name])}: {ours[name] / ours['']:.1f}× the time of the tree",
        )

    chain = _changed(tree(5, 1000, branching=1), shop={"demand": {"kind": "poisson", "mean": 20}})
    deep, ours = _in_turn(
        partial(_peer, python, "vectorized_supply_chain", 5, 1000, 1000),
        {"Poisson demand": chain, "every rule": _with_every_rule(chain)},
        netout.monte_carlo,
    )
    for name, seconds in ours.items():
        yield (
            f"1,000 replications, 5 nodes × 1,000 periods, {name}",
            f"{_time(seconds)}: {deep / seconds:.1f}× VectorizedSupplyChain ({_time(deep)})",
        )

    yield _growth()
    command = [sys.executable, "-m", "netout_core", "run", str(MESH)]
    cold = best_seconds(lambda: subprocess.run(command, capture_output=True, check=True))
    yield "`netout run` on the five-node mesh, from a cold start", _time(cold)


def _changed(
    scenario: netout.Scenario,
    *,
    node: dict[str, Any] | None = None,
    shop: dict[str, Any] | None = None,
    edge: dict[str, Any] | None = None,
    first_edge: dict[str, Any] | None = None,
    **settings: Any,
) -> netout.Scenario:
    data = scenario.to_dict() | settings
    for fields in data["nodes"]:
        if fields.get("kind") != "source":
            fields |= (node or {}) | (shop or {} if "demand" in fields else {})
    data["edges"] = [fields | (edge or {}) for fields in data["edges"]]
    data["edges"][0] |= first_edge or {}
    return netout.load(data)


def _with_every_rule(scenario: netout.Scenario) -> netout.Scenario:
    """At every node and on every edge."""
    node = {"review_period": 2, "min_order": 30, "order_multiple": 6, "order_cost": 5}
    edge = {"late": [0.2, 0.1], "in_transit": [20, 20], "unit_cost": 0.5}
    return _changed(scenario, node=node | {"orders": [30, 30]}, edge=edge, demand_correlation=0.3)


_OUTAGE = {"outages": [{"start": 400, "periods": 10}]}
_VARIANTS: dict[str, Callable[[netout.Scenario], netout.Scenario]] = {
    "lost sales and an outage": partial(_changed, shortage="lost_sales", first_edge=_OUTAGE),
    "a gain": partial(_changed, gain=0.6),
    "every rule": _with_every_rule,
}


def _mesh() -> netout.Scenario:
    """The tree of 100, in which each node also takes 30% from any other. Most lie on one cycle."""
    data, chance = tree(100, 1000).to_dict(), random.Random(1)
    for edge in list(data["edges"]):
        others = [str(node) for node in range(100) if str(node) not in (edge["from"], edge["to"])]
        edge["fraction"] = 0.7
        data["edges"].append(edge | {"from": chance.choice(others), "fraction": 0.3})
    return netout.load(data)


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


def _in_turn(
    peer: Callable[[], float],
    scenarios: dict[str, netout.Scenario],
    work: Callable[[netout.Scenario], object],
) -> tuple[float, dict[str, float]]:
    """Each side's best of three rounds, so that neither has more luck with the machine."""
    rounds = [
        (peer(), {name: best_seconds(partial(work, s), 0.5) for name, s in scenarios.items()})
        for _ in range(3)
    ]
    ours = {name: min(times[name] for _, times in rounds) for name in scenarios}
    return min(seconds for seconds, _ in rounds), ours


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
