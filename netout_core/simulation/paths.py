"""What a run produces."""

from dataclasses import dataclass

from ..arrays import Floats


@dataclass(frozen=True)
class Paths:
    """Series by (period, node, replication). `stock` and `on_hand` have periods + 1 rows.

    `shortage` is what the shortage cost is charged on, at each period's end.
    """

    demand: Floats
    orders: Floats
    served: Floats
    shortage: Floats
    stock: Floats
    on_hand: Floats
