"""The network's totals, with both policies in each chart."""

from typing import Any

import numpy as np

from netout_core.arrays import Floats
from netout_core.charts import style
from netout_core.charts.bands import find_bands
from netout_core.charts.linked import Chart, ChartView, linked_figure
from netout_core.charts.shortfalls import unmet
from netout_core.charts.style import Figure
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.simulation import Comparison

_CELLS = {"Total stock": "", "Unmet demand": "2", "Cumulative cost": "3"}


def whole_network_figure(
    comparison: Comparison, view: ChartView, baseline: Comparison | None = None
) -> Figure:
    traces = []
    highest = dict.fromkeys(_CELLS, 0.0)
    for shown in filter(None, (baseline, comparison)):
        for policy in POLICIES:
            for name, values in zip(_CELLS, _totals(shown, policy), strict=True):
                highest[name] = max(highest[name], values.max())
                traces.append(_line(name, policy, values, view, faint=shown is baseline))
    model = comparison.model
    axis = Labels(model.scenario).axis
    y_titles = (axis("stock"), axis("unmet"), axis("cost", "money"))
    charts = [
        Chart(f"<b>{name}</b>", y_title, cell, cell, (0, highest[name]))
        for (name, cell), y_title in zip(_CELLS.items(), y_titles, strict=True)
    ]
    bands = find_bands(model.scenario, model.network.index)
    return linked_figure(traces, charts, 1, model.scenario, bands, view)


def _totals(comparison: Comparison, policy: PolicyName) -> tuple[Floats, Floats, Floats]:
    """Cost adds up from the warm-up's end, as the measures do."""
    run = comparison.runs[policy]
    cost = run.cost_by_period.copy()
    cost[: comparison.model.scenario.warmup] = 0
    return run.on_hand.sum(axis=1), unmet(run).sum(axis=1), np.append(0, cost.cumsum())


def _line(
    name: str, policy: PolicyName, values: Floats, view: ChartView, faint: bool
) -> dict[str, Any]:
    trace = style.policy_line(
        policy,
        **style.over_time(values),
        xaxis=f"x{_CELLS[name]}",
        yaxis=f"y{_CELLS[name]}",
        showlegend=not (faint or _CELLS[name]),
        meta={"node": None, "policy": policy, "series": f"baseline {name}" if faint else name},
    )
    trace["line"]["width"] = 3.5 if view.large or faint else 2
    if faint:
        trace["line"]["color"] = style.faded(style.POLICY_COLOURS[policy], 0.28)
    return trace
