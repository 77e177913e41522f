"""One run of a policy, with labelled results."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from ..frames import data_frame
from ..model import Model, draw
from ..scenario import POLICIES, Labels, PolicyName, Scenario
from ..wording import counted, percent
from .engine import run_paths
from .metrics import COST_KINDS, Measures
from .outlook import outlook_of, target_shifts
from .paths import Paths
from .rules import TOLERANCE

if TYPE_CHECKING:
    import pandas

    from ..charts.standalone import Figure

SERIES = ("demand", "orders", "served", "stock", "on_hand")


class Run:
    """The result of `simulate`: one policy, period by period, on one draw of demand.

    Attributes
    ----------
    policy : {"networked", "local"}
    nodes : list of str
        The stock nodes, in the scenario's order. Each array has a column for each.
    targets : ndarray
        The base-stock levels xᵈ.
    demand, orders, served : ndarray
        With a row for each period: the customers' demand d, the orders u, and the demand that was
        served in the period that it came.
    stock, on_hand : ndarray
        With periods + 1 rows, from the start to the last period's end: the net stock x, which is
        below 0 in backlog, and the goods on the shelf.

    Examples
    --------
    >>> run = netout.simulate(netout.example("dual-sourcing").replace(periods=30))
    >>> run.nodes, run.orders.shape, run.stock.shape
    (['Warehouse', 'Shop'], (30, 2), (31, 2))
    """

    def __init__(self, model: Model, policy: PolicyName, paths: Paths) -> None:
        self.policy = policy
        self.nodes: list[str] = list(model.network.nodes)
        self.targets: Floats = model.targets(policy).copy()
        self.demand: Floats = paths.demand[..., 0]
        self.orders: Floats = paths.orders[..., 0]
        self.served: Floats = paths.served[..., 0]
        self.stock: Floats = paths.stock[..., 0]
        self.on_hand: Floats = paths.on_hand[..., 0]
        self._measures = Measures(model, paths.sums)
        self._model, self._paths = model, paths

    def __repr__(self) -> str:
        size = f"{counted(len(self.nodes), 'stock node')}, {self._labels.length(len(self.orders))}"
        served = self._measures.total("fill_rate")[0]
        return f"<Run: {self.policy}, {size}, fill rate {percent(served)}>"

    @property
    def _labels(self) -> Labels:
        return Labels(self._model.scenario)

    @cached_property
    def moving_targets(self) -> Floats:
        """`targets` as a forecast and `anticipate` move them, with periods + 1 rows.

        The last row is for the period after the run: the levels to order up to next.
        """
        model, departure, still = self._model, self._paths.departure, np.zeros(self.stock.shape)
        run_in = model.run_in.periods
        outlook = outlook_of(model, self.policy, range(-run_in, len(self.orders)))
        move = outlook.move[run_in:] if outlook else still
        if departure is None:
            return self.targets + move
        by_forecast, by_pattern = target_shifts(model, self.policy, departure.T, move.T)
        return self.targets + by_forecast.T + by_pattern.T

    @cached_property
    def metrics(self) -> dict[str, Any]:
        """The network's measures after the warm-up, and each node's under "nodes".

        Among them are "fill_rate", "on_hand", "backlog", "cost" and "amplification", which is the
        bullwhip. None means undefined.
        """
        return self._measures.to_dict()

    @cached_property
    def costs(self) -> dict[str, float]:
        """The network's cost per period by kind: holding, shortage, ordering and transport."""
        total = self._measures.total
        return {kind.removesuffix("_cost"): float(total(kind)[0]) for kind in COST_KINDS}

    @cached_property
    def cost_by_period(self) -> Floats:
        """The whole network's cost in each period, the warm-up included."""
        model, paths = self._model, self._paths
        return np.asarray(
            self.on_hand[1:] @ model.holding_cost
            + paths.shortage[..., 0] @ model.shortage_cost
            + (self.orders > TOLERANCE) @ model.order_cost
            + paths.transport_cost[..., 0].sum(axis=1)
        )

    def to_pandas(self) -> "pandas.DataFrame":
        """The run as a tidy table.

        Returns
        -------
        pandas.DataFrame
            A row for each period and node, with the stock at the period's end. A scenario with a
            first date also gives each period's `date`.

        Examples
        --------
        >>> list(netout.simulate(netout.example("one-shop")).to_pandas().columns)
        ['policy', 'period', 'node', 'demand', 'orders', 'served', 'stock', 'on_hand']
        """
        periods = len(self.orders)
        labels = {
            "policy": self.policy,
            "period": np.repeat(np.arange(periods), len(self.nodes)),
            "node": self.nodes * periods,
        }
        series = {name: getattr(self, name)[-periods:].ravel() for name in SERIES}
        if self._labels.has_dates:
            dates = [str(self._labels.date(k)) for k in range(periods)]
            series["date"] = np.repeat(dates, len(self.nodes))
        return data_frame(labels | series)

    def plot(self, nodes: str | Iterable[str] | None = None) -> "Figure":
        """Orders above net stock, as the dashboard draws them.

        Parameters
        ----------
        nodes : str or list of str, optional
            Up to ten stock nodes. By default all of a small network, and a few of a larger one.

        Returns
        -------
        plotly.graph_objects.Figure
            Of a run of over 1,600 periods, it keeps each stretch's lowest and highest point.

        Examples
        --------
        >>> figure = netout.simulate(netout.example("beer-game"), "local").plot("Brewery")
        >>> [trace.name for trace in figure.data if trace.showlegend]
        ['Brewery']
        """
        from ..charts.standalone import standalone_figure  # here, as it imports this module

        served = self.metrics["fill_rate"]
        said = f"In this run, the {self.policy} policy serves {percent(served)} of demand on time."
        sentences = ["This run has no demand." if served is None else said]
        return standalone_figure(Comparison(self._model, [self]), nodes, sentences)


def simulate(scenario: Scenario, policy: PolicyName = "networked") -> Run:
    """Run one policy once. Both policies face the same draws, which the scenario's seed fixes.

    Parameters
    ----------
    scenario : Scenario
        Nodes without a target take a default. For a fair comparison, `plan` it first.
    policy : {"networked", "local"}
        Under the networked policy, the paper's (9), suppliers reorder as soon as shops sell. Under
        the local one (3), each node orders up to its target from its own inventory position.

    Returns
    -------
    Run

    Raises
    ------
    ScenarioError
        If the scenario cannot run, with every reason.

    Examples
    --------
    The beer game's orders swing more at each stage, though demand only steps from 4 to 8:

    >>> run = netout.simulate(netout.example("beer-game"), "local")
    >>> run.orders.max(axis=0).round().tolist()
    [12.0, 20.0, 36.0, 62.0]
    """
    model = Model(scenario)
    return Run(model, policy, run_paths(model, policy, draw(model)))


class Comparison:
    """Both policies on one draw of demand, or only the `runs` that were made already."""

    def __init__(self, model: Model, runs: Sequence[Run] = ()) -> None:
        if not runs:
            draws = draw(model)
            runs = [Run(model, policy, run_paths(model, policy, draws)) for policy in POLICIES]
        self.model = model
        self.runs = {run.policy: run for run in runs}
        self.measures = {run.policy: run._measures for run in runs}
