"""The network as a stand-alone SVG picture."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from netout_core import Scenario
from netout_core.arrays import Floats
from netout_core.scenario import with_positions

from . import style
from .placement import Box, place_labels

_MOST_LABELLED_EDGES = 40
_NODE_HEIGHT = 20
_LABEL_HEIGHT = 15
_LABEL_LETTER = 6.8
_MARGIN = 20


def network_svg(scenario: Scenario, slots: Sequence[int] = (), charted: Sequence[int] = ()) -> str:
    """Where there are more nodes than colours, only the `charted` stock nodes have one."""
    nodes = with_positions(scenario).nodes
    stock = [node.id for node in scenario.stock_nodes]
    coloured = style.node_looks(
        charted if len(stock) > len(style.NODE_COLOURS) else range(len(stock)), slots
    )
    colours = dict.fromkeys(stock, "#9aa3b2") | {
        stock[c]: look.colour for c, look in coloured.items()
    }
    boxes = {
        node.id: Box(place.x, place.y, max(48, 8.8 * min(len(node.id), 22) + 24), _NODE_HEIGHT)
        for node in nodes
        if (place := node.position)
    }
    labelled = len(scenario.edges) <= _MOST_LABELLED_EDGES
    obstacles = list(boxes.values()) if labelled else []
    pairs = {(edge.supplier, edge.buyer) for edge in scenario.edges}
    curves = [
        _curve(boxes[e.supplier], boxes[e.buyer], obstacles, (e.buyer, e.supplier) in pairs)
        for e in scenario.edges
    ]
    lines = [
        '<path d="M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}"/>'.format(*curve.flat)
        for curve in curves
    ]
    texts = [f"{100 * e.fraction:.3g}% · {e.lead_time}" for e in scenario.edges if labelled]
    sizes = [(_LABEL_LETTER * len(text), _LABEL_HEIGHT) for text in texts]
    places = place_labels(curves[: len(texts)], sizes, obstacles)
    labels = [
        f'<rect {_frame(box)} fill="#fff"/><text x="{box.x:.0f}" y="{box.y + 4:.0f}">{text}</text>'
        for text, box in zip(texts, places, strict=True)
    ]
    shapes = [
        f'<rect {_frame(box)} stroke-width="2" stroke="{colours.get(name, "#8a93a3")}" '
        + ('rx="7" fill="#fff"/>' if name in colours else 'fill="#eef0f4"/>')
        + f'<text x="{box.x:.0f}" y="{box.y + 5:.0f}">{_text(name)}</text>'
        for name, box in boxes.items()
    ]
    bows = [(*(curve.sum(0) + curve[1]) / 4, 0, 0) for curve in curves[: len(texts)]]
    drawn = np.array([*boxes.values(), *places, *bows] or [Box(0, 0, 0, 0)])
    left, top = (drawn[:, :2] - drawn[:, 2:] / 2).min(0) - _MARGIN
    width, height = (drawn[:, :2] + drawn[:, 2:] / 2).max(0) + _MARGIN - (left, top)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" role="img" '
        'font-family="system-ui, sans-serif" text-anchor="middle" style="background:#fff">'
        f"<title>{_text(scenario.name, 200)}</title>"
        '<marker id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6" markerHeight="6" '
        'orient="auto"><path d="M0 0 10 5 0 10z" fill="#8a93a3"/></marker>'
        '<g fill="none" stroke="#8a93a3" stroke-width="1.5" marker-end="url(#tip)">'
        f"{''.join(lines)}</g>"
        f'<g font-size="12" fill="{style.MUTED}">{"".join(labels)}</g>'
        f'<g font-size="14" fill="#1b2230">{"".join(shapes)}</g></svg>'
    )


def _frame(box: Box) -> str:
    x, y, w, h = box
    return f'x="{x - w / 2:.0f}" y="{y - h / 2:.0f}" width="{w:.0f}" height="{h:.0f}"'


def _text(name: str, most: int = 22) -> str:
    return escape(style.shortened(name, most))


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
