"""A layered layout: sources on the left, customers on the right."""

import math
from statistics import fmean
from typing import TYPE_CHECKING

from .format import Scenario
from .network import Position, Source

# networkx is slow to import, and most commands lay nothing out.
if TYPE_CHECKING:
    import networkx as nx

_COLUMN_GAP = 170
_ROW_GAP = 120
_TIGHT_ROW_GAP = 24
_ROWS = 30
_SHAPE = 1.4  # width over height


def layered_positions(scenario: Scenario) -> dict[str, Position]:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in scenario.nodes)
    for edges in (scenario.edges, *(product.edges or () for product in scenario.products)):
        graph.add_edges_from((edge.supplier, edge.buyer) for edge in edges)
    layers = _layers(graph, [node.id for node in scenario.nodes if isinstance(node, Source)])
    _untangle(graph, layers)
    longest_name = min(max((len(node.id) for node in scenario.nodes), default=0), 22)
    least_gap = max(_COLUMN_GAP, 9 * longest_name + 80)
    # A layer wraps into several columns where the picture would otherwise be a thin tower.
    most_rows = max(_ROWS, round(math.sqrt(len(graph) * least_gap / _TIGHT_ROW_GAP / _SHAPE)))
    shapes = [_columns_and_rows(len(layer), most_rows) for layer in layers]
    tallest = max((rows for _, rows in shapes), default=0)
    height = max(min(tallest * _ROW_GAP, 420), tallest * _TIGHT_ROW_GAP)
    wrapped = sum(columns - 1 for columns, _ in shapes) * least_gap
    layer_gap = max(least_gap, (height * _SHAPE - wrapped - least_gap) / max(len(layers) - 1, 1))
    meshed = len(scenario.edges) >= len(scenario.nodes)
    positions: dict[str, Position] = {}
    x = 0.0
    for depth, (layer, (columns, rows)) in enumerate(zip(layers, shapes, strict=True)):
        # A lone node steps aside, so that an edge that skips its layer does not run through it.
        aside = _ROW_GAP * 0.45 * (-1) ** depth if rows == 1 and meshed and depth else 0
        for index, name in enumerate(layer):
            row, column = divmod(index, columns)
            y = (row - (rows - 1) / 2) * height / rows + aside
            positions[name] = Position(x=round(x + column * least_gap), y=round(y))
        x += (columns - 1) * least_gap + layer_gap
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


def _columns_and_rows(count: int, most_rows: int) -> tuple[int, int]:
    columns = math.ceil(count / most_rows)
    return columns, math.ceil(count / columns)


def _layers(graph: "nx.DiGraph", sources: list[str]) -> list[list[str]]:
    """Longest paths from the sources, once the edges that close a ring are set aside."""
    import networkx as nx

    acyclic = graph
    if not nx.is_directed_acyclic_graph(graph):
        rooted = graph.copy()
        rooted.add_edges_from((0, name) for name in [*sources, *graph])  # ids are never numbers
        finish = {name: rank for rank, name in enumerate(nx.dfs_postorder_nodes(rooted, 0))}
        acyclic = nx.DiGraph()
        acyclic.add_nodes_from(graph)
        acyclic.add_edges_from((s, c) for s, c in graph.edges if finish[s] > finish[c])
    return [list(layer) for layer in nx.topological_generations(acyclic)]


def _untangle(graph: "nx.DiGraph", layers: list[list[str]]) -> None:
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
