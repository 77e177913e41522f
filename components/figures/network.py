"""The network as a stand-alone SVG picture."""

import math
from collections.abc import Sequence
from html import escape
from itertools import combinations

import numpy as np

from netout_core import Scenario
from netout_core.arrays import Floats
from netout_core.charts import style
from netout_core.scenario import Edge, Labels, with_positions

from .node_pictures import TALLEST, NodePictures, Result, frame, text
from .placement import Box, place_labels

_MOST_LABELLED_EDGES = 40
_MOST_ROOMY_NODES = 40
# Larger than on the canvas: a picture has room for each label on one line, and for all marks.
_STRETCH, _STRETCH_DOWN = 1.35, 1.2
_LABEL_HEIGHT = 15
_LABEL_LETTER = 6.4
_MARGIN = 20


def network_svg(
    scenario: Scenario,
    slots: Sequence[int] = (),
    charted: Sequence[int] = (),
    results: Sequence[Result] = (),
) -> str:
    """Where there are more nodes than colours, only the `charted` stock nodes have one.

    With `results`, from `node_results`, each stock node shows its mean stock.
    """
    places = {
        node.id: (_STRETCH * place.x, _STRETCH_DOWN * place.y)
        for node in with_positions(scenario).nodes
        if (place := node.position)
    }
    pictures = NodePictures(results, _is_tight(list(places.values())))
    stock = [node.id for node in scenario.stock_nodes]
    coloured = style.node_looks(
        charted if len(stock) > len(style.NODE_COLOURS) else range(len(stock)), slots
    )
    colours = dict.fromkeys(stock, "#9aa3b2") | {
        stock[c]: look.colour for c, look in coloured.items()
    }
    sizes = {name: pictures.size(name) for name in places}
    widths: dict[float, float] = {}  # by column, so that the bars line up
    for name, (x, _) in places.items():
        widths[x] = max(widths.get(x, 0), sizes[name][0])
    boxes = {name: Box(x, y, widths[x], sizes[name][1]) for name, (x, y) in places.items()}
    labelled = len(scenario.edges) <= _MOST_LABELLED_EDGES
    obstacles = list(boxes.values()) if labelled else []
    pairs = {(edge.supplier, edge.buyer) for edge in scenario.edges}
    curves = [
        _sideways(start, end)
        if pictures.flat and end.x - end.w / 2 > start.x + start.w / 2 + _MARGIN
        else _curve(start, end, obstacles, (e.buyer, e.supplier) in pairs)
        for e in scenario.edges
        for start, end in [(boxes[e.supplier], boxes[e.buyer])]
    ]
    lines = [_line(edge, curve) for edge, curve in zip(scenario.edges, curves, strict=True)]
    texts = [_edge_label(edge, Labels(scenario)) for edge in scenario.edges if labelled]
    extents = [(_LABEL_LETTER * max(map(len, rows)), _LABEL_HEIGHT * len(rows)) for rows in texts]
    spots = place_labels(curves[: len(texts)], extents, obstacles)
    labels = [_label(rows, box) for rows, box in zip(texts, spots, strict=True)]
    shapes = [
        pictures.stock_node(name, box, colours[name]) if name in colours else _source(name, box)
        for name, box in boxes.items()
    ]
    bows = [(*(curve.sum(0) + curve[1]) / 4, 0, 0) for curve in curves[: len(texts)]]
    drawn = np.array([*boxes.values(), *spots, *bows] or [Box(0, 0, 0, 0)])
    left, top = (drawn[:, :2] - drawn[:, 2:] / 2).min(0) - _MARGIN
    width, height = (drawn[:, :2] + drawn[:, 2:] / 2).max(0) + _MARGIN - (left, top)
    key, key_width = pictures.key(left + _MARGIN, top + height)
    width, height = max(width, key_width + 2 * _MARGIN), height + _MARGIN * bool(key)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" role="img" '
        'font-family="system-ui, sans-serif" text-anchor="middle" style="background:#fff">'
        f"<title>{escape(style.shortened(scenario.name, 200))}</title>"
        '<marker id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6" markerHeight="6" '
        'orient="auto"><path d="M0 0 10 5 0 10z" fill="#8a93a3"/></marker>'
        '<g fill="none" stroke="#8a93a3" stroke-width="1.5" marker-end="url(#tip)">'
        f"{''.join(lines)}</g>"
        f'<g font-size="12" fill="{style.MUTED}">{"".join(labels)}</g>'
        f'<g fill="#1b2230">{"".join(shapes)}{key}</g></svg>'
    )


def _is_tight(places: Sequence[tuple[float, float]]) -> bool:
    """Whether nodes of the usual height would overlap."""
    return len(places) > _MOST_ROOMY_NODES or any(
        a[0] == b[0] and abs(a[1] - b[1]) < TALLEST for a, b in combinations(places, 2)
    )


def _line(edge: Edge, curve: Floats) -> str:
    """An idle edge is dashed."""
    path = "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*curve.flat)
    dashes = "" if edge.fraction else ' stroke-dasharray="6 4"'
    return f'<path d="{path}"{dashes}/>'


def _edge_label(edge: Edge, labels: Labels) -> list[str]:
    """Its lines. A sole supplier's share goes without saying."""
    share = {1.0: "", 0.0: "idle · "}.get(edge.fraction, f"{100 * edge.fraction:.3g}% · ")
    return [share + labels.length(edge.lead_time), *(["outage"] if edge.outages else [])]


def _label(rows: Sequence[str], box: Box) -> str:
    first = box.y - box.h / 2 + 11.5
    spans = (
        f'<tspan x="{box.x:.0f}" y="{first + _LABEL_HEIGHT * number:.0f}">{row}</tspan>'
        for number, row in enumerate(rows)
    )
    return f'<rect {frame(box)} fill="#fff"/><text>{"".join(spans)}</text>'


def _source(name: str, box: Box) -> str:
    outline = f'<rect {frame(box)} stroke-width="2" stroke="#8a93a3" fill="#eef0f4"/>'
    return outline + text(name, box.x, box.y + 5)


def _sideways(start: Box, end: Box) -> Floats:
    """From side to side, since flat nodes in a column would hide an edge to their centres."""
    ends = np.array([(start.x + start.w / 2 + 2, start.y), (end.x - end.w / 2 - 2, end.y)])
    return np.array([ends[0], ends.mean(axis=0), ends[1]])


def _curve(start: Box, end: Box, obstacles: Sequence[Box], both_ways: bool) -> Floats:
    """From rim to rim, bowed past the nodes in its way, and apart from an edge that comes back."""
    dx, dy = end.x - start.x, end.y - start.y
    length = max(math.hypot(dx, dy), 1)
    bend = 28.0 if both_ways else 0.0
    for box in obstacles:
        x, y = box.x - start.x, box.y - start.y
        along, aside = (x * dx + y * dy) / length**2, (y * dx - x * dy) / length
        reach = (abs(dy) * box.w + abs(dx) * box.h) / (2 * length) + 8
        if 0.1 < along < 0.9 and abs(aside) < reach:
            side = math.copysign(1, bend or -aside)
            bend = side * max(abs(bend), (reach + 6 + side * aside) / (2 * along * (1 - along)))
    control = (start.x + dx / 2 - bend * dy / length, start.y + dy / 2 + bend * dx / length)
    return np.array([_rim(start, *control), control, _rim(end, *control)])


def _rim(box: Box, x: float, y: float) -> tuple[float, float]:
    """Where the line to a point leaves the box."""
    dx, dy = x - box.x, y - box.y
    share = 1 / max(abs(dx) / (box.w / 2 + 2), abs(dy) / (box.h / 2 + 2), 1)
    return box.x + dx * share, box.y + dy * share
