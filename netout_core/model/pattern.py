"""How what is known of coming demand travels upstream, and how far it moves the targets.

This is distribution requirements planning on expected demand. docs/model.md has the equations.
For a constant δ a target's move is the forecast's cover. Some swing in stock remains where a node's
suppliers differ in lead time, and a supplier expects the orders of a buyer with order days evenly,
not in lumps. A stored scenario's results depend on the constants here.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Ints
from ..budget import checkpoint
from ..errors import Mend, Problem, ScenarioError
from ..scenario import PolicyName, limits
from .choices import is_networked
from .network import Network, matrix_of

if TYPE_CHECKING:
    from .resolved import Model

# Orders are followed from buyer to supplier until this share of them is left, or this many times.
# What is then still going round a cycle is taken to need no more time.
_SETTLED = 1e-10
_MOST_HOPS = 500


class Pattern:
    """Departures from the nominal means that are expected in `periods`, by (node, period).

    They are δ of demand, r of all that a node must hand out, o of its orders, and q of what its
    buyers order from it.
    """

    def __init__(self, model: "Model", periods: range) -> None:
        self._network = network = model.network
        self._nodes, self._length = np.arange(network.size), len(periods)
        self._buyer, self._lead_time, share = network.deliveries
        entries = np.arange(len(share))
        self._by_buyer = matrix_of(share, self._buyer, entries, (network.size, len(share)))
        self._processing = network.processing_time * network.supplies
        # Each hop upstream looks a lead time ahead, and a processing time back.
        self._back, self._ahead = int(self._processing.max()), int(self._lead_time.max())
        cycle = int(network.review_period.max())
        covered = range(periods.start - self._back, periods.stop + self._ahead + cycle)
        self._demand, self._required = self._requirements(model, covered)
        self._orders = self._ordered_for(self._required)
        self._asked = network.passed_up(self._orders)

    def signal(self, policy: PolicyName) -> Floats:
        """What the policy's forecast is to expect."""
        return self._now(self._demand if is_networked(policy) else self._required)

    def gap(self, policy: PolicyName) -> Floats:
        """The gap that gives the expected orders."""
        return self._now(self._orders - self._asked if is_networked(policy) else self._orders)

    def target_moves(self, policy: PolicyName) -> Floats:
        """A target covers the requirements until an order after this one can arrive."""
        back, length, buyer = self._back, self._length, self._buyer
        required = _sums_before(self._required)
        until = back + self._lead_time + self._network.review_period[buyer]
        moves: Floats = self._by_buyer @ _shifted(required, buyer, until, length)
        moves -= self._now(required)
        if self._network.counts_promises(policy):
            # Its gap already has the orders that buyers have placed. The networked policy adds
            # this period's.
            asked = _sums_before(self._asked)
            earlier = _shifted(asked, self._nodes, back - self._processing, length)
            moves -= self._now(asked[:, 1:] if is_networked(policy) else asked) - earlier
        return moves

    def _now(self, covered: Floats) -> Floats:
        return covered[:, self._back : self._back + self._length]

    def _requirements(self, model: "Model", covered: range) -> tuple[Floats, Floats]:
        """δ and r. Each hop needs more periods than it gives, so the first starts with many."""
        back, ahead, hops = self._back, self._ahead, _hops(self._network)
        wide = range(covered.start - hops * back, covered.stop + hops * ahead)
        _require_room(self._network, len(wide) - self._length)
        wave = model.expected_demand(wide).T - model.mean_demand[:, None]
        demand = wave[:, hops * back :][:, : len(covered)]
        required = demand.copy()
        for left in reversed(range(hops)):
            checkpoint()
            asked = self._network.passed_up(self._ordered_for(wave))
            wave = _shifted(asked, self._nodes, back - self._processing, asked.shape[1] - back)
            due = wave[:, left * back :][:, : len(covered)]
            required += due if left or hops < _MOST_HOPS else self._network.carried(due)
        return demand, required

    def _ordered_for(self, required: Floats) -> Floats:
        """o: what is ordered in each period to arrive as it is required."""
        length = required.shape[1] - self._ahead
        orders: Floats = self._by_buyer @ _shifted(required, self._buyer, self._lead_time, length)
        return orders


def _hops(network: Network) -> int:
    travelling = np.ones(network.size)
    for hops in range(_MOST_HOPS):
        travelling = network.passed_up(travelling)
        if travelling.max() < _SETTLED:
            return hops
    return _MOST_HOPS


def _require_room(network: Network, beyond_the_run: int) -> None:
    most = min(limits.NODE_PERIODS // network.size, limits.EDGE_PERIODS // len(network.buyer))
    if beyond_the_run > most:
        message = (
            f"To follow what is known, targets must look {beyond_the_run:,} periods beyond the "
            f"run, and the limit for a network of this size is {most:,}. Turn that off, or use "
            "longer periods."
        )
        mend = Mend("Turn it off", "setSetting", ("anticipate", False))
        raise ScenarioError([Problem(message, field="anticipate", mend=mend)])


def _shifted(values: Floats, rows: Ints, firsts: Ints, length: int) -> Floats:
    """For each of `rows`, `length` periods from its own first."""
    return np.asarray(sliding_window_view(values, length, axis=1)[rows, firsts])


def _sums_before(values: Floats) -> Floats:
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums
