"""Quantiles of stock over replications, period by period, in bounded memory."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MOST_NODES = 12

_MOST_POINTS = 501
_MOST_REPLICATIONS = 1_000


@dataclass(frozen=True)
class Fan:
    """`stock` is x(k) by (quantile, period, node), for `quantiles`, `periods` and `nodes`.

    It comes from the first `replications`, and a long run is thinned to evenly spaced periods.
    """

    nodes: list[str]
    periods: Ints
    stock: Floats
    replications: int
    quantiles: tuple[float, ...] = QUANTILES


class FanSample:
    def __init__(self, chosen: Ints, periods: int, replications: int) -> None:
        self._chosen = chosen
        self._every = -(-(periods + 1) // _MOST_POINTS)
        self._periods = np.arange(0, periods + 1, self._every)
        kept = min(replications, _MOST_REPLICATIONS)
        self._stock = np.empty((len(self._periods), len(chosen), kept))
        self._count = 0

    def add(self, stock: Floats) -> None:
        """`stock` is by (period, node, replication)."""
        room = self._stock[..., self._count : self._count + stock.shape[2]]
        room[:] = stock[:: self._every, self._chosen, : room.shape[2]]
        self._count += room.shape[2]

    def fan(self, nodes: list[str]) -> Fan:
        # Sorting is vectorised, and leaves little for the slower selection in `quantile` to do.
        self._stock.sort()
        quantiles = np.quantile(self._stock, QUANTILES, axis=2, overwrite_input=True)
        return Fan([nodes[place] for place in self._chosen], self._periods, quantiles, self._count)
