"""Orders above stock, networked beside local, as one figure with linked axes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from netout_core import Run
from netout_core.arrays import Floats
from netout_core.scenario import POLICIES, Labels, PolicyName
from netout_core.simulation import Comparison

from . import style
from .bands import find_bands
from .linked import Chart, ChartView, linked_figure
from .style import Figure

_SHADING = {"fill": "tozeroy", "fillcolor": style.faded(style.BACKLOG, 0.22)}
_QUANTITIES = ("orders", "stock")


def series_figure(
    comparison: Comparison,
    columns: Sequence[int],
    view: ChartView,
    baseline: Comparison | None = None,
) -> Figure:
    """`columns` are the stock nodes to draw. Each trace's `meta` says what it shows."""
    scenario = comparison.model.scenario
    traces: list[dict[str, Any]] = []
    extents = {quantity: [0.0, 0.0] for quantity in _QUANTITIES}
    for policy in POLICIES:
        if not view.on_hand:
            traces.append(_below_zero(comparison.runs[policy], columns, view))
        for column, look in style.node_looks(columns, view.slots).items():
            lines = _NodeLines(comparison.runs[policy], column, look, view, extents)
            if baseline:
                traces += lines.before(baseline)
            traces += lines.now(comparison.model.has_demand[column])
    names = {"orders": "Orders", "stock": "On hand" if view.on_hand else "Stock"}
    charts = [
        Chart(
            f"<b>{names[quantity]}</b> · {'both policies' if view.overlay else policy}",
            Labels(scenario).axis(names[quantity].lower()),
            _cell(quantity, policy, view),
            _cell(quantity, "networked", view),
            extents[quantity],
        )
        for quantity in _QUANTITIES
        for policy in (POLICIES[:1] if view.overlay else POLICIES)
    ]
    bands = find_bands(scenario, [comparison.model.network.nodes[column] for column in columns])
    across = 1 if view.stacked or view.overlay else 2
    return linked_figure(traces, charts, across, scenario, bands, view)


def _cell(quantity: str, policy: PolicyName, view: ChartView) -> str:
    """The suffix of a chart's axes: "" and "2" for orders, "3" and "4" for stock."""
    number = 1 + 2 * _QUANTITIES.index(quantity) + (policy == "local" and not view.overlay)
    return "" if number == 1 else str(number)


def _below_zero(run: Run, columns: Sequence[int], view: ChartView) -> dict[str, Any]:
    """One shading for all nodes' backlog, since each trace adds to the time of every edit."""
    cell = _cell("stock", run.policy, view)
    return {
        **style.over_time(run.stock[:, columns].min(axis=1, initial=0)),
        **_SHADING,
        "xaxis": f"x{cell}",
        "yaxis": f"y{cell}",
        "mode": "none",
        "showlegend": False,
        "meta": {"node": None, "policy": run.policy, "series": "backlog"},
    }


class _NodeLines:
    """The traces of one node under one policy. Each widens its quantity's `extents`."""

    def __init__(
        self,
        run: Run,
        column: int,
        look: style.Look,
        view: ChartView,
        extents: dict[str, list[float]],
    ) -> None:
        self.run, self.column, self.view, self.extents = run, column, view, extents
        self.node = run.nodes[column]
        self.colour = style.POLICY_COLOURS[run.policy] if view.overlay else look.colour
        self.shape = look.shape

    def now(self, has_demand: bool) -> Iterator[dict[str, Any]]:
        run, column, view = self.run, self.column, self.view
        if view.on_hand:
            owed = run.stock[:, column] - run.on_hand[:, column]
            yield self._trace("stock", "backlog", owed, width=1) | _SHADING
        if view.demand and has_demand:
            yield self._trace("orders", "demand", run.demand[:, column], width=1, dash="2px,2px")
        if view.targets:
            level = self._trace(
                "stock", "target", np.full(2, run.targets[column]), width=1, dash="dash"
            )
            yield level | {"dx": len(run.orders)}
        dash = style.POLICY_DASHES[run.policy] if view.overlay else "solid"
        marker = {
            "symbol": self.shape,
            "size": 10 if view.large else 6,
            "maxdisplayed": 4,
        }
        for quantity in _QUANTITIES:
            values = self._values(run, quantity, column)
            width = 3.5 if view.large else 1.6
            yield self._trace(quantity, quantity, values, width=width, dash=dash) | {
                "mode": "lines+markers",
                "marker": marker,
                "name": run.policy.capitalize() if view.overlay else style.plain(self.node),
                "showlegend": quantity == "stock" and (view.overlay or run.policy == "networked"),
            }

    def before(self, baseline: Comparison) -> Iterator[dict[str, Any]]:
        column = baseline.model.network.index.get(self.node)
        if column is not None:
            for quantity in _QUANTITIES:
                values = self._values(baseline.runs[self.run.policy], quantity, column)
                colour = style.faded(self.colour, 0.28)
                yield self._trace(quantity, f"baseline {quantity}", values, width=3, color=colour)

    def _values(self, run: Run, quantity: str, column: int) -> Floats:
        stock = run.on_hand if self.view.on_hand else run.stock
        return (run.orders if quantity == "orders" else stock)[:, column]

    def _trace(self, quantity: str, series: str, values: Floats, **line: Any) -> dict[str, Any]:
        cell = _cell(quantity, self.run.policy, self.view)
        lowest, highest = self.extents[quantity]
        self.extents[quantity] = [min(lowest, values.min()), max(highest, values.max())]
        return {
            **style.over_time(values),
            "xaxis": f"x{cell}",
            "yaxis": f"y{cell}",
            "mode": "lines",
            "line": {"color": self.colour, **line},
            "showlegend": False,
            "meta": {"node": self.node, "policy": self.run.policy, "series": series},
        }
