"""The changes to a scenario that go with new targets."""

from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any

from ... import wording
from ...arrays import Flags, Floats
from ...errors import ScenarioError, quoted
from ...model import has_pattern
from ...risk import Progress, part_of
from ...scenario import POLICIES, Demand, Goal, PolicyName, Scenario, SeriesDemand, require_scenario

ByPolicy = dict[PolicyName, Floats]


def each_policy(progress: Progress | None) -> Iterator[tuple[PolicyName, Progress]]:
    """Each policy, with its half of the progress."""
    for done, policy in enumerate(POLICIES):
        yield policy, part_of(progress, done / 2, (done + 1) / 2)


def checked_goal(fill_rate: float, scope: str) -> Goal:
    if not isinstance(fill_rate, Real) or not 0 < fill_rate < 1:
        raise ScenarioError(
            f"The fill rate is {quoted(fill_rate)}. Give a share above 0 and below 1, such as "
            "0.98 for 98%."
        )
    if scope not in ("node", "network"):
        raise ScenarioError(f'Unknown scope {quoted(scope)}. Use "node" or "network".')
    return Goal.model_validate({"fill_rate": float(fill_rate), "scope": scope})


def required_percent(fill_rate: float) -> str:
    """As it was typed: 98%, or 99.95%."""
    return f"{100 * fill_rate:.10g}%"


def is_below(fill_rate: float, goal: float) -> bool:
    """Whether it misses the goal, also as it is printed: 97.96% reads as 98.0%. NaN does not."""
    if not fill_rate < goal - 1e-9:
        return False
    return float(wording.percent(max(fill_rate, 0)).rstrip("%")) < 100 * goal - 1e-7


def changed(scenario: Scenario, **fields: Any) -> Scenario:
    return scenario.model_copy(update=fields)


def with_nodes(scenario: Scenario, updates: dict[str, dict[str, Any]]) -> Scenario:
    nodes = tuple(node.model_copy(update=updates.get(node.id)) for node in scenario.nodes)
    return changed(scenario, nodes=nodes)


def with_columns(scenario: Scenario, chosen: Flags | None = None, **columns: Floats) -> Scenario:
    """Each keyword names a field, and holds its value at every stock node, `chosen` or not."""
    updates = {
        node.id: {name: float(column[place]) for name, column in columns.items()}
        for place, node in enumerate(scenario.stock_nodes)
        if chosen is None or chosen[place]
    }
    return with_nodes(scenario, updates)


def with_targets(scenario: Scenario, targets: ByPolicy) -> Scenario:
    return with_columns(scenario, target=targets["networked"], local_target=targets["local"])


def with_demands(scenario: Scenario, change: Callable[[Demand], dict[str, Any]]) -> Scenario:
    """`change` gives the new fields of each demand."""
    updates = {
        node.id: {"demand": node.demand.model_copy(update=change(node.demand))}
        for node in scenario.stock_nodes
        if node.demand
    }
    return with_nodes(scenario, updates)


def in_operation(scenario: Scenario, goal: Goal | None) -> tuple[Scenario, list[str]]:
    """The scenario that targets are chosen for and saved with, and notices of what changed.

    It has a running start, or the start-up would be blamed on the targets. It ships only goods
    that exist, or a supplier would need no stock. Targets follow what is known of coming demand.
    """
    require_scenario(scenario)
    notices = []
    if scenario.shortage == "linear":
        notices.append(
            "The linear model ships goods that it does not have, so the targets were set with "
            "backorders, and come with those."
        )
        scenario = changed(scenario, shortage="backorder")
    if scenario.negative_orders:
        notices.append("Negative orders need the linear model, so the targets come without them.")
    demands = [node.demand for node in scenario.stock_nodes if node.demand]
    starts = {0 if isinstance(demand, SeriesDemand) else demand.start for demand in demands}
    if len(starts) == 1 and (start := starts.pop()):
        notices.append(f"With these targets, demand starts at once and not in period {start:,}.")
        scenario = with_demands(scenario, lambda _: {"start": 0})
    if any(map(has_pattern, demands)):
        scenario = changed(scenario, anticipate=True)
    return changed(scenario, negative_orders=False, start="running", goal=goal), notices


def without_surprises(scenario: Scenario) -> Scenario:
    """No outages, and only those demand events that are known ahead."""
    edges = tuple(e.model_copy(update={"outages": ()}) if e.outages else e for e in scenario.edges)
    calm = with_demands(scenario, lambda d: {"events": tuple(e for e in d.events if e.known)})
    return changed(calm, edges=edges)


def anonymous(scenario: Scenario) -> Scenario:
    """With numbers for names and a seed of 0: draws follow both, and neither should move a plan."""
    ordered = sorted(scenario.nodes, key=lambda node: node.kind == "source")
    names = {node.id: str(place) for place, node in enumerate(ordered)}
    edges = tuple(
        edge.model_copy(update={"supplier": names[edge.supplier], "buyer": names[edge.buyer]})
        for edge in scenario.edges
    )
    updates: dict[str, dict[str, Any]] = {old: {"id": new} for old, new in names.items()}
    for node in scenario.stock_nodes:
        updates[node.id]["open_orders"] = ()  # they name suppliers
    renamed = with_nodes(scenario, updates)
    return changed(renamed, edges=edges, seed=0)
