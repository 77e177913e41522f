"""From plain data to a well-formed scenario, or to a list of all that is wrong with it."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from pydantic import Field, ValidationError

from ..errors import Problem, ScenarioError, edge_place, node_place, quoted
from . import limits
from .checks import find_problems
from .format import VERSION, Edge, Node, Scenario, folded_name
from .format_errors import describe, suggestion

# A suggestion compares one name with every node's, which is too slow to do for thousands.
_MOST_SUGGESTIONS = 5
_MOST_DESCRIBED = 2_000


class _UntilFirstFault(Scenario):
    nodes: tuple[Node, ...] = Field(fail_fast=True)
    edges: tuple[Edge, ...] = Field(fail_fast=True)


def parse(data: Any, list_all: bool = True) -> Scenario:
    """Check the form of `data`. A scenario that cannot run yet is accepted.

    Without `list_all`, the check stops at the first badly formed node and edge.
    """
    _check_outline(data)
    try:
        checked = (Scenario if list_all else _UntilFirstFault).model_validate(data)
    except ValidationError as failure:
        errors = [error for error in failure.errors() if not _is_echo(error)]
        faults = [describe(error, data) for error in errors[:_MOST_DESCRIBED]]
        if not list_all or len(errors) > _MOST_DESCRIBED:
            raise ScenarioError([Problem("These are the first faults only."), *faults]) from None
        raise ScenarioError(faults + _further_problems(data, failure)) from None
    scenario = _match_spellings(checked if list_all else Scenario(**dict(checked)))
    if faults := list(_reference_faults(scenario)):
        raise ScenarioError(faults + _run_problems(scenario))
    return scenario


def _check_outline(data: Any) -> None:
    if not isinstance(data, dict):
        raise ScenarioError('A scenario is a JSON object with "version", "nodes" and "edges".')
    version = data.get("version")
    if isinstance(version, int | float) and version > VERSION:
        raise ScenarioError(
            f"This scenario was made by a newer release of NetOUT (format {str(version)[:20]}, "
            f"and this release reads {VERSION}). Upgrade NetOUT to open it."
        )
    for field, most in (("nodes", limits.NODES), ("edges", limits.EDGES)):
        if isinstance(data.get(field), list | tuple) and len(data[field]) > most:
            message = f"There are {len(data[field]):,} {field}, and the limit is {most:,}."
            raise ScenarioError([Problem(f"{message} Split the network.", field=field)])


def _is_echo(error: Any) -> bool:
    """Pydantic also calls a list too short when its only fault is a bad entry."""
    return error["type"] == "too_short" and bool(error["input"])


def _match_spellings(scenario: Scenario) -> Scenario:
    """Let an edge name its node in another case or spacing, where only one node can be meant."""
    ids = {node.id for node in scenario.nodes}
    if all(edge.supplier in ids and edge.buyer in ids for edge in scenario.edges):
        return scenario
    counts = Counter(folded_name(name) for name in ids)
    unique = {folded_name(name): name for name in ids if counts[folded_name(name)] == 1}
    edges = tuple(
        edge.model_copy(
            update={
                "supplier": unique.get(folded_name(edge.supplier), edge.supplier),
                "buyer": unique.get(folded_name(edge.buyer), edge.buyer),
            }
        )
        for edge in scenario.edges
    )
    return scenario.model_copy(update={"edges": edges})


def _reference_faults(scenario: Scenario) -> Iterator[Problem]:
    counts = Counter(node.id for node in scenario.nodes)
    for name, count in counts.items():
        if count > 1:
            message = f"{count} nodes have this name. Give each its own."
            yield Problem(message, node_place(name), (name,), field="id")
    unknown = (
        (index, edge, field, name)
        for index, edge in enumerate(scenario.edges)
        for field, name in (("from", edge.supplier), ("to", edge.buyer))
        if name not in counts
    )
    for number, (index, edge, field, name) in enumerate(unknown):
        hint = suggestion(name, counts) if number < _MOST_SUGGESTIONS else ""
        message = f"There is no node {quoted(name)}.{hint or ' Add it, or remove the edge.'}"
        yield Problem(message, edge_place(edge.supplier, edge.buyer), edge=index, field=field)


def _run_problems(scenario: Scenario) -> list[Problem]:
    """What also keeps the scenario from running, taking unknown suppliers for sources."""
    ids = {node.id for node in scenario.nodes}
    ends = {name for edge in scenario.edges for name in (edge.supplier, edge.buyer)}
    data = scenario.to_dict()
    data["nodes"] = list({node["id"]: node for node in data["nodes"]}.values())
    data["nodes"] += [{"id": name, "kind": "source"} for name in sorted(ends - ids)]
    dangling = {index for index, edge in enumerate(scenario.edges) if edge.buyer not in ids}
    found = find_problems(Scenario.model_validate(data))
    return [problem for problem in found if not problem.warning and problem.edge not in dangling]


def _further_problems(data: dict[str, Any], failure: ValidationError) -> list[Problem]:
    """The problems behind the badly formed fields, so that one pass shows them all."""
    patched = dict(data)
    for field in ("nodes", "edges"):
        if not isinstance(data.get(field), list):
            return []
        patched[field] = [dict(item) if isinstance(item, dict) else {} for item in data[field]]
    guessed_buyers = set()
    for error in failure.errors():
        field, rest = str(error["loc"][0]), error["loc"][1:]
        if field not in ("nodes", "edges"):
            patched.pop(field, None)
        elif field == "nodes" and len(rest) > 2:
            patched["nodes"][rest[0]].pop(rest[2], None)
        elif field == "edges" and len(rest) > 1:
            edge = patched["edges"][rest[0]]
            edge.pop(rest[1], None)
            if rest[1] == "fraction":
                guessed_buyers.add(str(edge.get("to")))
    patched["edges"] = [
        {"fraction": 1, "lead_time": limits.LEAD_TIME} | e for e in patched["edges"]
    ]
    try:
        scenario = _match_spellings(Scenario.model_validate(patched | {"version": VERSION}))
    except ValidationError:
        return []
    guessed_periods = "periods" in data and "periods" not in patched
    return [
        problem
        for problem in [*_reference_faults(scenario), *_run_problems(scenario)]
        if not (problem.field == "fraction" and guessed_buyers.intersection(problem.nodes))
        and not (guessed_periods and problem.field in ("warmup", "demand.values"))
    ]
