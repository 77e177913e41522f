"""One node's books in a run, for the game. That node may follow another policy than the rest."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..model import Model, draw
from ..scenario import PolicyName
from .batch import Batch
from .goods import Goods
from .metrics import Measures
from .rules import TOLERANCE, OrderRule
from .stepping import Ordering, step_through


@dataclass(frozen=True)
class Ledger:
    """One node's books by period. `network` has the measures of the whole run.

    The first five are balances as each period begins, with a last entry for the end of the run.
    `promised` is what buyers have ordered that has not yet fallen due.

    The others are what happened in each period. `asked` is by customers and buyers together, and
    `end_demand` is the customers' demand that the node carries, here and downstream. Unlike the
    measures, `on_time` and `cost` count what it owes to other nodes like what it owes to customers.
    """

    on_hand: Floats
    owed: Floats
    on_order: Floats
    overdue: Floats
    promised: Floats
    orders: Floats
    arrived: Floats
    asked: Floats
    on_time: Floats
    lost: Floats
    end_demand: Floats
    cost: Floats
    network: Measures

    @property
    def stock(self) -> Floats:
        return self.on_hand - self.owed


class _WithGuest(Ordering):
    """From period 0 on, one node follows the `guest` policy, which has watched the run-in."""

    def __init__(self, batch: Batch, node: int, guest: PolicyName) -> None:
        super().__init__(batch)
        self._node = node
        self._guest = Ordering(Batch.of(batch.model, guest, batch.draws))

    def review(self, period: int, stock: Floats) -> Floats:
        guest = self._guest
        super().review(period, stock)
        guest.review(period, stock)
        if period >= 0:
            # Only the networked policy looks at this period's orders, so even in a ring nobody
            # waits in a circle: local buyers have decided already, and a local guest ignores them.
            wish = guest.gap + self.routes.passed_up(self.orders) * guest.policy.passes_orders_up
            placed, usual = _rule(guest, period)(wish)[self._node], _rule(self, period)

            def with_guest(wanted: Floats) -> Floats:
                orders = usual(wanted)
                orders[self._node] = placed
                return orders

            self.orders = self.policy.orders(self.gap, with_guest)
        guest.orders = self.orders
        return self.orders

    def settle(self, period: int, demand: Floats, goods: Goods) -> None:
        super().settle(period, demand, goods)
        self._guest.settle(period, demand, goods)


def _rule(ordering: Ordering, period: int) -> OrderRule:
    return ordering.rules.in_period(period) or (lambda wanted: np.maximum(wanted, 0))


def keep_ledger(
    model: Model, policy: PolicyName, seat: str, in_seat: PolicyName | None = None
) -> Ledger:
    """The books of `seat`, where it follows `in_seat` and the other nodes follow `policy`.

    The model must not allow negative orders.
    """
    network, node = model.network, model.network.index[seat]
    batch = Batch.of(model, policy, draw(model))
    run_in, flows, ordered_by_edge = batch.draws.run_in, [], []
    edges = np.flatnonzero(network.buyer == node)

    def watch(_: int, ordering: Ordering, goods: Goods) -> None:
        ordered_here = ordering.routes.passed_up(ordering.orders)
        ordered_by_edge.append(ordering.routes.fraction[edges] * ordering.orders[node, 0])
        seen = (ordering.orders, goods.arrived, ordered_here, goods.fell_due)
        flows.append([values[node, 0] for values in seen])

    mixed = _WithGuest(batch, node, in_seat) if in_seat and in_seat != policy else None
    paths = step_through(batch, watch, variances=False, ordering=mixed)
    orders, arrived, ordered_here, fell_due = np.array(flows).T
    on_order = model.first_on_order[node] + _balance(orders - arrived)[run_in:]
    promised = _balance(ordered_here - fell_due)[run_in:]
    overdue = on_order - _not_yet_due(model, edges, np.array(ordered_by_edge), run_in)
    orders, arrived, fell_due = orders[run_in:], arrived[run_in:], fell_due[run_in:]

    demand, served, on_hand = (s[:, node, 0] for s in (paths.demand, paths.served, paths.on_hand))
    owed = on_hand - paths.stock[:, node, 0]
    lost = (demand - served) * model.shortage.loses_sales
    cost = (
        model.holding_cost[node] * on_hand[1:]
        + model.shortage_cost[node] * (owed[1:] + lost)
        + model.order_cost[node] * (orders > TOLERANCE)
        + paths.transport_cost[:, node, 0]
    )
    return Ledger(
        on_hand=on_hand,
        owed=owed,
        on_order=on_order,
        overdue=np.maximum(overdue, 0),
        promised=promised,
        orders=orders,
        arrived=arrived,
        asked=demand + fell_due,
        # Customers and older debts go first, so what is still owed is owed on the newest orders.
        on_time=served + np.maximum(fell_due - owed[1:], 0),
        lost=lost,
        end_demand=network.carried(paths.demand[..., 0].T)[node],
        cost=cost,
        network=Measures(model, paths.sums),
    )


def _balance(changes: Floats) -> Floats:
    return np.concatenate([[0], changes.cumsum()])


def _not_yet_due(model: Model, edges: Ints, orders: Floats, run_in: int) -> Floats:
    """As each period begins, what is on order and still within its lead time.

    `orders` is by (period, edge of `edges`).
    """
    now = np.arange(run_in, len(orders) + 1)
    waiting = np.zeros(len(now))
    for edge, ordered in zip(edges.tolist(), map(_balance, orders.T), strict=True):
        since = np.maximum(now - model.network.lead_time[edge], 0)
        arriving = _balance(np.array(model.in_transit.get(edge, ())))
        waiting += ordered[now] - ordered[since]
        waiting += arriving[-1] - arriving[np.minimum(now, len(arriving) - 1)]
    return waiting
