"""The four linked charts, their legend and their switches."""

from typing import Any

from dash import html

from netout_core.charts import style
from netout_core.charts.leading import Charted, charted_nodes
from netout_core.charts.linked import ChartView
from netout_core.charts.series import series_figure
from netout_core.model import any_random
from netout_core.simulation import Comparison
from netout_core.verdict import Figures

from ..channels import Reply
from ..figures.whole_network import whole_network_figure
from ..widgets import attributes, menu, switch


def layout() -> list[Any]:
    switches = [
        switch("demand", "Demand", "Show each node's demand d as a dotted line"),
        switch("targets", "Targets", "Show each node's target as a dashed line"),
        switch(
            "onHand", "On hand", "Draw goods on the shelf instead of net stock. Backlog is shaded."
        ),
        switch("overlay", "Overlay", "Both policies in one chart, for the selected node"),
        switch("whole", "Totals", "The whole network's stock, unmet demand and cost"),
        switch("lockAxes", "Lock axes", "Keep the y axes still while you edit"),
    ]
    return [
        html.Div(
            [
                html.Div(id="legend", role="group", **attributes(aria_label="Nodes in the charts")),
                html.P(id="chart-note", title="Point at a node, or select it, to see its lines"),
                menu("Show", "chevron-down", switches),
            ],
            id="chart-tools",
        ),
        html.Div(
            [
                html.Div(id="chart"),
                html.Div(id="chart-cursor"),
            ],
            id="chart-frame",
            className="result",
            role="img",
            **attributes(aria_label="Orders and stock by period under both policies"),
        ),
    ]


def content(
    comparison: Comparison,
    baseline: Comparison | None,
    selection: list[str],
    view: ChartView,
    pointed: str | None = None,
) -> Reply:
    charted = charted_nodes(comparison, selection, view, pointed)
    nodes = comparison.model.network.nodes
    listed = range(len(nodes)) if len(nodes) <= len(style.NODE_COLOURS) else charted.drawn
    # An overlay draws one node, and its legend picks it.
    leading = charted_nodes(comparison, [], ChartView()).leading if view.overlay else []
    legend = [
        {
            "node": nodes[column],
            "colour": look.colour,
            "shape": style.NODE_SHAPES[look.shape],
            "leads": column in charted.leading + leading,
        }
        for column, look in style.node_looks(listed, view.slots).items()
    ]
    figure, note = _figure(comparison, baseline, charted, view)
    return {"legend": legend, "note": note, "figure": figure}


def figure_for(
    comparison: Comparison, baseline: Comparison | None, selection: list[str], view: ChartView
) -> tuple[style.Figure, list[int], str]:
    """For a picture: the charts, the nodes that they are about, and a note on what they show."""
    charted = charted_nodes(comparison, selection, view)
    figure, note = _figure(comparison, baseline, charted, view)
    return figure, charted.drawn, note


def _figure(
    comparison: Comparison, baseline: Comparison | None, charted: Charted, view: ChartView
) -> tuple[style.Figure, str]:
    if view.whole:
        figure = whole_network_figure(comparison, view, baseline)
        note = "Whole network: networked solid, local dashed"
    else:
        figure, note = series_figure(comparison, charted, view, baseline), charted.note
    if any_random(comparison.model.scenario):
        note = f"One run. {note}" if note else "One run of many"
    elif Figures(comparison.model).in_hindsight:
        # The cards are then the backtest's, whose targets knew less.
        note = f"In hindsight. {note}" if note else "In hindsight"
    return figure, note
