"""How far a networked run departs from Theorem 1, u(k) = B⁻¹ d(k − 1), and why."""

from dataclasses import dataclass

import numpy as np

from ..arrays import NEGLIGIBLE
from ..errors import quoted
from ..model import Model
from ..simulation import Run
from ..wording import counted, number


@dataclass(frozen=True)
class Departure:
    largest: float
    finding: str
    reasons: list[str]


def departure_from_theorem(model: Model, run: Run) -> Departure:
    scenario = model.scenario
    if scenario.periods < 2:
        return Departure(0, "The theorem starts in period 1, and the run ends before that.", [])
    predicted = model.network.carried(run.demand[:-1].T).T
    apart = np.abs(run.orders[1:] - predicted)
    noise = NEGLIGIBLE * max(1, predicted.max() / 1000)
    largest = float(apart.max())
    if largest <= noise:
        return Departure(largest, "It holds in this run, at every node and in every period.", [])
    period, node = np.unravel_index(apart.argmax(), apart.shape)
    finding = (
        f"This run departs from it in {counted(int((apart > noise).any(axis=1).sum()), 'period')}, "
        f"by at most {number(largest)} units (node {quoted(run.nodes[node])}, period {period + 1})."
    )
    reasons = []
    if scenario.forecast:
        reasons.append("The forecast moves the targets, and orders follow that move as well.")
    if model.anticipates:
        reasons.append("The targets move ahead of what is known, and orders move with them.")
    if model.has_rules.any():
        reasons.append("Order days, minimum orders or packs gather several demands into one order.")
    if any(node.orders for node in model.stock_nodes):
        reasons.append("Some orders are recorded, and follow no policy.")
    if any(model.rerouting.changes(scenario.periods)):
        reasons.append("Buyers re-route during an outage, so other nodes carry their demand.")
    if scenario.gain < 1:
        reasons.append("A gain below 1 spreads each demand over several orders.")
    if scenario.shortage == "lost_sales" and (run.demand - run.served).max() > noise:
        reasons.append("Sales were lost, and only what was sold is ordered again.")
    # An order was cut off where it is 0 although demand called for more, or where it starts at 0.
    cut_off = (run.orders[1:] <= noise) & (predicted > noise)
    overstocked = (run.orders[0] <= noise) & (run.stock[0] > run.targets + noise)
    ruled = model.has_rules | [bool(node.orders) for node in model.stock_nodes]
    cut_off, overstocked = cut_off & ~ruled, overstocked & ~ruled
    if not scenario.negative_orders and (cut_off.any() or overstocked.any()):
        reasons.append("Some orders were cut off at zero, at nodes that stood above their target.")
    return Departure(largest, finding, reasons)
