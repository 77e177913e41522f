"""Quantiles of stock over replications, period by period, in bounded memory."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MOST_NODES = 12

_MOST_POINTS = 400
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
    """Gathers the stock paths that a `Fan` is made from."""

    def __init__(self, chosen: Ints, periods: int, replications: int) -> None:
        self._chosen = chosen
        self.every = -(-(periods + 1) // _MOST_POINTS)
        self._periods = np.arange(0, periods + 1, self.every)
        kept = min(replications, _MOST_REPLICATIONS)
        # Single precision is plenty for a chart, and sorts twice as fast.
        self._stock = np.empty((len(self._periods), len(chosen), kept), np.float32)
        self._count = 0

    def nodes_to_watch(self, replications: range) -> Ints:
        return self._chosen if replications.start < _MOST_REPLICATIONS else self._chosen[:0]

    def add(self, stock: Floats) -> None:
        """`stock` is that of the chosen nodes `every` so many periods, by replication."""
        room = self._stock[..., self._count : self._count + stock.shape[2]]
        if room.shape[2]:
            room[:] = stock[..., : room.shape[2]]
            self._count += room.shape[2]

    def fan(self, nodes: list[str]) -> Fan:
        # What np.quantile gives, but sorting is vectorised and its selection is not.
        self._stock.sort()
        below, beyond = np.divmod(np.array(QUANTILES) * (self._count - 1), 1)
        low, high = (
            self._stock.take(ranks.astype(np.intp), axis=2, mode="clip")
            for ranks in (below, below + 1)
        )
        quantiles = (low + beyond * (high - low)).transpose(2, 0, 1)
        return Fan([nodes[place] for place in self._chosen], self._periods, quantiles, self._count)
