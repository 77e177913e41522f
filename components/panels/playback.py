"""The play bar, and the frames that it plays in the browser."""

from dash import html
from pydantic import Field

from netout_core.charts.shortfalls import fails_customers
from netout_core.charts.style import packed
from netout_core.scenario import POLICIES
from netout_core.simulation import Comparison, record

from ..channels import Channel, Reply, ScenarioRequest
from ..server.settings import Settings
from ..widgets import button, choices

_MOST_VALUES = 1_000_000


class FramesRequest(ScenarioRequest):
    """The stock nodes and edges on the canvas, and the node whose orders to explain."""

    nodes: list[str] = Field(max_length=5000)
    edges: list[int] = Field(max_length=5000)
    explain: str | None = None


def layout() -> html.Div:
    policies = {name: name.capitalize() for name in (*POLICIES, "both")}
    hide = "Hide the later periods and the verdict, so that a class can predict (H)"
    options = [
        choices("policy", "Policy to play", policies),
        button("Hide the future", "hideFuture", look="quiet", tip=hide),
        button("Why?", "why", look="quiet", tip="Why this order?"),
        button("Stop playback", "stop", symbol="x", look="quiet bare"),
    ]
    transport = [
        button("Play", "play", symbol="play", look="quiet", tip="Play or pause a run (Space)"),
        button("Step back", "step", symbol="step-back", look="quiet bare engaged", value="-1"),
        button("Step on", "step", symbol="step-forward", look="quiet bare engaged", value="1"),
        html.Div(id="scrubber", className="engaged"),
        html.Div(id="speed", className="engaged"),
        button("Hide the future", "hideFuture", symbol="eye-off", look="quiet bare", tip=hide),
    ]
    return html.Div(
        [html.Div(options, id="play-options", className="engaged"), html.Div(transport)],
        id="playback",
        className="panel",
    )


def frames(request: FramesRequest, settings: Settings) -> Reply:
    model = request.model(settings)
    if (len(request.nodes) + len(request.edges) + 10) * model.scenario.periods > _MOST_VALUES:
        return {
            "error": "That is too much to play. Show one node's neighbours, or shorten the run."
        }
    reply: Reply = {}
    runs = Comparison(model).runs
    for policy in POLICIES:
        found = record(model, policy, request.nodes, request.edges, request.explain)
        columns = [model.network.index[name] for name in request.nodes]
        reply[policy] = {
            "stock": packed(found.stock),
            "onHand": packed(found.on_hand),
            "short": packed(fails_customers(model, runs[policy])[:-1, columns].astype(float)),
            "inTransit": packed(found.in_transit),
            "orders": packed(found.orders),
            "terms": {name: packed(values) for name, values in found.terms.items()},
        }
    return reply


CHANNEL = Channel("frames", FramesRequest, frames)
