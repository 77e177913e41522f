"""The format of what a site has under way today, and of the rule that it orders by now."""

from typing import Annotated

from pydantic import Field

from . import limits
from .values import About, Amount, Flag, Name, Number, Part, Size, Whole, within

TODAY_FIELDS = ("stock_now", "open_orders", "current_rule")


class OpenOrder(Part):
    """`due` counts periods from now: 0 is the coming one, and an order below 0 is overdue.

    Without a `supplier`, the node's suppliers share it by their fractions.
    """

    supplier: Name | None = Field(None, alias="from")
    quantity: Amount
    due: Annotated[int, within(-limits.PERIODS, limits.PERIODS), Whole]
    shipped: Flag | None = None


class CurrentRule(Part):
    """It has `up_to` or `quantity`."""

    reorder_point: Annotated[Number, About(
        "Reorder point",
        "The rule in use now orders when stock and open orders, less what is owed, are at or "
        "below this.",
        unit="goods", section="current_rule", since=3,
    )]  # fmt: skip
    up_to: Annotated[Number | None, About(
        "Up to", "The maximum that the rule in use now fills up to.",
        unit="goods", section="current_rule", since=3, header="Reorder up to",
    )] = None  # fmt: skip
    quantity: Annotated[Size | None, About(
        "Or a quantity",
        "What the rule in use now orders, as many times as it takes to pass the reorder point.",
        unit="goods", section="current_rule", since=3, header="Reorder quantity",
    )] = None  # fmt: skip
