"""An acyclic network cut into stages: groups of nodes that can be solved side by side."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..model import Network, matrix_of, ranges


@dataclass(frozen=True)
class WeightedSum:
    """Sums rows into a row for each node of a stage. Without a matrix, each has just one."""

    weights: Floats
    matrix: Any

    @classmethod
    def of(cls, weights: Floats, owners: Ints, size: int) -> "WeightedSum":
        """`owners` rise, and leave out no node."""
        if len(owners) == size:
            return cls(weights[:, None, None], None)
        return cls(weights, matrix_of(weights, owners, np.arange(len(owners)), (size, len(owners))))

    def __call__(self, rows: Floats) -> Floats:
        """May overwrite `rows`."""
        if self.matrix is None:
            return np.multiply(rows, self.weights, out=rows)
        summed: Floats = self.matrix @ rows.reshape(len(rows), -1)
        return summed.reshape(-1, *rows.shape[1:])


@dataclass(frozen=True)
class Stage:
    """Nodes of one tier, so either all of them have buyers or none has."""

    nodes: Ints | slice
    # Their outgoing edges, each edge's supplier as a place in `nodes`, and Σ a_e row_e.
    edges: Ints
    senders: Ints
    sum_sent: WeightedSum
    # Their incoming deliveries, each one's buyer and lead time, and Σ a_e row_e.
    receivers: Ints
    lead_time: Ints
    sum_received: WeightedSum


@lru_cache(maxsize=2)
def cut_stages(network: Network, most_rows: int) -> list[Stage]:
    """Stages from the customers upstream, each with about `most_rows` nodes and edges at most."""
    assert network.tiers is not None
    buyer, lead_time, fraction = network.deliveries
    by_supplier = np.argsort(network.supplier, kind="stable")
    everyone = np.arange(network.size + 1)
    sent_from = np.searchsorted(network.supplier[by_supplier], everyone)
    received_from = np.searchsorted(buyer, everyone)
    sent, received = np.diff(sent_from), np.diff(received_from)
    stages = []
    for tier in network.tiers:
        part = np.cumsum(np.maximum(sent[tier], received[tier])) // most_rows
        for nodes in np.split(tier, np.flatnonzero(np.diff(part)) + 1) if part[-1] else [tier]:
            places = np.arange(len(nodes))
            edges = by_supplier[ranges(sent_from[nodes], sent[nodes])]
            senders = places.repeat(sent[nodes])
            incoming = ranges(received_from[nodes], received[nodes])
            stages.append(
                Stage(
                    _as_slice(nodes),
                    edges,
                    senders,
                    WeightedSum.of(network.fraction[edges], senders, len(nodes)),
                    buyer[incoming],
                    lead_time[incoming],
                    WeightedSum.of(fraction[incoming], places.repeat(received[nodes]), len(nodes)),
                )
            )
    return stages


def _as_slice(nodes: Ints) -> Ints | slice:
    """Where the nodes follow each other, a slice reads their rows without a copy."""
    return slice(nodes[0], nodes[-1] + 1) if nodes[-1] - nodes[0] + 1 == len(nodes) else nodes
