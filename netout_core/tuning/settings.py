"""The changes to a scenario that go with new targets."""

from numbers import Real
from typing import Any

from ..arrays import Floats
from ..errors import ScenarioError, quoted
from ..scenario import Goal, PolicyName, Scenario

ByPolicy = dict[PolicyName, Floats]


def checked_goal(fill_rate: float, scope: str) -> Goal:
    if not isinstance(fill_rate, Real) or not 0 < fill_rate < 1:
        raise ScenarioError(
            f"The fill rate is {quoted(fill_rate)}. Give a share above 0 and below 1, such as "
            "0.98 for 98%."
        )
    if scope not in ("node", "network"):
        raise ScenarioError(f'Unknown scope {quoted(scope)}. Use "node" or "network".')
    return Goal.model_validate({"fill_rate": float(fill_rate), "scope": scope})


def changed(scenario: Scenario, **fields: Any) -> Scenario:
    return scenario.model_copy(update=fields)


def with_nodes(scenario: Scenario, updates: dict[str, dict[str, Any]]) -> Scenario:
    nodes = tuple(node.model_copy(update=updates.get(node.id)) for node in scenario.nodes)
    return changed(scenario, nodes=nodes)


def with_columns(scenario: Scenario, **columns: Floats) -> Scenario:
    """Each keyword names a field, and holds its value at every stock node."""
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    updates = {
        node.id: dict(zip(columns, row, strict=True))
        for node, row in zip(scenario.stock_nodes, rows, strict=True)
    }
    return with_nodes(scenario, updates)


def with_targets(scenario: Scenario, targets: ByPolicy) -> Scenario:
    return with_columns(scenario, target=targets["networked"], local_target=targets["local"])


def with_real_shortages(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Goods that do not exist would make a supplier's stock worthless. Also gives notices."""
    if not isinstance(scenario, Scenario):
        raise ScenarioError("Expected a scenario. Read one with load() first.")
    notices = []
    if scenario.shortage == "linear":
        notices.append(
            "The linear model ships goods that it does not have, so the targets were tuned with "
            "backorders, and the scenario now has those."
        )
        scenario = changed(scenario, shortage="backorder")
    if scenario.negative_orders:
        notices.append("Negative orders need the linear model, so they are now off.")
    return changed(scenario, negative_orders=False), notices
