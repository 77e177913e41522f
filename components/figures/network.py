"""The network as a stand-alone SVG picture."""

import math
from collections.abc import Sequence
from html import escape

from netout_core import Scenario
from netout_core.scenario import with_positions

from . import style

_MOST_LABELLED_EDGES = 40
_HALF_HEIGHT = 10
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
    # Each box is its centre and half its width.
    boxes = {
        node.id: (node.position.x, node.position.y, max(24, 4.4 * min(len(node.id), 22) + 12))
        for node in nodes
        if node.position
    }
    lines, labels = [], []
    pairs = {(edge.supplier, edge.buyer) for edge in scenario.edges}
    for edge in scenario.edges:
        aside = 9 if (edge.buyer, edge.supplier) in pairs else 0
        x1, y1 = _rim(boxes[edge.supplier], boxes[edge.buyer], aside)
        x2, y2 = _rim(boxes[edge.buyer], boxes[edge.supplier], -aside)
        lines.append(f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}"/>')
        if len(scenario.edges) <= _MOST_LABELLED_EDGES:
            x, y = x1 + 0.45 * (x2 - x1), y1 + 0.45 * (y2 - y1) + 4
            text = f"{100 * edge.fraction:.3g}% · {edge.lead_time}"
            labels.append(f'<text x="{x:.0f}" y="{y:.0f}">{text}</text>')
    shapes = [
        f'<rect x="{x - half:.0f}" y="{y - _HALF_HEIGHT:.0f}" width="{2 * half:.0f}" '
        f'height="{2 * _HALF_HEIGHT}" stroke-width="2" stroke="{colours.get(name, "#8a93a3")}" '
        + ('rx="7" fill="#fff"/>' if name in colours else 'fill="#eef0f4"/>')
        + f'<text x="{x:.0f}" y="{y + 5:.0f}">{_text(name)}</text>'
        for name, (x, y, half) in boxes.items()
    ]
    left = min((x - half for x, _, half in boxes.values()), default=0) - _MARGIN
    width = max((x + half for x, _, half in boxes.values()), default=0) + _MARGIN - left
    top = min((y for _, y, _ in boxes.values()), default=0) - _HALF_HEIGHT - _MARGIN
    height = max((y for _, y, _ in boxes.values()), default=0) + _HALF_HEIGHT + _MARGIN - top
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" role="img" '
        'font-family="system-ui, sans-serif" text-anchor="middle" style="background:#fff">'
        f"<title>{_text(scenario.name, 200)}</title>"
        '<marker id="tip" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="6" markerHeight="6" '
        'orient="auto"><path d="M0 0 10 5 0 10z" fill="#8a93a3"/></marker>'
        f'<g stroke="#8a93a3" stroke-width="1.5" marker-end="url(#tip)">{"".join(lines)}</g>'
        f'<g font-size="12" fill="{style.MUTED}" stroke="#fff" stroke-width="5" '
        f'paint-order="stroke">{"".join(labels)}</g>'
        f'<g font-size="14" fill="#1b2230">{"".join(shapes)}</g></svg>'
    )


def _text(name: str, most: int = 22) -> str:
    """XML forbids some characters that a name may hold."""
    printable = "".join(char if char.isprintable() else " " for char in name)
    return escape(printable if len(name) <= most else printable[: most - 1] + "…")


def _rim(
    box: tuple[float, float, float], towards: tuple[float, float, float], aside: float
) -> tuple[float, float]:
    """Where the line to another box leaves this one, moved `aside` to its right."""
    x, y, half = box
    dx, dy = towards[0] - x, towards[1] - y
    length = math.hypot(dx, dy) or 1
    share = 1 / max(abs(dx) / (half + 2), abs(dy) / (_HALF_HEIGHT + 2), 2)
    return x + dx * share - aside * dy / length, y + dy * share + aside * dx / length
