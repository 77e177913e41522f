"""From plain data to a well-formed scenario, or to a list of all that is wrong with it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import islice, repeat
from typing import Any

from pydantic import Field, ValidationError

from ..errors import Problem, ScenarioError, edge_place, in_products, node_place, quoted
from . import limits
from .checks import find_problems
from .format import VERSION, Product, Scenario
from .format_errors import describe, suggestion
from .network import Edge, Node, Source
from .values import folded_name

# A suggestion compares one name with every node's, which is too slow to do for thousands.
_MOST_SUGGESTIONS = 5
_MOST_DESCRIBED = 2_000


class _UntilFirstFault(Scenario):
    nodes: tuple[Node, ...] = Field(fail_fast=True)
    edges: tuple[Edge, ...] = Field(fail_fast=True)
    products: tuple[Product, ...] = Field((), fail_fast=True)


def parse(data: Any, list_all: bool = True) -> Scenario:
    """Check the form of `data`. A scenario that cannot run yet is accepted.

    Without `list_all`, the check stops at the first badly formed node and edge.
    """
    _check_outline(data)
    try:
        checked = (Scenario if list_all else _UntilFirstFault).model_validate(data)
    except ValidationError as failure:
        errors = [error for error in failure.errors() if not _is_knock_on(error)]
        faults = [describe(error, data) for error in errors[:_MOST_DESCRIBED]]
        if not list_all or len(errors) > _MOST_DESCRIBED:
            raise ScenarioError([Problem("These are the first faults only."), *faults]) from None
        raise ScenarioError(faults + _further_problems(data, failure)) from None
    scenario = _match_spellings(checked if list_all else Scenario(**dict(checked)))
    if faults := [
        *_reference_faults(scenario),
        *islice(_product_faults(scenario), _MOST_DESCRIBED),
    ]:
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
    _check_product_count(data)


def _check_product_count(data: dict[str, Any]) -> None:
    products, nodes, edges = (
        len(data[field]) if isinstance(data.get(field), list | tuple) else 0
        for field in ("products", "nodes", "edges")
    )
    most = min(limits.PRODUCTS, limits.PRODUCT_PARTS // max(1, nodes + edges))
    if products > most:
        message = f"There are {products:,} products, and the limit for this network is {most:,}."
        raise ScenarioError([Problem(f"{message} Split them among files.", field="products")])


def _is_knock_on(error: Any) -> bool:
    """Pydantic also calls a list too short when its only fault is a bad entry."""
    return error["type"] == "too_short" and bool(error["input"])


def _match_spellings(scenario: Scenario) -> Scenario:
    """Let edges and products name a node in another case or spacing, if only one can be meant."""
    ids = {node.id for node in scenario.nodes}
    named = {name for product in scenario.products for name in product.nodes}
    for edges in (scenario.edges, *(product.edges or () for product in scenario.products)):
        named.update(name for edge in edges for name in (edge.supplier, edge.buyer))
    if named <= ids:
        return scenario
    counts = Counter(folded_name(name) for name in ids)
    unique = {folded_name(name): name for name in ids if counts[folded_name(name)] == 1}

    def meant(name: str) -> str:
        return unique.get(folded_name(name), name)

    products = tuple(_respelled_product(product, meant) for product in scenario.products)
    edges = _respelled_edges(scenario.edges, meant)
    return scenario.model_copy(update={"edges": edges, "products": products})


def _respelled_edges(edges: tuple[Edge, ...], meant: Callable[[str], str]) -> tuple[Edge, ...]:
    return tuple(
        edge.model_copy(update={"supplier": meant(edge.supplier), "buyer": meant(edge.buyer)})
        for edge in edges
    )


def _respelled_product(product: Product, meant: Callable[[str], str]) -> Product:
    nodes = {meant(name): changes for name, changes in product.nodes.items()}
    # Two spellings of one node stay apart, so that one is reported and neither is lost.
    nodes = nodes if len(nodes) == len(product.nodes) else product.nodes
    edges = product.edges and _respelled_edges(product.edges, meant)
    return product.model_copy(update={"nodes": nodes, "edges": edges})


def _reference_faults(scenario: Scenario) -> Iterator[Problem]:
    counts = Counter(node.id for node in scenario.nodes)
    for name, count in counts.items():
        if count > 1:
            message = f"{count} nodes have this name. Give each its own."
            yield Problem(message, node_place(name), (name,), field="id")
    yield from _unknown_ends(scenario.edges, counts, _hints(counts))


def _hints(ids: Collection[str]) -> Iterator[Callable[[str], str]]:
    """What to say of each unknown name in turn."""
    yield from repeat(lambda name: suggestion(name, ids), _MOST_SUGGESTIONS)
    yield from repeat(lambda _: "")


def _unknown_ends(
    edges: tuple[Edge, ...], ids: Collection[str], hints: Iterator[Callable[[str], str]]
) -> Iterator[Problem]:
    for index, edge in enumerate(edges):
        for field, name in (("from", edge.supplier), ("to", edge.buyer)):
            if name not in ids:
                hint = next(hints)(name) or " Add it, or remove the edge."
                place = edge_place(edge.supplier, edge.buyer)
                message = f"There is no node {quoted(name)}.{hint}"
                yield Problem(message, place, edge=index, field=field)


def _product_faults(scenario: Scenario) -> Iterator[Problem]:
    for name, count in Counter(product.id for product in scenario.products).items():
        if count > 1:
            yield in_products(
                Problem(f"{count} products have this name. Give each its own."), [name]
            )
    nodes = {node.id: node for node in scenario.nodes}
    hints = _hints(nodes)
    for product in scenario.products:
        for name in product.nodes:
            if name not in nodes:
                hint = next(hints)(name) or ' Add it to the scenario\'s "nodes".'
                message = f"There is no node {quoted(name)}.{hint}"
                yield in_products(Problem(message), [product.id])
            elif isinstance(nodes[name], Source):
                message = "A source has no fields to replace. Remove them, or make it a stock node."
                yield in_products(Problem(message, node_place(name), (name,)), [product.id])
        for problem in _unknown_ends(product.edges or (), nodes, hints):
            yield in_products(problem, [product.id])


def _run_problems(scenario: Scenario) -> list[Problem]:
    """What also keeps the scenario from running, taking unknown suppliers for sources."""
    if scenario.products:
        return []  # which of them can run is for a well-formed scenario to show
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
    if data.get("products"):
        return []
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
