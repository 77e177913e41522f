"""Whether open orders and current rules make sense in their network."""

from collections import defaultdict
from collections.abc import Iterator

from ..errors import Mend, Problem, node_place, quoted
from .format import Scenario
from .format_errors import suggestion
from .network import StockNode

_MOST_NAMED = 3


def today_problems(scenario: Scenario) -> Iterator[Problem]:
    """An open order from a stranger stops no run. An order list takes it as an error."""
    nodes = [node for node in scenario.stock_nodes if node.open_orders or node.current_rule]
    suppliers: defaultdict[str, list[str]] = defaultdict(list)
    for edge in scenario.edges if nodes else ():
        suppliers[edge.buyer].append(edge.supplier)
    for node in nodes:
        yield from _strange_suppliers(node, suppliers[node.id])
        if fault := _rule_fault(node):
            mend = Mend("Remove the rule", "setNodes", ([node.id], "current_rule", None))
            yield Problem(fault, node_place(node.id), (node.id,), field="current_rule", mend=mend)


def _strange_suppliers(node: StockNode, suppliers: list[str]) -> Iterator[Problem]:
    named = dict.fromkeys(order.supplier for order in node.open_orders if order.supplier)
    if not (strangers := [name for name in named if name not in suppliers]):
        return
    unnamed = [
        order.model_dump(exclude_defaults=True, exclude={"supplier"} if stranger else None)
        for order in node.open_orders
        for stranger in [order.supplier in strangers]
    ]
    yield Problem(
        f"It has an open order from {', '.join(map(quoted, strangers[:_MOST_NAMED]))}, which does "
        f"not supply it.{suggestion(strangers[0], suppliers)} Name one of its suppliers, add that "
        'edge, or leave "from" out.',
        node_place(node.id),
        (node.id,),
        field="open_orders",
        warning=True,
        mend=Mend("Leave the supplier out", "setNodes", ([node.id], "open_orders", unnamed)),
    )


def _rule_fault(node: StockNode) -> str | None:
    rule = node.current_rule
    if rule is None:
        return None
    if rule.up_to is None and rule.quantity is None:
        return 'Its current rule does not say how much to order. Add "up_to" or "quantity".'
    if rule.up_to is not None and rule.quantity is not None:
        return 'Its current rule has both "up_to" and "quantity". Keep one of the two.'
    if rule.up_to is not None and rule.up_to < rule.reorder_point:
        return (
            f"Its current rule orders up to {rule.up_to:g}, which is below its reorder point of "
            f"{rule.reorder_point:g}. Swap them."
        )
    return None
