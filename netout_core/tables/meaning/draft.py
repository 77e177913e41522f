"""What the tables have given so far: for all products, and for each."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from ...scenario import Scenario
from .history.appending import Appending
from .history.recorded import NOTHING_RECORDED, RecordedPeriods
from .history.series import History
from .network.edges import Lane
from .network.nodes import Entry
from .table import Table


@dataclass
class Inputs:
    """What the tables give for one product, or for all. `lanes` is None if they give no edges.

    The rest is by node, and `settings` by field. See `History` for the last three.
    """

    settings: dict[str, Entry] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    lanes: list[Lane] | None = None
    series: dict[str, Floats] = field(default_factory=dict)
    out_of_stock: dict[str, np.ndarray] = field(default_factory=dict)
    with_rows: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass
class Draft:
    """All that has been read so far, to be assembled as a scenario or put `into` an open one.

    `shared` holds for all products, and `products` has each one's overrides. `tables` has the edge,
    node and stock tables, and `time_matrices` the matrices that give only lead times. `alone` names
    the product that was picked out of several. With `adds_lanes`, the new lanes replace only the
    open scenario's edges into the same nodes. `recorded` has the periods of the resulting history,
    and `appending` says where the new sales go among them.
    """

    name: str
    into: Scenario | None
    shared: Inputs = field(default_factory=Inputs)
    products: dict[str, Inputs] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    time_matrices: list[Table] = field(default_factory=list)
    history: History | None = None
    period_days: float | None = None
    alone: str | None = None
    adds_lanes: bool = False
    recorded: RecordedPeriods = NOTHING_RECORDED
    appending: Appending | None = None

    @property
    def all_inputs(self) -> list[Inputs]:
        return [self.shared, *self.products.values()]

    def inputs_for(self, product: str | None) -> Inputs:
        return self.shared if product is None else self.products.setdefault(product, Inputs())
