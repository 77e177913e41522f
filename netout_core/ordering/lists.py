"""An order list: its lines, the sum behind each site's order, and what needs attention."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from ..frames import data_frame
from ..products import by_sentence
from ..scenario import PolicyName
from ..wording import counted

if TYPE_CHECKING:
    import pandas

# The most urgent first.
Concern = Literal["runs_out", "overdue", "no_count", "excess"]
Adjustment = Literal["floor", "off_day", "minimum", "pack", "whole_units", "recorded"]


@dataclass(frozen=True)
class OrderLine:
    """`due` counts periods from now, as an open order's does. A date is a period's first day."""

    product: str | None
    node: str
    supplier: str
    quantity: float
    unit: str | None
    due: int
    order_date: datetime.date | None
    arrival_date: datetime.date | None


@dataclass(frozen=True)
class Site:
    """The sum behind the order of a site that has a count.

    Its inventory position is stock + on_order − to_ship, and `level` is its order-up-to level. wish
    = level − position + damping + buyers_order is the order before any rounding or limit, and
    `adjustment` names what turned that into another `order`. `projection` is the stock expected at
    the end of each period from `period` on, until a later order can arrive. Below 0 it is a
    shortfall.
    """

    product: str | None
    node: str
    period: int
    level: float
    stock: float
    on_order: float
    to_ship: float
    damping: float
    buyers_order: float
    wish: float
    adjustment: Adjustment | None
    order: float
    projection: list[float]


@dataclass(frozen=True)
class Attention:
    """Something that a planner should look at. `message` does not repeat the site's name."""

    product: str | None
    node: str
    kind: Concern
    message: str


@dataclass(frozen=True)
class OrderList:
    """The result of `orders`: what to order now, and the sum behind each order.

    Attributes
    ----------
    policy : {"networked", "local"}
    lines : list
        Each has its `product`, `node`, `supplier`, `quantity`, `unit`, `due` (in periods from now),
        `order_date` and `arrival_date`.
    sites : list
        For each site with a count, the sum that leads from its target to its order.
    attention : list
        Sites that will run out, have an overdue order, lack a count or hold too much, most urgent
        first. Each has its `product`, `node`, `kind` and `message`.
    notices : list of str
    products, faults : list of str, dict
        The products of a range, and why some of them have no orders.

    Examples
    --------
    >>> netout.orders(netout.plan(netout.example("weekly-round"), scope="network"))
    <OrderList: networked, ... lines, ... for attention>
    """

    policy: PolicyName
    lines: list[OrderLine]
    sites: list[Site]
    attention: list[Attention]
    notices: list[str]
    products: list[str] = field(default_factory=list)
    faults: dict[str, list[str]] = field(default_factory=dict)

    def __repr__(self) -> str:
        counts = f"{counted(len(self.lines), 'line')}, {len(self.attention)} for attention"
        return f"<OrderList: {self.policy}, {counts}>"

    def to_dict(self) -> dict[str, Any]:
        """What `netout orders --json` prints. A range also has its entries by product.

        Examples
        --------
        >>> list(netout.orders(netout.example("weekly-round").product("Decaf")).to_dict())
        ['policy', 'orders', 'sites', 'attention', 'notices']
        """
        parts = {
            "orders": list(map(_plain, self.lines)),
            "sites": list(map(_plain, self.sites)),
            "attention": list(map(_plain, self.attention)),
        }
        whole = {"policy": self.policy, **parts, "notices": self.notices}
        if not self.products:
            return whole
        own: dict[str, Any] = {name: {part: [] for part in parts} for name in self.products}
        for part, entries in parts.items():
            for entry in entries:
                own[entry["product"]][part].append(entry)
        errors = {name: {"error": "\n".join(why)} for name, why in self.faults.items()}
        return whole | {"products": own | errors}

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each of `lines`.

        Examples
        --------
        >>> list(netout.orders(netout.example("weekly-round")).to_pandas().columns)
        ['product', 'node', 'supplier', 'quantity', 'unit', 'due', 'order_date', 'arrival_date']
        """
        columns = [column.name for column in fields(OrderLine)]
        return data_frame(map(vars, self.lines), columns)


def by_urgency(attention: list[Attention]) -> list[Attention]:
    return sorted(attention, key=lambda entry: get_args(Concern).index(entry.kind))


def joined(policy: PolicyName, lists: Mapping[str, OrderList]) -> OrderList:
    """The products' own lists as one."""

    def named(part: str) -> list[Any]:
        return [
            replace(entry, product=product)
            for product, own in lists.items()
            for entry in getattr(own, part)
        ]

    notices = list(map(str, by_sentence({name: own.notices for name, own in lists.items()})))
    attention = by_urgency(named("attention"))
    return OrderList(policy, named("lines"), named("sites"), attention, notices, list(lists))


def _plain(entry: OrderLine | Site | Attention) -> dict[str, Any]:
    return {
        name: value.isoformat() if isinstance(value, datetime.date) else value
        for name, value in vars(entry).items()
    }
