"""The drawing surface. The scripts in assets/js/canvas draw on it and handle its gestures."""

import dash_cytoscape
from dash import html

from netout_core.files import loads
from netout_core.scenario import layered_positions

from ..channels import Channel, Reply, ScenarioRequest
from ..server.settings import Settings
from ..widgets import attributes, button, menu

_FIT = "Fit the network in view (F)"


def layout() -> html.Div:
    view = [
        html.Div(id="node-search"),
        button("Fit", "fit", symbol="scan", tip=_FIT),
        button("Box select", "boxSelect", symbol="square-dashed"),
        button("Lay out in layers", "autoLayout", symbol="network"),
        button(
            "Whole window",
            "wholeWindow",
            symbol="maximize-2",
            tip="Give the canvas the whole window (M)",
        ),
    ]
    tools = [
        button("Node", "addNode", symbol="square-plus", tip="Add a stock node (N)"),
        button("Source", "addSource", symbol="factory", tip="Add an outside source (S)"),
        html.Div(id="canvas-key"),
        button("Fit", "fit", symbol="scan", look="quiet bare", tip=_FIT),
        menu("Tools", "chevron-down", view),
    ]
    graph = dash_cytoscape.Cytoscape(
        id="graph",
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        boxSelectionEnabled=True,
        minZoom=0.03,
        maxZoom=3,
        style={"position": "absolute", "inset": 0},
    )
    surface = html.Div(
        [graph, html.Div(id="canvas-overlay")],
        id="canvas",
        tabIndex=0,
        role="application",
        **attributes(aria_label="Network canvas. N adds a node, S a source, and / finds one."),
    )
    twin = html.Div(
        [html.Div(id="twin-graph"), html.Div(id="twin-overlay")],
        id="twin",
        role="img",
        **attributes(aria_label="The network under the local policy"),
    )
    stages = [
        html.Div([html.H2(title), drawing], className="stage")
        for title, drawing in (("Networked", surface), ("Local", twin))
    ]
    return html.Div(
        [
            html.Div(tools, id="canvas-tools"),
            html.Div(stages, id="canvases"),
            html.Div(id="canvas-note"),
        ],
        id="canvas-panel",
        className="panel",
    )


def lay_out(request: ScenarioRequest, _: Settings) -> Reply:
    positions = layered_positions(loads(request.scenario))
    return {"positions": [[name, place.model_dump()] for name, place in positions.items()]}


CHANNEL = Channel("layout", ScenarioRequest, lay_out)
