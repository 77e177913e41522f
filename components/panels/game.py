"""Take a seat: sets a game up, answers each order, and scores the links that are handed in.

Every request brings the game's link and the orders so far, and is worked out afresh from them.
Until the last order is in, a reply holds only what `Books` does, and never the scenario.
"""

import contextlib
from dataclasses import replace
from typing import Annotated, Any

from dash import html
from pydantic import Field

from netout_core import ScenarioError, examples, wording
from netout_core.files import dumps, to_fragment
from netout_core.game import (
    MOST_PERIODS,
    Books,
    Game,
    Score,
    View,
    amount,
    briefing,
    debrief,
    explain_divergence,
    from_link,
    headline,
    money,
    new_game,
    open_books,
    score,
    to_link,
)
from netout_core.scenario import NAME_LENGTH, POLICIES, Labels, PolicyName, with_positions

from ..channels import Channel, Reply, Request, ScenarioRequest, within_live_limit
from ..figures.game import VIEW_NAMES, books_figure, class_figure, debrief_figures, player_line
from ..figures.qr_code import qr_code
from ..server.settings import Settings
from ..widgets import GRAPH_CONFIG, attributes, dialog

# The page's address up to its "#", as the browser writes it.
_Address = Annotated[str, Field(max_length=2_000, pattern="^[!-~]*$")]


class SetUpRequest(ScenarioRequest):
    seat: str
    policy: PolicyName
    view: View
    periods: int = Field(ge=1)
    address: _Address = ""


class LinkRequest(Request):
    link: str

    def game(self, settings: Settings) -> Game:
        game = from_link(self.link)
        within_live_limit(game.scenario, settings)
        return game


class ClassRequest(LinkRequest):
    address: _Address = ""


class TurnRequest(LinkRequest):
    """A result's link has its own orders and player, which stand."""

    orders: list[float] = Field([], max_length=MOST_PERIODS)
    player: str = Field("", max_length=NAME_LENGTH)


def layout() -> html.Dialog:
    about = (
        "Place one node's orders yourself, period by period, and see at the end what each policy "
        "would have done there. Everyone who opens the link faces the same demand."
    )
    known = attributes(data_periods=MOST_PERIODS, data_beer_game=dumps(examples.beer_game()))
    return dialog("seat", "Take a seat", [html.P(about), html.Div(id="seat-form", **known)])


def set_up(request: SetUpRequest, settings: Settings) -> Reply:
    choices = request.model_dump(exclude={"scenario", "address"})
    game, changes = new_game(request.read(settings), **choices)
    link = to_link(game)
    for policy in POLICIES:  # what cannot be scored must fail now, and not in front of a class
        score(game, policy)
    return {
        "link": link,
        "code": game.code,
        "changes": changes,
        "qr": qr_code(request.address + link),
    }


def take_turn(request: TurnRequest, settings: Settings) -> Reply:
    game = request.game(settings)
    handed_in = game.is_over
    if not handed_in:
        game = replace(game.after(request.orders), player=request.player.strip())
    reply = {
        "seat": game.seat,
        "code": game.code,
        "orders": game.node.orders,
        "handedIn": handed_in,
        "graph": GRAPH_CONFIG,
    }
    return reply | ({"debrief": _debrief(game)} if game.is_over else {"turn": _turn(game)})


def open_class(request: ClassRequest, settings: Settings) -> Reply:
    """What a class's results are set against. The link may be the game's, or any result's."""
    game = replace(request.game(settings).with_orders(()), player="")
    policies, link = {policy: score(game, policy) for policy in POLICIES}, to_link(game)
    return {
        "seat": game.seat,
        "code": game.code,
        "name": game.scenario.name,
        "terms": _terms(game, Labels(game.scenario)),
        "link": link,
        "qr": qr_code(request.address + link),
        "policies": [_row(name.capitalize(), scored, game) for name, scored in policies.items()],
        "figure": class_figure(game, policies),
        "graph": GRAPH_CONFIG,
    }


def mark(request: LinkRequest, settings: Settings) -> Reply:
    """A row of the class's table."""
    game = request.game(settings)
    if not game.is_over:
        raise ScenarioError("This link starts a game, and holds no result. Ask for the result's.")
    scored = score(game)
    about = {"code": game.code, "view": VIEW_NAMES[game.view], "line": player_line(game, scored)}
    return _row(game.player, scored, game) | about


def _turn(game: Game) -> Reply:
    books, labels = open_books(game), Labels(game.scenario)
    return {
        "moment": labels.moment(game.period),
        "left": labels.length(game.scenario.periods - game.period),
        "unit": game.scenario.unit,
        "briefing": briefing(game, books),
        "books": _books(game, books, labels),
        "figure": books_figure(books, labels) if game.period else None,
    }


def _entry(label: str, value: float, note: str = "", alarm: bool = False) -> dict[str, Any]:
    return {"label": label, "value": amount(value), "note": note, "alarm": alarm}


def _books(game: Game, books: Books, labels: Labels) -> list[list[dict[str, Any]]]:
    """Rows of figures: how things stand, what has happened since the last order, and downstream."""
    overdue, owed = amount(books.overdue), amount(books.owed)
    rows = [
        [
            _entry("In stock", books.on_hand),
            _entry("Backlog", books.owed, alarm=owed != "0"),
            _entry("On its way", books.on_order, f"{overdue} overdue" * (overdue != "0")),
        ]
    ]
    span = max(1, min(game.period, game.node.review_period))
    since = f"last {labels.noun if span == 1 else labels.length(span)}"
    lost = amount(books.lost[-span:].sum())
    spent = {"label": "Cost so far", "value": money(books.cost.sum(), labels)}
    rows.append(
        [
            _entry(
                "Asked of you", books.asked[-span:].sum(), since + f", {lost} lost" * (lost != "0")
            ),
            _entry("Arrived", books.arrived[-span:].sum(), since),
            spent | {"note": f"+{money(books.cost[-span:].sum(), labels)}"},
        ]
    )
    if books.end_demand is not None and books.promised is not None:
        rows.append(
            [
                _entry("Customers' demand", books.end_demand[-span:].sum(), f"downstream, {since}"),
                _entry("Ordered from you", books.promised, "not yet due"),
            ]
        )
    if not game.period:  # the places are kept, so that the field never moves under a thumb
        rows[1:] = [
            [entry | {"value": wording.DASH, "note": ""} for entry in row] for row in rows[1:]
        ]
    return rows


def _row(name: str, scored: Score, game: Game) -> dict[str, Any]:
    labels = Labels(game.scenario)
    costs = {"Cost of the seat": scored.cost}
    figures = {
        "Cost of the seat": money(scored.cost, labels),
        "Delivered on time": wording.percent(scored.on_time),
        "Order swings": amount(scored.swing),
    }
    if len(game.scenario.stock_nodes) > 1:
        costs["Network's cost"] = scored.network_cost
        figures["Network's cost"] = money(scored.network_cost, labels)
        figures["Customers on time"] = wording.percent(scored.network_fill_rate)
    return {"name": name, "costs": costs, "figures": list(figures.items())}


def _debrief(game: Game) -> Reply:
    result, labels = debrief(game), Labels(game.scenario)
    scores = {"You": result.player} | {p.capitalize(): result.policies[p] for p in POLICIES}
    series = [result.player.ledger.asked, *(scored.ledger.orders for scored in scores.values())]
    scenario, scenario_link = with_positions(game.scenario), None
    with contextlib.suppress(ScenarioError):  # one that is too large for a link is saved instead
        scenario_link = to_fragment(scenario)
    return {
        "name": scenario.name,
        "player": game.player,
        "mostLetters": NAME_LENGTH,
        "terms": _terms(game, labels),
        "headline": headline(result),
        "scores": [_row(name, scored, game) for name, scored in scores.items()],
        "note": _scoring_note(game, float(result.player.ledger.end_demand.std())),
        "policy": game.policy,
        "divergences": [explain_divergence(game, divergence) for divergence in result.divergences],
        "figures": debrief_figures(result),
        "periods": [
            [labels.moment(period), *(amount(value, precise=True) for value in values)]
            for period, values in enumerate(zip(*series, strict=True))
        ],
        "link": to_link(game),
        "scenarioLink": scenario_link,
        "file": None if scenario_link else dumps(scenario),
    }


def _terms(game: Game, labels: Labels) -> str:
    seen = "own books" if game.view == "own" else "own books and demand downstream"
    others = (
        f" The other nodes {'followed' if game.is_over else 'follow'} the {game.policy} policy."
    )
    alone = len(game.scenario.stock_nodes) == 1
    return f"{labels.length(game.scenario.periods)}, seeing {seen}.{'' if alone else others}"


def _scoring_note(game: Game, demand_swing: float) -> str:
    note = f"Swings are a standard deviation. Customers' demand had one of {amount(demand_swing)}."
    supplies = any(edge.supplier == game.seat for edge in game.scenario.edges)
    if supplies and game.scenario.shortage != "linear":
        note += " The seat pays for all that it owes, and the network only for failing customers."
    if supplies and game.node.local_target in (None, game.node.target):
        note += " Both policies have the same target here, which may suit one of them better."
    return note


CHANNELS: list[Channel[Any]] = [
    Channel("seat", SetUpRequest, set_up),
    # A debrief makes three times the runs, and a game that could be set up must be able to end.
    Channel("turn", TurnRequest, take_turn, time_factor=4),
    Channel("class", ClassRequest, open_class, time_factor=2),
    Channel("mark", LinkRequest, mark),
]
