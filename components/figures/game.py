"""The game's charts: the books so far, and at the end the player beside the policies."""

from typing import Any

from netout_core.arrays import Floats
from netout_core.charts import style
from netout_core.charts.style import Figure
from netout_core.charts.time_axis import date_ticks, time_title
from netout_core.game import Books, Debrief, Game, Score, View
from netout_core.scenario import POLICIES, Labels, PolicyName

_PLAYER = "#009e73"
_ASKED = "#8a93a3"
_CUSTOMERS = "#cc79a7"
VIEW_NAMES: dict[View, str] = {"own": "Own books", "downstream": "Also downstream"}
_VIEW_COLOURS: dict[View, str] = {"own": _PLAYER, "downstream": _CUSTOMERS}
_MOST_TICKS = 8
_MOST_DATES = 3
_MOST_MARKED = 60


def _series(name: str, values: Floats, colour: str, **line: Any) -> dict[str, Any]:
    """It has markers, without which a first period would not show."""
    mode = "lines+markers" if "dash" not in line or len(values) == 1 else "lines"
    return {
        "name": name,
        "y": style.packed(values.round(6)),
        "mode": mode if len(values) <= _MOST_MARKED else "lines",
        "marker": {"size": 5},
        "line": {"color": colour, "width": 2.5, **line},
    }


def _chart(traces: list[dict[str, Any]], points: int, labels: Labels) -> Figure:
    # The dates stop at the current period, or they would give away how long the game lasts.
    so_far = Labels(labels.scenario.model_copy(update={"periods": points}))
    ticks = date_ticks(so_far)
    if ticks or points <= _MOST_TICKS:  # or they would collide, or fall between periods
        ticks |= {"tick0": 0, "dtick": -(-points // _MOST_DATES) if ticks else 1}
    # So that a finger on a chart scrolls the page.
    fixed = {"fixedrange": True, "automargin": True}
    extent = {"range": [-0.5, points - 0.5], "showgrid": False, "zeroline": False}
    unit = style.plain(labels.scenario.unit or "units")
    return style.figure(
        traces,
        xaxis=style.axis(time_title(so_far)) | extent | ticks | fixed,
        yaxis=style.axis(unit, rangemode="tozero", hoverformat=",.2~f") | fixed,
        margin={"l": 30, "r": 8, "t": 8, "b": 36},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        hovermode="x",
        dragmode=False,
    )


def books_figure(books: Books, labels: Labels) -> Figure:
    bars = {"type": "bar", "marker": {"color": style.faded(_ASKED, 0.45)}}
    traces = [
        {"name": "Asked", "y": style.packed(books.asked.round(6)), **bars},
        _series("Ordered", books.orders, _PLAYER),
    ]
    if books.end_demand is not None:
        traces.append(_series("Customers", books.end_demand, _CUSTOMERS, dash="dot"))
    return _chart(traces, len(books.orders), labels)


def debrief_figures(result: Debrief) -> tuple[Figure, Figure]:
    """Orders, with a line where the player parted from the policy, and stock net of backlog."""
    labels, player = Labels(result.game.scenario), result.player.ledger
    orders = [_series("Customers", player.end_demand, _ASKED, dash="dot")]
    stock = []
    for policy in POLICIES:
        ledger = result.policies[policy].ledger
        orders.append(style.policy_line(policy, y=style.packed(ledger.orders.round(6))))
        stock.append(style.policy_line(policy, y=style.packed(ledger.stock.round(6))))
    orders.append(_series("You", player.orders, _PLAYER))
    stock.append(_series("You", player.stock, _PLAYER))
    charts = [_chart(traces, len(player.stock), labels) for traces in (orders, stock)]
    mark = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    charts[0]["layout"]["shapes"] = [
        {"x0": at, "x1": at, "line": {"color": style.faded(_ASKED, 0.3), "width": 7}, **mark}
        for at in (divergence.period for divergence in result.divergences)
    ]
    return charts[0], charts[1]


def class_figure(game: Game, policies: dict[PolicyName, Score]) -> Figure:
    """The policies' orders in the seat. The page adds a `player_line` for each result."""
    traces = [_series("Customers", policies[game.policy].ledger.end_demand, _ASKED, dash="dot")]
    for policy, scored in policies.items():
        traces.append(style.policy_line(policy, y=style.packed(scored.ledger.orders.round(6))))
        traces[-1]["line"]["width"] = 3.5
    chart = _chart(traces, game.scenario.periods, Labels(game.scenario))
    chart["layout"]["hovermode"] = "closest"
    return chart


def player_line(game: Game, scored: Score) -> dict[str, Any]:
    """Players who had the same view share a colour, and an entry of the legend."""
    return {
        "name": f"Players: {VIEW_NAMES[game.view].lower()}",
        "legendgroup": game.view,
        "y": style.packed(scored.ledger.orders.round(6)),
        "mode": "lines",
        "line": {"color": _VIEW_COLOURS[game.view], "width": 1.3},
        "opacity": 0.8,
        "hovertext": style.plain(game.player),
        "hoverinfo": "text+y",
    }
