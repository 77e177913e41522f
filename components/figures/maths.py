"""Charts of the linear system: matrices, amplification and responses."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netout_core.arrays import Floats
from netout_core.charts import style
from netout_core.charts.style import Figure
from netout_core.scenario import POLICIES, PolicyName

_LABELLED_CELLS = 10
# Translucent, to suit both themes.
_NEGATIVE_TO_POSITIVE = [
    [0, "rgba(217,115,13,0.6)"],
    [0.5, "rgba(140,150,170,0.12)"],
    [1, "rgba(40,120,220,0.6)"],
]


def _node_axis(names: Sequence[str], **more: Any) -> dict[str, Any]:
    """Ticks by position, since plotly would take names such as "2" for numbers."""
    ticks: dict[str, Any] = {
        "tickvals": list(range(len(names))),
        "ticktext": [style.plain(n, 14) for n in names],
    }
    return style.axis(showgrid=False, zeroline=False, automargin=True, **ticks, **more)


def matrix_figure(matrix: Floats, names: Sequence[str], title: str) -> Figure:
    reach = max(float(np.abs(matrix).max()), 1e-9)
    heat = {
        "type": "heatmap",
        "z": matrix.tolist(),
        "text": [
            [f"{v:.2f}".replace("-", "−") if abs(v) > 1e-12 else "" for v in row] for row in matrix
        ],
        "texttemplate": "%{text}" if len(names) <= _LABELLED_CELLS else "",
        "textfont": {"color": "#1b2230"},
        "hovertemplate": "row %{y}, column %{x}: %{z:.4~f}<extra></extra>",
        "colorscale": _NEGATIVE_TO_POSITIVE,
        "zmin": -reach,
        "zmax": reach,
        "showscale": len(names) > _LABELLED_CELLS,
        "colorbar": {"thickness": 8, "outlinewidth": 0},
        "xgap": 1,
        "ygap": 1,
    }
    return style.figure(
        [heat],
        xaxis=_node_axis(names),
        yaxis=_node_axis(names, autorange="reversed"),
        margin={"l": 20, "r": 6, "t": 26, "b": 20},
        annotations=[style.heading(f"<b>{title}</b>", 0, 1)],
    )


def amplification_figure(
    names: Sequence[str], sampled: dict[PolicyName, Floats], exact: dict[PolicyName, Floats]
) -> Figure:
    traces = []
    for policy, offset in zip(POLICIES, (-0.2, 0.2), strict=True):
        x, colour = (np.arange(len(names)) + offset).tolist(), style.POLICY_COLOURS[policy]
        common = {"x": x, "hovertemplate": "%{y:,.2f}"}
        bars = {
            "color": style.faded(colour, 0.45),
            "pattern": {"shape": "/" if policy == "local" else "", "solidity": 0.6},
        }
        name = f"{policy.capitalize()}, this run"
        traces.append(
            {
                "type": "bar",
                "name": name,
                "y": style.packed(sampled[policy]),
                "width": 0.38,
                "marker": bars,
                **common,
            }
        )
        if exact:
            marker = {"color": colour, "symbol": "diamond", "size": 12}
            name = f"{policy.capitalize()}, exact"
            traces.append(
                {
                    "name": name,
                    "mode": "markers",
                    "y": style.packed(exact[policy]),
                    "marker": marker,
                    **common,
                }
            )
    figures = np.nan_to_num([*sampled.values(), *exact.values()])
    steep = (
        {
            "type": "log",
            "dtick": 1,
            "range": [
                min(0, np.log10(figures[figures > 0].min())) - 0.2,
                np.log10(figures.max()) + 0.2,
            ],
        }
        if figures.max() > 50
        else {"rangemode": "tozero"}
    )
    return style.figure(
        traces,
        xaxis=_node_axis(names, title="from the customers upstream"),
        yaxis=style.axis("bullwhip" + (" (log scale)" if "type" in steep else ""), **steep),
        barmode="overlay",
    )


def response_figure(
    title: str, x_title: str, x: Floats, series: dict[PolicyName, Floats], steps: bool
) -> Figure:
    """Only the charts of `steps` have a legend, which the longer titles leave no room for."""
    traces = [style.policy_line(p, x=style.packed(x), y=style.packed(y)) for p, y in series.items()]
    for trace in traces:
        trace["line"]["shape"] = "hv" if steps else "linear"
    return style.figure(
        traces,
        xaxis=style.axis(x_title, zeroline=False),
        yaxis=style.axis("per unit of demand", rangemode="tozero", hoverformat=",.3f"),
        annotations=[style.heading(f"<b>{title}</b>", 0, 1)],
        hovermode="x",
        showlegend=steps,
    )
