"""All that chance decides in some replications: demand, and how late each shipment is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats
from .demand import demand_rows, is_random
from .resolved import Model
from .streams import uniforms

# Up to this many chances, comparing with each is quicker than searching them.
_MOST_COMPARED = 20


@dataclass(frozen=True)
class Draws:
    """Demand and delays cover the `run_in` periods before period 0, and then the run.

    `demand_rows` is by (stock node, replication, period). `delays` has the periods by which each
    shipment is late, by (edge of `Network.late_edges`, replication, period of shipping).
    """

    demand_rows: Floats
    delays: NDArray[np.int16]
    has_demand: Flags
    run_in: int = 0

    @classmethod
    def given(cls, demand: Floats) -> "Draws":
        """Demand by (period, node, replication), for a model that is never late."""
        rows = np.ascontiguousarray(demand.transpose(1, 2, 0), float)
        return cls(
            rows, np.zeros((0, *rows.shape[1:]), np.int16), np.asarray(rows.any(axis=(1, 2)))
        )

    def first(self, replications: int) -> "Draws":
        parts = (self.demand_rows[:, :replications].copy(), self.delays[:, :replications].copy())
        return Draws(*parts, self.has_demand, self.run_in)

    @cached_property
    def demand(self) -> Floats:
        """From period 0 on, by (period, node, replication)."""
        return self.demand_rows[..., self.run_in :].transpose(2, 0, 1)

    @property
    def replications(self) -> int:
        return int(self.demand_rows.shape[1])


def draw(model: Model, replications: range = range(1)) -> Draws:
    """Replication 0 is the one that `simulate` runs."""
    scenario, run_in = model.scenario, model.run_in
    periods = range(-run_in.periods, scenario.periods)
    demand = demand_rows(scenario, replications, periods)
    if run_in.staggered:
        _stagger(model, demand, replications)
    delays = np.empty((len(model.network.late_edges), *demand.shape[1:]), np.int16)
    for row, index in zip(delays, model.network.late_edges, strict=True):
        edge = scenario.edges[index]
        chance = uniforms(scenario.seed, f"{edge.supplier}\0{edge.buyer}", replications, periods)
        # The longest delays take the lowest numbers, so editing a chance changes few shipments.
        at_least = np.cumsum(edge.late[::-1])
        if len(at_least) > _MOST_COMPARED:
            row[:] = len(at_least) - np.searchsorted(at_least, chance, side="right")
        else:
            row[:] = 0
            for bound in at_least:
                row += chance < bound
    return Draws(demand, delays, model.has_demand, run_in.periods)


def _stagger(model: Model, demand: Floats, replications: range) -> None:
    """Start each node's demand at a moment of its own, or all would order their lots in step."""
    span = model.run_in.staggered
    for rows, node in zip(demand, model.stock_nodes, strict=True):
        if is_random(node.demand):
            first = span * uniforms(model.scenario.seed, f"\0{node.id}", replications, range(1))
            rows[:, :span] *= np.clip(np.arange(1, span + 1) - first, 0, 1).round()
