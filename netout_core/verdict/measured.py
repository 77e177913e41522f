"""The one set of figures that the page, the report and the workbook all show."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .. import wording
from ..arrays import Floats, or_none
from ..model import Model, draw
from ..risk import Estimate, in_transit, transit_measures
from ..scenario import POLICIES, Labels, PolicyName
from ..tuning import Backtest
from .figures import Figures
from .service import short_shops


@dataclass(frozen=True)
class Measured:
    """Plain data, by measure and then by policy. `basis` says where it comes from.

    `by_node` has a value for each of the stock `nodes`, and `short` the indices of the shops that
    miss the goal. `difference` is networked less local. `first_period` is set for a backtest.
    """

    basis: str
    nodes: list[str]
    network: dict[str, dict[PolicyName, Estimate]]
    by_node: dict[str, dict[PolicyName, list[float | None]]]
    short: dict[PolicyName, list[int]]
    difference: dict[str, Estimate] = field(default_factory=dict)
    first_period: int | None = None

    def mean(self, measure: str, policy: PolicyName) -> float:
        return self.network[measure][policy].mean or 0.0

    def fits(self, nodes: Sequence[str]) -> bool:
        """Whether figures that a browser sent back are complete, and are for these nodes."""
        policies = [
            *map(set, self.network.values()),
            *map(set, self.by_node.values()),
            {*self.short},
        ]
        return (
            self.nodes == list(nodes)
            and {"fill_rate", "on_hand", "cost"}
            <= self.network.keys()
            <= wording.MEASURE_LABELS.keys()
            and {"fill_rate", "on_hand"} <= self.by_node.keys()
            and all(found == set(POLICIES) for found in policies)
            and all(
                len(row) == len(nodes) for rows in self.by_node.values() for row in rows.values()
            )
        )


def from_runs(figures: Figures, basis: str | None = None) -> Measured:
    names, risks = (*figures.listed_measures, "amplification"), figures.risk.risks
    by_node = {"fill_rate": {p: _plain(risk.node_fill_rate) for p, risk in risks.items()}}
    for name in ("on_hand", "backlog", "cost", "fill_rate_reach"):
        by_node[name] = {policy: _plain(risk.node_means[name]) for policy, risk in risks.items()}
    return Measured(
        basis or figures.basis,
        list(figures.model.network.nodes),
        {name: {policy: figures.estimate(name, policy) for policy in POLICIES} for name in names},
        by_node,
        {policy: np.flatnonzero(figures.short_shops(policy)).tolist() for policy in POLICIES},
        {name: figures.difference(name) for name in names},
    )


def from_backtest(test: Backtest, labels: Labels) -> Measured:
    results = test.served.items()
    network = {"fill_rate": {policy: served.fill_rate for policy, served in results}}
    for name in ("on_hand", "cost"):
        network[name] = {policy: Estimate(getattr(served, name)) for policy, served in results}
    network |= _in_transit_during(test)
    by_node = {
        name: {policy: _plain(getattr(served, f"node_{name}")) for policy, served in results}
        for name in ("fill_rate", "on_hand")
    }
    short = {
        policy: np.isin(test.nodes, served.missed)
        if test.goal.scope == "node"
        else short_shops(test.goal, served.node_fill_rate)
        for policy, served in results
    }
    return Measured(
        f"From the backtest: a plan made on the first {labels.length(test.periods.start)}, run on "
        f"the last {len(test.periods):,}.",
        test.nodes,
        network,
        by_node,
        {policy: np.flatnonzero(flags).tolist() for policy, flags in short.items()},
        first_period=test.periods.start,
    )


def _in_transit_during(test: Backtest) -> dict[str, dict[PolicyName, Estimate]]:
    model = Model(test.scenario)
    demanded = draw(model).demand[test.periods.start :].sum(axis=0)
    found = {
        policy: in_transit(model, demanded, demanded * np.nan_to_num(own.node_fill_rate)[:, None])
        for policy, own in test.served.items()
    }
    return {
        name: {policy: Estimate(float(found[policy][name][0])) for policy in POLICIES}
        for name in transit_measures(model)
    }


def nothing_at(nodes: Sequence[str]) -> Measured:
    """For a plan that holds no stock, whose replay of the history would only mislead."""
    unknown: dict[PolicyName, list[float | None]] = {p: [None] * len(nodes) for p in POLICIES}
    undefined = dict.fromkeys(POLICIES, Estimate(None))
    return Measured(
        "",
        list(nodes),
        dict.fromkeys(("fill_rate", "on_hand"), undefined),
        {"fill_rate": unknown, "on_hand": {policy: [0.0] * len(nodes) for policy in POLICIES}},
        {policy: [] for policy in POLICIES},
    )


def _plain(values: Floats) -> list[float | None]:
    return [or_none(value) for value in values.tolist()]
