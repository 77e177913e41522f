"""What the player knows when an order is due. No period that has not been played is in it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..arrays import Floats
from ..errors import quoted
from ..model import Model
from ..scenario import Edge, Labels, SeriesDemand
from ..simulation import keep_ledger
from ..wording import counted
from .rules import Game
from .sentences import amount, money

_MOST_NAMED = 4


@dataclass(frozen=True)
class Books:
    """The seat's balances as the period begins, and its series up to then: see `Ledger`.

    `promised` and `end_demand` are None if the player sees nothing downstream. `usual` is the mean
    flow per period that both policies start from. It is None where it would give away a recorded
    demand that is still to come.
    """

    usual: float | None
    on_hand: float
    owed: float
    on_order: float
    overdue: float
    promised: float | None
    orders: Floats
    arrived: Floats
    asked: Floats
    lost: Floats
    end_demand: Floats | None
    cost: Floats


def open_books(game: Game) -> Books:
    now = game.period
    model = Model(game.scenario.model_copy(update={"periods": max(now, 1)}))
    node, ledger = model.network.index[game.seat], keep_ledger(model, game.policy, game.seat)
    sees_downstream = game.view == "downstream" and model.network.supplies[node]
    recorded = any(isinstance(other.demand, SeriesDemand) for other in model.stock_nodes)
    return Books(
        # Before a running start, demand really did stand at that mean.
        usual=None if recorded and game.scenario.start == "typed" else model.mean_flow[node],
        on_hand=ledger.on_hand[now],
        owed=ledger.owed[now],
        on_order=ledger.on_order[now],
        overdue=ledger.overdue[now],
        promised=ledger.promised[now] if sees_downstream else None,
        orders=ledger.orders[:now],
        arrived=ledger.arrived[:now],
        asked=ledger.asked[:now],
        lost=ledger.lost[:now],
        end_demand=ledger.end_demand[:now] if sees_downstream else None,
        cost=ledger.cost[:now],
    )


def briefing(game: Game, books: Books) -> list[str]:
    """The rules of the seat, in sentences. Outages and changes in demand are not announced."""
    labels, node = Labels(game.scenario), game.node
    buyers = [quoted(edge.buyer) for edge in game.scenario.edges if edge.supplier == game.seat]
    served = _listed(["customers"] * bool(node.demand) + buyers, "buyer") or "nobody"
    lanes = [edge for edge in game.scenario.edges if edge.buyer == game.seat]
    suppliers = _listed([_lane(edge, labels, len(lanes) > 1) for edge in lanes], "supplier", "; ")
    held, short = (money(cost, labels) for cost in (node.holding_cost, node.shortage_cost))
    lost = game.scenario.shortage == "lost_sales" and node.demand
    shortage = "each sale lost" + " or unit owed" * bool(buyers) if lost else "each one you owe"
    usual = labels.quantity(amount(books.usual or 0))
    return [
        f"You supply {served}."
        + f" The plan is for about {usual} a {labels.noun}." * bool(books.usual),
        f"You buy from {suppliers}.",
        f"Keep your cost low: each unit in stock costs {held} a {labels.noun}, and {shortage} "
        f"{short}.",
        *filter(None, [" ".join(_ordering_rules(game, labels))]),
        "You order first. Then goods arrive, and you deliver what you can.",
    ]


def _listed(parts: list[str], noun: str, comma: str = ", ") -> str:
    if len(parts) > _MOST_NAMED + 1:
        parts = [*parts[:_MOST_NAMED], counted(len(parts) - _MOST_NAMED, f"more {noun}")]
    return " and ".join(filter(None, [comma.join(parts[:-1]), *parts[-1:]]))


def _lane(edge: Edge, labels: Labels, shared: bool) -> str:
    terms = {
        f"{amount(100 * edge.fraction)}% of each order" if edge.fraction else "a backup": shared,
        f"{labels.length(edge.lead_time)} to deliver": True,
        "at times late": any(edge.late),
        f"at most {amount(edge.capacity or 0)} a {labels.noun}": edge.capacity is not None,
        f"{money(edge.unit_cost, labels)} a unit": edge.unit_cost > 0,
    }
    return f"{quoted(edge.supplier)} ({', '.join(term for term, holds in terms.items() if holds)})"


def _ordering_rules(game: Game, labels: Labels) -> Iterator[str]:
    node = game.node
    if node.review_period > 1:
        yield f"You order every {labels.length(node.review_period)}."
    if game.least_order:
        yield f"An order is at least {labels.quantity(f'{game.least_order:.10g}')}, or 0."
    if node.order_multiple:
        yield f"Goods come in packs of {node.order_multiple:.10g}."
    if node.order_cost:
        yield f"Each order costs {money(node.order_cost, labels)}."
