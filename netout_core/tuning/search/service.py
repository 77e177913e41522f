"""Fitting the safety factors of the nodes with demand to a goal, whatever their suppliers hold."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np
from scipy import special

from ...arrays import Floats
from ...scenario import Goal
from .scale import HIGHEST_FACTOR
from .trials import Outcome, mean_and_error

# Simulates safety factors, which are by (node, set of targets).
Trial = Callable[[Floats], Outcome]

_MOST_PASSES = 16
_NEAR_END = 0.02  # keeps the normal scores of fill rates of 0 and 1 finite
_FIRST_RAISE, _MOST_RAISES = 0.01, 16


@dataclass(frozen=True)
class Requirement:
    """A goal, with a margin for sampling error: so many `standard_errors`, less an `allowance`.

    Once every slack is within `near` of zero, a fit may take its last step without another trial.
    """

    goal: Goal
    _: KW_ONLY
    standard_errors: float = 0
    allowance: float = 0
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
        return np.clip(
            self.standard_errors * errors - self.allowance, 0, 0.8 * (1 - self.goal.fill_rate)
        )

    @property
    def most_slack(self) -> float:
        """The slack of a node that leaves nothing unmet."""
        allowed = 1 - self.goal.fill_rate
        return float(special.ndtri(allowed) - special.ndtri(_NEAR_END * allowed))

    def slack(self, outcome: Outcome) -> Floats:
        """By how much each node beats the goal, as a normal score: nearly linear in its stock."""
        goal = self.goal.fill_rate
        if self.standard_errors:
            rates, errors = self.fill_rates(outcome)
            rates = rates - self.margin(errors)
        else:
            rates = outcome.mean_fill_rates(pooled=self.goal.scope == "network")
        bounded = rates.clip(_NEAR_END * goal, 1 - _NEAR_END * (1 - goal))
        return np.asarray(special.ndtri(bounded) - special.ndtri(goal))


@dataclass(frozen=True)
class Point:
    """Safety factors by (node, set of targets), and what a fit from them needs to know.

    A supplier stays at or above its `floor` for its buyers' sake, however few its own customers
    are. `slope` is a guess at how steeply each node's slack rises with its factor. `coupling` has
    by (node, supplier) how far the node's factor should follow a step of the supplier's.
    """

    factors: Floats
    floor: Floats
    slope: Floats | float = 1
    coupling: Floats | None = None

    def after(self, factors: Floats, step: Floats) -> Floats:
        """Where each node's own `step` leads, with what its suppliers' steps ask of it."""
        if self.coupling is None:
            return factors + step
        return np.maximum(factors + step + self.coupling @ step, self.floor)


@dataclass(frozen=True)
class Fit:
    """`outcome` is that of `factors`, and `next` is where one more step would lead.

    `furthest` is the largest error in slack at a node that can still move.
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
    close_enough: float = 0,
) -> Fit:
    """Move each factor until its slack is between 0 and twice `tolerance`, or it is at its floor.

    All nodes move at once and affect each other, so a root-finder's bracket would go stale. Each
    takes secant steps instead, whose slope and length may change only so fast. A caller that goes
    on from `next` can have each set of targets stop sooner, once its slacks are `close_enough`.
    """
    factors, saturated = start.factors, requirement.most_slack - tolerance - 1e-9
    step = excess_before = off = np.zeros(factors.shape)
    slope, missed = start.slope + step, np.inf + step
    for done in range(passes):
        step = step * (off.max(axis=0) > close_enough)
        factors = start.after(factors, step)
        outcome = trial(factors)
        excess = requirement.slack(outcome) - tolerance
        excess[np.isnan(excess)] = 0
        secant = np.divide(excess - excess_before, step, out=slope.copy(), where=abs(step) > 1e-4)
        # More stock never serves worse, so a secant that clearly falls shows a supplier's move.
        secant = np.where(secant < -slope / 4, slope, secant)
        slope_before, slope = slope, secant.clip(slope / 2.5, slope * 6)
        # Where nothing goes unmet there is no slope to follow, so go halfway back to a miss.
        missed = np.where(excess < 0, factors, missed)
        lost = (excess >= saturated) & (missed < factors)
        slope = np.where(lost, slope_before, slope)
        step = np.where(lost, (missed - factors) / 2, -excess / slope).clip(-(2.0**done), 2.0**done)
        step = step.clip(start.floor - factors, HIGHEST_FACTOR - factors)
        excess_before, off = excess, abs(excess) * (abs(step) > 1e-9)
        furthest = off.max()
        if furthest <= max(tolerance, close_enough):
            break
        # A last step goes untried. The less two passes agree on its slope, the nearer it must be,
        # and it takes the steeper of the two, so as not to overshoot.
        disagreement = abs(np.log(slope / slope_before)).clip(0, 1)
        if done and (off * (1 + 6 * disagreement**2)).max() <= requirement.near:
            step *= np.minimum(slope / slope_before, 1)
            break
    return Fit(factors, outcome, start.after(factors, step), slope, float(furthest))


def settle(trial: Trial, requirement: Requirement, start: Point, tolerance: float) -> Floats:
    """As `fit`, but a node that has not settled is raised until it meets the goal."""
    found = fit(trial, requirement, start, tolerance)
    if found.furthest < requirement.near:
        return found.next
    factors, outcome = found.factors, found.outcome
    raise_by = np.full(factors.shape, _FIRST_RAISE)
    # One node's raise can make another fail, which then starts from a small raise of its own.
    for _ in range(_MOST_RAISES):
        failing = (requirement.slack(outcome) < 0) & (factors < HIGHEST_FACTOR)
        if not failing.any():
            break
        factors = np.minimum(factors + raise_by * failing, HIGHEST_FACTOR)
        raise_by = np.where(failing, 3 * raise_by, raise_by)
        outcome = trial(factors)
    return factors
