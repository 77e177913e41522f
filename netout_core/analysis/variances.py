"""Long-run variances of the linear system, summed from its impulse responses without sampling."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, by_node, ratio
from ..model import Model
from ..scenario import POLICIES, Ar1Demand, PolicyName, Scenario
from .caveats import demand_caveats, policy_caveats
from .responses import Allowance, NoSteadyStateError, Response

# Responses are worked out for a block of demand nodes at a time, to bound the memory.
_WIDEST_BLOCK = 32
_BLOCK_CELLS = 8_000_000


@dataclass(frozen=True)
class PolicyAnalysis:
    """One policy's long-run figures, each with an entry for every node. NaN means undefined."""

    bound: Floats
    order_variance: Floats
    stock_variance: Floats
    bullwhip: Floats
    amplification: Floats


@dataclass(frozen=True, repr=False)
class Analysis:
    """The result of `analyze`. Index it with "networked" or "local".

    `caveats` say which assumptions of the linear system do not hold for the scenario.
    """

    nodes: list[str]
    caveats: list[str]
    _figures: dict[PolicyName, PolicyAnalysis]

    def __getitem__(self, policy: PolicyName) -> PolicyAnalysis:
        return self._figures[policy]

    def __repr__(self) -> str:
        return f"<Analysis: {len(self.nodes)} nodes, {len(self.caveats)} caveats>"

    def to_dict(self) -> dict[str, Any]:
        """{policy: {figure: {node: number or None}}}, as `netout analyze --json` prints it."""
        return {
            policy: {f.name: by_node(self.nodes, getattr(figures, f.name)) for f in fields(figures)}
            for policy, figures in self._figures.items()
        }


def analyze(scenario: Scenario, *, work_limit: float | None = None) -> Analysis:
    """The exact long-run variances, bullwhip and amplification under both policies.

    A policy that is unstable gets NaN for these, and a caveat that says so. `work_limit` caps the
    node-and-edge-periods that are summed, at about 10⁸ a second: past it, ScenarioError is raised.
    """
    return analyze_model(Model(scenario), work_limit=work_limit)


def analyze_model(model: Model, *, work_limit: float | None = None) -> Analysis:
    system = LinearSystem(model, work_limit)
    figures, caveats = {}, demand_caveats(model)
    for policy in POLICIES:
        try:
            orders, stock = system.variances(policy)
            caveats += policy_caveats(model, policy, orders, stock)
        except NoSteadyStateError as error:
            orders, stock = np.full((2, model.network.size), np.nan)
            caveats.insert(0, str(error))
        own, carried = system.demand_variance, system.carried_variance
        figures[policy] = PolicyAnalysis(
            model.bound(policy),
            orders,
            stock,
            bullwhip=ratio(orders, own, own > 0),
            amplification=ratio(orders, carried, carried > 0),
        )
    return Analysis(list(model.network.nodes), caveats, figures)


class LinearSystem:
    """A model with negative orders and no caps, driven by independent or AR(1) demand."""

    def __init__(self, model: Model, work_limit: float | None = None) -> None:
        self._model = model
        self._allowance = Allowance(work_limit)
        demands = [node.demand for node in model.stock_nodes]
        self.demand_variance: Floats = model.demand_sd**2
        self._correlation = np.array(
            [demand.correlation if isinstance(demand, Ar1Demand) else 0 for demand in demands]
        )
        network = model.network
        varying = np.flatnonzero(self.demand_variance)
        self._allowance.spend(len(varying) * (network.size + len(network.buyer)))
        remembered = network.deliveries[1].sum() + network.size * getattr(
            model.scenario.forecast, "window", 1
        )
        width = int(np.clip(_BLOCK_CELLS // remembered, 1, _WIDEST_BLOCK))
        self._blocks = [varying[first : first + width] for first in range(0, len(varying), width)]

    @cached_property
    def carried_variance(self) -> Floats:
        """Var (B⁻¹ d)."""
        variance = np.zeros(self._model.network.size)
        for block in self._blocks:
            variance += self._model.network.carried_from(block) ** 2 @ self.demand_variance[block]
        return variance

    def variances(self, policy: PolicyName) -> tuple[Floats, Floats]:
        """Of orders and of stock. Raises NoSteadyStateError if there are none."""
        variance = np.zeros((2, self._model.network.size))
        for block in self._blocks:
            response = Response(self._model, policy, block)
            variance[:, response.nodes] += self._sum(response, block) @ self.demand_variance[block]
        return variance[0], variance[1]

    def _sum(self, response: Response, block: Ints) -> Floats:
        """Σ h(i) h(j) ρ^|i−j| for both responses h. It ends with h, however near ρ is to 1."""
        correlation = self._correlation[block]
        correlated = correlation.any()
        total, echo = np.zeros((2, 2, len(response.nodes), len(block)))
        for pair in response.until_faded(self._allowance):
            now = np.array(pair)
            if correlated:
                total += now * (now + 2 * echo)
                echo = correlation * (echo + now)
            else:
                total += np.square(now, out=now)
        return np.asarray(np.maximum(total, 0))
