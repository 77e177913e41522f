"""Puts products that were planned or tuned back into the scenario that they came from."""

from collections.abc import Mapping
from typing import Any

from ..scenario import Part, Product, Scenario, plain_scenario


def with_products(scenario: Scenario, changed: Mapping[str, Scenario]) -> Scenario:
    """`changed` has each product's new plain scenario. Its nodes' fields may differ, but no edge.

    A setting that products cannot replace, such as the shortage model, changes for all.
    """
    shared: dict[str, Any] = {}
    products = []
    for product in scenario.products:
        if product.id not in changed:
            products.append(product)
            continue
        before, after = plain_scenario(scenario, product), changed[product.id]
        settings = _differences(before, after, "version", "nodes")
        own = {name: settings.pop(name) for name in Product.model_fields if name in settings}
        shared |= settings
        products.append(product.model_copy(update=own | {"nodes": _nodes(product, before, after)}))
    return scenario.model_copy(update=shared | {"products": tuple(products)})


def _nodes(product: Product, before: Scenario, after: Scenario) -> dict[str, Any]:
    nodes: dict[str, Any] = dict(product.nodes)
    for was, now in zip(before.nodes, after.nodes, strict=True):
        if changes := _differences(was, now):
            nodes[now.id] = nodes.get(now.id, {}) | changes
    return nodes


def _differences(before: Part, after: Part, *ignored: str) -> dict[str, Any]:
    return {
        name: value
        for name, value in after
        if name not in ignored and value != getattr(before, name)
    }
