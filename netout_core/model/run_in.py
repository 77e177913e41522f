"""How long a network operates, unseen, before period 0 of a running start.

A stored scenario's results depend on these lengths, so the rules here are part of the format.

In the run-in, random demand is drawn as usual, with trends, seasons and profiles carried backwards.
Recorded demand stands at its mean (times its profile, with `anticipate`), so the first periods vary
a little less than later ones. An edge that cannot carry its mean flow has no steady state, so its
backlog at period 0 depends on the run-in's length.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats, ratio
from ..errors import Mend, Problem, ScenarioError
from ..scenario import POLICIES, Forecast, limits
from .choices import smoothing_of

if TYPE_CHECKING:
    from .resolved import Model

_LONGEST_QUEUE = 800
_LONGEST_CYCLE = 500
_LONGEST = 20_000


@dataclass(frozen=True)
class RunIn:
    """Its `periods`, and within how many of the first ones random demand begins."""

    periods: int = 0
    staggered: int = 0


def find_run_in(model: "Model") -> RunIn:
    network = model.network
    if not model.starts_running:
        return RunIn()
    periods = settling_time(model)
    most = min(limits.NODE_PERIODS // network.size, limits.EDGE_PERIODS // len(network.buyer))
    if periods > most:
        message = (
            f"A running start needs {periods:,} periods before the run, and the limit for a "
            f"network of this size is {most:,}. Start from typed stocks, or use longer periods."
        )
        mend = Mend("Start from typed stocks", "setSetting", ("start", "typed"))
        raise ScenarioError([Problem(message, field="start", mend=mend)])
    return RunIn(periods, _stagger(model))


def settling_time(model: "Model") -> int:
    """After so many periods, a multiple of 10, the network has forgotten a disturbance."""
    scenario = model.scenario
    surplus = -np.minimum(*map(model.targets, POLICIES))
    # Lost sales are not reordered, so a stock-out recurs a lead time later, and fades slowly.
    crossings = 3 if model.shortage.loses_sales else 1.5
    settling = (
        crossings * _crossing_time(model)
        + 2 * forecast_memory(scenario.forecast)
        + 6 * (1 / scenario.gain - 1)
        + queueing_time(model)
        + 2 * _periods_of_flow(model, surplus)
        + 4 / 3 * _stagger(model)
    )
    return 10 * _whole(min(settling, _LONGEST) / 10)


def _stagger(model: "Model") -> int:
    """Three of the longest order cycles that minimum orders and packs bring about."""
    lots = np.maximum(*map(model.min_orders, POLICIES)) + model.order_multiple
    return _whole(3 * _periods_of_flow(model, lots))


def forecast_memory(forecast: Forecast | None) -> float:
    """About how many periods a surprise stays in the forecast."""
    if forecast is None:
        return 0
    weight, window = smoothing_of(forecast)
    return window or 3 / weight


def spare_capacity(model: "Model") -> Floats:
    """By edge, what it can carry beyond its mean flow. An idle edge is never short of room."""
    flow: Floats = model.network.fraction * model.mean_flow[model.network.buyer]
    return np.where(model.network.fraction > 0, model.capacity - flow, np.inf)


def queueing_time(model: "Model") -> float:
    """The relaxation time of the queue at the tightest capacity: 4 variances over spare²."""
    network, spare = model.network, spare_capacity(model)
    swing = network.fraction * network.carried(model.demand_sd)[network.buyer]
    open_ = spare > 1e-9
    return float(min(_LONGEST_QUEUE, 4 * ((swing[open_] / spare[open_]) ** 2).max(initial=0)))


def _crossing_time(model: "Model") -> float:
    """A high bound on the total lead time from a source to any node: its mean plus four sds."""
    network = model.network
    leg = network.longest_lead_time + network.review_period[network.buyer]
    mean = network.summed_from_sources(network.by_buyer(leg))
    before = np.where(network.internal, mean[network.supplier], 0)
    variance = network.summed_from_sources(
        network.by_buyer((before + leg - mean[network.buyer]) ** 2)
    )
    longest_leg = leg[network.fraction > 0].max()
    return float((mean + 4 * np.sqrt(np.maximum(variance, 0).round(9))).max() + longest_leg)


def _periods_of_flow(model: "Model", amounts: Floats) -> float:
    """The largest of `amounts`, each in periods of its node's mean flow."""
    if not (amounts > 0).any():
        return 0
    periods = ratio(amounts, model.mean_flow, model.mean_flow > 1e-9)
    return float(np.clip(np.nan_to_num(periods).max(), 0, _LONGEST_CYCLE))


def _whole(periods: float) -> int:
    return math.ceil(round(periods, 6))
