"""The profile and the smoothing that forecast a history best. No policy has a say in this."""

import numpy as np

from ..arrays import Flags, Floats
from .drift import evidence_of_drift, is_drifting
from .history import History
from .levels import ALPHAS, levels, squared_errors, total_error
from .seasons import Season, candidate_seasons

_USUAL_ALPHA = 0.2
_SCREENING_ALPHAS = (0.05, 0.35)
_LEAST_GAIN = 0.02  # the share of the error that a profile must remove
_LEAST_SCORE = 2.0  # and its gain, in standard errors
_MUTUAL_CYCLES = 1.5
_LUCK = 2  # over the root of the periods: the share of the error that an alpha can win by chance


def best_season(
    history: History, cycles: tuple[float, ...], covers: tuple[int, ...]
) -> Season | None:
    """The profile that forecasts clearly better than none, on periods that it did not learn from.

    Forecasts are for the mean over each of `covers` periods.
    """
    best, least = None, 1 - _LEAST_GAIN
    for cycle in cycles:
        # Where two cycles each foretell the other, one chance likeness is scored twice.
        needed = _LEAST_SCORE * (2**0.5 if history.length > _MUTUAL_CYCLES * cycle else 1)
        flat = None
        for season in candidate_seasons(history, cycle):
            if flat is None:
                flat = _best_errors(history, np.ones(history.sales.shape), season.repeated, covers)
            errors = _best_errors(history, season.held_out, season.repeated, covers)
            share = total_error(errors) / (total_error(flat) or np.nan)
            if share < least and _score(flat[0], errors[0]) > needed:
                best, least = season, share
    return best


def _best_errors(
    history: History, factors: Floats, scored: Flags, covers: tuple[int, ...]
) -> Floats:
    tried = (squared_errors(history, factors, scored, a, covers) for a in _SCREENING_ALPHAS)
    return min(tried, key=total_error)


def _score(before: Floats, after: Floats) -> float:
    """The fall in squared errors by (node, period), in standard errors."""
    gains = (np.sqrt(before) - np.sqrt(after)).sum(axis=0)
    return float(gains.sum() / (np.sqrt((gains**2).sum()) or 1))


def best_smoothing(
    history: History, factors: Floats, season: Season | None, covers: tuple[int, ...]
) -> tuple[float, float]:
    """An alpha, or 0 for no forecast, and the evidence of drift from 0 to 1.

    Steady demand gets none and drifting demand the usual alpha, unless another is clearly best.
    """
    sales, expected = history.filled(factors), history.level(factors) * factors
    drift = evidence_of_drift(sales[:, history.first :], expected[:, history.first :])
    if season:
        factors = season.held_out
    scored = season.repeated if season else history.counted
    errors = {
        alpha: total_error(squared_errors(history, factors, scored, alpha, covers))
        for alpha in ALPHAS
    }
    errors[_USUAL_ALPHA if is_drifting(drift) else 0.0] *= 1 - _LUCK / history.length**0.5
    return min(errors, key=errors.__getitem__), drift


def rehearsal(history: History, factors: Floats, season: Season | None, alpha: float) -> Floats:
    """Sales to size safety stock on: as far from `factors` as coming sales are likely to be.

    A learned profile is closer to its own history than it will be to the next cycle. So these
    sales depart from it as the recorded ones do from the profile of the other cycles.
    """
    if season is None:
        return history.filled(factors)
    level = levels(history, season.held_out, alpha)
    sales = np.maximum(history.sales + level * (factors - season.held_out), 0)
    usable = np.where(season.repeated.any(axis=1, keepdims=True), season.repeated, history.counted)
    return History(sales, usable).filled(factors)
