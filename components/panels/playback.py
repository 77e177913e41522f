"""The play bar, and the frames that it plays in the browser."""

from dash import html
from pydantic import Field

from netout_core.scenario import POLICIES
from netout_core.simulation import record

from ..channels import Channel, Reply, ScenarioRequest
from ..figures.style import packed
from ..server.settings import Settings
from ..widgets import button, choices

_MOST_VALUES = 1_000_000


class FramesRequest(ScenarioRequest):
    """The stock nodes and edges on the canvas, and the node whose orders to explain."""

    nodes: list[str] = Field(max_length=5000)
    edges: list[int] = Field(max_length=5000)
    explain: str | None = None


def layout() -> html.Div:
    return html.Div(
        [
            button("Play", "play", symbol="play", look="quiet bare", tip="Play or pause (Space)"),
            button("Step back", "step", symbol="step-back", look="quiet bare engaged", value="-1"),
            button("Step on", "step", symbol="step-forward", look="quiet bare engaged", value="1"),
            html.Div(id="scrubber"),
            choices(
                "policy",
                "Policy to play",
                {p: p.capitalize() for p in POLICIES},
                "segments engaged",
            ),
            button("Why?", "why", look="quiet engaged", tip="Why this order?"),
            button("Stop playback", "stop", symbol="x", look="quiet bare engaged"),
        ],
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
    for policy in POLICIES:
        found = record(model, policy, request.nodes, request.edges, request.explain)
        reply[policy] = {
            "stock": packed(found.stock),
            "onHand": packed(found.on_hand),
            "inTransit": packed(found.in_transit),
            "terms": {name: packed(values) for name, values in found.terms.items()},
        }
    return reply


CHANNEL = Channel("frames", FramesRequest, frames)
