"""Times the peers. It runs in their own environment, and prints the seconds as JSON.

Usage: python peers.py CASE NODES PERIODS REPLICATIONS
"""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

# The same networks and demand on every side.
MEAN, SD, LEAD_TIME = 20.0, 4.0, 2


def best_seconds(work: Callable[[], object], patience: float = 3) -> float:
    """The quickest of at least three calls, and of more while `patience` seconds last."""
    times: list[float] = []
    while len(times) < 3 or (sum(times) < patience and len(times) < 200):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def tree_edges(nodes: int, branching: int = 2) -> list[tuple[int, int]]:
    """(supplier, buyer) in a full tree below node 0. A branching of 1 gives a chain."""
    return [((buyer - 1) // branching, buyer) for buyer in range(1, nodes)]


def leaves(nodes: int, branching: int = 2) -> list[int]:
    return [node for node in range(nodes) if branching * node + 1 >= nodes]


def _echelons(nodes: int) -> list[Any]:
    config = import_module("deepbullwhip.chain.config").EchelonConfig
    return [config(str(node), LEAD_TIME, 1.0, 10.0) for node in range(nodes)]


def _demand(shape: tuple[int, ...]) -> Any:
    return np.maximum(np.random.default_rng(1).normal(MEAN, SD, shape), 0)


def network_supply_chain(nodes: int, periods: int, replications: int) -> None:
    graphs = import_module("deepbullwhip.chain.graph")
    graph = graphs.SupplyChainGraph(
        nodes={echelon.name: echelon for echelon in _echelons(nodes)},
        edges={(str(s), str(b)): graphs.EdgeConfig(LEAD_TIME) for s, b in tree_edges(nodes)},
    )
    shops = list(map(str, leaves(nodes)))
    import_module("deepbullwhip.chain.network_sim").NetworkSupplyChain(graph).simulate(
        dict(zip(shops, _demand((len(shops), periods)), strict=True)),
        dict.fromkeys(shops, np.full(periods, MEAN)),
        dict.fromkeys(shops, np.full(periods, SD)),
    )


def vectorized_supply_chain(nodes: int, periods: int, replications: int) -> None:
    shape = (replications, periods)
    import_module("deepbullwhip.chain.vectorized").VectorizedSupplyChain(_echelons(nodes)).simulate(
        _demand(shape), np.broadcast_to(MEAN, shape), np.broadcast_to(SD, shape)
    )


def stockpyl(nodes: int, periods: int, replications: int) -> None:
    shops = leaves(nodes)
    served = [int(node in shops) for node in range(nodes)]
    for supplier, buyer in reversed(tree_edges(nodes)):
        served[supplier] += served[buyer]
    network = import_module("stockpyl.supply_chain_network").network_from_edges(
        tree_edges(nodes),
        local_holding_cost=1,
        stockout_cost=10,
        shipment_lead_time=LEAD_TIME,
        demand_type={node: "N" if node in shops else None for node in range(nodes)},
        mean=MEAN,
        standard_deviation=SD,
        policy_type="BS",
        base_stock_level={n: (1 + LEAD_TIME) * (MEAN + 2 * SD) * served[n] for n in range(nodes)},
    )
    import_module("stockpyl.sim").simulation(
        network, periods, rand_seed=1, progress_bar=False, consistency_checks="N"
    )


if __name__ == "__main__":
    cases = {run.__name__: run for run in (network_supply_chain, vectorized_supply_chain, stockpyl)}
    sizes = list(map(int, sys.argv[2:]))
    print(json.dumps(best_seconds(lambda: cases[sys.argv[1]](*sizes), 1)))
