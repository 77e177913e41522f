"""The charts of orders and stock as a plotly figure for a notebook. This alone imports plotly."""

import base64
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import ScenarioError, quoted
from ..scenario import suggestion
from ..simulation import Comparison
from . import style
from .exported import for_export
from .leading import MOST_NODES, Charted, charted_nodes
from .linked import ChartView
from .series import series_figure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure as Figure

_VIEW = ChartView()
# The sentences fit plotly's default width of 700 pixels.
_LINE_LETTERS = 98
_LINE_HEIGHT = 16
_CHART_HEIGHTS = {1: 440, 2: 520}  # by the number of policies


def standalone_figure(
    comparison: Comparison, nodes: str | Iterable[str] | None, sentences: list[str]
) -> "Figure":
    """`sentences` stand under the scenario's name, each on lines of its own."""
    from plotly.graph_objects import Figure

    names = comparison.model.network.nodes
    columns = _columns(comparison, nodes)
    if nodes is None and len(columns) < len(names):
        some = f"These are {len(columns)} of {len(names):,} nodes: plot(nodes=[…]) shows others."
        sentences = [*sentences, some]
    figure = for_export(series_figure(comparison, Charted(columns, columns), _VIEW))
    lines = [line for sentence in sentences for line in textwrap.wrap(sentence, _LINE_LETTERS)]
    layout, charts_height = figure["layout"], _CHART_HEIGHTS[len(comparison.runs)]
    text = "<br>".join(style.plain(line, len(line)) for line in lines)
    layout["annotations"].append(style.heading(text, 0, 1, 12) | {"yshift": 32, "align": "left"})
    title = f"<b>{style.plain(comparison.model.scenario.name, 70)}</b>"
    top = 80 + _LINE_HEIGHT * len(lines)
    height = top + charts_height + layout["margin"]["b"]
    layout |= {
        "title": {"text": title, "xref": "paper", "x": 0, "y": 1 - 32 / height},
        "height": height,
        "margin": layout["margin"] | {"l": 64, "t": top},
        "legend": layout["legend"] | {"y": -46 / charts_height},
        "template": "none",
        "hovermode": "x",
    }
    for name, axis in layout.items():
        if name.startswith("xaxis") and "labelalias" in axis and len(comparison.runs) > 1:
            axis["nticks"] = 3  # more dates would run together in a narrow figure
    return Figure([_for_notebook(trace) for trace in figure["data"]], layout)


def _columns(comparison: Comparison, nodes: str | Iterable[str] | None) -> list[int]:
    if nodes is None:
        return sorted(charted_nodes(comparison, [], _VIEW).leading)
    index = comparison.model.network.index
    several = isinstance(nodes, Iterable) and not isinstance(nodes, str)
    chosen = list(dict.fromkeys(map(str, nodes if several else [nodes])))
    if not 0 < len(chosen) <= MOST_NODES:
        raise ScenarioError(f"A plot shows from 1 to {MOST_NODES} nodes, not {len(chosen):,}.")
    for name in chosen:
        if name not in index:
            hint = suggestion(name, index) or f" Choose one such as {quoted(next(iter(index)))}."
            raise ScenarioError(f"There is no stock node {quoted(name)}.{hint}")
    return [index[name] for name in chosen]


def _for_notebook(trace: dict[str, Any]) -> dict[str, Any]:
    """Plain arrays, a legend that switches a node in all charts, and figures under the pointer."""
    arrays = {
        axis: np.frombuffer(base64.b64decode(trace[axis]["bdata"]), f"<{trace[axis]['dtype']}")
        for axis in ("x", "y")
        if axis in trace
    }
    if "name" not in trace:
        return trace | arrays | {"legendgroup": trace["meta"]["node"], "hoverinfo": "skip"}
    return trace | arrays | {"legendgroup": trace["meta"]["node"], "yhoverformat": ",.1f"}
