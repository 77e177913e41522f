"""Charts for risk, tuning and sweeps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netout_core.arrays import Floats
from netout_core.charts import style
from netout_core.charts.style import Figure
from netout_core.charts.time_axis import date_ticks, time_title
from netout_core.risk import RiskComparison, SweepPoint
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.tuning import ServiceCurve

_MARKERS: dict[PolicyName, str] = {"networked": "circle", "local": "square"}
_BEST_LINE: dict[str, Any] = {
    "type": "line",
    "yref": "paper",
    "y0": 0,
    "y1": 1,
    "layer": "below",
    "line": {"color": style.MUTED, "width": 1, "dash": "dot"},
}


def _band(policy: PolicyName, x: Floats, low: Floats, high: Floats, **more: Any) -> dict[str, Any]:
    known = ~np.isnan(low + high)
    return {
        "x": style.packed(np.concatenate([x[known], x[known][::-1]])),
        "y": style.packed(np.concatenate([low[known], high[known][::-1]])),
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.faded(style.POLICY_COLOURS[policy], 0.2),
        "hoverinfo": "skip",
        "legendgroup": policy,
        "showlegend": False,
        **more,
    }


def fan_figure(risk: RiskComparison, column: int, labels: Labels) -> Figure:
    """One node's stock: the median, the middle half and the middle 90% of the runs."""
    traces = []
    for policy in POLICIES:
        fan = risk[policy].fan
        x = fan.periods.astype(float)
        lowest, low, median, high, highest = fan.stock[:, :, column]
        if risk.replications > 1:
            traces += [_band(policy, x, lowest, highest), _band(policy, x, low, high)]
        traces.append(style.policy_line(policy, x=style.packed(x), y=style.packed(median)))
    title = f"<b>{style.plain(risk['networked'].fan.nodes[column], 18)}</b>"
    return style.figure(
        traces,
        xaxis=style.axis(time_title(labels), showgrid=False, zeroline=False, **date_ticks(labels)),
        yaxis=style.axis(style.plain(labels.axis("stock")), rangemode="tozero", hoverformat=",.1f"),
        annotations=[style.heading(title, 0, 1)],
        hovermode="x",
    )


def service_figure(curves: dict[PolicyName, ServiceCurve], labels: Labels) -> Figure:
    traces = []
    for policy, curve in curves.items():
        sizes = [13 if point == curve.tuned else 6 for point in range(len(curve.fill_rate))]
        marker = {"size": sizes, "symbol": _MARKERS[policy], "opacity": 1}
        points = {"x": style.packed(curve.fill_rate), "y": style.packed(curve.on_hand)}
        traces.append(style.policy_line(policy, mode="lines+markers", marker=marker, **points))
    return style.figure(
        traces,
        xaxis=style.axis("fill rate of the whole network", tickformat=".1~%"),
        yaxis=style.axis(style.plain(labels.axis("stock on hand"), 40), hoverformat=",.1f"),
        annotations=[style.heading("<b>What other service would take</b>", 0, 1)],
    )


def sweep_figure(
    points: Sequence[SweepPoint],
    measure: str,
    heading: str,
    setting: str,
    shares: bool,
    best: float | None = None,
) -> Figure:
    """The `best` value gets a line, and on a chart of cost also a ring and a word."""
    x = np.array([point.value for point in points], float)
    traces = []
    for policy in POLICIES:
        found = [point.measures[policy][measure] if point.measures else None for point in points]
        mean, low, high = (
            np.array([estimate and getattr(estimate, part) for estimate in found], float)
            for part in ("mean", "low", "high")
        )
        line = {
            "x": style.packed(x),
            "y": style.packed(mean),
            "marker": {"symbol": _MARKERS[policy]},
        }
        traces += [
            _band(policy, x, low, high),
            style.policy_line(policy, mode="lines+markers", **line),
        ]
    if best is not None and measure.endswith("cost"):
        traces.append(_best_mark(points, measure, best))
    y_format = {"tickformat": ".2~%"} if measure == "fill_rate" else {"hoverformat": ",.2f"}
    if measure == "amplification":
        y_format["rangemode"] = "tozero"  # or a bullwhip that stays at 1 would show only its noise
    return style.figure(
        traces,
        xaxis=style.axis(
            style.plain(setting, 50), zeroline=False, tickformat=".0%" if shares else ""
        ),
        yaxis=style.axis(style.plain(heading[0].lower() + heading[1:]), **y_format),
        annotations=[style.heading(f"<b>{style.plain(heading.partition(' (')[0], 40)}</b>", 0, 1)],
        shapes=[] if best is None else [_BEST_LINE | {"x0": best, "x1": best}],
        hovermode="x",
    )


def _best_mark(points: Sequence[SweepPoint], measure: str, best: float) -> dict[str, Any]:
    point = next(point for point in points if point.value == best)
    colour = style.POLICY_COLOURS["networked"]
    return {
        "x": [best],
        "y": [point.measures["networked"][measure].mean],
        "mode": "markers+text",
        "marker": {"symbol": "circle-open", "size": 15, "color": colour, "line": {"width": 2}},
        "text": ["<b>least</b>"],
        "textposition": "top center",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }
