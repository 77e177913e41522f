"""A layered layout: sources on the left, customers on the right."""

import math
from statistics import fmean

import networkx as nx

from .scenario import Position, Scenario, Source

_COLUMN_GAP = 170
_ROW_GAP = 90
_TIGHT_ROW_GAP = 46
_TALLEST_COLUMN = 60


def layered_positions(scenario: Scenario) -> dict[str, Position]:
    graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in scenario.nodes)
    graph.add_edges_from((edge.supplier, edge.buyer) for edge in scenario.edges)
    layers = _layers(graph, [node.id for node in scenario.nodes if isinstance(node, Source)])
    _untangle(graph, layers)
    tallest = min(max(map(len, layers), default=0), _TALLEST_COLUMN)
    height = max(min(tallest, 6) * _ROW_GAP, tallest * _TIGHT_ROW_GAP)
    # Tall networks get wider gaps, so that their edges fan out instead of running upright.
    column_gap = max(_COLUMN_GAP, height * 1.1 / max(len(layers), 2))
    positions: dict[str, Position] = {}
    meshed = len(scenario.edges) >= len(scenario.nodes)
    x = 0.0
    for depth, layer in enumerate(layers):
        columns = math.ceil(len(layer) / _TALLEST_COLUMN)
        rows = math.ceil(len(layer) / columns)
        # A lone node steps aside, so that an edge that skips its layer does not run through it.
        aside = _ROW_GAP * 0.6 * (-1) ** depth if rows == 1 and meshed else 0
        for index, name in enumerate(layer):
            column, row = divmod(index, rows)
            y = (row - (rows - 1) / 2) * height / rows + aside
            positions[name] = Position(x=round(x + column * _COLUMN_GAP), y=round(y))
        x += (columns - 1) * _COLUMN_GAP + column_gap
    return positions


def with_positions(scenario: Scenario) -> Scenario:
    """Place the nodes that have no position, below those that have one."""
    placed = [node.position for node in scenario.nodes if node.position]
    if len(placed) == len(scenario.nodes):
        return scenario
    laid = layered_positions(scenario)
    top = min(laid[node.id].y for node in scenario.nodes if not node.position)
    drop = max(position.y for position in placed) + _ROW_GAP - top if placed else 0
    nodes = tuple(
        node
        if node.position
        else node.model_copy(
            update={"position": laid[node.id].model_copy(update={"y": laid[node.id].y + drop})}
        )
        for node in scenario.nodes
    )
    return scenario.model_copy(update={"nodes": nodes})


def _layers(graph: nx.DiGraph, sources: list[str]) -> list[list[str]]:
    """Longest paths from the sources, once the edges that close a ring are set aside."""
    acyclic = graph
    if not nx.is_directed_acyclic_graph(graph):
        rooted = graph.copy()
        rooted.add_edges_from((0, name) for name in [*sources, *graph])  # ids are never numbers
        finish = {name: rank for rank, name in enumerate(nx.dfs_postorder_nodes(rooted, 0))}
        acyclic = nx.DiGraph()
        acyclic.add_nodes_from(graph)
        acyclic.add_edges_from((s, c) for s, c in graph.edges if finish[s] > finish[c])
    return [list(layer) for layer in nx.topological_generations(acyclic)]


def _untangle(graph: nx.DiGraph, layers: list[list[str]]) -> None:
    """Sort each layer by the mean height of its neighbours, sweeping both ways."""
    height = {name: (row + 0.5) / len(layer) for layer in layers for row, name in enumerate(layer)}
    for neighbours, order in ((graph.pred, layers), (graph.succ, layers[::-1])) * 2:
        for layer in order:
            pull = {
                name: fmean([height[other] for other in neighbours[name] or (name,)])
                for name in layer
            }
            layer.sort(key=pull.__getitem__)
            height.update((name, (row + 0.5) / len(layer)) for row, name in enumerate(layer))
