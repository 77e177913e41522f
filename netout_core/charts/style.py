"""Colours, axes and encodings that all figures share.

Figures carry the light theme's colours, as exports need. The page's CSS recolours text and grids.
"""

import base64
import html
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..scenario import PolicyName

Figure = dict[str, Any]

# From Okabe and Ito's and Paul Tol's colour-blind-safe sets: those that show on white and on black.
NODE_COLOURS = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9",
    "#d55e00", "#999933", "#aa4499", "#777777", "#cc6677",
]  # fmt: skip
# So that colour is never the only cue.
NODE_SHAPES = {
    "circle": "●", "square": "■", "diamond": "◆", "triangle-up": "▲",
    "triangle-down": "▼", "cross": "✚", "star": "★",
}  # fmt: skip
POLICY_COLOURS: dict[PolicyName, str] = {"networked": "#5b6ee1", "local": "#d9730d"}
POLICY_DASHES: dict[PolicyName, str] = {"networked": "solid", "local": "6px,3px"}
FONT = "Inter, system-ui, sans-serif"
MUTED = "#5b6472"
# Red means that customers wait. What a supplier owes to other nodes is often the plan's intent.
WAITING = "#d6334a"
OWED = "#8a93a3"
_GRID = "#e7eaef"
_MOST_POINTS = 1600
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITY_START = re.compile(r"&(?= ?#?\w+;)")


class Look(NamedTuple):
    colour: str
    shape: str


def node_looks(columns: Sequence[int], slots: Sequence[int] = ()) -> dict[int, Look]:
    """A colour and a shape of its own for each of up to ten stock nodes.

    A node takes the colour with its number in `slots`, which the page keeps across edits, or else
    with that of its column. If that is taken, it takes the next free one.
    """
    places: dict[int, int] = {}
    for column in columns:
        usual = slots[column] if column < len(slots) else column
        preferred = ((usual + step) % len(NODE_COLOURS) for step in range(len(NODE_COLOURS)))
        places[column] = next(place for place in preferred if place not in places.values())
    shapes = list(NODE_SHAPES)
    return {
        c: Look(NODE_COLOURS[place], shapes[place % len(shapes)]) for c, place in places.items()
    }


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def tinted(sign: str, colour: str) -> str:
    """A coloured sign within one of plotly's texts."""
    return f'<span style="color:{colour}">{sign}</span>'


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since long names often differ only at their ends. It is valid in XML."""
    text = _NOT_XML.sub(" ", text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - (most + 1) // 2 :]}"


def plain(text: str, most: int = 28) -> str:
    """A user's text for plotly, which reads tags, entities, $TeX$ and %{templates}."""
    # Its SVG export reads entities once more, so an unseen joiner keeps "&D;" from being one.
    text = _ENTITY_START.sub("&\u2060", shortened(text, most))
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def packed(values: Floats, dtype: str = "f8") -> dict[str, str]:
    """Plotly's typed-array form, which is much quicker than a JSON list on both ends."""
    return {
        "dtype": dtype,
        "bdata": base64.b64encode(values.astype(f"<{dtype}").tobytes()).decode(),
    }


def over_time(values: Floats, dtype: str = "f8") -> dict[str, Any]:
    """A trace's x and y. A long series keeps the lowest and highest point of each stretch."""
    if len(values) <= _MOST_POINTS:
        return {"y": packed(values, dtype)}
    stretch = -(-2 * len(values) // _MOST_POINTS)
    stretches = np.pad(values, (0, -len(values) % stretch), "edge").reshape(-1, stretch)
    starts = np.arange(len(stretches)) * stretch
    kept = np.unique([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])
    return {"x": packed(kept.astype(float)), "y": packed(values[kept], dtype)}


def area(values: Floats, cell: str, fill: str, meta: dict[str, str]) -> dict[str, Any]:
    """A shading between zero and `values`. `cell` is the suffix of its axes' names.

    It is sent with every edit and no tooltip shows it, so single precision will do, and one
    point where it is all zero.
    """
    axes = {"xaxis": f"x{cell}", "yaxis": f"y{cell}"}
    look = {"mode": "none", "fill": "tozeroy", "fillcolor": fill, "showlegend": False}
    values = values if values.any() else values[:1]
    return over_time(values, "f4") | axes | look | {"meta": {"node": None, **meta}}


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    titled = (
        {"title": {"text": title, "standoff": 6, "font": {"size": 12}}, "automargin": True}
        if title
        else {}
    )
    return {"gridcolor": _GRID, "zerolinecolor": "#aab2bf", **titled, **more}


def heading(text: str, x: float, y: float, size: int = 13) -> dict[str, Any]:
    """A title above the chart whose top left corner is at (x, y) of the paper."""
    anchors = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": size}, **anchors}


def policy_line(policy: PolicyName, **more: Any) -> dict[str, Any]:
    line = {"color": POLICY_COLOURS[policy], "dash": POLICY_DASHES[policy], "width": 2}
    return {
        "name": policy.capitalize(),
        "legendgroup": policy,
        "mode": "lines",
        "line": line,
        **more,
    }


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "font": {"family": FONT, "size": 12, "color": MUTED},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 48, "r": 12, "t": 30, "b": 40},
            "legend": {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
            **layout,
        },
    }
