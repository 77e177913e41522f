"""Targets for a goal where demand follows a known distribution."""

from functools import partial
from itertools import starmap

from scipy import special

from ...arrays import Floats
from ...budget import in_parallel
from ...model import Model
from ...risk import Progress, part_of
from ...scenario import POLICIES, Goal, PolicyName
from ..problem.settings import each_policy
from .calibration import Calibration
from .descent import Descent, trials_of
from .first_guess import supplier_factors
from .precision import SearchResult, noise_of, with_second_try
from .scale import find_scale
from .service import Requirement
from .trials import CALIBRATION, SEARCH, Sample, SampleSize, persistence_factor

# No shop's true fill rate should be over 0.7 points below the goal, even on a lucky sample.
_ALLOWANCE = 0.0055
_LEAST_STANDARD_ERRORS = 3.2  # by which a sample may overstate a fill rate
_RISK = 0.02  # the chance that it overstates any shop's by more
_MANY_NODES = 60
_NEAR = 0.08  # as `Requirement.near`
_TOLERANCE = 0.01  # of the last fit, as a normal score
_SEARCH_STEPS, _CALIBRATION_STEPS = 1.3e9, 7e8  # for the whole search, and for one trial
_SECOND_TRY_STEPS = 5e8  # a few seconds
_CALIBRATION_TRIALS = 3
# A briefer search has no batch worth sharing among cores, so its two policies take a core each.
_BRIEF_STEPS = 6e7
_SILENT = part_of(None)


def _sizes(model: Model, growth: float = 1) -> tuple[SampleSize, SampleSize]:
    """Those of the search's sample and the calibration's.

    Samples shrink as the network grows, which bounds the time and widens the margin for error.
    """
    nodes = model.network.size
    size, trials = nodes + len(model.network.buyer), trials_of(model)
    persistence = persistence_factor(model)
    searched = (
        min(max(1e6 * min(max(nodes, 6), 20) / (trials * size), 1_200), 4_000) * persistence**0.5
    )
    calibrated = min(max(1e6 / size, 30_000), 120_000) * persistence
    if nodes > _MANY_NODES:
        # Many nodes in a group make up for few periods, and a margin covers the shops.
        searched, calibrated = 900, 30_000
    return (
        SampleSize(periods=growth * searched, most_steps=_SEARCH_STEPS / trials),
        SampleSize(
            periods=growth * calibrated, most_steps=_CALIBRATION_STEPS, least_replications=8
        ),
    )


def steps_from_draws(model: Model) -> float:
    """About how many node-and-edge-periods `targets_from_draws` runs."""
    searching, fitting = (size.replications(model) for size in _sizes(model))
    runs = searching * trials_of(model) + fitting * _CALIBRATION_TRIALS
    return len(POLICIES) * runs * model.steps_per_run


def targets_from_draws(model: Model, goal: Goal, progress: Progress) -> SearchResult:
    """A search on a small sample, and then a fit to the goal on a large one.

    Both policies get the same draws, steps and limits. Two pilot runs give the mean and standard
    deviation of each node's net stock. A descent then moves the suppliers' safety factors, each
    time with the shops fitted to the goal. The calibration fits the shops again, with a margin
    where its sampling error is large.
    """
    affordable = _SECOND_TRY_STEPS / steps_from_draws(model)
    return with_second_try(partial(_search, model, goal), affordable, progress)


def _search(model: Model, goal: Goal, growth: float, progress: Progress) -> SearchResult:
    small, large = (
        Sample(model, first, size)
        for first, size in zip((SEARCH, CALIBRATION), _sizes(model, growth), strict=True)
    )
    standard_errors = max(_LEAST_STANDARD_ERRORS, -float(special.ndtri(_RISK / model.network.size)))
    near = _NEAR if large.replications > 1 else 0
    requirement = Requirement(
        goal, standard_errors=standard_errors, allowance=_ALLOWANCE, near=near
    )

    def search(policy: PolicyName, part: Progress = _SILENT) -> tuple[Floats, float]:
        scale = find_scale(model, policy, small.pilot, supplier_factors(model))
        found = Descent(small, policy, goal, scale).run(part_of(part, 0, 0.6))
        calibration = Calibration(large, policy, scale, requirement)
        return calibration.run(found, _TOLERANCE, part_of(part, 0.6, 1)), calibration.error

    is_brief = growth * steps_from_draws(model) < _BRIEF_STEPS
    found = in_parallel(search, POLICIES) if is_brief else starmap(search, each_policy(progress))
    targets, errors = zip(*found, strict=True)
    return SearchResult(
        dict(zip(POLICIES, targets, strict=True)), noise_of(max(errors), small, large)
    )
