"""A finished game beside what each policy would have done in the same seat.

Only the seat changes policy. The networked policy among local nodes sees its buyers' orders early
and forecasts from customers' demand, but must still fill the swings that local buyers make. The
local policy among networked nodes ignores what the others share.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import NEGLIGIBLE, Floats, or_none
from ..model import Model
from ..scenario import POLICIES, PolicyName
from ..simulation import Ledger, keep_ledger, record
from .rules import Game


@dataclass(frozen=True)
class Score:
    """Costs are totals over the game, and `swing` is the standard deviation of the orders."""

    cost: float
    on_time: float | None
    swing: float
    network_cost: float
    network_fill_rate: float | None
    ledger: Ledger


@dataclass(frozen=True)
class Divergence:
    """A period in which the player's `order` differs from what the policy would have ordered.

    `terms` has the policy's sum in the player's position: `simulation.playback.TERMS`, and "order".
    """

    period: int
    order: float
    terms: dict[str, float]


@dataclass(frozen=True)
class Debrief:
    """`divergences` has the first from the game's policy, then the largest if that is another."""

    game: Game
    player: Score
    policies: dict[PolicyName, Score]
    divergences: list[Divergence]


def score(game: Game, in_seat: PolicyName | None = None) -> Score:
    """The player's score, or that of the policy `in_seat`, from the same start and demand."""
    played = game.with_orders(()) if in_seat else game
    ledger = keep_ledger(Model(played.scenario), game.policy, game.seat, in_seat)
    asked = ledger.asked.sum()
    return Score(
        cost=float(ledger.cost.sum()),
        on_time=float(ledger.on_time.sum() / asked) if asked > NEGLIGIBLE else None,
        swing=float(ledger.orders.std()),
        network_cost=float(ledger.network.total("cost")[0] * game.scenario.periods),
        network_fill_rate=or_none(ledger.network.total("fill_rate")[0]),
        ledger=ledger,
    )


def debrief(game: Game) -> Debrief:
    policies = {policy: score(game, policy) for policy in POLICIES}
    player = score(game)
    return Debrief(game, player, policies, _divergences(game, policies[game.policy].ledger))


def _divergences(game: Game, followed: Ledger) -> list[Divergence]:
    orders = np.array(game.node.orders)
    # To round an order is not to part from the policy, unless the orders themselves are that small.
    rounding = min(0.5, 0.1 * followed.orders.max()) + NEGLIGIBLE
    # By how much each order passed what the policy wished for on the player's own books.
    excess = _terms(game)["recorded"] * [game.is_order_day(k) for k in range(len(orders))]
    apart = np.flatnonzero(np.abs(orders - followed.orders) > rounding)
    if not len(apart):
        return []
    first, widest = int(apart[0]), int(np.abs(excess).argmax())
    divergences = [_divergence(game, period) for period in (first, widest)[: 1 + (widest > first)]]
    gaps = [abs(divergence.order - divergence.terms["order"]) for divergence in divergences]
    return divergences if gaps[-1] > gaps[0] + rounding else divergences[:1]


def _terms(game: Game) -> dict[str, Floats]:
    return record(Model(game.scenario), game.policy, [], [], game.seat).terms


def _divergence(game: Game, period: int) -> Divergence:
    # The policy takes over where the recorded orders end.
    terms = _terms(game.with_orders(game.node.orders[:period]))
    found = {name: float(values[period]) for name, values in terms.items()}
    return Divergence(period, game.node.orders[period], found)
