"""What a sweep can vary, and a scenario with one such setting changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ScenarioError, quoted
from ..model import counted_periods, profile_factors
from ..scenario import TERMS, Labels, Owner, Scenario, SeriesDemand, Unit, parse


@dataclass(frozen=True)
class Variable:
    """`usual` is the range that is offered first, and `least` and `most` are its limits."""

    label: str
    owner: Owner
    unit: Unit | None
    usual: tuple[float, float]
    least: float | None = 0
    most: float | None = 100
    whole: bool = False


VARIABLES = {
    "demand_level": Variable("Demand level", "setting", "share", (0.5, 1.5)),
    "demand_spread": Variable("Demand spread", "setting", "share", (0.5, 2)),
    "on_time": Variable("Share on time", "edge", "share", (0.5, 1), most=1),
} | {
    path: Variable(
        term.header, owner, term.about.unit, usual, term.least, term.most, term.kind == "whole"
    )
    for owner in ("edge", "node", "setting")
    for path, term in TERMS[owner].items()
    if (usual := term.about.sweep)
}


@dataclass(frozen=True)
class Setting:
    """One of `VARIABLES`. That of an edge needs `edge`, an index into the scenario's edges. That
    of a node is set at `node`, or else at every stock node.

    The values of a demand level or spread are factors, applied at every node.
    """

    kind: str
    edge: int | None = None
    node: str | None = None

    def check(self, scenario: Scenario) -> None:
        if self.kind not in VARIABLES:
            known = ", ".join(VARIABLES)
            raise ScenarioError(f"Cannot sweep {quoted(self.kind)}. Choose one of {known}.")
        variable = VARIABLES[self.kind]
        is_edge = type(self.edge) is int and 0 <= self.edge < len(scenario.edges)
        if variable.owner == "edge" and not is_edge:
            raise ScenarioError(f"The {variable.label.lower()} belongs to an edge. Choose one.")
        if self.node is not None and all(node.id != self.node for node in scenario.stock_nodes):
            raise ScenarioError(f"There is no stock node {quoted(self.node)}. Choose another.")

    def present(self, scenario: Scenario) -> float | None:
        """Its value in the scenario, where it has just one."""
        owners: dict[Owner, Sequence[object]] = {
            "setting": [scenario],
            "edge": scenario.edges[self.edge or 0 :][:1],
            "node": [node for node in scenario.stock_nodes if self.node in (None, node.id)],
        }
        values = {getattr(part, self.kind, None) for part in owners[VARIABLES[self.kind].owner]}
        return values.pop() if len(values) == 1 else None

    def name(self, scenario: Scenario, unit: str | None = None) -> str:
        """Such as "lead time of Mill → Depot"."""
        variable = VARIABLES[self.kind]
        name = variable.label.lower() + (f" ({unit})" if unit else "")
        if variable.owner == "edge":
            edge = scenario.edges[self.edge or 0]
            return f"{name} of {edge.supplier} → {edge.buyer}"
        return f"{name} at {self.node or 'every node'}" if variable.owner == "node" else name

    def title(self, scenario: Scenario) -> str:
        """For an axis, with the unit."""
        variable = VARIABLES[self.kind]
        name = self.name(scenario, Labels(scenario).unit(variable.unit))
        is_factor = variable.owner == "setting" and variable.unit == "share"
        return f"{name}, against now" if is_factor else name


def with_setting(scenario: Scenario, setting: Setting, value: float) -> Scenario:
    """Raises ScenarioError if the format does not allow the result."""
    setting.check(scenario)
    data, kind, value = scenario.to_dict(), setting.kind, float(value)
    if VARIABLES[kind].owner == "edge":
        data["edges"] = _with_edge_value(data["edges"], setting.edge or 0, kind, value)
    elif VARIABLES[kind].owner == "node":
        for node in data["nodes"]:
            if node.get("kind") != "source" and setting.node in (None, node["id"]):
                _set_at_node(node, kind, value)
    elif kind in TERMS["setting"]:
        data[kind] = value
    elif value < 0:
        raise ScenarioError("A factor cannot be negative. Use 0 or more.")
    else:
        scale = _scale_level if kind == "demand_level" else _scale_spread
        for node in data["nodes"]:
            if "demand" in node:
                scale(node["demand"], value)
    return parse(data)


def _set_at_node(node: dict[str, Any], kind: str, value: float) -> None:
    node[kind] = value
    node.pop(f"local_{kind}", None)  # so that both policies get the value
    if kind == "review_period" and value >= 1:
        node["review_start"] = node.get("review_start", 0) % int(value)


def _with_edge_value(
    edges: list[dict[str, Any]], index: int, kind: str, value: float
) -> list[dict[str, Any]]:
    if kind in ("fraction", "on_time") and not 0 <= value <= 1:
        raise ScenarioError("A share lies between 0 and 1. Use such a value.")
    if kind == "fraction":
        return _with_fraction(edges, index, value)
    if kind == "on_time":
        # What is late stays as late as it is, and is one period late where nothing was.
        late = edges[index].get("late", [])
        share, total = 1 - value, sum(late)
        edges[index]["late"] = [share * (chance / total) for chance in late] if total else [share]
    else:
        edges[index][kind] = value
    return edges


def _with_fraction(edges: list[dict[str, Any]], index: int, value: float) -> list[dict[str, Any]]:
    """The buyer's other suppliers share the rest as they do now, or equally if all are idle."""
    chosen = edges[index]
    others = [edge for edge in edges if edge["to"] == chosen["to"] and edge is not chosen]
    if not others and value != 1:
        raise ScenarioError(
            f"{quoted(chosen['to'])} has no other supplier to take the rest. Add one."
        )
    total = sum(edge["fraction"] for edge in others)
    for edge in others:
        edge["fraction"] = (1 - value) * (edge["fraction"] / total if total else 1 / len(others))
    chosen["fraction"] = value
    return edges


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
        demand["values"] = _with_spread(SeriesDemand.model_validate(demand), factor)
    elif demand["kind"] == "poisson" and factor != 1:
        kind = "negative_binomial" if factor > 1 else "normal"
        demand.update(kind=kind, sd=factor * demand["mean"] ** 0.5)


def _with_spread(series: SeriesDemand, factor: float) -> list[float]:
    """Only the noise is scaled: the profile stays, and so do the periods that are set aside."""
    values, periods = np.array(series.values), range(len(series.values))
    counted, shape = counted_periods(series, periods), profile_factors(series, periods)
    usual = shape * (values[counted].sum() / (shape[counted].sum() or 1))
    return list(np.maximum(values + (factor - 1) * (values - usual) * counted, 0).tolist())
