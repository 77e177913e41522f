"""The reorder rules in use now, run on the periods of a backtest."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...model import Draws, Model, draw
from ...scenario import SeriesDemand
from ...simulation import Batch, Measures
from ...simulation.goods import Goods
from ...simulation.rules import TOLERANCE
from ...simulation.stepping import Ordering, step_through


class _ByCurrentRules(Ordering):
    """A site with a rule counts its order book, and orders at or below its reorder point.

    Its order days and packs hold, and an order is raised to its minimum. The other sites follow
    the local policy.
    """

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self._point, self._up_to, self._quantity = _rules(batch.model)
        self._least = batch.min_orders
        self._book = np.zeros(self._point.shape)

    def review(self, period: int, stock: Floats) -> Floats:
        super().review(period, stock)
        position = stock + self.on_order - self._book
        lacking = self._point - position + 100 * TOLERANCE
        in_lots = self._quantity * (np.floor(lacking / self._quantity) + 1)
        wish = np.where(np.isnan(self._up_to), in_lots, self._up_to - position)
        wish = np.where((lacking >= 0) & (wish > TOLERANCE), np.maximum(wish, self._least), 0)
        wish = np.where(np.isnan(self._point), self.gap, wish)
        self.orders = self.policy.orders(wish, self.rules.in_period(period))
        return self.orders

    def settle(self, period: int, demand: Floats, goods: Goods) -> None:
        super().settle(period, demand, goods)
        self._book += self._network.passed_up(self.orders) - goods.fell_due


def replay(model: Model) -> Measures:
    """`model` is the backtest's, so the rules face its sales and its late shipments.

    A site begins full by its own rule, and has the periods before the test to settle.
    """
    batch = Batch.of(model, "local", _in_whole_units(model, draw(model)))
    point, up_to, quantity = _rules(model)
    full = np.where(np.isnan(up_to), point + quantity, up_to)
    if outlook := batch.outlook:
        full -= outlook.move[0, :, None]  # which the first stock would otherwise have on top
    batch = replace(batch, targets=np.where(np.isnan(point), batch.targets, full))
    paths = step_through(batch, variances=False, ordering=_ByCurrentRules(batch))
    return Measures(model, paths.sums)


def _rules(model: Model) -> Floats:
    """Columns of the reorder points, maximums and quantities, with NaN where there is none."""
    rules = (node.current_rule for node in model.stock_nodes)
    rows = [(r.reorder_point, r.up_to, r.quantity) if r else (None,) * 3 for r in rules]
    return np.array(rows, float).T[..., None]


def _in_whole_units(model: Model, draws: Draws) -> Draws:
    """The run-in sells each mean. A fixed quantity would carry its fraction of a unit for ever,
    and so reorder later than it does."""
    demand = draws.demand_rows.copy()
    for before, node in zip(demand[..., : draws.run_in], model.stock_nodes, strict=True):
        if isinstance(node.demand, SeriesDemand) and not (np.array(node.demand.values) % 1).any():
            before[:] = np.diff(before.cumsum(axis=1).round(), prepend=0)
    return replace(draws, demand_rows=demand)
