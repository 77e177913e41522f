"""Fitting the nodes with demand to a goal, whatever their suppliers hold."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Floats
from ...scenario import Goal
from .scale import HIGHEST_FACTOR
from .trials import Outcome, mean_and_error

# Runs safety factors, which are by (node, set of targets).
Trial = Callable[[Floats], Outcome]

_MOST_PASSES = 16
_AGREEMENT = 0.35  # between two slopes, as a logarithm
_NEAR_END = 0.02  # keeps the scores of none and all finite


@dataclass(frozen=True)
class Requirement:
    """A goal, with a margin for sampling error: `doubt` standard errors, less `grace`.

    Once every slack is within `near` of zero, a fit takes its last step without another trial.
    """

    goal: Goal
    doubt: float = 0
    grace: float = 0
    near: float = 0

    def fill_rates(self, outcome: Outcome) -> tuple[Floats, Floats]:
        """The rate that each node answers for, and its standard error. NaN without demand."""
        rates, errors = outcome.fill_rates()
        if self.goal.scope == "node":
            return rates, errors
        rate, error = mean_and_error(outcome.total("fill_rate"))
        return 0 * rates + rate, 0 * rates + error

    def margin(self, errors: Floats) -> Floats:
        """What the sample must show beyond the goal. Some demand may always go unmet."""
        return np.clip(self.doubt * errors - self.grace, 0, 0.8 * (1 - self.goal.fill_rate))

    @property
    def most_slack(self) -> float:
        allowed = 1 - self.goal.fill_rate
        return float(special.ndtri(allowed) - special.ndtri(_NEAR_END * allowed))

    def slack(self, outcome: Outcome) -> Floats:
        """By how much each node beats the goal, as a normal score: nearly linear in its stock."""
        (rates, errors), goal = self.fill_rates(outcome), self.goal.fill_rate
        safe = np.clip(rates - self.margin(errors), _NEAR_END * goal, 1 - _NEAR_END * (1 - goal))
        return np.asarray(special.ndtri(safe) - special.ndtri(goal))


@dataclass(frozen=True)
class Point:
    """Safety factors by (node, set of targets), and what a fit from them needs to know.

    A supplier stays at or above its `floor` for its buyers' sake, however few its own customers
    are. `slope` is a guess at how steeply each node's slack rises with its factor.
    """

    factors: Floats
    floor: Floats
    slope: Floats | float = 1


@dataclass(frozen=True)
class Fit:
    """`outcome` is that of `factors`, and `next` is where one more step would lead.

    `furthest` is the most by which a node that can still move is off its mark.
    """

    factors: Floats
    outcome: Outcome
    next: Floats
    slope: Floats
    furthest: float


def fit(
    trial: Trial,
    requirement: Requirement,
    start: Point,
    tolerance: float,
    passes: int = _MOST_PASSES,
) -> Fit:
    """Move each factor until its slack is between 0 and twice `tolerance`, or it is at its floor.

    All nodes move at once and affect each other, so a root-finder's bracket would go stale. Each
    takes secant steps instead, whose slope and length may change only so fast.
    """
    factors = start.factors
    step = excess_before = np.zeros(factors.shape)
    slope, missed = start.slope + step, np.inf + step
    for done in range(passes):
        factors = factors + step
        outcome = trial(factors)
        excess = np.nan_to_num(requirement.slack(outcome) - tolerance)
        moved = np.abs(step) > 1e-4
        secant = np.divide(excess - excess_before, step, out=slope.copy(), where=moved)
        slope_before, slope = slope, np.clip(secant, slope / 2.5, slope * 6)
        # Where nothing goes unmet there is no slope to follow, so go halfway back to a miss.
        missed = np.where(excess < 0, factors, missed)
        lost = (excess >= requirement.most_slack - tolerance - 1e-9) & (missed < factors)
        slope = np.where(lost, slope_before, slope)
        step = np.where(lost, (missed - factors) / 2, -excess / slope)
        step = np.clip(step, -(2.0**done), 2.0**done)
        step = np.clip(step, start.floor - factors, HIGHEST_FACTOR - factors)
        excess_before = excess
        furthest = np.abs(excess[np.abs(step) > 1e-9]).max(initial=0)
        # A last step goes untried, so its slope must be more than a guess: one that two passes
        # agree on. A supplier that moves at the same time can bend its buyer's secant.
        unsure = np.abs(np.log(slope / slope_before)) > _AGREEMENT
        unsure &= (np.abs(excess) > tolerance) & (np.abs(step) > 1e-9)
        if furthest <= max(tolerance, requirement.near if done and not unsure.any() else 0):
            break
    return Fit(factors, outcome, factors + step, slope, float(furthest))


def settle(trial: Trial, requirement: Requirement, start: Point, tolerance: float) -> Floats:
    """As `fit`, but whatever has not settled ends on the safe side."""
    found = fit(trial, requirement, start, tolerance)
    if found.furthest < requirement.near:
        return found.next
    factors, outcome = found.factors, found.outcome
    for lift in 0.01 * 3.0 ** np.arange(8):
        failing = (requirement.slack(outcome) < 0) & (factors < HIGHEST_FACTOR)
        if not failing.any():
            break
        factors = np.minimum(factors + lift * failing, HIGHEST_FACTOR)
        outcome = trial(factors)
    return factors
