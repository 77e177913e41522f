"""Fitting the nodes with demand to a goal, whatever their suppliers hold."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from ..scenario import Goal
from .scale import FULL
from .trials import Outcome

# Runs safety factors, which are by (node, set of targets).
Trial = Callable[[Floats], Outcome]

_MOST_PASSES = 14


@dataclass(frozen=True)
class Requirement:
    """A goal, to be met even if a sample flatters it by `doubt` standard errors, less `grace`."""

    goal: Goal
    doubt: float = 0
    grace: float = 0

    def fill_rates(self, outcome: Outcome) -> tuple[Floats, Floats]:
        """The rate that each node answers for, and its standard error. NaN without demand."""
        rates, errors = outcome.fill_rates()
        if self.goal.scope == "node":
            return rates, errors
        samples = outcome.total("fill_rate")
        error = samples.std(axis=-1) / max(1, samples.shape[-1] - 1) ** 0.5
        return 0 * rates + samples.mean(axis=-1), 0 * rates + error

    def slack(self, outcome: Outcome) -> Floats:
        """By how much each node beats the goal, as a normal score: nearly linear in its stock."""
        rates, errors = self.fill_rates(outcome)
        goal = self.goal.fill_rate
        # The margin for a small sample must leave some demand that may go unmet.
        margin = np.clip(self.doubt * errors - self.grace, 0, 0.8 * (1 - goal))
        safe = np.clip(rates - margin, 0.02 * goal, 1 - 0.02 * (1 - goal))
        return np.asarray(special.ndtri(safe) - special.ndtri(goal))


@dataclass(frozen=True)
class Fit:
    """`outcome` is that of `factors`, and `rest` the step that would still be taken from them."""

    factors: Floats
    outcome: Outcome
    rest: Floats
    slope: Floats


def fit(
    trial: Trial,
    requirement: Requirement,
    factors: Floats,
    floor: Floats,
    slope: Floats | float = 1,
    tolerance: float = 0.01,
    passes: int = _MOST_PASSES,
) -> Fit:
    """Move each factor until its slack lies between 0 and twice `tolerance`, or it is at `floor`.

    All nodes move at once and affect each other, so a root-finder's bracket would go stale. Each
    takes secant steps instead, whose `slope` may change only so fast.
    """
    slopes = slope + np.zeros(factors.shape)
    step = excess_before = np.zeros(factors.shape)
    for _ in range(passes):
        factors = factors + step
        outcome = trial(factors)
        excess = np.nan_to_num(requirement.slack(outcome) - tolerance)
        moved = np.abs(step) > 1e-4
        secant = np.divide(excess - excess_before, step, out=slopes.copy(), where=moved)
        slopes = np.clip(secant, slopes / 2.5, slopes * 6)
        step = np.clip(-excess / slopes, floor - factors, FULL - factors)
        excess_before = excess
        if not ((np.abs(excess) > tolerance) & (np.abs(step) > 1e-9)).any():
            break
    return Fit(factors, outcome, step, slopes)


def settle(
    trial: Trial,
    requirement: Requirement,
    factors: Floats,
    floor: Floats,
    slope: Floats | float = 1,
    tolerance: float = 0.01,
) -> tuple[Floats, Outcome]:
    """As `fit`, but whatever has not settled ends on the safe side."""
    found = fit(trial, requirement, factors, floor, slope, tolerance)
    factors, outcome = found.factors, found.outcome
    for lift in 0.01 * 3.0 ** np.arange(8):
        failing = (requirement.slack(outcome) < 0) & (factors < FULL)
        if not failing.any():
            break
        factors = np.minimum(factors + lift * failing, FULL)
        outcome = trial(factors)
    return factors, outcome
