"""What a run produces."""

from dataclasses import dataclass, fields

from ..arrays import Floats


@dataclass(frozen=True)
class Sums:
    """What the measures are made from, by (node, run), over the periods from the warm-up on.

    The variances are NaN unless they were asked for.
    """

    demanded: Floats
    served: Floats
    on_hand: Floats
    stock: Floats
    shortage: Floats
    orders_placed: Floats
    transport_cost: Floats
    short_periods: Floats
    lowest_stock: Floats
    order_variance: Floats
    stock_variance: Floats
    demand_variance: Floats
    carried_variance: Floats


SUMS = tuple(field.name for field in fields(Sums))


@dataclass(frozen=True)
class Paths:
    """Series by (period, node, run). `stock` and `on_hand` have periods + 1 rows.

    `shortage` is what the shortage cost is charged on, at each period's end, and
    `transport_cost` is charged to the buyer when goods are shipped. `departure` is the first run's
    f(k) − f(0), by (period, node) with periods + 1 rows, or None without a forecast.
    """

    demand: Floats
    orders: Floats
    served: Floats
    shortage: Floats
    transport_cost: Floats
    stock: Floats
    on_hand: Floats
    sums: Sums
    departure: Floats | None
