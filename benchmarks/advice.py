"""How long the advice on a mesh takes: the best split, and the stress test."""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import netout_core as netout
from netout_core.simulation import kernel
from netout_core.tuning import make_plan
from tests.tuning.networks import random_network

Result = TypeVar("Result")


def rows() -> Iterator[tuple[str, str]]:
    kernel.compile_now()
    small, large = _priced_mesh(), netout.example("generated")
    for scenario in (small, large):
        nodes = len(scenario.stock_nodes)
        seconds, split = _timed(netout.best_fractions, scenario)
        assert split.before
        assert split.after
        yield (
            f"Best split of {nodes} nodes with {len(scenario.edges) - nodes} free fractions",
            f"{seconds:.1f} s; it saves {1 - split.after.total / split.before.total:.0%}",
        )
        seconds, test = _timed(netout.stress, make_plan(scenario).scenario)
        yield (
            f"Stress test of those {nodes} nodes",
            f"{seconds:.1f} s for {len(test.failures)} suppliers",
        )


def _priced_mesh() -> netout.Scenario:
    """Buying from the source costs more at a shop than at a depot, so depots have their use."""
    data = random_network(0, "mesh", "late", 10).to_dict()
    shops = {node["id"] for node in data["nodes"] if "demand" in node}
    for edge in data["edges"]:
        edge["unit_cost"] = 0.1 if edge["from"] != "Source" else 3 if edge["to"] in shops else 1
    return netout.load(data)


def _timed(
    work: Callable[[netout.Scenario], Result], scenario: netout.Scenario
) -> tuple[float, Result]:
    began = time.perf_counter()
    found = work(scenario)
    return time.perf_counter() - began, found
