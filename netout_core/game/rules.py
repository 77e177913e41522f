"""What a game is, how a scenario becomes one, and which orders it takes."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..errors import ScenarioError, quoted
from ..model import Model, moments
from ..scenario import QUANTITY, Labels, PolicyName, Scenario, SeriesDemand, StockNode

View = Literal["own", "downstream"]

MOST_PERIODS = 365
# An order that is typed with four decimals still counts as the minimum, or as whole packs.
_TYPING = 1e-4


@dataclass(frozen=True)
class Game:
    """The player's orders so far are the recorded `orders` of the node `seat`.

    The other nodes follow `policy`. Raises ScenarioError if it breaks the rules of a game.
    """

    scenario: Scenario
    seat: str
    policy: PolicyName
    view: View
    player: str = ""

    def __post_init__(self) -> None:
        scenario, node = self.scenario, self.node
        if scenario.negative_orders or scenario.warmup or scenario.periods > MOST_PERIODS:
            raise ScenarioError(
                f"A game has at most {MOST_PERIODS} periods, no warm-up and no negative orders. "
                "Set it up again."
            )
        if node.review_start >= scenario.periods:
            raise ScenarioError(
                f"The game ends before the first order day of {quoted(self.seat)}. Play longer."
            )
        if len(node.orders) > scenario.periods:
            raise ScenarioError("There are more orders than the game has periods. Start it again.")
        for period, order in enumerate(node.orders):
            if fault := self._fault(period, order):
                raise ScenarioError(fault)

    @cached_property
    def node(self) -> StockNode:
        return _seat_in(self.scenario, self.seat)

    @property
    def period(self) -> int:
        """The first period that has no order yet."""
        return len(self.node.orders)

    @property
    def is_over(self) -> bool:
        return self.period == self.scenario.periods

    @property
    def least_order(self) -> float:
        """The lower of the policies' minimum orders, so the player may do what either may."""
        shared, local = self.node.min_order, self.node.local_min_order
        return shared if local is None else min(shared, local)

    @property
    def code(self) -> str:
        """A short hash of the task, the same for all players whatever they saw and ordered."""
        task = [self.with_orders(()).scenario.to_dict(), self.seat, self.policy]
        return hashlib.sha256(json.dumps(task).encode()).hexdigest()[:6].upper()

    def is_order_day(self, period: int) -> bool:
        return period % self.node.review_period == self.node.review_start

    def with_orders(self, orders: Sequence[float]) -> "Game":
        return replace(self, scenario=_with_node(self.scenario, self.seat, orders=tuple(orders)))

    def after(self, orders: Sequence[float]) -> "Game":
        """The game once these are placed, run on to the next order day or to its end."""
        placed = list(orders)
        while len(placed) < self.scenario.periods and not self.is_order_day(len(placed)):
            placed.append(0.0)
        return self.with_orders(placed)

    def _fault(self, period: int, order: float) -> str | None:
        pack, quantity = self.node.order_multiple, Labels(self.scenario).quantity
        if order == 0:
            return None
        if not 0 < order <= QUANTITY:
            return f"Order between 0 and {QUANTITY:,.0f}."
        if not self.is_order_day(period):
            return f"{quoted(self.seat)} cannot order in {Labels(self.scenario).moment(period)}."
        if order < self.least_order - _TYPING:
            return f"Order at least {quantity(f'{self.least_order:.10g}')}, or 0."
        if pack and abs(math.remainder(order, pack)) > _TYPING + order * 1e-12:
            fewer = order // pack * pack
            return f"Order whole packs of {pack:.10g}, such as {fewer + pack:.10g}."
        return None


def new_game(
    scenario: Scenario, seat: str, policy: PolicyName, view: View, periods: int
) -> tuple[Game, list[str]]:
    """A game of the run's first `periods`, and a sentence for each setting that had to change."""
    model, labels = Model(scenario), Labels(scenario)
    periods = min(periods, scenario.periods, MOST_PERIODS)
    changes = {
        f"The game takes the first {periods:,} of the run's {labels.length(scenario.periods)}.": (
            periods < scenario.periods
        ),
        "Negative orders are turned off, since a player cannot send goods back.": (
            scenario.negative_orders
        ),
        f"The warm-up is dropped: every {labels.noun} counts.": scenario.warmup > 0,
        f"The player's orders replace those recorded for {quoted(seat)}.": bool(
            _seat_in(scenario, seat).orders
        ),
    }
    targets = dict(zip(model.network.nodes, model.targets("networked").tolist(), strict=True))
    nodes = tuple(
        _fixed(node, targets[node.id], periods) if isinstance(node, StockNode) else node
        for node in _with_node(scenario, seat, orders=()).nodes
    )
    settings = {"nodes": nodes, "periods": periods, "warmup": 0, "negative_orders": False}
    game = Game(scenario.model_copy(update=settings), seat, policy, view)
    return game, [sentence for sentence, changed in changes.items() if changed]


def _fixed(node: StockNode, target: float, periods: int) -> StockNode:
    """With its target as a number, and without the records that lie past the game's end."""
    demand = node.demand
    if isinstance(demand, SeriesDemand):
        kept = {"values": demand.values[:periods], "mean": moments(demand)[0]}
        demand = demand.model_copy(update=kept)
    fields = {"target": target, "demand": demand, "orders": node.orders[:periods]}
    return node.model_copy(update=fields)


def _seat_in(scenario: Scenario, seat: str) -> StockNode:
    for node in scenario.stock_nodes:
        if node.id == seat:
            return node
    raise ScenarioError(f"There is no stock node {quoted(seat)} to play. Choose another seat.")


def _with_node(scenario: Scenario, node_id: str, **fields: Any) -> Scenario:
    nodes = (n.model_copy(update=fields) if n.id == node_id else n for n in scenario.nodes)
    return scenario.model_copy(update={"nodes": tuple(nodes)})
