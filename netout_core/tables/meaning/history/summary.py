"""A history as it was read, for a preview to draw."""

from dataclasses import dataclass, field
from heapq import nlargest

import numpy as np

from ....arrays import Floats
from ..timeline import Timeline

_MOST_LINES = 6
_MOST_POINTS = 800


@dataclass
class Tally:
    """Reconciles the tables with the result: their total, and what each step added or took off."""

    given: float = 0
    changes: dict[str, float] = field(default_factory=dict)

    def change(self, reason: str, amount: float | np.floating) -> None:
        if abs(float(amount)) > 1e-9 * max(abs(self.given), 1):
            self.changes[reason] = self.changes.get(reason, 0) + float(amount)


@dataclass(frozen=True)
class HistoryPreview:
    """`lines` has the largest of `series_count` series, by name. A long one keeps its peaks.

    `total_in` is the sum of the tables' figures without their subtotals, and `changes` has each
    reason why `total_out`, that of the demand, differs from it.
    """

    first: str
    last: str
    periods: int
    period: str | None
    lines: tuple[tuple[str, tuple[float, ...]], ...]
    series_count: int
    total_in: float
    total_out: float
    changes: dict[str, float]


def summarise(
    series: dict[str | None, dict[str, Floats]], timeline: Timeline, tally: Tally
) -> HistoryPreview:
    named = {
        node if product is None else f"{product} at {node}": values
        for product, nodes in series.items()
        for node, values in nodes.items()
    }
    totals = {name: float(values.sum()) for name, values in named.items()}
    periods = max(map(len, named.values()))
    largest = nlargest(_MOST_LINES, totals, key=totals.__getitem__)
    step = periods // _MOST_POINTS + 1
    return HistoryPreview(
        first=timeline.label(0),
        last=timeline.label(periods - 1),
        periods=periods,
        period=timeline.period_name if timeline.unit else None,
        lines=tuple((name, _peaks(named[name], step)) for name in largest),
        series_count=len(named),
        total_in=tally.given,
        total_out=sum(totals.values()),
        changes=tally.changes,
    )


def _peaks(values: Floats, step: int) -> tuple[float, ...]:
    return tuple(np.maximum.reduceat(values, np.arange(0, len(values), step)).tolist())
