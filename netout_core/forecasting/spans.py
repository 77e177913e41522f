"""Periods that say nothing of demand: before a launch, out of stock, an outlier, or stopped.

Each test asks how unlikely the periods are beside the node's other sales, so a slow mover's zeros
count. What comes back a year later is a season, and three jumps at one node are promotions: both
count as demand. A stray sale does not end a run of zeros.
"""

from typing import Literal

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from ..scenario import SetAside
from .history import WEEKS_IN_YEAR, History

_YEAR = {"day": (364, 365), "week": (WEEKS_IN_YEAR,), "month": (12,), "period": (12, WEEKS_IN_YEAR)}
# Sales have stopped after so many periods without one. Sooner, the goods may just have run out.
_STOPPED_AFTER = {"day": 60, "week": 13, "month": 6, "period": 13}

_CHANCE_OF_LAUNCH, _CHANCE_OF_GAP = 0.01, 0.002  # below these, zeros are no accident
_NEIGHBOURS = 8  # periods on either side of a gap that show how often the node sold then
_LEAST_SALES = 8  # periods with a sale that a node needs, for one of them to stand out
_STRAY, _MOST_STRAYS = 0.1, 0.5  # of the usual sale, and of a gap's periods
_FREAK = 4  # an outlier is this many times as far above usual sales as any ordinary period
_MOST_FREAKS, _MOST_AT_A_NODE = 3, 2


def find_spans(history: History, noun: str) -> list[list[SetAside]]:
    """Each node's, in order, among the periods that count. `noun` is what a period is called."""
    freaks = _freaks(history, noun)
    return [
        sorted(
            [SetAside(start=int(period), reason="freak") for period in np.flatnonzero(own)]
            + _gaps(_really_sold(sales), counted, noun),
            key=lambda span: span.start,
        )
        for sales, counted, own in zip(history.sales, history.counted, freaks, strict=True)
    ]


def runs_of(flags: Flags) -> list[tuple[int, int]]:
    """Where each run of True starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _really_sold(sales: Floats) -> Flags:
    """A stray unit among mostly empty periods, such as a return or a find, does not end a gap."""
    sold = sales > 0
    if not sold.any():
        return sold
    for start, end in runs_of(sales <= _STRAY * np.median(sales[sold])):
        if sold[start:end].mean() <= _MOST_STRAYS:
            sold[start:end] = False
    return sold


def _launch(sold: Flags) -> int:
    """The period of the first sale, or 0 if the node sells so seldom that the wait is ordinary."""
    periods, sales, wait = len(sold), int(sold.sum()), int(sold.argmax())
    if sales > 1 and sold[wait:].all() and sales + wait > _LEAST_SALES:
        return wait
    return wait if _chance_of_none(wait, sales, periods) < _CHANCE_OF_LAUNCH and sales > 1 else 0


def _chance_of_none(length: int, sales: int, periods: int) -> float:
    """That `length` given periods get none of the `sales`, if those fall anywhere."""
    ways = special.gammaln(np.array([periods - length, periods - sales]) + 1).sum()
    every = special.gammaln(np.array([periods - length - sales, periods]) + 1).sum()
    return float(np.exp(ways - every))


def _gaps(sold: Flags, counted: Flags, noun: str) -> list[SetAside]:
    """The runs of periods without a sale that are too long for chance."""
    empty = counted & ~sold
    if not empty.any() or not (sold & counted).any():
        return []
    runs = runs_of(empty)
    first_sale, launch = int((sold & counted).argmax()), _launch(sold[counted])
    since_launch = counted & (np.arange(len(sold)) >= (first_sale if launch else 0))
    longest_pause = max((b - a for a, b in runs if a > first_sale and b < len(sold)), default=0)
    spans = []
    for start, end in runs:
        reason: Literal["before_launch", "out_of_stock", "stopped"] = "out_of_stock"
        if end <= first_sale:
            reason, unusual = "before_launch", launch > 0
        else:
            unusual = end - start > 1 and _is_unlikely(sold, since_launch, start, end)
            if end == len(sold) and end - start >= max(_STOPPED_AFTER[noun], 2 * longest_pause):
                reason = "stopped"
        if unusual and not _is_off_season(sold, start, end, first_sale, noun):
            spans.append(SetAside(start=start, periods=end - start, reason=reason))
    return spans


def _is_unlikely(sold: Flags, counted: Flags, start: int, end: int) -> bool:
    """Whether such a run is rare at the share of empty periods, both overall and around it."""
    before, after = sold[:start][counted[:start]], sold[end:][counted[end:]]
    others, around = np.r_[before, after], np.r_[before[-_NEIGHBOURS:], after[:_NEIGHBOURS]]
    if others.sum() < _LEAST_SALES:
        return False
    empty = max(((~others).sum() + 0.5) / (len(others) + 1), (~around).mean())
    return bool(len(others) * empty ** (end - start) < _CHANCE_OF_GAP)


def _is_off_season(sold: Flags, start: int, end: int, first_sale: int, noun: str) -> bool:
    """Whether the same periods of another year were mostly empty too, once sales had begun."""
    for year in _YEAR[noun]:
        for shift in (-round(year), round(year)):
            low, high = max(start + shift, 0), min(end + shift, len(sold))
            # Before the first sale, only a wait of under a year can be a season.
            low = max(low, first_sale if first_sale >= year else 0)
            seen = sold[low : max(high, 0)]
            if end - start < year and 3 * len(seen) >= end - start and seen.mean() < 0.5:
                return True
    return False


def _freaks(history: History, noun: str) -> Flags:
    """The few sales, if any, that stand far above all others, by (node, period)."""
    rows = zip(history.sales, history.counted, strict=True)
    excess = np.array([_excess(sales, counted) for sales, counted in rows])
    # No ordinary period is taken to be closer than 1 to the usual sale.
    ranked = np.maximum(np.sort(excess.max(axis=0))[::-1][: _MOST_FREAKS + 1], 1)
    for count in np.flatnonzero(ranked[:-1] > _FREAK * ranked[1:])[::-1]:
        freaks = excess > _FREAK * ranked[count + 1]
        periods = np.flatnonzero(freaks.any(axis=0))
        apart = np.subtract.outer(periods, periods)[..., None]
        yearly = np.abs(apart - np.array(_YEAR[noun])) < (0.5 if noun == "month" else 1.5)
        if freaks.sum(axis=1).max() <= _MOST_AT_A_NODE and not yearly.any():
            return np.asarray(freaks)
    return np.zeros(excess.shape, bool)


def _excess(sales: Floats, counted: Flags) -> Floats:
    """How far each sale is above the median one, in units of how far a large ordinary one is."""
    positive = np.sort(sales[counted & (sales > 0)])
    if len(positive) < _LEAST_SALES:
        return np.zeros(len(sales))
    usual, large = positive[len(positive) // 2], positive[int(0.8 * (len(positive) - 1))]
    # Where sales hardly vary, a freak is still at least three times the usual.
    return np.asarray(counted * (sales - usual) / max(large - usual, usual / 2))
