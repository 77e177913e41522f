"""Exponential smoothing of the level of sales, and its forecast errors over a lead time."""

import numpy as np

from ..arrays import Flags, Floats
from ..model import accumulate
from .history import History, quotient, running_totals

ALPHAS = (0.0, 0.05, 0.1, 0.2, 0.35, 0.6)  # at 0, the level is the mean of all periods so far

_START_SHARE = 4  # the level starts from the first quarter of the history, which is not scored
_LONGEST_START = 26
_ROUNDING = 1e-9  # no error is less than this share of the level, so exact forecasts tie


def start_periods(history: History) -> int:
    return max(min(history.length // _START_SHARE, _LONGEST_START), 1)


def levels(history: History, factors: Floats, alpha: float) -> Floats:
    """Before each period: smoothed sales over smoothed factors, which copes with closed days."""
    start = history.level(factors, start_periods(history))
    seen = history.counted * np.array([history.sales, factors])
    sales, weights = accumulate(seen, 1 - alpha)
    prior = ((1 - alpha) ** np.arange(1, history.periods + 1) / alpha if alpha else 0) + 1e-6
    return np.hstack([start, quotient(sales + prior * start, weights + prior, start)[:, :-1]])


def squared_errors(
    history: History, factors: Floats, scored: Flags, alpha: float, horizons: tuple[int, ...]
) -> Floats:
    """By (horizon, node, period), for a forecast of the mean over the next so many periods."""
    scored = scored & (history.counted.cumsum(axis=1) > start_periods(history))
    totals = running_totals(scored * np.array([history.sales, factors]))
    level, errors = levels(history, factors, alpha), []
    for horizon in horizons:
        ends = np.minimum(np.arange(history.periods) + horizon, history.periods)
        sales, expected = totals[..., ends] - totals[..., :-1]
        errors.append(
            (scored * (sales - level * expected) / horizon) ** 2 + (_ROUNDING * level) ** 2
        )
    return np.array(errors)


def total_error(squares: Floats) -> float:
    """Safety stock grows with each node's root mean square, so that is what is summed."""
    return float(np.sqrt(squares.mean(axis=-1)).sum())
