"""What to order now, from today's stock and open orders, for one product or a whole range."""

from .lists import Attention, OrderLine, OrderList, Site, joined
from .projection import figure
from .ranges import orders, orders_with_faults

__all__ = [
    "Attention",
    "OrderLine",
    "OrderList",
    "Site",
    "figure",
    "joined",
    "orders",
    "orders_with_faults",
]
