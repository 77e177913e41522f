"""Profiles that a history may follow: a seasonal index, or factor, for each phase of a cycle.

A phase's factor is its sales over their centred means of one cycle, each summed over the cycles.
The moving means remove a trend. A profile fits its own history's noise too, so it is judged by what
the other cycles say of each one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from .history import History, quotient, running_totals

_LEAST_CYCLES = 1.25
_LEAST_REPEATS = 10  # periods whose phase was seen before
_OWN_CYCLES = 8
_LONG_CYCLE = 26  # from here on, neighbouring phases are alike enough to average
_SMOOTHING = np.array([1, 2, 3, 4, 3, 2, 1])
_LEAST_MEAN = 0.1
_DECIMALS = 4


@dataclass(frozen=True)
class Season:
    """`profile` is by (node, phase), and the others by (node, period).

    `held_out` has each period's factor from the other cycles alone, where `repeated` says that
    they saw its phase.
    """

    cycle: float
    profile: Floats
    held_out: Floats
    repeated: Flags


def candidate_seasons(history: History, cycle: float) -> Iterator[Season]:
    """One profile for all nodes, at full and at half strength, and each node's own."""
    if history.length < max(_LEAST_CYCLES * cycle, cycle + _LEAST_REPEATS):
        return
    if (history.sales * history.counted).any(axis=0).sum() < max(_LEAST_REPEATS, cycle / 3):
        return  # a few sales would pass for peaks
    phases = _Phases(history, cycle)
    trend = _centred_means(history, round(cycle))
    sums = np.array([phases.summed(history.counted * rows) for rows in (history.sales, trend)])
    seen = phases.summed(np.asarray(history.counted.any(axis=0, keepdims=True), float))
    repeated = phases.by_period(seen.sum(axis=1, keepdims=True) - seen) > 0.5
    counts = phases.summed(history.counted.astype(float)).sum(axis=1, keepdims=True)
    shares = quotient(counts, counts.sum(axis=2, keepdims=True), 0)
    # A shop that opened lately sells in the others' rhythm, until it has shown its own.
    needed = min(_OWN_CYCLES * cycle, history.length / 2)
    is_established = history.counted.sum(axis=1)[:, None, None] >= needed
    for sales, usual in (sums, _smoothed(sums)) if cycle >= _LONG_CYCLE else (sums,):
        shared = _factors(sales.sum(axis=0, keepdims=True), usual.sum(axis=0, keepdims=True), 1)
        kinds = [shared, (1 + shared) / 2]
        if len(sales) > 1:
            kinds.append(np.where(is_established, _factors(sales, usual, shared), shared))
        for factors in kinds:
            # They average 1 over a node's own periods, so its mean stays that of its sales.
            mean = (factors[:, :1] * shares).sum(axis=2, keepdims=True)
            factors = factors / np.where(mean > _LEAST_MEAN, mean, 1)
            profile, held_out = factors[:, 0].round(_DECIMALS), phases.by_period(factors[:, 1:])
            yield Season(cycle, profile, held_out, history.counted & repeated)


class _Phases:
    """Where periods lie in a cycle. Unless that is whole, each lies between two phases."""

    def __init__(self, history: History, cycle: float) -> None:
        self._count, periods = round(cycle), np.arange(history.periods)
        place = periods * (self._count / cycle) % self._count
        self._share = place % 1
        turn = (np.maximum(periods - history.first, 0) // cycle).astype(int)
        self._turns = int(turn[-1]) + 1
        self._before, self._after = (
            turn * self._count + (place.astype(int) + step) % self._count for step in (0, 1)
        )

    def summed(self, rows: Floats) -> Floats:
        """By (node, cycle, phase)."""
        size = self._turns * self._count
        sums = [
            np.bincount(self._before, row * (1 - self._share), size)
            + np.bincount(self._after, row * self._share, size)
            for row in rows
        ]
        return np.reshape(sums, (len(rows), self._turns, self._count))

    def by_period(self, table: Floats) -> Floats:
        """From a table by (node, cycle, phase)."""
        flat = table.reshape(len(table), -1)
        return flat[:, self._before] * (1 - self._share) + flat[:, self._after] * self._share


def _factors(sales: Floats, usual: Floats, otherwise: Floats | float) -> Floats:
    """From sums by (node, cycle, phase): over all cycles first, and then without each in turn."""

    def totals(sums: Floats) -> Floats:
        whole = sums.sum(axis=1, keepdims=True)
        return np.concatenate([whole, np.maximum(whole - sums, 0)], axis=1)

    return quotient(totals(sales), totals(usual), otherwise)


def _smoothed(sums: Floats) -> Floats:
    shifts = np.arange(len(_SMOOTHING)) - len(_SMOOTHING) // 2
    return np.asarray(
        sum(w * np.roll(sums, s, -1) for w, s in zip(_SMOOTHING, shifts, strict=True))
    )


def _centred_means(history: History, width: int) -> Floats:
    """Over `width` periods. Near either end, the nearest whole window's growth is carried on."""
    first, half = history.first, (width - 1) / 2
    totals = running_totals(np.array([history.sales * history.counted, history.counted]))
    sales, counts = totals[..., first + width :] - totals[..., first:-width]
    means = quotient(sales, counts, 0)
    place = np.arange(history.periods) - first - half
    inside, last = place.clip(0, means.shape[1] - 1), means.shape[1] - 1
    trend = (means[:, np.floor(inside).astype(int)] + means[:, np.ceil(inside).astype(int)]) / 2
    reach = min(width, last)
    early, late = means[:, [reach]] - means[:, :1], means[:, -1:] - means[:, [last - reach]]
    carried = np.where(place < 0, early, late) / reach * (place - inside)
    return np.asarray(trend + np.clip(carried, -trend / 2, trend))
