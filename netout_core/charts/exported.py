"""A figure as a picture that stands on its own: with a legend, and every name in full."""

import textwrap
import unicodedata
from typing import Any

from . import style
from .style import Figure

# The picture is drawn without the page's font, so its text must be measured without it too.
_FONT = "Arial, Helvetica, sans-serif"
_LINE_LETTERS = 110


def for_export(figure: Figure) -> Figure:
    layout = figure["layout"]
    legend = {"orientation": "h", "x": 0, "y": -0.09, "yanchor": "top", "maxheight": 1}
    return {
        "data": [trace | _full_name(trace) for trace in figure["data"]],
        "layout": layout
        | {
            "showlegend": True,
            "legend": legend,
            "font": layout["font"] | {"family": _FONT},
            "margin": {"l": 56, "r": 16, "t": 32, "b": 90},
            "paper_bgcolor": "#fff",
        },
    }


def _full_name(trace: dict[str, Any]) -> dict[str, str]:
    node = trace["meta"]["node"]
    if not node or trace.get("name") != style.plain(node):
        return {}
    wide = node.isupper() or any(unicodedata.east_asian_width(char) == "W" for char in node)
    lines = textwrap.wrap(node, _LINE_LETTERS * 2 // 3 if wide else _LINE_LETTERS)
    return {"name": "<br>".join(style.plain(line, len(line)) for line in lines)}
