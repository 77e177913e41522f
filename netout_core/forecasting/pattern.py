"""The seasonal profile and the smoothing that forecast a history best, whatever the policy.

A profile needs 1¼ cycles, and must clearly forecast better on cycles that it did not learn from.
Steady sales get no forecast, and drifting ones α = 0.2, unless another from 0.05 to 0.6 is clearly
better. A new plan keeps the earlier α and kind of profile unless another has 3% less error.
"""

from typing import NamedTuple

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
_OVERLAPPING_CYCLES = 1.5
_GAIN_TO_SWITCH = 0.03  # the share of the error that a change from an earlier plan must remove
_SAMPLING_NOISE = 2  # ÷ √periods: the share of the error that an alpha can win by chance


class Profiles(NamedTuple):
    """What an earlier plan learned: a cycle, and the factors of some of the history's rows."""

    cycle: float
    by_row: dict[int, tuple[float, ...]]

    def distance(self, season: Season) -> float:
        return float(sum(abs(season.profile[row] - own).sum() for row, own in self.by_row.items()))


def best_season(
    history: History,
    cycles: tuple[float, ...],
    horizons: tuple[int, ...],
    present: Profiles | None = None,
) -> Season | None:
    """The profile that forecasts clearly better than none, on periods that it did not learn from.

    Forecasts are for the mean over each of `horizons` periods. The kind of profile that is nearest
    to the `present` one stands while it still gains, unless another is clearly better.
    """
    best, least = None, 1 - _LEAST_GAIN
    kept, kept_share, nearest = None, np.inf, np.inf
    for cycle in cycles:
        # With two cycles, each is the test of the other, so a chance likeness counts twice.
        needed = _LEAST_SCORE * (2**0.5 if history.length > _OVERLAPPING_CYCLES * cycle else 1)
        flat = None
        for season in candidate_seasons(history, cycle):
            if flat is None:
                flat = _best_errors(
                    history, np.ones(history.sales.shape), season.repeated, horizons
                )
            errors = _best_errors(history, season.held_out, season.repeated, horizons)
            share = total_error(errors) / (total_error(flat) or np.nan)
            if share < least and _gain_in_standard_errors(flat[0], errors[0]) > needed:
                best, least = season, share
            if present and present.cycle == cycle and present.distance(season) < nearest:
                kept, kept_share, nearest = season, share, present.distance(season)
    stands = kept_share < 1 - _LEAST_GAIN / 2 and (1 - _GAIN_TO_SWITCH) * kept_share <= least
    return kept if stands else best


def _best_errors(
    history: History, factors: Floats, scored: Flags, horizons: tuple[int, ...]
) -> Floats:
    tried = (squared_errors(history, factors, scored, a, horizons) for a in _SCREENING_ALPHAS)
    return min(tried, key=total_error)


def _gain_in_standard_errors(before: Floats, after: Floats) -> float:
    """The fall in squared errors by (node, period), in standard errors."""
    gains = (np.sqrt(before) - np.sqrt(after)).sum(axis=0)
    return float(gains.sum() / (np.sqrt((gains**2).sum()) or 1))


def best_smoothing(
    history: History,
    factors: Floats,
    season: Season | None,
    horizons: tuple[int, ...],
    present: float | None = None,
) -> tuple[float, float]:
    """An alpha, or 0 for no forecast, and the evidence of drift from 0 to 1.

    Steady demand gets none and drifting demand the usual alpha, unless another is clearly best.
    The `present` alpha gets the benefit of the doubt, both on the drift and on the errors.
    """
    sales, expected = history.filled(factors), history.level(factors) * factors
    drift = evidence_of_drift(sales[:, history.first :], expected[:, history.first :])
    if season:
        factors = season.held_out
    scored = season.repeated if season else history.counted
    errors = {
        alpha: total_error(squared_errors(history, factors, scored, alpha, horizons))
        for alpha in ALPHAS
    }

    def best(drifting: bool, favoured: float | None = None) -> float:
        usual, noise = _USUAL_ALPHA if drifting else 0.0, _SAMPLING_NOISE / history.length**0.5
        return min(
            ALPHAS,
            key=lambda a: (
                errors[a] * (1 - noise * (a == usual)) * (1 - _GAIN_TO_SWITCH * (a == favoured))
            ),
        )

    if present is not None and present in (best(drift > 0, present), best(drift >= 1, present)):
        return present, drift
    return best(is_drifting(drift)), drift


def out_of_sample_sales(
    history: History, factors: Floats, season: Season | None, alpha: float
) -> Floats:
    """Sales to size safety stock on, whose errors against `factors` are out-of-sample ones.

    A learned profile is closer to its own history than it will be to the next cycle. So these
    sales depart from it as the recorded ones do from the profile of the other cycles.
    """
    if season is None:
        return history.filled(factors)
    level = levels(history, season.held_out, alpha)
    sales = np.maximum(history.sales + level * (factors - season.held_out), 0)
    usable = np.where(season.repeated.any(axis=1, keepdims=True), season.repeated, history.counted)
    return History(sales, usable).filled(factors)
