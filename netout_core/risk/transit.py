"""Goods in transit (pipeline stock), by Little's law: an edge's mean flow × its mean travel time.

The flows follow from what a run sold, so these are the figures of a network in operation. A
start-up or an outage moves shipments in time, which they do not show.
"""

import numpy as np

from ..arrays import Floats
from ..model import Model

# All goods in transit, those between stock nodes, and what holding those costs their suppliers.
TRANSIT_MEASURES = ("in_transit", "in_transit_inside", "transit_cost")


def edge_flows(model: Model, demanded: Floats, served: Floats) -> Floats:
    """Units a period by (edge, run), from sums over the measured periods by (node, run)."""
    network, scenario = model.network, model.scenario
    sold = served if model.shortage.loses_sales else demanded
    ordered = network.carried(sold / (scenario.periods - scenario.warmup))
    return np.minimum(network.fraction[:, None] * ordered[network.buyer], model.capacity[:, None])


def transit_weights(model: Model) -> dict[str, Floats]:
    """By edge, what a flow of one unit a period adds to each of `TRANSIT_MEASURES`."""
    network = model.network
    travel = network.travel_time.astype(float)
    for edge, chances in network.late.items():
        travel[edge] += chances @ np.arange(1, len(chances) + 1)
    inside = travel * network.internal
    weights = (travel, inside, inside * model.holding_cost[network.supplier])
    return dict(zip(TRANSIT_MEASURES, weights, strict=True))


def in_transit(model: Model, demanded: Floats, served: Floats) -> dict[str, Floats]:
    """Each of `TRANSIT_MEASURES` by run."""
    flows = edge_flows(model, demanded, served)
    return {name: weights @ flows for name, weights in transit_weights(model).items()}


def transit_measures(model: Model) -> tuple[str, ...]:
    """Those that are worth listing: the last two need a stock node that supplies another."""
    return TRANSIT_MEASURES if model.network.supplies.any() else TRANSIT_MEASURES[:1]
