"""Each site's projected stock, and what in it needs a planner's attention."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..scenario import Labels, PolicyName
from ..simulation import demand_forecast
from ..wording import number
from .decision import NOISE, Decision
from .lists import Concern
from .stock_status import StockStatus

# With no stock and a mean demand below this, ln 2, a sale is less likely than none.
_LIKELY_SALE = 0.693


class Projection:
    """Projects stock from the count, the open orders and today's orders, `placed`, by edge."""

    def __init__(
        self, model: Model, policy: PolicyName, status: StockStatus, now: int, placed: Floats
    ) -> None:
        self._model, self._status, self._now = model, status, now
        self._labels, network = Labels(model.scenario), model.network
        self._cover = model.mean_cover(policy)
        # A plan may have a supplier owe goods. That is news only a period's flow beyond the plan.
        debt = ~model.has_demand * (self._cover - model.targets(policy))
        self._usual_debt = np.where(debt > 0, debt + model.mean_flow, 0)
        self._lot = model.min_orders(policy) + np.maximum(
            model.order_multiple, status.in_whole_units
        )
        # In periods from now: the soonest that any new order comes, and the latest that the one
        # after today's does.
        soonest, latest = np.full(network.size, np.inf), np.zeros(network.size, np.intp)
        np.minimum.at(soonest, network.buyer, network.lead_time)
        np.maximum.at(latest, network.buyer, network.lead_time)
        wait = (model.review_start - now) % network.review_period
        self._first_help = wait + soonest.astype(np.intp)
        self._horizon = np.where(wait, wait, network.review_period) + latest
        self._stock = self._project(placed, int(self._horizon.max()))

    def of_node(self, node: int) -> Floats:
        return self._stock[: self._horizon[node], node]

    def _project(self, placed: Floats, periods: int) -> Floats:
        """Stock by (period, node). Overdue orders are taken to arrive as soon as they can."""
        model, status, network = self._model, self._status, self._model.network
        if self._now:
            demand = demand_forecast(model, periods)[self._now :]
        else:
            demand = model.expected_demand(range(periods))
        # One row more takes what happens later, and one column more the sources.
        change = np.zeros((periods + 1, network.size + 1))
        change[:-1, :-1] = -demand
        # Buyers' later orders are taken to follow the demand that they carry.
        later = network.passed_up(network.carried(demand.T)).T
        change[:-1, :-1] -= later * (np.arange(periods)[:, None] > network.processing_time)

        travel, leaves = network.travel_time[status.edge], np.maximum(status.leaves, 0)
        arrives = np.where(status.shipped, np.maximum(status.due, 0), leaves + travel)
        for when, where, amount in (
            (arrives, network.buyer[status.edge], status.quantity),
            (leaves, network.supplier[status.edge], -status.quantity * ~status.shipped),
            (network.lead_time, network.buyer, placed),
            (network.edge_processing, network.supplier, -placed),
        ):
            np.add.at(change, (np.minimum(when, periods), where), amount)
        stock = status.stock + change[:-1, :-1].cumsum(axis=0)
        if model.shortage.loses_sales:
            # A sale that is lost is not made up from the next delivery.
            lost = np.maximum.accumulate(np.maximum(-stock, 0)) * ~network.supplies
            stock[1:] += lost[:-1]
        return np.asarray(stock)

    def concerns(self, decision: Decision) -> Iterator[tuple[int, Concern, str]]:
        status, network, labels = self._status, self._model.network, self._labels
        is_late = (status.due < 0) | (~status.shipped & (status.leaves < 0))
        overdue = network.sum_by_buyer(status.by_edge(status.quantity * is_late))
        position = status.stock + status.on_order - status.unshipped(overdue_only=False)
        ample = decision.level + np.maximum(decision.level, self._cover) + self._lot
        for node in range(network.size):
            if overdue[node] > NOISE:
                yield node, "overdue", (
                    f"Overdue: {self._goods(overdue[node])}. That still counts as on its way, so "
                    "chase it, or take it off the open orders."
                )  # fmt: skip
            if not status.has_count[node]:
                yield node, "no_count", "It has no stock count, so it gets no order."
                continue
            if shortfall := self._shortfall(node):
                period, amount = shortfall
                yield node, "runs_out", (
                    f"It will probably run out ({labels.moment(self._now + period)}) before a new "
                    f"order can arrive, and be up to {self._goods(amount)} short."
                )  # fmt: skip
            if position[node] > max(ample[node], 0) + NOISE:
                yield node, "excess", (
                    f"With its open orders it has {self._goods(position[node])}, far above its "
                    f"level of {figure(decision.level[node])}."
                )  # fmt: skip

    def _shortfall(self, node: int) -> tuple[int, float] | None:
        """The first period that ends short, and the most that is lacking."""
        lacking = -self._stock[: self._first_help[node], node]
        least = _LIKELY_SALE if self._status.in_whole_units else NOISE
        if not (short := lacking > self._usual_debt[node] + least).any():
            return None
        return int(short.argmax()), float(lacking.max())

    def _goods(self, amount: float) -> str:
        written = figure(round(amount) if self._status.in_whole_units else amount)
        goods = self._labels.quantity(written)
        # A scenario names its unit in the plural, and no rule gives every singular.
        return "1 unit" if written == "1" and goods.endswith("s") else goods


def figure(amount: float) -> str:
    """Whole amounts have no decimals."""
    return f"{amount:,.0f}".replace("-", "−") if amount == round(amount) else number(amount)
