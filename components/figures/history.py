"""Recorded sales, with the forecast through them and ahead of them."""

from typing import Any

import numpy as np

from netout_core.arrays import Flags, Floats
from netout_core.charts import style
from netout_core.charts.style import Figure
from netout_core.charts.time_axis import date_ticks, time_title
from netout_core.model import Model, counted_periods, draw
from netout_core.scenario import Labels
from netout_core.simulation import demand_forecast

_SALES, _FORECAST, _SET_ASIDE = "#8a94a3", "#009e73", "#aa4499"
_AHEAD = {"day": 28, "week": 26, "month": 12, "period": 26}
_MOST_MARKS = 500


def history_figure(model: Model, nodes: Flags, title: str, first_tested: int | None) -> Figure:
    """The sum over `nodes`. A period is marked where any of them has it set aside."""
    scenario, periods = model.scenario, model.scenario.periods
    ahead = min(_AHEAD[Labels(scenario).noun], periods // 2)
    labels = Labels(scenario.model_copy(update={"periods": periods + ahead}))
    sales = draw(model).demand[:, nodes, 0].sum(axis=1)
    demands = [node.demand for node, shown in zip(model.stock_nodes, nodes, strict=True) if shown]
    counted = np.array([counted_periods(demand, range(periods)) for demand in demands if demand])
    forecast = demand_forecast(model, ahead)[:, nodes].sum(axis=1)
    traces = [_line("Sales", sales, _SALES, 1.3), _line("Forecast", forecast, _FORECAST, 2)]
    # An outlier would flatten all else, so the axis ends below it and its mark sits on top.
    top = 1.15 * max(sales[counted.all(axis=0)].max(initial=0), forecast.max()) or sales.max() or 1
    if len(marked := np.flatnonzero(~counted.all(axis=0))[-_MOST_MARKS:]):
        traces.append(_marks(marked, sales[marked], top))
    bands = [_band(periods - 0.5, periods + ahead, "ahead", 0.08)]
    if first_tested is not None:
        bands.append(_band(first_tested - 0.5, periods - 0.5, "backtest", 0.16))
    return style.figure(
        traces,
        xaxis=style.axis(
            time_title(labels), showgrid=False, zeroline=False, **date_ticks(labels, 7)
        ),
        yaxis=style.axis(style.plain(labels.axis("sales")), range=[0, top], hoverformat=",.1f"),
        annotations=[style.heading(f"<b>{style.plain(title, 40)}</b>", 0, 1)],
        shapes=bands,
        hovermode="x",
    )


def _line(name: str, values: Floats, colour: str, width: float) -> dict[str, Any]:
    line = {"color": colour, "width": width}
    return {"name": name, "mode": "lines", "line": line, **style.over_time(values)}


def _marks(periods: Any, sales: Floats, top: float) -> dict[str, Any]:
    return {
        "name": "Set aside",
        "mode": "markers",
        "x": periods.tolist(),
        "y": np.minimum(sales, top).tolist(),
        "customdata": sales.tolist(),
        "hovertemplate": "%{customdata:,.1f}",
        "cliponaxis": False,
        "marker": {"symbol": "x", "size": 8 if len(periods) < 30 else 5, "color": _SET_ASIDE},
    }


def _band(start: float, end: float, name: str, opacity: float) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": start,
        "x1": end,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"width": 0},
        "layer": "below",
        "fillcolor": style.faded(_SALES, opacity),
        "label": {"text": name, "textposition": "bottom center"},
    }
