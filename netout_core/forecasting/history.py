"""Recorded sales as arrays, and the cycles that they may follow."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats

WEEKS_IN_YEAR = 52.18
# As planners count, to turn a yearly cost into one per period and back.
PERIODS_IN_YEAR = {"day": 365, "week": 52, "month": 12}

# By what a period is called. A trading year has 52 weeks, and without a calendar any cycle may do.
CYCLES: dict[str, tuple[float, ...]] = {
    "day": (7,),
    "week": (WEEKS_IN_YEAR, 52),
    "month": (12,),
    "period": (7, 12, WEEKS_IN_YEAR, 52),
}

_NEARBY_PERIODS = 12  # a gap is filled from among this many of the nearest periods
_LEAST_OWN_PERIODS = 4
_LEAST_FACTOR = 0.2  # a period with less says too little of the level


@dataclass(frozen=True)
class History:
    """`sales` and `counted` are by (node, period). A period that is not counted says nothing."""

    sales: Floats
    counted: Flags

    @property
    def periods(self) -> int:
        return int(self.sales.shape[1])

    @property
    def first(self) -> int:
        """The first period that counts at any node."""
        return int(self.counted.any(axis=0).argmax())

    @property
    def length(self) -> int:
        """How many periods count at any node."""
        return int(self.counted.any(axis=0).sum())

    def level(self, factors: Floats, most_periods: int | None = None) -> Floats:
        """As a column, each node's deseasonalised mean, over its first periods that count."""
        used = self.counted & (self.counted.cumsum(axis=1) <= (most_periods or self.periods))
        return quotient((self.sales * used).sum(axis=1), (factors * used).sum(axis=1), 0)[:, None]

    def filled(self, factors: Floats) -> Floats:
        """The sales, where a period that does not count takes those of a nearby one that does.

        So a gap varies as much as the rest. A node with hardly any periods of its own varies as
        the longest history does, and one with none sells nothing.
        """
        if self.counted.all():
            return self.sales
        usable, level = self.counted & (factors >= _LEAST_FACTOR), self.level(factors)
        relative = quotient(self.sales, factors * level, 0)
        # The nodes share these, so that what they sold in one period stays together.
        offsets = np.random.default_rng(0).integers(_NEARBY_PERIODS, size=self.periods)
        filled = np.zeros(self.sales.shape)
        for node, own in enumerate(usable):
            lender = node if own.sum() >= _LEAST_OWN_PERIODS else usable.sum(axis=1).argmax()
            if len(known := np.flatnonzero(usable[lender])):
                nearest = np.searchsorted(known, np.arange(self.periods)) - _NEARBY_PERIODS // 2
                places = nearest.clip(0, max(len(known) - _NEARBY_PERIODS, 0)) + offsets
                filled[node] = relative[lender, known[places % len(known)]]
        return np.where(self.counted, self.sales, filled * factors * level)


def running_totals(rows: Floats) -> Floats:
    """Along the last axis, the sum before each entry, and then that of all."""
    return np.concatenate([np.zeros((*rows.shape[:-1], 1)), rows.cumsum(axis=-1)], axis=-1)


def quotient(top: Floats, bottom: Floats, otherwise: Floats | float) -> Floats:
    """top / bottom, and `otherwise` where there is nothing to divide by."""
    return np.where(bottom > 1e-12, top / np.maximum(bottom, 1e-12), otherwise)
