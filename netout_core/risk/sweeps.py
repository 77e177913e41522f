"""What-if: both policies' measures as one setting takes a range of values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from ..budget import in_parallel
from ..errors import ScenarioError, quoted
from ..model import Model, draw
from ..scenario import POLICIES, PolicyName, Scenario, parse
from ..simulation import Measures, run_measures
from .intervals import Estimate, Totals
from .replications import one_path_notices
from .work import Progress, check_replications, part_of, replication_blocks

SettingKind = Literal["lead_time", "fraction", "demand_level", "demand_spread"]
SWEEP_MEASURES = ("fill_rate", "on_hand", "cost", "amplification")
MOST_VALUES = 100


@dataclass(frozen=True)
class Setting:
    """What to vary. A lead time or a fraction needs `edge`, an index into the scenario's edges.

    The values of a demand level or spread are factors, applied at every node.
    """

    kind: SettingKind
    edge: int | None = None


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
) -> Sweep:
    """Every value faces the same random numbers. Typed targets stay, and the others follow."""
    model = Model(scenario)
    _check(scenario, setting, values)
    count = check_replications(model, replications, len(values))
    points = []
    for done, value in enumerate(values):
        report = part_of(progress, done / len(values), (done + 1) / len(values))
        try:
            changed = Model(with_setting(scenario, setting, value))
            points.append(SweepPoint(value, _measure(changed, replications, report)))
        except ScenarioError as error:
            points.append(SweepPoint(value, {}, str(error.problems[0])))
        report(1)
    return Sweep(setting, points, one_path_notices(scenario, count) + _notices(model, setting))


def with_setting(scenario: Scenario, setting: Setting, value: float) -> Scenario:
    """Raises ScenarioError if the format does not allow the result."""
    data = scenario.to_dict()
    if setting.edge is not None and setting.kind == "lead_time":
        data["edges"][setting.edge]["lead_time"] = float(value)
    elif setting.edge is not None and setting.kind == "fraction":
        data["edges"] = _with_fraction(data["edges"], setting.edge, float(value))
    elif value < 0:
        raise ScenarioError("A factor cannot be negative. Use 0 or more.")
    else:
        scale = _scale_level if setting.kind == "demand_level" else _scale_spread
        for node in data["nodes"]:
            if "demand" in node:
                scale(node["demand"], float(value))
    return parse(data)


def _check(scenario: Scenario, setting: Setting, values: Sequence[float]) -> None:
    if setting.kind not in get_args(SettingKind):
        known = ", ".join(get_args(SettingKind))
        raise ScenarioError(f"Cannot sweep {quoted(setting.kind)}. Choose one of {known}.")
    on_edge = setting.kind in ("lead_time", "fraction")
    if on_edge and (type(setting.edge) is not int or not 0 <= setting.edge < len(scenario.edges)):
        raise ScenarioError("A lead time or a fraction belongs to an edge. Choose one.")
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
            total.add({name: measures.total(name) for name in SWEEP_MEASURES})
        report(block.stop / count)
    return {policy: total.estimates() for policy, total in totals.items()}


def _with_fraction(edges: list[dict[str, Any]], index: int, value: float) -> list[dict[str, Any]]:
    """The buyer's other suppliers share the rest. An edge left with nothing is dropped."""
    if not 0 <= value <= 1:
        raise ScenarioError("A fraction lies between 0 and 1. Use such a value.")
    chosen = edges[index]
    others = [edge for edge in edges if edge["to"] == chosen["to"] and edge is not chosen]
    if not others and value != 1:
        raise ScenarioError(
            f"{quoted(chosen['to'])} has no other supplier to take the rest. Add one."
        )
    total = sum(edge["fraction"] for edge in others)
    for edge in others:
        edge["fraction"] = (1 - value) * (edge["fraction"] / total)
    chosen["fraction"] = value
    return [edge for edge in edges if edge["fraction"]]


def _scale_level(demand: dict[str, Any], factor: float) -> None:
    """Everything that is in units of demand, so the spread grows with the level."""
    for name in ("mean", "sd", "low", "high", "max", "trend"):
        if name in demand:
            demand[name] *= factor
    if "season" in demand:
        demand["season"]["amplitude"] *= factor
    if "values" in demand:
        demand["values"] = [value * factor for value in demand["values"]]


def _scale_spread(demand: dict[str, Any], factor: float) -> None:
    if "sd" in demand:
        demand["sd"] *= factor
    elif "low" in demand:
        middle, reach = (demand["low"] + demand["high"]) / 2, (demand["high"] - demand["low"]) / 2
        if factor * reach > middle:
            raise ScenarioError(
                "Uniform demand this wide would go below zero. Use a smaller factor."
            )
        demand.update(low=middle - factor * reach, high=middle + factor * reach)
    elif "values" in demand:
        values = np.array(demand["values"])
        demand["values"] = np.maximum(values + (factor - 1) * (values - values.mean()), 0).tolist()
    elif demand["kind"] == "poisson" and factor != 1:
        kind = "negative_binomial" if factor > 1 else "normal"
        demand.update(kind=kind, sd=factor * demand["mean"] ** 0.5)


def _notices(model: Model, setting: Setting) -> list[str]:
    notices = []
    kinds = {node.demand.kind for node in model.stock_nodes if node.demand}
    if setting.kind == "demand_spread" and "poisson" in kinds:
        notices.append(
            "Poisson demand has no spread of its own to set, so it is drawn as negative binomial "
            "above a factor of 1 and as normal below it."
        )
    if any(node.target is not None or node.local_target is not None for node in model.stock_nodes):
        notices.append("Typed targets stay as they are at every value.")
    return notices
