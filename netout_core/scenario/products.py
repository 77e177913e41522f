"""A product as a plain scenario."""

from collections.abc import Iterator

from ..errors import ScenarioError, quoted
from . import limits
from .format import Product, Scenario
from .format_errors import suggestion
from .network import StockNode
from .values import clean_name, folded_name


def require_scenario(given: object) -> None:
    """A caller of the library may pass a result or a graph by mistake."""
    if isinstance(given, Scenario):
        return
    mend = "Read one with load() first."
    if hasattr(given, "scenario"):
        mend = "Pass its .scenario."
    elif hasattr(given, "is_directed"):
        mend = "Make one with from_networkx() first."
    raise ScenarioError(f"Expected a scenario, not this {type(given).__name__}. {mend}")


def require_plain(scenario: Scenario) -> None:
    """The network that products share has no demand of its own to answer for."""
    if scenario.products:
        raise ScenarioError(
            "This scenario has products, and each runs on its own. Choose one, as in "
            f"scenario.product({quoted(scenario.products[0].id)})."
        )


def plain_scenarios(scenario: Scenario) -> Iterator[Scenario]:
    return (plain_scenario(scenario, product) for product in scenario.products)


def plain_scenario(scenario: Scenario, product: Product) -> Scenario:
    """It is named after the product."""
    edges = scenario.edges if product.edges is None else product.edges
    touched = {name for edge in edges for name in (edge.supplier, edge.buyer)}
    changed = (
        node.model_copy(update=product.nodes[node.id]) if node.id in product.nodes else node
        for node in scenario.nodes
    )
    nodes = tuple(
        node
        for node in changed
        if node.id in touched or (isinstance(node, StockNode) and node.demand is not None)
    )
    own = {"name": product.id, "seed": product_seed(scenario.seed, product.id)}
    parts = {"nodes": nodes, "edges": edges, "products": ()}
    return scenario.model_copy(update=product.settings | own | parts)


def find_product(scenario: Scenario, product_id: str) -> Product:
    """The product of that name, or the only one that differs from it in case or spacing."""
    if not scenario.products:
        raise ScenarioError(f"There is no product {quoted(product_id)}: this scenario has none.")
    name = clean_name(str(product_id))
    found = [product for product in scenario.products if product.id == name] or [
        product for product in scenario.products if folded_name(product.id) == folded_name(name)
    ]
    if len(found) == 1:
        return found[0]
    ids = [product.id for product in scenario.products]
    hint = suggestion(name, ids) or f" Name one of the {len(ids):,}, such as {quoted(ids[0])}."
    raise ScenarioError(f"There is no product {quoted(name)}.{hint}")


def product_seed(seed: int, product_id: str) -> int:
    """The seed plus the name's 64-bit FNV-1a hash. Stored results depend on it: never change it."""
    mixed = 0xCBF29CE484222325
    for byte in product_id.encode():
        mixed = (mixed ^ byte) * 0x100000001B3 % 2**64
    return (seed + mixed) % (limits.SEED + 1)
