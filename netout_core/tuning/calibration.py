"""The least targets at which the nodes with demand just meet their fill rate."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from .starting_point import Scale

_MOST_STEPS = 14


def calibrate(
    slack_at: Callable[[Floats], Floats],
    targets: Floats,
    scale: Scale,
    reach: float,
    tolerance: float,
) -> Floats:
    """Move `targets` until each node's slack lies between 0 and twice `tolerance`.

    Arrays are by (node, set of targets), and a node whose slack is NaN stays. All nodes move at
    once and affect each other, so a root-finder's bracket would go stale. Each takes secant steps
    of limited growth instead, starting with `reach` spreads.
    """
    spread, highest = scale.spread[:, None], scale.highest[:, None]
    move = excess_before = np.zeros(targets.shape)
    for _ in range(_MOST_STEPS):
        excess = np.nan_to_num(slack_at(targets) - tolerance)
        stuck = np.where(excess > 0, targets <= 0, targets >= highest)
        moving = (np.abs(excess) > tolerance) & ~stuck
        if not moving.any():
            return targets
        secant = np.abs(excess) / np.maximum(np.abs(excess - excess_before), 1e-12)
        first = np.minimum(reach, np.abs(excess))
        step = np.where(move == 0, first, np.abs(move) * np.minimum(secant, 2.5))
        move, excess_before = -np.sign(excess) * step * moving, excess
        targets = scale.clip(targets + move * spread)
    # Whatever has not settled must at least end on the safe side.
    for lift in 0.01 * 3.0 ** np.arange(9):
        failing = (slack_at(targets) < 0) & (targets < highest)
        if not failing.any():
            break
        targets = scale.clip(targets + lift * failing * spread)
    return targets
