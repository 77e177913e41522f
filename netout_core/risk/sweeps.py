"""What-if: both policies' measures as one setting takes a range of values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from ..arrays import Floats
from ..budget import in_parallel
from ..errors import ScenarioError
from ..model import Model, draw
from ..scenario import POLICIES, PolicyName, Scenario
from ..simulation import Measures, run_measures
from .intervals import Estimate, Ratio, RunningRatio, Totals, by_run
from .replications import one_path_notices
from .transit import in_transit
from .variables import Setting, with_setting
from .work import Progress, check_replications, part_of, replication_blocks

SWEEP_MEASURES = ("fill_rate", "on_hand", "cost", "amplification")
MOST_VALUES = 100

_SIMULATED = (*SWEEP_MEASURES, "holding_cost")
_MOST_RUNS_KEPT = 1_000


@dataclass(frozen=True, eq=False)
class SweepPoint:
    """`measures[policy][name]`, or none at all and the `reason` why this value cannot run.

    `run_costs` has each policy's cost in the first runs, for paired comparisons with other points.
    """

    value: float
    measures: dict[PolicyName, dict[str, Estimate]]
    reason: str | None = None
    run_costs: dict[PolicyName, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    setting: Setting
    replanned: bool
    points: list[SweepPoint]
    notices: list[str]

    @property
    def cost_measure(self) -> str:
        """Plans for one goal are compared as splits are: the goal takes the place of the shortage
        cost, and holding the goods that travel between stock nodes counts."""
        return "goal_cost" if self.replanned else "cost"

    @property
    def measures(self) -> list[str]:
        """Those to chart."""
        return [self.cost_measure if name == "cost" else name for name in SWEEP_MEASURES]


def sweep(
    scenario: Scenario,
    setting: Setting,
    values: Sequence[float],
    replications: int = 200,
    progress: Progress | None = None,
    replan: Callable[[Scenario, Progress], Scenario] | None = None,
) -> Sweep:
    """Run every value on common random numbers. `replan` gives each value its own targets.

    Without it, typed targets are held, and default ones follow the setting.
    """
    model = Model(scenario)
    setting.check(scenario)
    _check(values)
    count = check_replications(model, replications, len(values))
    points = []
    for done, value in enumerate(values):
        report = part_of(progress, done / len(values), (done + 1) / len(values))
        try:
            changed = with_setting(scenario, setting, value)
            planning = 0.5 if replan else 0
            if replan:
                changed = replan(changed, part_of(report, 0, planning))
            measuring = part_of(report, planning, 1)
            points.append(_point(value, Model(changed), replications, bool(replan), measuring))
        except ScenarioError as error:
            points.append(SweepPoint(value, {}, str(error.problems[0])))
        report(1)
    # A setting such as lateness may be the only thing that is random.
    sampled = any(p.measures and p.measures["local"]["cost"].low is not None for p in points)
    notices = [] if sampled else one_path_notices(scenario, count)
    notices += _notices(model, setting, bool(replan))
    return Sweep(scenario, setting, bool(replan), points, notices)


def _check(values: Sequence[float]) -> None:
    numbers = all(isinstance(value, Real) and math.isfinite(value) for value in values)
    if not numbers or not 1 <= len(values) <= MOST_VALUES:
        raise ScenarioError(f"Give between 1 and {MOST_VALUES} numbers to sweep over.")


def _point(
    value: float, model: Model, replications: int, replanned: bool, report: Progress
) -> SweepPoint:
    count = check_replications(model, replications)
    totals = {policy: Totals((*_SIMULATED, "goal_cost")) for policy in POLICIES}
    node_service = {policy: RunningRatio() for policy in POLICIES}
    costs = dict.fromkeys(POLICIES, np.zeros(0))

    def run(block: range) -> list[Measures]:
        draws = draw(model, block)
        return [run_measures(model, policy, draws, variances=True) for policy in POLICIES]

    blocks = replication_blocks(model, count)
    for block, results in zip(blocks, in_parallel(run, blocks), strict=True):
        for policy, measures in zip(POLICIES, results, strict=True):
            cost = measures.total("cost")
            transit = in_transit(model, measures.demanded, measures.served)["transit_cost"]
            at_goal = cost - measures.total("shortage_cost") + transit
            samples = {name: by_run(measures, name) for name in _SIMULATED}
            totals[policy].add(samples | {"goal_cost": at_goal})
            node_service[policy].add(Ratio(measures.served, measures.demanded))
            if block.start < _MOST_RUNS_KEPT:
                costs[policy] = np.append(costs[policy], at_goal if replanned else cost)
        report(block.stop / count)
    found = {
        policy: totals[policy].estimates() | {"lowest_fill_rate": node_service[policy].lowest()}
        for policy in POLICIES
    }
    return SweepPoint(value, found, run_costs=costs)


def _notices(model: Model, setting: Setting, replanned: bool) -> list[str]:
    notices = []
    kinds = {node.demand.kind for node in model.stock_nodes if node.demand}
    if setting.kind == "demand_spread" and "poisson" in kinds:
        notices.append(
            "Poisson demand has no spread of its own to set, so it is drawn as negative binomial "
            "above a factor of 1 and as normal below it."
        )
    if replanned:
        notices.append(
            "The targets are planned anew at each value. The cost at the goal leaves shortage "
            "costs out, and counts holding the goods that travel between stock nodes."
        )
    elif any(
        node.target is not None or node.local_target is not None for node in model.stock_nodes
    ):
        notices.append("Typed targets stay as they are at every value.")
    return notices
