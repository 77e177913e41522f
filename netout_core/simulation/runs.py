"""One run of a policy, with labelled results."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from ..model import Model, draw
from ..scenario import POLICIES, Labels, PolicyName, Scenario
from .engine import run_paths
from .metrics import COST_KINDS, Measures
from .outlook import outlook_of, target_shifts
from .paths import Paths
from .rules import TOLERANCE

if TYPE_CHECKING:
    import pandas

SERIES = ("demand", "orders", "served", "stock", "on_hand")


class Run:
    """The result of `simulate`. Arrays have a column for each of `nodes`.

    `stock` (x, net of backlog) and `on_hand` have periods + 1 rows, starting with x(0).
    `demand` (d), `orders` (u) and `served` have a row for each period.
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
        return f"<Run: {self.policy}, {len(self.nodes)} nodes, {len(self.orders)} periods>"

    @cached_property
    def moving_targets(self) -> Floats:
        """`targets` as a forecast and `anticipate` move them, with periods + 1 rows.

        The last row is for the period after the run.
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
        """The network's measures, and each node's under "nodes". None means undefined."""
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
        """A tidy table with a row for each period and node. Stock is at the period's end.

        A scenario with a first date also gives each period's `date`.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas() needs pandas: pip install pandas") from None
        periods = len(self.orders)
        labels = {
            "policy": self.policy,
            "period": np.repeat(np.arange(periods), len(self.nodes)),
            "node": self.nodes * periods,
        }
        series = {name: getattr(self, name)[-periods:].ravel() for name in SERIES}
        named = Labels(self._model.scenario)
        if named.has_dates:
            series["date"] = np.repeat(
                [str(named.date(k)) for k in range(periods)], len(self.nodes)
            )
        return pandas.DataFrame(labels | series)


def simulate(scenario: Scenario, policy: PolicyName = "networked") -> Run:
    """Run `scenario` under the "networked" policy (9) or the "local" one (3).

    Both policies face the same draws. Raises ScenarioError if the scenario cannot run.
    """
    model = Model(scenario)
    return Run(model, policy, run_paths(model, policy, draw(model)))


class Comparison:
    """Both policies on one draw of demand."""

    def __init__(self, model: Model) -> None:
        draws = draw(model)
        self.model = model
        self.runs = {
            policy: Run(model, policy, run_paths(model, policy, draws)) for policy in POLICIES
        }
        self.measures = {policy: run._measures for policy, run in self.runs.items()}
