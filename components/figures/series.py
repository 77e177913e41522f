"""Orders above stock, networked beside local, as one figure with linked axes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from netout_core import Run
from netout_core.arrays import Floats
from netout_core.scenario import POLICIES, PolicyName
from netout_core.simulation import Comparison

from . import style
from .bands import band_shapes, find_bands
from .style import Figure

_SHADING = {"fill": "tozeroy", "fillcolor": style.faded(style.BACKLOG, 0.22)}
_QUANTITIES = ("orders", "stock")


class ChartView(BaseModel):
    """How the user has asked to see the charts."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    demand: bool = False
    targets: bool = False
    on_hand: bool = False
    overlay: bool = False
    stacked: bool = False
    large: bool = False
    revision: int = 0
    slots: list[int] = Field([], max_length=len(style.NODE_COLOURS))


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
    layout = _grid(view, scenario.periods, extents)
    bands = find_bands(scenario, [comparison.model.network.nodes[column] for column in columns])
    layout["shapes"] = [
        shape
        for quantity, policy in _charts(view)
        for shape in band_shapes(bands, _cell(quantity, policy, view), quantity == "orders")
    ]
    size = 17 if view.large else 12
    return style.figure(
        traces,
        font={"family": style.FONT, "size": size, "color": style.MUTED},
        margin={"l": size * 4, "r": size + 2, "t": size * 2, "b": size * 3, "autoexpand": False},
        showlegend=False,
        hovermode=False,  # the page draws one cursor across all four charts
        uirevision=f"{view.revision} {view.overlay} {view.stacked} {scenario.periods}",
        **layout,
    )


def _charts(view: ChartView) -> list[tuple[str, PolicyName]]:
    policies = POLICIES[:1] if view.overlay else POLICIES
    return [(quantity, policy) for quantity in _QUANTITIES for policy in policies]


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


def _padded(lowest: float, highest: float) -> list[float]:
    """The page steadies the range from one edit to the next, so it cannot be left to plotly."""
    span = max(highest - lowest, 1)
    return [float(lowest - 0.04 * span), float(lowest + 1.06 * span)]


def _grid(view: ChartView, periods: int, extents: dict[str, list[float]]) -> dict[str, Any]:
    charts = _charts(view)
    across = 1 if view.stacked or view.overlay else 2
    down = len(charts) // across
    gap = 0.05 if down > 2 else 0.1
    height = (1 - gap * (down - 1)) / down
    layout: dict[str, Any] = {"annotations": []}
    for number, (quantity, policy) in enumerate(charts):
        row, side = divmod(number, across)
        cell, first = _cell(quantity, policy, view), _cell(quantity, "networked", view)
        left, top = 0.53 * side, 1 - row * (height + gap)
        x = style.axis(
            anchor=f"y{cell}",
            domain=[left, left + 0.47 if across > 1 else 1],
            range=[0, periods],
            zeroline=False,
            showgrid=False,
            showticklabels=row == down - 1,
        )
        y = style.axis(
            anchor=f"x{cell}", domain=[max(0, top - height), top], showticklabels=not side
        )
        y |= {"range": _padded(*extents[quantity]), "nticks": 6}
        if row == down - 1:
            x["title"] = {
                "text": "period",
                "standoff": 2,
                "font": {"size": 17 if view.large else 12},
            }
        layout[f"xaxis{cell}"] = x | ({"matches": "x"} if cell else {})
        layout[f"yaxis{cell}"] = y | ({"matches": f"y{first}"} if cell != first else {})
        name = "Orders" if quantity == "orders" else "On hand" if view.on_hand else "Stock"
        title = f"<b>{name}</b> · {'both policies' if view.overlay else policy}"
        layout["annotations"].append(style.heading(title, left, top, 19 if view.large else 13))
    return layout
