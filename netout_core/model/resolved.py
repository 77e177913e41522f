"""A runnable scenario with every default resolved: what the engine and the analysis start from."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats
from ..errors import ScenarioError, quoted
from ..scenario import (
    POLICIES,
    PolicyName,
    Scenario,
    SeriesDemand,
    require_runnable,
    require_scenario,
)
from .choices import is_networked, shortage_rule, starts_running
from .demand import expected_path, has_pattern, moments, upper_estimate
from .network import Network
from .pattern import Pattern
from .rerouting import Rerouting
from .run_in import RunIn, find_run_in


class Model:
    """Raises ScenarioError if `scenario` cannot run. Arrays have an entry for each stock node."""

    def __init__(self, scenario: Scenario) -> None:
        require_scenario(scenario)
        self.warnings = require_runnable(scenario)
        self.scenario = scenario
        self.network = Network(scenario)
        self.stock_nodes = scenario.stock_nodes
        self.shortage = shortage_rule(scenario)
        self.starts_running = starts_running(scenario)
        self.anticipates = scenario.anticipate and any(
            has_pattern(node.demand) for node in self.stock_nodes
        )
        self.moves_targets = self.anticipates or scenario.forecast is not None
        self._patterns: dict[range, Pattern] = {}
        self.holding_cost: Floats = np.array(
            [node.holding_cost for node in self.stock_nodes], float
        )
        self.shortage_cost: Floats = np.array(
            [node.shortage_cost for node in self.stock_nodes], float
        )
        self.has_demand = np.array([node.demand is not None for node in self.stock_nodes])
        self.capped = any(edge.capacity is not None or edge.outages for edge in scenario.edges)
        self.order_cost: Floats = np.array([node.order_cost for node in self.stock_nodes], float)
        self.review_start = np.array([node.review_start for node in self.stock_nodes], np.intp)
        # 0 stands for no packs.
        self.order_multiple = np.array([n.order_multiple or 0 for n in self.stock_nodes], float)
        self.capacity = _typed_or((edge.capacity for edge in scenario.edges), np.inf)
        self.unit_cost = np.array([edge.unit_cost for edge in scenario.edges], float)

    @cached_property
    def run_in(self) -> RunIn:
        return find_run_in(self)

    @property
    def steps_per_run(self) -> int:
        """The work of one run, which limits are stated in: its periods × (nodes + edges)."""
        periods = self.run_in.periods + self.scenario.periods
        return periods * (self.network.size + len(self.network.buyer))

    @cached_property
    def rerouting(self) -> Rerouting:
        return Rerouting(self.scenario, self.network)

    @cached_property
    def in_transit(self) -> dict[int, tuple[float, ...]]:
        """By edge, the goods that are on their way as the first period begins."""
        edges = () if self.starts_running else self.scenario.edges
        return {index: edge.in_transit for index, edge in enumerate(edges) if edge.in_transit}

    @cached_property
    def first_on_order(self) -> Floats:
        """The same goods, summed by buyer."""
        on_order = np.zeros(self.network.size)
        for edge, amounts in self.in_transit.items():
            on_order[self.network.buyer[edge]] += sum(amounts)
        return on_order

    @cached_property
    def has_rules(self) -> Flags:
        """Whether order days, a minimum or packs shape each node's orders."""
        lots = sum(map(self.min_orders, POLICIES)) + self.order_multiple
        return np.asarray((self.network.review_period > 1) | (lots > 0))

    @cached_property
    def mean_demand(self) -> Floats:
        return np.array([moments(node.demand)[0] for node in self.stock_nodes], float)

    @cached_property
    def demand_sd(self) -> Floats:
        return np.array([moments(node.demand)[1] for node in self.stock_nodes], float)

    @cached_property
    def mean_flow(self) -> Floats:
        """B⁻¹ m: what passes through each node in a period, on average."""
        return self.network.carried(self.mean_demand)

    @cached_property
    def per_mean_flow(self) -> Floats:
        """Its reciprocal, or 0 at a node that carries nothing."""
        flow = self.mean_flow
        return np.divide(1, flow, out=np.zeros(len(flow)), where=flow > 1e-12)

    @cached_property
    def sets_aside(self) -> bool:
        demands = (node.demand for node in self.stock_nodes)
        spans = (s for d in demands if isinstance(d, SeriesDemand) for s in d.set_aside)
        return any(not span.counted for span in spans)

    def expected_demand(self, periods: range) -> Floats:
        """By (period, node), before any forecast. Without `anticipate` it is the nominal mean."""
        if not self.anticipates:
            return np.tile(self.mean_demand, (len(periods), 1))
        return np.array([expected_path(node.demand, periods) for node in self.stock_nodes]).T

    def pattern(self, periods: range) -> Pattern:
        if periods not in self._patterns:
            self._patterns[periods] = Pattern(self, periods)
        return self._patterns[periods]

    def target_moves(self, policy: PolicyName, periods: range) -> Floats:
        """By (period, node), how far what is known moves the targets, before any forecast."""
        if not self.anticipates:
            return np.zeros((len(periods), self.network.size))
        return self.pattern(periods).target_moves(policy).T

    @cached_property
    def upper_demand(self) -> Floats:
        return np.array([upper_estimate(node.demand) for node in self.stock_nodes], float)

    def bound(self, policy: PolicyName) -> Floats:
        """The target that covers d_max: (23) if networked, or its local counterpart."""
        return self.network.steady_cover(policy, self.upper_demand)

    def mean_cover(self, policy: PolicyName) -> Floats:
        """The target without safety stock, at which a node's net stock is 0 on average."""
        return self.network.steady_cover(policy, self.mean_demand)

    def rounded_bound(self, policy: PolicyName) -> Floats:
        """The bound as a target: rounded up, though not for rounding noise, and at least 0."""
        return np.maximum(np.ceil(self.bound(policy).round(7)), 0) + 0.0

    def targets(self, policy: PolicyName) -> Floats:
        """The base-stock levels, before a forecast or a pattern moves them."""
        if policy not in POLICIES:
            raise ScenarioError(f'Unknown policy {quoted(policy)}. Use "networked" or "local".')
        if is_networked(policy):
            return self._shared_targets
        return _typed_or((node.local_target for node in self.stock_nodes), self._shared_targets)

    def min_orders(self, policy: PolicyName) -> Floats:
        shared = np.array([node.min_order for node in self.stock_nodes], float)
        if is_networked(policy):
            return shared
        return _typed_or((node.local_min_order for node in self.stock_nodes), shared)

    def initial_stock(self, targets: Floats) -> Floats:
        """The stock as the first period begins, run-in included. `targets` are by (node, set)."""
        if self.starts_running:
            return np.maximum(targets, 0)
        typed = np.array([node.initial_stock for node in self.stock_nodes], float)[:, None]
        return np.where(np.isnan(typed), np.maximum(targets, 0), typed)

    @cached_property
    def _shared_targets(self) -> Floats:
        typed = (node.target for node in self.stock_nodes)
        return _typed_or(typed, self.rounded_bound("networked"))


def _typed_or(typed: Iterable[float | None], default: Floats | float) -> Floats:
    values = np.array(list(typed), float)
    return np.where(np.isnan(values), default, values)
