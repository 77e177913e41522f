"""Puts what the tables gave together as a scenario."""

from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import Problem, ScenarioError, quoted
from ...scenario import VERSION, Scenario, find_problems, parse
from .edges import Lane
from .fitting import fit
from .history import History
from .nodes import Entry, nested
from .table import Reading

_STOCK_OF_ITS_OWN = ("demand", "initial_stock", "target", "local_target")
_MOST_LISTED = 5


@dataclass
class Parts:
    """`lanes` is None where no table gave edges, and those of `into` stay."""

    name: str
    into: Scenario | None
    settings: dict[str, Entry] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    lanes: list[Lane] | None = None
    history: History | None = None


def assemble(parts: Parts, reading: Reading) -> Scenario:
    data: dict[str, Any] = {"version": VERSION, "name": parts.name, "nodes": [], "edges": []}
    data = parts.into.to_dict() if parts.into else data
    data |= nested({name: entry.fields[name] for name, entry in parts.settings.items()})
    if parts.lanes is not None:
        data["edges"] = [lane.to_dict() for lane in parts.lanes]
    nodes = _nodes(data, parts, reading)
    if parts.history:
        _add_history(nodes, parts.history, reading)
    _settle_kinds(nodes, data["edges"], parts, reading)
    if parts.history:
        _follow_history(data, nodes, parts, reading)
    for name, entry in parts.entries.items():
        demand = nodes.get(name, {}).get("demand", {})
        if demand.get("kind") == "series" and "values" not in demand:
            message = f"The demand of {quoted(name)} has no mean, and no history. Give it one."
            entry.table.refuse(entry.row, entry.table.column("demand.mean"), message)
    if reading.findings.problems:
        raise ScenarioError(())
    try:
        scenario = parse(data | {"nodes": list(nodes.values())})
    except ScenarioError as error:
        raise ScenarioError(_placed(problem, parts) for problem in error.problems) from None
    _note_what_is_left(scenario, parts, reading)
    return scenario


def _nodes(data: dict[str, Any], parts: Parts, reading: Reading) -> dict[str, dict[str, Any]]:
    """The nodes of the open scenario, then those of the node table, then those of the edges."""
    linked = dict.fromkeys(edge[end] for edge in data["edges"] for end in ("from", "to"))
    nodes = {}
    for node in data["nodes"]:
        if parts.lanes is None or node["id"] in linked or node["id"] in parts.entries:
            nodes[node["id"]] = node
        else:
            reading.findings.note("node", "removed, as no new edge names it", quoted(node["id"]))
    for name, entry in parts.entries.items():
        if name in linked or name in nodes or reading.exact:
            nodes[name] = nodes.get(name, {"id": name}) | nested(entry.fields)
        else:
            done = "ignored for matching no node of the network"
            entry.table.note(entry.row, entry.table.column("id"), "name", done, quoted(name))
    return nodes | {name: {"id": name} for name in linked if name not in nodes}


def _add_history(nodes: dict[str, dict[str, Any]], history: History, reading: Reading) -> None:
    kind, findings = reading.options.fit, reading.findings
    for name, values in history.series.items():
        node = nodes.get(name)
        if node is None:
            findings.note("history", "ignored for matching no node of the network", quoted(name))
            continue
        demand = fit(values, kind) if kind else {"kind": "series", "values": values.tolist()}
        if kind:
            findings.note("demand", f"fitted as {demand['kind']}", _described(name, demand))
        before = node.get("demand")
        if before and before["kind"] == "series" and "values" not in before:
            demand = before | demand
        elif before:
            findings.note("demand", "replaced by the history", f"that of {quoted(name)}")
        node["demand"] = demand


def _described(name: str, demand: dict[str, Any]) -> str:
    figures = ", ".join(f"{key} {value:.4g}" for key, value in demand.items() if key != "kind")
    return f"{quoted(name)}: {figures}"


def _settle_kinds(
    nodes: dict[str, dict[str, Any]], edges: list[dict[str, Any]], parts: Parts, reading: Reading
) -> None:
    supplied = {edge["to"] for edge in edges}
    for name, node in nodes.items():
        entry = parts.entries.get(name)
        stated = entry is not None and "kind" in entry.fields
        if parts.lanes is not None and not stated:
            node.pop("kind", None)
            if name not in supplied and not any(map(node.get, _STOCK_OF_ITS_OWN)):
                node["kind"] = "source"
                done = "taken for a source, having no supplier, demand or stock"
                reading.findings.note("node", done, quoted(name))
        if node.get("kind") == "source":
            for key in [key for key in node if key not in ("id", "kind", "position")]:
                del node[key]
                done = "ignored, as a source has no stock, costs or demand"
                reading.findings.note("value", done, f"the {key} of {quoted(name)}")


def _follow_history(
    data: dict[str, Any], nodes: dict[str, dict[str, Any]], parts: Parts, reading: Reading
) -> None:
    lengths = [len(values) for values in parts.history.series.values()] if parts.history else []
    if "periods" in parts.settings:
        if not reading.exact and data["periods"] != max(lengths):
            message = f"The settings ask for {data['periods']:g} periods"
            reading.findings.say(f"{message}, and the history has {max(lengths):,}")
        return
    data["periods"] = max(lengths)
    for name, node in nodes.items():
        recorded = len(node.get("demand", {}).get("values", ()))
        if 0 < recorded < data["periods"]:
            data["periods"] = recorded
            message = f"The run was cut to {recorded:,} periods, which another recorded demand has"
            reading.findings.say(message, f"that of {quoted(name)}")
    if data.get("warmup", 0) >= data["periods"]:
        message = f"The warm-up of {data.pop('warmup'):g} was set to 0"
        reading.findings.say(f"{message}, as the history has only {data['periods']:,} periods")


def _placed(problem: Problem, parts: Parts) -> Problem:
    """The problem at the cell that it came from, where a table gave it."""
    name = (problem.field or "").split("[")[0]
    origin: Lane | Entry | None
    if problem.edge is not None:
        origin = parts.lanes[problem.edge] if parts.lanes else None
    elif problem.nodes:
        origin = parts.entries.get(problem.nodes[0])
    else:
        origin, name = parts.settings.get(name), "value"
    if origin is None:
        return problem
    return replace(problem, place=origin.table.place(origin.row, origin.table.column(name)))


def _note_what_is_left(scenario: Scenario, parts: Parts, reading: Reading) -> None:
    if not reading.exact and not any(node.demand for node in scenario.stock_nodes):
        reading.findings.say(
            "No demand was given, so nothing will move yet",
            advice="Add a demand history, or set the nodes' demand.",
        )
    faults = [problem for problem in find_problems(scenario) if not problem.warning]
    for fault in faults[:_MOST_LISTED]:
        reading.findings.say(f"The scenario cannot run yet. {str(fault).rstrip('.')}")
    if len(faults) > _MOST_LISTED:
        reading.findings.say(f"It has {len(faults) - _MOST_LISTED:,} more problems like these")
