"""The four linked charts, their legend and their switches."""

from typing import Any

import numpy as np
from dash import html

from netout_core.model import any_random
from netout_core.scenario import POLICIES
from netout_core.simulation import Comparison

from ..channels import Reply
from ..figures import style
from ..figures.linked import ChartView
from ..figures.series import series_figure
from ..figures.whole_network import whole_network_figure
from ..widgets import attributes, switch

MOST_NODES = len(style.NODE_COLOURS)
_UNASKED_NODES = 5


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
                html.P(id="chart-note", title="Select nodes on the canvas to chart them"),
                html.Div(switches, className="switches"),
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
    comparison: Comparison, baseline: Comparison | None, selection: list[str], view: ChartView
) -> Reply:
    figure, columns, note = figure_for(comparison, baseline, selection, view)
    nodes = comparison.model.network.nodes
    listed = range(len(nodes)) if len(nodes) <= MOST_NODES else columns
    legend = [
        {
            "node": nodes[column],
            "colour": look.colour,
            "shape": style.NODE_SHAPES[look.shape],
        }
        for column, look in style.node_looks(listed, view.slots).items()
    ]
    return {"legend": legend, "note": note, "figure": figure}


def figure_for(
    comparison: Comparison, baseline: Comparison | None, selection: list[str], view: ChartView
) -> tuple[style.Figure, list[int], str]:
    """The charts, the nodes that they are about, and a note on what they show."""
    columns, note = _shown_nodes(comparison, selection, view)
    if view.whole:
        figure = whole_network_figure(comparison, view, baseline)
        note = "Whole network: networked solid, local dashed"
    else:
        figure = series_figure(comparison, columns, view, baseline)
    if any_random(comparison.model.scenario):
        note = f"One run. {note}" if note else "One run of many"
    return figure, columns, note


def _shown_nodes(
    comparison: Comparison, selection: list[str], view: ChartView
) -> tuple[list[int], str]:
    """The nodes to draw, and a note that says so where they are not all."""
    network = comparison.model.network
    selected = [network.index[name] for name in dict.fromkeys(selection) if name in network.index]
    if view.overlay:
        columns = selected[:1] or ([0] if view.blind else _most_troubled(comparison)[0][:1])
        return columns, f"Node {network.nodes[columns[0]]}: networked solid, local dashed"
    if network.size <= MOST_NODES:
        return list(range(network.size)), ""
    if selected:
        columns = selected[:MOST_NODES]
        return columns, f"{len(columns)} selected, of {network.size:,} nodes"
    if view.blind:
        return list(range(_UNASKED_NODES)), f"The first {_UNASKED_NODES} nodes, of {network.size:,}"
    columns, any_short = _most_troubled(comparison)
    which = "most often short" if any_short else "with the least stock to spare"
    return (
        sorted(columns),
        f"The {len(columns)} nodes {which}, of {network.size:,}",
    )


def _most_troubled(comparison: Comparison) -> tuple[list[int], bool]:
    measures = [comparison.measures[policy] for policy in POLICIES]
    short = np.sum([found.short_periods[:, 0] for found in measures], axis=0)
    lowest = np.min([found.lowest_stock[:, 0] for found in measures], axis=0)
    return np.lexsort((lowest, -short))[:_UNASKED_NODES].tolist(), bool(short.any())
