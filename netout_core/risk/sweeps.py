"""What-if: both policies' measures as one setting takes a range of values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real

from ..budget import in_parallel
from ..errors import ScenarioError
from ..model import Model, draw
from ..scenario import POLICIES, PolicyName, Scenario
from ..simulation import Measures, run_measures
from .intervals import Estimate, Totals, by_run
from .replications import one_path_notices
from .variables import Setting, with_setting
from .work import Progress, check_replications, part_of, replication_blocks

SWEEP_MEASURES = ("fill_rate", "on_hand", "cost", "amplification")
MOST_VALUES = 100


@dataclass(frozen=True)
class SweepPoint:
    """`measures[policy][name]`, or none at all and the `reason` why this value cannot run."""

    value: float
    measures: dict[PolicyName, dict[str, Estimate]]
    reason: str | None = None


@dataclass(frozen=True)
class Sweep:
    setting: Setting
    points: list[SweepPoint]
    notices: list[str]


def sweep(
    scenario: Scenario,
    setting: Setting,
    values: Sequence[float],
    replications: int = 200,
    progress: Progress | None = None,
    replan: Callable[[Scenario, Progress], Scenario] | None = None,
) -> Sweep:
    """Every value faces the same random numbers. Typed targets stay, and the others follow,
    unless `replan` gives each value its own."""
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
            measures = _measure(Model(changed), replications, part_of(report, planning, 1))
            points.append(SweepPoint(value, measures))
        except ScenarioError as error:
            points.append(SweepPoint(value, {}, str(error.problems[0])))
        report(1)
    # A setting such as lateness may be the only thing that is random.
    sampled = any(p.measures and p.measures["local"]["cost"].low is not None for p in points)
    notices = [] if sampled else one_path_notices(scenario, count)
    return Sweep(setting, points, notices + _notices(model, setting, replan is not None))


def _check(values: Sequence[float]) -> None:
    numbers = all(isinstance(value, Real) and math.isfinite(value) for value in values)
    if not numbers or not 1 <= len(values) <= MOST_VALUES:
        raise ScenarioError(f"Give between 1 and {MOST_VALUES} numbers to sweep over.")


def _measure(
    model: Model, replications: int, report: Progress
) -> dict[PolicyName, dict[str, Estimate]]:
    count = check_replications(model, replications)
    totals = {policy: Totals(SWEEP_MEASURES) for policy in POLICIES}

    def run(block: range) -> list[Measures]:
        draws = draw(model, block)
        return [run_measures(model, policy, draws, variances=True) for policy in POLICIES]

    blocks = replication_blocks(model, count)
    for block, results in zip(blocks, in_parallel(run, blocks), strict=True):
        for total, measures in zip(totals.values(), results, strict=True):
            total.add({name: by_run(measures, name) for name in SWEEP_MEASURES})
        report(block.stop / count)
    return {policy: total.estimates() for policy, total in totals.items()}


def _notices(model: Model, setting: Setting, replanned: bool) -> list[str]:
    notices = []
    kinds = {node.demand.kind for node in model.stock_nodes if node.demand}
    if setting.kind == "demand_spread" and "poisson" in kinds:
        notices.append(
            "Poisson demand has no spread of its own to set, so it is drawn as negative binomial "
            "above a factor of 1 and as normal below it."
        )
    if replanned:
        notices.append("The targets are planned anew at each value.")
    elif any(
        node.target is not None or node.local_target is not None for node in model.stock_nodes
    ):
        notices.append("Typed targets stay as they are at every value.")
    return notices
