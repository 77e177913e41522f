"""Keeps demand that is set aside out of the suppliers' forecasts, under the local policy.

A supplier sees only orders. Without this it would learn a freak sale from the order that replaces
it, which the networked policy would not, and the comparison would be unfair.
"""

import numpy as np

from ..arrays import Flags, Floats
from ..model import Network
from .batch import Batch
from .goods import DelayLine, Goods
from .outlook import NOT_ASIDE


class Echo:
    """Traces the part of each order that replaces such demand upstream, by (node, run)."""

    def __init__(self, batch: Batch, aside: Floats) -> None:
        self._model, self._aside, self._run_in = batch.model, aside, batch.draws.run_in
        network = batch.model.network
        self._processing = DelayLine(network.edge_processing, len(aside), len(batch))
        self._unordered = np.zeros((network.size, len(batch)))

    def left_out(
        self,
        period: int,
        routes: Network,
        reviews: Flags,
        demand: Floats,
        level: Floats,
        goods: Goods,
    ) -> Floats:
        """What to take off each node's signal. Call it for each period, once goods have moved."""
        model, network = self._model, self._model.network
        ordered = model.scenario.gain * self._unordered * reviews[:, None]
        by_edge = routes.fraction[:, None] * ordered[network.buyer]
        due = network.sum_by_supplier(self._processing.pass_on(by_edge))
        expected = self._aside[self._run_in + period, :, None]
        is_aside, usual = expected != NOT_ASIDE, expected * level
        sold = goods.served if model.shortage.loses_sales else demand
        answered = network.sum_by_supplier(by_edge) if network.order_book else due
        self._unordered += answered + is_aside * (sold - usual) - ordered
        return np.asarray(due + is_aside * (demand - usual))
