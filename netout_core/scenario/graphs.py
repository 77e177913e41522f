"""A scenario as a networkx graph, and back. The attributes are the fields of a scenario file."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from ..errors import Problem, ScenarioError, edge_place, node_place, quoted
from .checks import FRACTION_TOLERANCE
from .format import VERSION, Scenario
from .network import Source, StockNode
from .parsing import parse
from .plain_data import as_file_data

Data = dict[str, Any]

# A graph lists its edges supplier by supplier. This attribute of it keeps the scenario's own order.
_EDGE_ORDER = "edge_order"
_STOCK_FIELDS = StockNode.model_fields.keys() - Source.model_fields.keys()
# As in an import, any of these makes a stock node even of one that nothing supplies.
_STOCK_OF_ITS_OWN = ("demand", "initial_stock", "target", "local_target")


def from_networkx(graph: "nx.DiGraph") -> Scenario:
    """A scenario from a directed graph, whose edges lead from supplier to buyer.

    The attributes of the graph, its nodes and its edges are the fields of a scenario file, and
    None or NaN leaves a field out. Each edge needs a `lead_time`. A buyer's edges that have no
    `fraction` share the rest of its orders equally. A node without `kind` is a source if it has
    no supplier, demand or stock.

    Parameters
    ----------
    graph : networkx.DiGraph
        Its nodes are named as they print, so 7 becomes "7".

    Returns
    -------
    Scenario

    Raises
    ------
    ScenarioError
        It names each unknown or wrong attribute, and where it is.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph(name="Two mills", shortage="backorder")
    >>> graph.add_edge("Near mill", "Shop", lead_time=1, fraction=0.25)
    >>> graph.add_edge("Far mill", "Shop", lead_time=4)
    >>> graph.nodes["Shop"]["demand"] = {"kind": "poisson", "mean": 15}
    >>> netout.from_networkx(graph).edges[1]
    Edge(supplier='Far mill', buyer='Shop', fraction=0.75, lead_time=4)
    """
    if not isinstance(graph, nx.Graph):
        raise ScenarioError(f"Expected a networkx DiGraph, not a {type(graph).__name__}.")
    if not graph.is_directed():
        raise ScenarioError(
            "The graph is undirected, so it does not say who supplies whom. Build it as an "
            "nx.DiGraph, with each edge from the supplier to the buyer."
        )
    settings = _fields(graph.graph)
    order = {tuple(pair): place for place, pair in enumerate(settings.pop(_EDGE_ORDER, ()))}
    edges = [
        _fields(attributes) | {"from": _name(supplier), "to": _name(buyer)}
        for supplier, buyer, attributes in graph.edges(data=True)
    ]
    edges.sort(key=lambda edge: order.get((edge["from"], edge["to"]), len(order)))
    _refuse_parallel(edges)
    _share_the_rest(edges)
    nodes = [_fields(attributes) | {"id": _name(node)} for node, attributes in graph.nodes.items()]
    _mark_sources(nodes, supplied={edge["to"] for edge in edges})
    try:
        return parse({"version": VERSION} | settings | {"nodes": nodes, "edges": edges})
    except ScenarioError as error:
        raise ScenarioError(_each_once(error.problems)) from None


def to_networkx(scenario: Scenario) -> "nx.DiGraph":
    settings = scenario.to_dict()
    nodes, edges = settings.pop("nodes"), settings.pop("edges")
    del settings["version"]
    _refuse_parallel(edges)
    graph = nx.DiGraph(**settings)
    graph.add_nodes_from((node.pop("id"), {"kind": "stock"} | node) for node in nodes)
    graph.add_edges_from((edge.pop("from"), edge.pop("to"), edge) for edge in edges)
    if (order := [(edge.supplier, edge.buyer) for edge in scenario.edges]) != list(graph.edges):
        graph.graph[_EDGE_ORDER] = order
    return graph


def _fields(attributes: Mapping[Any, Any]) -> Data:
    """A graph that was made from a table has NaN for its empty cells."""
    values = {str(name): as_file_data(value) for name, value in attributes.items()}
    return {name: value for name, value in values.items() if not _is_missing(value)}


def _is_missing(value: Any) -> bool:
    return (str(value) in ("nan", "<NA>") and not isinstance(value, str)) or value in (None, "")


def _name(node: Any) -> str:
    name = as_file_data(node)
    if _is_missing(name):
        raise ScenarioError(f"A node is {name!r}, perhaps from an empty cell. Name or remove it.")
    # A column of whole numbers turns into floats beside an empty cell.
    return str(int(name)) if isinstance(name, float) and name.is_integer() else str(node)


def _refuse_parallel(edges: list[Data]) -> None:
    seen = set()
    for edge in edges:
        if (pair := (edge["from"], edge["to"])) in seen:
            message = "There are two such edges. Merge them, or give each a supplier of its own."
            raise ScenarioError([Problem(message, edge_place(*pair))])
        seen.add(pair)


def _share_the_rest(edges: list[Data]) -> None:
    by_buyer = defaultdict(list)
    for edge in edges:
        by_buyer[edge["to"]].append(edge)
    for buyer, own in by_buyer.items():
        missing = [edge for edge in own if "fraction" not in edge]
        # What is no fraction is left for `parse` to name.
        typed = (edge.get("fraction") for edge in own)
        given = math.fsum(f for f in typed if isinstance(f, int | float) and 0 <= f <= 1)
        if missing and given > 1 - FRACTION_TOLERANCE:
            message = (
                f"The other suppliers of {quoted(buyer)} leave nothing for this one. Lower their "
                "fractions, or give it fraction=0 to keep it idle."
            )
            raise ScenarioError([Problem(message, edge_place(missing[0]["from"], buyer))])
        for edge in missing:
            edge["fraction"] = round(1 - given, 12) / len(missing)


def _mark_sources(nodes: list[Data], supplied: set[str]) -> None:
    """A cost that was set for all nodes at once does not make a stock node of a source."""
    dropped = []
    for node in nodes:
        is_stocked = any(map(node.get, _STOCK_OF_ITS_OWN))
        if "kind" in node or node["id"] in supplied or is_stocked:
            continue
        node["kind"] = "source"
        if names := [name for name in node if name in _STOCK_FIELDS]:
            dropped.append(f"{node_place(node['id'])}: {', '.join(names)}")
        for name in names:
            del node[name]
    if dropped:
        said = "A node without a supplier is a source, which has no stock or costs. Left out:"
        warnings.warn("\n".join([said, *dropped]), stacklevel=3)


def _each_once(problems: Iterable[Problem]) -> Iterator[Problem]:
    """An attribute that all edges were given, such as a weight, is wrong everywhere alike."""
    alike = defaultdict(list)
    for problem in problems:
        alike[problem.message].append(problem)
    for first, *others in alike.values():
        mend = " Rename the attribute, or delete it." if "Known fields" in first.message else ""
        place = (first.place or "The graph") + (f" and {len(others):,} more" if others else "")
        yield replace(first, message=first.message + mend, place=place)
