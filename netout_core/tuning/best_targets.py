"""Each policy's own best targets, and how they do on demand that the search never saw."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np

from .. import wording
from ..analysis import listed
from ..arrays import Floats, by_node
from ..errors import ScenarioError, quoted
from ..model import Model
from ..risk import Estimate, Progress, Totals, one_path_notices, part_of
from ..scenario import POLICIES, PolicyName, Scenario
from .headline import headline, required_percent
from .horizon import Horizon, plan_horizon, with_nodes
from .search import MOST_FREE_NODES, Plan, Search
from .trials import REPORT, Outcome, Sample

Objective = Literal["cost", "fill_rate"]
TUNING_MEASURES = ("cost", "holding_cost", "on_hand", "fill_rate")

_DOUBT = 3  # standard errors by which a fill rate must fall short to count as missed


@dataclass(frozen=True)
class TuningReport:
    """How one policy's tuned targets did on held-out demand. `node_fill_rate` is by node."""

    cost: Estimate
    holding_cost: Estimate
    on_hand: Estimate
    fill_rate: Estimate
    worst_fill_rate: Estimate
    worst_node: str | None
    node_fill_rate: Floats


@dataclass(frozen=True, repr=False)
class Tuning:
    """The result of `tune`. `scenario` is the given one with `target` and `local_target` set.

    `targets`, `reports` and `reached` are by policy, and arrays have an entry for each of `nodes`.
    `reached` says whether every node met `fill_rate` on held-out demand, and is True without one.
    `difference` is networked less local, on the same draws.
    """

    scenario: Scenario
    nodes: list[str]
    objective: Objective
    fill_rate: float | None
    targets: dict[PolicyName, Floats]
    reports: dict[PolicyName, TuningReport]
    difference: dict[str, Estimate]
    reached: dict[PolicyName, bool]
    headline: str
    notices: list[str]

    def __repr__(self) -> str:
        return f"<Tuning: {self.headline}>"

    def to_dict(self) -> dict[str, Any]:
        """As `netout tune --json` prints it."""
        policies: dict[str, Any] = {
            policy: {
                "targets": by_node(self.nodes, self.targets[policy]),
                "reached": self.reached[policy],
                **{name: getattr(report, name).to_dict() for name in TUNING_MEASURES},
                "worst_fill_rate": report.worst_fill_rate.to_dict(),
                "worst_node": report.worst_node,
            }
            for policy, report in self.reports.items()
        }
        difference = {name: estimate.to_dict() for name, estimate in self.difference.items()}
        return policies | {
            "difference": difference,
            "headline": self.headline,
            "notices": self.notices,
        }


def tune(
    scenario: Scenario,
    objective: Objective | None = None,
    fill_rate: float | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Find each policy's targets for least "cost", or least holding cost at a "fill_rate".

    `fill_rate` is required of every node with demand, and giving it implies that objective.
    `progress` is called with the share done. The same scenario always gives the same result.
    """
    required = _required_fill_rate(objective, fill_rate)
    given = Model(scenario)
    horizon = plan_horizon(given)
    plan = Plan(horizon, required)
    if not plan.fine.demand[horizon.search.scenario.warmup :].any():
        raise ScenarioError(
            "No demand falls in the periods that tuning measures. Start it earlier, or raise it."
        )
    targets = {
        policy: Search(plan, policy, part_of(progress, 0.47 * done, 0.47 * (done + 1))).run()
        for done, policy in enumerate(POLICIES)
    }
    fresh = Sample(horizon.report, REPORT, 300_000, 20_000_000, 10)
    outcomes = {
        policy: fresh.run(policy, targets[policy][:, None], part_of(progress, first, first + 0.03))
        for policy, first in zip(POLICIES, (0.94, 0.97), strict=True)
    }
    nodes = list(given.network.nodes)
    reports = {policy: _report(outcome, nodes) for policy, outcome in outcomes.items()}
    difference = _difference(outcomes["networked"], outcomes["local"])
    misses = {
        policy: _miss(policy, outcome, horizon, required) for policy, outcome in outcomes.items()
    }
    reached = {policy: miss is None for policy, miss in misses.items()}
    notices = [*filter(None, misses.values()), *horizon.notices]
    notices += one_path_notices(scenario, fresh.replications)
    if len(nodes) > MOST_FREE_NODES:
        notices.append(
            f"Past {MOST_FREE_NODES} nodes, suppliers at a like depth share one safety factor, so "
            "somewhat better targets may exist for both policies."
        )
    part_of(progress)(1)
    return Tuning(
        _with_targets(scenario, nodes, targets),
        nodes,
        "fill_rate" if required else "cost",
        required,
        targets,
        reports,
        difference,
        reached,
        headline(required, reached, difference, _means(reports["local"]), horizon.overloaded),
        notices,
    )


def _required_fill_rate(objective: Objective | None, fill_rate: float | None) -> float | None:
    if objective not in (None, "cost", "fill_rate"):
        raise ScenarioError(f'Unknown objective {quoted(objective)}. Use "cost" or "fill_rate".')
    if fill_rate is None:
        if objective == "fill_rate":
            raise ScenarioError("Say which fill rate to reach, such as fill_rate=0.98.")
        return None
    if objective == "cost":
        raise ScenarioError('The objective "cost" takes no fill rate. Leave out one of the two.')
    if not isinstance(fill_rate, Real) or not 0 < fill_rate < 1:
        raise ScenarioError(
            f"The fill rate is {quoted(fill_rate)}. Give a share above 0 and below 1, such as "
            "0.98 for 98%."
        )
    return float(fill_rate)


def _report(outcome: Outcome, nodes: list[str]) -> TuningReport:
    totals = Totals(TUNING_MEASURES)
    totals.add({name: outcome.total(name) for name in TUNING_MEASURES})
    rates = outcome.fill_rates()[0][:, 0]
    worst = int(np.argmin(np.nan_to_num(rates, nan=2)))
    lowest = Totals(("fill_rate",))
    lowest.add({"fill_rate": outcome.fill_rate_samples()[worst]})
    return TuningReport(
        **totals.estimates(),
        worst_fill_rate=lowest.estimates()["fill_rate"],
        worst_node=None if np.isnan(rates[worst]) else nodes[worst],
        node_fill_rate=rates,
    )


def _difference(networked: Outcome, local: Outcome) -> dict[str, Estimate]:
    totals = Totals(TUNING_MEASURES, differences=True)
    totals.add({name: networked.total(name) - local.total(name) for name in TUNING_MEASURES})
    return totals.estimates()


def _means(report: TuningReport) -> dict[str, float]:
    return {name: getattr(report, name).mean or 0 for name in TUNING_MEASURES}


def _miss(
    policy: PolicyName, outcome: Outcome, horizon: Horizon, required: float | None
) -> str | None:
    """Why the policy does not reach the fill rate, if it does not."""
    if required is None:
        return None
    model = horizon.report
    rates, errors = (figure[:, 0] for figure in outcome.fill_rates())
    missed = rates + _DOUBT * errors < required - 1e-9
    subject = f"The {policy} policy does not reach {required_percent(required)}"
    if not missed.any():
        # A backlog that grows without end sinks any fill rate, however well this run went.
        doomed = horizon.overloaded and horizon.steady and model.scenario.shortage == "backorder"
        return f"{subject} in the long run, for lack of capacity." if doomed else None
    when = " on the later periods" if horizon.recorded else ""
    return (
        f"{subject}{when} at {listed(model.network.nodes, missed)}. "
        f"Its lowest fill rate is {wording.percent(np.nanmin(rates))}."
    )


def _with_targets(
    scenario: Scenario, nodes: list[str], targets: dict[PolicyName, Floats]
) -> Scenario:
    columns = zip(nodes, targets["networked"].tolist(), targets["local"].tolist(), strict=True)
    updates = {node: {"target": first, "local_target": second} for node, first, second in columns}
    return with_nodes(scenario, updates)
