"""Ordering rules: from what nodes want to order to what they do order, by (node, run)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Flags, Floats
from ..model import Model

# A wish this near a minimum or a whole number of packs counts as reaching it.
TOLERANCE = 1e-9

OrderRule = Callable[[Floats], Floats]


class OrderingRules:
    def __init__(self, model: Model, min_orders: Floats) -> None:
        network = model.network
        self._model = model
        self._min_orders = min_orders
        self._packed = (model.order_multiple > 0)[:, None]
        self._pack = np.where(self._packed, model.order_multiple[:, None], 1)
        self._recorded = {n: node.orders for n, node in enumerate(model.stock_nodes) if node.orders}
        self._last_recorded = max(map(len, self._recorded.values()), default=0) - 1
        self._lasting = min_orders.any() or self._packed.any() or network.review_period.max() > 1

    def in_period(self, period: int) -> OrderRule | None:
        """None where the floor at zero is all that acts."""
        if self._lasting or 0 <= period <= self._last_recorded:
            return partial(self._apply, self.reviews(period), self.recorded(period))
        return None

    def reviews(self, period: int) -> Flags:
        """Whether it is each node's order day."""
        return np.asarray(period % self._model.network.review_period == self._model.review_start)

    def recorded(self, period: int) -> dict[int, float]:
        return {
            n: orders[period] for n, orders in self._recorded.items() if 0 <= period < len(orders)
        }

    def _apply(self, reviews: Flags, recorded: dict[int, float], wanted: Floats) -> Floats:
        ordering = reviews[:, None] & (wanted >= self._min_orders - TOLERANCE) & (wanted > 0)
        in_packs = self._pack * np.ceil(wanted / self._pack - TOLERANCE) + 0.0
        orders: Floats = np.where(ordering, np.where(self._packed, in_packs, wanted), 0)
        for node, order in recorded.items():
            orders[node] = order
        return orders
