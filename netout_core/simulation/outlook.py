"""What the targets and the forecast know before a run: the pattern, and what is set aside.

A node's level is its smoothed signal over its smoothed expected signal. The second is known
ahead, so an engine need only smooth the surprises, and scale them by a number from here.

The forecast f is the nominal signal times that level. The pattern's move of a target is multiplied
by the level of the flow that the node carries, so a season grows with sales. A forecast keeps its
level in a period that is set aside, and in one that would take the smoothed expected signal below
a tenth of the nominal. A moving average covers the last periods that count. Stored results depend
on these rules.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..model import Model, counted_periods, draw, is_networked
from ..scenario import Forecast, PolicyName
from .forecasts import SKIPPED, smoothed

# Once so little of the mean has been expected lately, as in a closed season, one stray sale would
# decide the level. The forecast then waits.
_LEAST_EXPECTED = 0.1
NOT_ASIDE = -1.0


@dataclass(frozen=True)
class Outlook:
    """For one policy, by (period, node), from the first period of the run-in."""

    # How far the pattern moves the target, and the gap that gives the expected orders, at a level
    # of 1. Both also cover the period after the last.
    move: Floats
    gap: Floats
    # The forecast's signal as expected, and what turns its smoothed surprise into f − f(0).
    expected: Floats
    scale: Floats
    # How many periods the node has learnt from so far, or SKIPPED.
    turn: Ints
    # Where demand is set aside, the demand that was expected. None where no supplier's forecast
    # would see the orders that replace it.
    aside: Floats | None


_outlooks: WeakKeyDictionary[Model, dict[tuple[PolicyName, range], Outlook]] = WeakKeyDictionary()


def outlook_of(model: Model, policy: PolicyName, periods: range) -> Outlook | None:
    """None where nothing is known ahead, and no forecast has to pass over a period."""
    if not (model.anticipates or (model.scenario.forecast and model.sets_aside)):
        return None
    known = _outlooks.setdefault(model, {})
    if (policy, periods) not in known:
        known[policy, periods] = _look_ahead(model, policy, periods)
    return known[policy, periods]


def target_shifts(
    model: Model, policy: PolicyName, departure: Floats, move: Floats
) -> tuple[Floats, Floats]:
    """How far the forecast moves the targets, and how far the pattern does. Nodes are the rows."""
    return model.network.cover(policy, departure), flow_level(model, policy, departure) * move


def flow_level(model: Model, policy: PolicyName, departure: Floats) -> Floats:
    """The forecast of the flow that each node carries, over its mean. A pattern grows with it."""
    flow = model.network.carried(departure) if is_networked(policy) else departure
    return 1 + model.per_mean_flow[:, None] * flow


def demand_forecast(model: Model, ahead: int = 0) -> Floats:
    """By (period, node), the demand that was forecast as each period of the run began, and then
    for `ahead` periods more. It is the networked policy's, and the local policy's at a shop."""
    scenario, mean = model.scenario, model.mean_demand
    expected = model.expected_demand(range(scenario.periods + ahead))
    if scenario.forecast is None:
        return expected
    draws = draw(model)
    signal = model.expected_demand(range(-draws.run_in, scenario.periods)).T
    counted = _counted(model, range(-draws.run_in, scenario.periods))
    counted, scale = _learning(scenario.forecast, signal, mean[:, None], counted)
    after = scale * smoothed(scenario.forecast, draws.demand_rows[:, 0] - signal, counted)
    before = np.pad(after.T, ((1, 0), (0, 0)))[draws.run_in :]
    departure = before[np.minimum(np.arange(len(expected)), scenario.periods)]
    return expected + departure * np.divide(
        expected, mean, out=np.ones(expected.shape), where=mean > 0
    )


def _look_ahead(model: Model, policy: PolicyName, periods: range) -> Outlook:
    network, forecast = model.network, model.scenario.forecast
    nominal = (model.mean_demand if is_networked(policy) else model.mean_flow)[:, None]
    move = gap = signal = np.zeros((network.size, len(periods) + 1))
    if model.anticipates:
        pattern = model.pattern(range(periods.start, periods.stop + 1))
        move, gap, signal = (
            pattern.target_moves(policy),
            pattern.gap(policy),
            pattern.signal(policy),
        )
    expected = nominal + signal[:, :-1]
    counted, scale, aside = np.ones(expected.shape, bool), np.ones(expected.shape), None
    if forecast and model.sets_aside:
        counted = _counted(model, periods)
        if not is_networked(policy) and network.supplies.any():
            aside = np.where(counted.T, NOT_ASIDE, model.expected_demand(periods))
            # A supplier with customers of its own goes on learning from its buyers.
            counted |= network.supplies[:, None]
    if forecast:
        counted, scale = _learning(forecast, expected, nominal, counted)
    turn = np.where(counted, counted.cumsum(axis=1) - 1, SKIPPED)
    return Outlook(move.T, gap.T, expected.T, scale.T, turn.T, aside)


def _counted(model: Model, periods: range) -> Flags:
    return np.array([counted_periods(node.demand, periods) for node in model.stock_nodes])


def _learning(
    forecast: Forecast, expected: Floats, nominal: Floats, counted: Flags
) -> tuple[Flags, Floats]:
    """The periods that update the forecast, and the nominal over the smoothed expected signal.

    A node whose nominal signal is 0 has no level, and adds its smoothed surprise as it is.
    """
    has_level, least = nominal > 1e-12, _LEAST_EXPECTED * nominal
    lately = nominal + smoothed(forecast, expected - nominal, counted)
    if (closed := has_level & (lately < least)).any():
        counted = counted & ~closed
        lately = np.maximum(nominal + smoothed(forecast, expected - nominal, counted), least)
    return counted, np.divide(nominal, lately, out=np.ones(lately.shape), where=has_level)
