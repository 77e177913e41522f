"""Orders above stock, networked beside local, as one figure with linked axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..scenario import Labels, PolicyName
from ..simulation import Comparison, Run
from . import style
from .bands import find_bands
from .differences import difference_strips
from .leading import Charted
from .linked import Chart, ChartView, linked_figure
from .shortfalls import fails_customers, owed, unmet
from .style import Figure

_FAINT = 0.2
_FILLS = {"owed": style.faded(style.OWED, 0.3), "waiting": style.faded(style.WAITING, 0.45)}
_QUANTITIES = ("orders", "stock")
# Each chart's cell: the suffix of its axes' names.
_LEFT, _RIGHT = {"orders": "", "stock": "3"}, {"orders": "2", "stock": "4"}


def series_figure(
    comparison: Comparison,
    charted: Charted,
    view: ChartView,
    baseline: Comparison | None = None,
) -> Figure:
    """Each trace's `meta` says what it shows. A single run fills the whole width."""
    model, scenario = comparison.model, comparison.model.scenario
    traces: list[dict[str, Any]] = []
    extents = {quantity: [0.0, 0.0] for quantity in _QUANTITIES}
    looks = style.node_looks(charted.drawn, view.slots)
    # Targets that move ahead of demand explain the orders, so one node shows them unasked.
    shops = [column for column in charted.leading if model.has_demand[column]]
    anticipating = (shops or charted.leading)[:1] if model.anticipates else []
    cells = _cells(list(comparison.runs), view)
    for policy, run in comparison.runs.items():
        for series, depths in _shadings(model, run, charted, view).items():
            extents["stock"][0] = min(extents["stock"][0], depths.min())
            # Even an empty one: a trace that comes or goes makes plotly draw everything anew.
            meta = {"policy": policy, "series": series}
            traces.append(style.area(depths, cells[policy]["stock"], _FILLS[series], meta))
        # The leading nodes come last, so that they lie on top.
        for column in sorted(charted.drawn, key=charted.leading.__contains__):
            leads = column in charted.leading
            lines = _NodeLines(run, column, looks[column], view, cells[policy], extents, leads)
            if baseline:
                traces += lines.before(baseline)
            traces += lines.now(model.has_demand[column], view.targets or column in anticipating)
    names = {"orders": "Orders", "stock": "On hand" if view.on_hand else "Stock"}
    sides = list(cells)[:1] if view.overlay else list(cells)
    keys = {cells[sides[0]]["stock"]: "- - target" if anticipating else ""}
    last = cells[sides[-1]]["stock"]
    keys[last] = f"{keys.get(last, '')}  {_shading_key(model)}".strip()
    charts = [
        Chart(
            f"<b>{names[quantity]}</b> · {'both policies' if view.overlay else policy}",
            Labels(scenario).axis(names[quantity].lower()),
            cells[policy][quantity],
            _LEFT[quantity],
            extents[quantity],
            key=keys.get(cells[policy][quantity], ""),
        )
        for quantity in _QUANTITIES
        for policy in sides
    ]
    if len(sides) > 1:
        strip_traces, strips = difference_strips(comparison)
        traces, charts = strip_traces + traces, charts + strips
    bands = find_bands(scenario, [model.network.nodes[column] for column in charted.drawn])
    return linked_figure(traces, charts, 1 if view.stacked else len(sides), scenario, bands, view)


def _cells(policies: list[PolicyName], view: ChartView) -> dict[PolicyName, dict[str, str]]:
    """The charts that each policy draws in. A second has its own, unless they are overlaid."""
    return dict(zip(policies, (_LEFT, _LEFT if view.overlay else _RIGHT), strict=False))


def _shadings(model: Model, run: Run, charted: Charted, view: ChartView) -> dict[str, Floats]:
    """One shading for customers and one for other nodes, each down to the largest backlog."""
    below = -owed(run) if view.on_hand else run.stock
    failing = fails_customers(model, run)
    to_nodes, to_customers = np.where(failing, 0, below), np.where(failing, below, 0)
    if model.scenario.shortage == "lost_sales":
        # Customers who leave are no backlog, and would otherwise leave no mark.
        to_nodes, to_customers = below, -np.pad(unmet(run), ((1, 0), (0, 0)))
    return {
        "owed": to_nodes[:, charted.leading].min(axis=1, initial=0),
        "waiting": to_customers[:, charted.drawn].min(axis=1, initial=0),
    }


def _shading_key(model: Model) -> str:
    red = "sales lost" if model.scenario.shortage == "lost_sales" else "customers wait"
    grey = f"{style.tinted('■', style.OWED)} supplier owes  "
    return f"{grey if model.network.supplies.any() else ''}{style.tinted('■', style.WAITING)} {red}"


class _NodeLines:
    """The traces of one node under one policy. Each widens its quantity's `extents`."""

    def __init__(
        self,
        run: Run,
        column: int,
        look: style.Look,
        view: ChartView,
        cells: dict[str, str],
        extents: dict[str, list[float]],
        leads: bool,
    ) -> None:
        self.run, self.column, self.view, self.extents = run, column, view, extents
        self.node, self.cells = run.nodes[column], cells
        self.colour = style.POLICY_COLOURS[run.policy] if view.overlay else look.colour
        self.shape, self.leads = look.shape, leads

    def now(self, has_demand: bool, with_target: bool) -> Iterator[dict[str, Any]]:
        run, column, view = self.run, self.column, self.view
        if view.on_hand:
            yield self._trace("stock", "backlog", -owed(run)[:, column], width=1)
        if view.demand and has_demand:
            yield self._trace("orders", "demand", run.demand[:, column], width=1, dash="2px,2px")
        if with_target:
            targets = run.moving_targets[:, column]
            # A constant target needs only its two ends, and gives nothing away in a playback.
            level = bool((targets == targets[0]).all())
            points = targets[:2] if level else targets
            line = self._trace("stock", "target", points, width=1, dash="dash")
            yield line | ({"dx": len(run.orders)} if level else {})
        dash = style.POLICY_DASHES[run.policy] if view.overlay else "solid"
        marker = {
            "symbol": self.shape,
            "size": 10 if view.large else 6,
            "maxdisplayed": 4,
        }
        for quantity in _QUANTITIES:
            values = self._values(run, quantity, column)
            width = (3.5 if view.large else 1.6) * (1 if self.leads else 0.7)
            yield self._trace(quantity, quantity, values, width=width, dash=dash) | {
                "mode": "lines+markers" if self.leads else "lines",
                "marker": marker,
                "name": run.policy.capitalize() if view.overlay else style.plain(self.node),
                "showlegend": quantity == "stock" and self.cells is _LEFT,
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
        cell = self.cells[quantity]
        lowest, highest = self.extents[quantity]
        self.extents[quantity] = [min(lowest, values.min()), max(highest, values.max())]
        return {
            **style.over_time(values),
            "xaxis": f"x{cell}",
            "yaxis": f"y{cell}",
            "mode": "lines",
            "opacity": 1 if self.leads else _FAINT,
            "line": {"color": self.colour, **line},
            "showlegend": False,
            "meta": {"node": self.node, "policy": self.run.policy, "series": series},
        }
