"""Rounding targets: to whole units for slow movers, and otherwise to a few digits."""

import numpy as np

from ...arrays import Flags, Floats
from ...model import Model
from ...scenario import (
    ConstantDemand,
    Demand,
    NegativeBinomialDemand,
    PoissonDemand,
    SeriesDemand,
)

# Mean demands. Below the first, a network of counted goods gets whole targets throughout. Below
# the second, a node gets one whatever its neighbours sell.
_FEW, _VERY_FEW = 5, 3


def _is_counted(demand: Demand | None) -> bool:
    if isinstance(demand, SeriesDemand):
        return not np.mod(demand.values, 1).any()
    if isinstance(demand, ConstantDemand):
        return not (demand.mean % 1 or demand.trend or demand.season)
    return demand is None or isinstance(demand, PoissonDemand | NegativeBinomialDemand)


def counted_nodes(model: Model) -> Flags:
    """Those whose own demand, if any, comes in whole units."""
    return np.array([_is_counted(node.demand) for node in model.stock_nodes])


def whole_nodes(model: Model) -> Flags:
    """Those where a fraction of a unit would be a real share of the stock, as a column."""
    counted = counted_nodes(model)
    means = np.where(model.mean_demand > 0, model.mean_demand, np.inf)
    throughout = counted.all() and means.min() < _FEW
    return np.asarray((counted & (means < _VERY_FEW)) | throughout)[:, None]


def rounded_up(targets: Floats, spread: Floats, whole: Flags) -> Floats:
    """Where not `whole`, to as many decimals as keep the error below a 200th of the spread."""
    decimals = np.clip(np.ceil(np.log10(200 / np.maximum(spread, 1e-9))), 0, 9) * ~whole
    return np.asarray(np.ceil((targets * 10**decimals).round(4)) / 10**decimals + 0.0)
