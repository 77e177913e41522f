"""Splits to start a search from, which moves at one buyer at a time might never reach."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..risk import transit_weights
from .choices import Choices

# The shares of each capacity that the cheapest flows may take: a full edge needs endless stock.
_UTILISATIONS = (0.7, 0.9, 0.98)
# Among flows that cost the same, the quicker one needs less safety stock.
_HOLDING_PER_PERIOD_OF_LEAD_TIME = 0.02


def starting_splits(model: Model, choices: Choices) -> Iterator[Floats]:
    """The typed split, an even one, the cheapest flows, and each shared supplier taking all."""
    network, even = model.network, choices.typed.copy()
    yield choices.tidied(choices.typed)
    for edges in choices.groups:
        even[edges] = even[edges].mean()
    yield choices.tidied(even)
    for utilisation in _UTILISATIONS if np.isfinite(model.capacity).any() else (1,):
        if (cheapest := cheapest_flow(model, choices, utilisation)) is not None:
            yield choices.tidied(cheapest)
    # Pooling pays only once several buyers have moved to the same depot.
    free = np.concatenate(choices.groups)
    depots, buyers = np.unique(network.supplier[free[network.internal[free]]], return_counts=True)
    for depot in depots[buyers > 1]:
        pooled = choices.typed.copy()
        for edges in choices.groups:
            if (chosen := network.supplier[edges] == depot).any():
                pooled[edges] = chosen * pooled[edges].sum()
        yield choices.tidied(pooled)


def cheapest_flow(model: Model, choices: Choices, utilisation: float) -> Floats | None:
    """The fractions of a minimum-cost flow of mean demand. None if the capacities allow none."""
    from scipy.optimize import linprog  # slow to import, and nothing else needs it

    network, count = model.network, len(choices.typed)
    inflow = np.equal.outer(np.arange(network.size), network.buyer) * 1.0
    outflow = np.equal.outer(np.arange(network.size), network.supplier) * 1.0
    free = np.isin(np.arange(count), np.concatenate(choices.groups))
    shares = np.where(free, choices.max_share, choices.typed)
    # By edge, its flow less that share of all that its buyer receives.
    beyond_share = np.eye(count) - shares[:, None] * inflow[network.buyer]
    waiting = (model.holding_cost[network.buyer] + 1e-6) * network.lead_time
    found = linprog(
        flow_costs(model) + _HOLDING_PER_PERIOD_OF_LEAD_TIME * waiting,
        A_ub=beyond_share[free],
        b_ub=np.zeros(free.sum()),
        A_eq=np.vstack([inflow - outflow, beyond_share[~free]]),
        b_eq=np.concatenate([model.mean_demand, np.zeros(count - free.sum())]),
        bounds=[(0, utilisation * capacity) for capacity in model.capacity.tolist()],
    )
    if found.x is None or not found.success:
        return None
    fractions, flows = choices.typed.copy(), np.maximum(found.x, 0)
    for edges in choices.groups:
        if (total := flows[edges].sum()) > 1e-9:
            fractions[edges] = flows[edges] / total * fractions[edges].sum()
    return fractions


def flow_costs(model: Model) -> Floats:
    """By edge, what a unit costs to buy, and to hold while it travels between stock nodes."""
    return np.asarray(model.unit_cost + transit_weights(model)["transit_cost"])
