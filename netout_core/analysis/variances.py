"""Long-run variances of the linear system, summed from its impulse responses without sampling."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, by_node, ratio
from ..budget import checkpoint, reporting_to
from ..model import Model
from ..scenario import POLICIES, PolicyName, Scenario
from ..wording import counted
from .caveats import affected_by_ordering_rules, demand_caveats, policy_caveats, under_policies
from .factors import Block, DemandFactors
from .reach import Reach
from .responses import NoSteadyStateError, Response, WorkBudget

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
    """The result of `analyze`. Index it with "networked" or "local" for that policy's figures.

    These are arrays with an entry for each node: `order_variance`, `stock_variance`, `bullwhip`
    (the orders' variance over that of the node's own demand), `amplification` (over that of all the
    end demand that the node carries) and `bound` (the paper's target that rules out a stock-out).

    Attributes
    ----------
    nodes : list of str
        The stock nodes.
    caveats : list of str
        Which assumptions of the linear system do not hold for the scenario.

    Examples
    --------
    >>> exact = netout.analyze(netout.example("one-shop"))
    >>> exact.nodes, exact["local"].order_variance
    (['Shop'], array([10.]))
    """

    nodes: list[str]
    caveats: list[str]
    _figures: dict[PolicyName, PolicyAnalysis]

    def __getitem__(self, policy: PolicyName) -> PolicyAnalysis:
        return self._figures[policy]

    def __repr__(self) -> str:
        nodes, caveats = (
            counted(len(self.nodes), "stock node"),
            counted(len(self.caveats), "caveat"),
        )
        return f"<Analysis: {nodes}, {caveats}>"

    def to_dict(self) -> dict[str, Any]:
        """{policy: {figure: {node: number or None}}}, as `netout analyze --json` prints it.

        Examples
        --------
        >>> netout.analyze(netout.example("one-shop")).to_dict()["local"]["bullwhip"]
        {'Shop': 1.0}
        """
        return {
            policy: {f.name: by_node(self.nodes, getattr(figures, f.name)) for f in fields(figures)}
            for policy, figures in self._figures.items()
        }


def analyze(scenario: Scenario, *, work_limit: float | None = None) -> Analysis:
    """The exact long-run variances of orders and stock, and the bullwhip, under both policies.

    They are those of the linear system, in which suppliers always ship. They are NaN, with a caveat
    that says why, under a policy that is unstable and at nodes that ordering rules affect.

    Parameters
    ----------
    scenario : Scenario
    work_limit : float, optional
        Caps the node-and-edge-periods that are summed, at about 10⁸ a second. Past it,
        ScenarioError is raised.

    Returns
    -------
    Analysis

    Examples
    --------
    A forecast makes a shop's orders vary more than its demand:

    >>> shop = netout.example("one-shop").replace(forecast={"kind": "moving_average", "window": 5})
    >>> netout.analyze(shop)["local"].bullwhip.round(2)
    array([2.92])
    """
    return analyze_model(Model(scenario), work_limit=work_limit)


def analyze_model(
    model: Model,
    *,
    work_limit: float | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Analysis:
    system = LinearSystem(model, work_limit)
    found: dict[PolicyName, tuple[Floats, Floats] | NoSteadyStateError] = {}

    def report(share: float) -> None:
        progress(0.9 + 0.1 * share if found else 0.9 * share)

    # The local policy is most of the work, and so the first to show that a limit will be passed.
    with reporting_to(report):
        for policy in reversed(POLICIES):
            try:
                found[policy] = system.variances(policy)
            except NoSteadyStateError as error:
                found[policy] = error
    figures, by_policy, caveats = {}, {}, demand_caveats(model)
    inexact = affected_by_ordering_rules(model)
    for policy in POLICIES:
        if isinstance(outcome := found[policy], NoSteadyStateError):
            orders, stock = np.full((2, model.network.size), np.nan)
            caveats.insert(0, str(outcome))
        else:
            orders, stock = outcome
            orders[inexact] = stock[inexact] = np.nan
            by_policy[policy] = policy_caveats(model, policy, orders, stock)
        own, carried = system.demand_variance, system.carried_variance
        figures[policy] = PolicyAnalysis(
            model.bound(policy),
            orders,
            stock,
            bullwhip=ratio(orders, own, own > 0),
            amplification=ratio(orders, carried, carried > 0),
        )
    return Analysis(list(model.network.nodes), caveats + under_policies(by_policy), figures)


class LinearSystem:
    """A model with negative orders, and without caps or ordering rules."""

    def __init__(self, model: Model, work_limit: float | None = None) -> None:
        self._model = model
        self._budget = WorkBudget(work_limit)
        self.demand_variance: Floats = model.demand_sd**2
        network = model.network
        varying = int(np.count_nonzero(self.demand_variance))
        self._budget.spend(varying * (network.size + len(network.buyer)))
        remembered = network.deliveries[1].sum() + network.size * getattr(
            model.scenario.forecast, "window", 1
        )
        width = int(np.clip(_BLOCK_CELLS // remembered, 1, _WIDEST_BLOCK))
        self._blocks = list(DemandFactors(model).blocks(width))

    @cached_property
    def carried_variance(self) -> Floats:
        """Var (B⁻¹ d)."""
        variance = np.zeros(self._model.network.size)
        for block in self._blocks:
            checkpoint()
            reach = self._reach_of(block)
            variance[reach.nodes] += (reach.carried * block.weighed(reach.carried)).sum(axis=-1)
        return variance

    def variances(self, policy: PolicyName) -> tuple[Floats, Floats]:
        """Of orders and of stock. Raises NoSteadyStateError if there are none."""
        variance = np.zeros((2, self._model.network.size))
        # Demand that enters the same cycles takes about the same work to follow.
        groups = [self._model.network.groups[block.at[0]] for block in self._blocks]
        alike = Counter(groups)
        for done, (block, group) in enumerate(zip(self._blocks, groups, strict=True)):
            checkpoint(done / len(groups))
            self._budget.begin_one_of(alike[group])
            alike[group] -= 1
            response = Response(self._model, policy, self._reach_of(block))
            variance[:, response.nodes] += self._sum(response, block)
        return variance[0], variance[1] + self._from_lateness(variance[0])

    def _reach_of(self, block: Block) -> Reach:
        return Reach(self._model.network, block.at, block.extra)

    def _sum(self, response: Response, block: Block) -> Floats:
        """The variance Σ h(i) h(j) Cov(i, j), for the impulse responses h of orders and of stock.

        Autocorrelation is summed recursively, so the sum ends when h has died out.
        """
        autocorrelated = block.persistence.any()
        total = np.zeros((2, len(response.nodes)))
        lagged_sums = np.zeros((2, len(response.nodes), len(block.persistence)))
        for pair in response.until_faded(self._budget):
            for now, lagged, summed in zip(pair, lagged_sums, total, strict=True):
                weighed = block.weighed(now + 2 * lagged if autocorrelated else now)
                summed += np.einsum("ij,ij->i", now, weighed)
                if autocorrelated:
                    lagged[:] = block.persistence * (lagged + now)
        return np.asarray(np.maximum(total, 0))

    def _from_lateness(self, order_variance: Floats) -> Floats:
        """The stock variance that random lead times add: each shipment may still be outstanding."""
        network, added = self._model.network, np.zeros(len(order_variance))
        mean_square = self._model.mean_flow**2 + order_variance
        for edge, chances in network.late.items():
            buyer, still_out = network.buyer[edge], np.cumsum(chances[::-1])
            bernoulli_variance = still_out @ (1 - still_out)
            added[buyer] += network.fraction[edge] ** 2 * mean_square[buyer] * bernoulli_variance
        return added
