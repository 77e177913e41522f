"""Many replications: means with 95% intervals, the chance of a stock-out, and fans of stock."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import wording
from ..arrays import Floats, Ints
from ..budget import in_parallel
from ..errors import ScenarioError, quoted
from ..model import Model, any_random, draw
from ..scenario import POLICIES, PolicyName, Scenario
from ..simulation import COST_KINDS, Batch, Measures, measure_batch, run_measures
from . import fans
from .fans import Fan, FanSample
from .intervals import Estimate, Ratio, RunningRatio, Totals, by_run
from .transit import TRANSIT_MEASURES, in_transit
from .work import Progress, check_replications, part_of, replication_blocks

RISK_MEASURES = ("cost", "fill_rate", "on_hand")
_SIMULATED = (*RISK_MEASURES, "backlog", *COST_KINDS, "amplification")
_ALL_MEASURES = (*_SIMULATED, *TRANSIT_MEASURES)
_NODE_MEANS = ("on_hand", "backlog", "cost")
_PILOT_REPLICATIONS = 32


@dataclass(frozen=True, repr=False)
class Risk:
    """The result of `monte_carlo`: what one policy does over many runs.

    A node is short in a measured period if that period ends with its net stock below zero or its
    customers unserved.

    Attributes
    ----------
    policy : {"networked", "local"}
    replications : int
    nodes : list of str
        The stock nodes. Each array has an entry for each.
    cost, on_hand, fill_rate
        The network's figures, each with its `mean` and the `low` and `high` of a 95% interval. The
        first two are means per period, and the fill rate is all served over all demanded.
    stockout_chance, short_share : ndarray
        The share of runs in which the node is short at least once, and the share of all periods.
    any_stockout_chance : float
        The share of runs in which some node is short.
    node_fill_rate : ndarray
        NaN at a node without demand.
    fan
        The 5, 25, 50, 75 and 95% quantiles of `stock`, for its `periods` and `nodes`.
    notices : list of str
    means, node_means : dict
        The network's figures by name, with its backlog and its costs by kind. By node, "on_hand",
        "backlog" and "cost", and as "fill_rate_reach" half of the fill rate's interval.

    Examples
    --------
    >>> risk = netout.monte_carlo(netout.example("one-shop"), replications=200)
    >>> risk.cost.low < risk.cost.mean < risk.cost.high
    True
    """

    policy: PolicyName
    replications: int
    nodes: list[str]
    cost: Estimate
    fill_rate: Estimate
    on_hand: Estimate
    stockout_chance: Floats
    short_share: Floats
    any_stockout_chance: float
    node_fill_rate: Floats
    fan: Fan
    notices: list[str]
    means: dict[str, Estimate] = field(default_factory=dict)
    node_means: dict[str, Floats] = field(default_factory=dict)

    def __repr__(self) -> str:
        runs = wording.counted(self.replications, "replication")
        rate, cost = wording.percent(self.fill_rate.mean), wording.number(self.cost.mean)
        return f"<Risk: {self.policy}, {runs}, fill rate {rate}, cost {cost}>"

    def to_dict(self) -> dict[str, Any]:
        """The network's figures with their intervals, as `netout compare --json` has them.

        Examples
        --------
        >>> list(netout.monte_carlo(netout.example("one-shop"), replications=20).to_dict())
        ['cost', 'fill_rate', 'on_hand']
        """
        return {name: getattr(self, name).to_dict() for name in RISK_MEASURES}


@dataclass(frozen=True)
class RiskComparison:
    """Both policies on the same draws. `difference` is networked less local, by measure."""

    risks: dict[PolicyName, Risk]
    difference: dict[str, Estimate]
    replications: int
    notices: list[str]

    def __getitem__(self, policy: PolicyName) -> Risk:
        return self.risks[policy]

    def to_dict(self) -> dict[str, Any]:
        """As `netout compare --json` prints it."""
        tables: dict[str, Any] = {policy: risk.to_dict() for policy, risk in self.risks.items()}
        return tables | {"difference": {n: self.difference[n].to_dict() for n in RISK_MEASURES}}


def monte_carlo(
    scenario: Scenario, policy: PolicyName = "networked", replications: int = 1000
) -> Risk:
    """Run one policy on many independent draws of demand. The first is the one `simulate` runs.

    Parameters
    ----------
    scenario : Scenario
    policy : {"networked", "local"}
    replications : int
        The number of runs. Demand that is recorded or constant has one path, which is run once and
        gets no interval.

    Returns
    -------
    Risk

    Examples
    --------
    >>> planned = netout.plan(netout.example("one-shop"), fill_rate=0.95)
    >>> round(netout.monte_carlo(planned, "local").fill_rate.mean, 2)
    0.95
    """
    return _replicate(Model(scenario), [policy], replications, None, None).risks[policy]


def compare_risk(
    scenario: Scenario | Model,
    replications: int = 1000,
    progress: Progress | None = None,
    fan_nodes: Sequence[str] | None = None,
    *,
    variances: bool = False,
) -> RiskComparison:
    """`monte_carlo` for both policies. The fans show `fan_nodes`, or those most often short.

    The means have an amplification only with `variances`, which takes half as long again.
    """
    model = scenario if isinstance(scenario, Model) else Model(scenario)
    return _replicate(model, POLICIES, replications, progress, fan_nodes, variances)


class _PolicyTotals:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.totals = Totals(_ALL_MEASURES)
        self.runs_short, self.periods_short = np.zeros((2, model.network.size))
        self.node_sums = {name: np.zeros(model.network.size) for name in _NODE_MEANS}
        self.node_service = RunningRatio()
        self.runs_with_any = 0

    def add(self, measures: Measures) -> dict[str, Any]:
        totals = {name: by_run(measures, name) for name in _SIMULATED}
        totals |= in_transit(self._model, measures.demanded, measures.served)
        self.totals.add(totals)
        self.runs_short += (measures.short_periods > 0).sum(axis=1)
        self.periods_short += measures.short_periods.sum(axis=1)
        self.runs_with_any += int(measures.short_periods.any(axis=0).sum())
        self.node_service.add(Ratio(measures.served, measures.demanded))
        for name, sums in self.node_sums.items():
            sums += getattr(measures, name).sum(axis=1)
        return totals


def _replicate(
    model: Model,
    policies: Sequence[PolicyName],
    replications: int,
    progress: Progress | None,
    fan_nodes: Sequence[str] | None,
    variances: bool = False,
) -> RiskComparison:
    scenario, report = model.scenario, part_of(progress)
    count = check_replications(model, replications)
    chosen = (
        _most_often_short(model, policies, count)
        if fan_nodes is None
        else _node_indices(model, fan_nodes)
    )
    tallies = {policy: _PolicyTotals(model) for policy in policies}
    samples = {policy: FanSample(chosen, scenario.periods, count) for policy in policies}
    difference = Totals(_ALL_MEASURES, differences=True)

    def run(block: range) -> list[tuple[Measures, Floats]]:
        draws = draw(model, block)
        return [
            measure_batch(
                Batch.of(model, policy, draws), variances, fan.nodes_to_watch(block), fan.every
            )
            for policy, fan in samples.items()
        ]

    report(0)
    blocks = replication_blocks(model, count)
    for block, results in zip(blocks, in_parallel(run, blocks), strict=True):
        totals = []
        for policy, (measures, stock) in zip(policies, results, strict=True):
            totals.append(tallies[policy].add(measures))
            samples[policy].add(stock)
        if len(totals) == 2:
            difference.add({name: totals[0][name] - totals[1][name] for name in _ALL_MEASURES})
        report(block.stop / count)

    nodes, notices = list(model.network.nodes), one_path_notices(scenario, count)
    means = {policy: tally.totals.estimates() for policy, tally in tallies.items()}
    risks = {
        policy: Risk(
            policy,
            count,
            nodes,
            **{name: means[policy][name] for name in RISK_MEASURES},
            stockout_chance=tally.runs_short / count,
            short_share=tally.periods_short / (count * (scenario.periods - scenario.warmup)),
            any_stockout_chance=tally.runs_with_any / count,
            node_fill_rate=tally.node_service.pooled,
            fan=samples[policy].fan(nodes),
            notices=notices,
            means=means[policy],
            node_means={name: sums / count for name, sums in tally.node_sums.items()}
            | {"fill_rate_reach": tally.node_service.half_width},
        )
        for policy, tally in tallies.items()
    }
    report(1)
    return RiskComparison(risks, difference.estimates(), count, notices)


def one_path_notices(scenario: Scenario, replications: int) -> list[str]:
    if not any_random(scenario):
        return [
            "Demand is recorded or constant, so it has only one path. "
            "The figures are those of that path, and have no interval."
        ]
    return ["One replication gives no interval. Run more."] if replications == 1 else []


def _node_indices(model: Model, nodes: Sequence[str]) -> Ints:
    if unknown := [node for node in nodes if node not in model.network.index]:
        raise ScenarioError(f"There is no stock node {quoted(unknown[0])}. Choose another.")
    if len(nodes) > fans.MOST_NODES:
        raise ScenarioError(f"Fans show {fans.MOST_NODES} nodes at most. Select fewer nodes.")
    return np.array([model.network.index[node] for node in nodes], np.intp)


def _most_often_short(model: Model, policies: Sequence[PolicyName], replications: int) -> Ints:
    """The nodes for the fans, from a few pilot runs. Ties go to the node with more demand."""
    if model.network.size <= fans.MOST_NODES:
        return np.arange(model.network.size)
    draws = draw(model, replication_blocks(model, min(replications, _PILOT_REPLICATIONS))[0])
    pilots = [run_measures(model, policy, draws) for policy in policies]
    short_periods = np.sum([pilot.short_periods for pilot in pilots], axis=(0, 2))
    return np.sort(np.lexsort((-pilots[0].demanded.sum(axis=1), -short_periods))[: fans.MOST_NODES])
