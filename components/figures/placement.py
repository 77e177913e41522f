"""Finds each label a place along its line, by the rule of assets/js/canvas/placement.js."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netout_core.arrays import Floats

_STEPS = 24
_ARROW = 9
# What a place costs, in square pixels covered.
_DISTANCE, _CROSSING, _OFF_LINE = 12, 10, 25


class Box(NamedTuple):
    """A centre, a width and a height."""

    x: float
    y: float
    w: float
    h: float


def place_labels(
    curves: Sequence[Floats], sizes: Sequence[tuple[float, float]], nodes: Sequence[Box]
) -> list[Box]:
    """A box for each curve's label. A curve is the three points of a quadratic Bézier curve."""
    lines = [_points(curve, 2 * _STEPS) for curve in curves]
    choices = [
        _candidates(curve, size, nodes, lines[:own] + lines[own + 1 :])
        for own, (curve, size) in enumerate(zip(curves, sizes, strict=True))
    ]
    chosen = np.zeros((len(curves), 4))
    # The first labels choose before the others are there, so all choose again.
    for _ in range(3):
        for own, (boxes, costs) in enumerate(choices):
            chosen[own] = boxes[np.argmin(costs + _covered(boxes, np.delete(chosen, own, 0)))]
    return [Box(*box) for box in chosen]


def _points(curve: Floats, steps: int) -> Floats:
    share = np.arange(1, steps) / steps
    return np.column_stack([(1 - share) ** 2, 2 * share * (1 - share), share**2]) @ curve


def _candidates(
    curve: Floats, size: tuple[float, float], nodes: Sequence[Box], other_lines: Sequence[Floats]
) -> tuple[Floats, Floats]:
    """Boxes on the line and to either side, and what each costs before other labels count."""
    dx, dy = curve[2] - curve[0]
    normal = np.array([-dy, dx]) / (np.hypot(dx, dy) or 1)
    clear = np.abs(normal) @ size / 2 + 1
    centres = np.vstack([_points(curve, _STEPS) + side * clear * normal for side in (0, -1, 1)])
    boxes = np.hstack([centres, np.broadcast_to(size, centres.shape)])
    distance = _DISTANCE * np.abs(np.arange(1, _STEPS) / _STEPS - 0.5)
    costs = np.concatenate([distance, distance + _OFF_LINE, distance + _OFF_LINE])
    costs += _covered(boxes, np.array([*nodes, (*curve[2], 2 * _ARROW, 2 * _ARROW)]))
    for line in other_lines:
        costs += _CROSSING * (2 * np.abs(centres[:, None] - line) < size).all(2).any(1)
    return boxes, costs


def _covered(boxes: Floats, others: Floats) -> Floats:
    """For each box, the area that it shares with the others."""
    own = boxes[:, None]
    reach = (own[..., 2:] + others[:, 2:]) / 2 - np.abs(own[..., :2] - others[:, :2])
    shared = np.clip(reach, 0, np.minimum(own[..., 2:], others[:, 2:]))
    return np.asarray(shared.prod(2).sum(1))
