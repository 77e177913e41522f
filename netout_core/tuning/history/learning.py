"""What a plan learns from recorded demand, written into the scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Flags, Floats
from ...errors import ScenarioError
from ...forecasting import (
    CYCLES,
    History,
    Profiles,
    Season,
    best_season,
    best_smoothing,
    find_spans,
)
from ...model import Model, Network, counted_periods, profile_factors
from ...scenario import Exponential, Labels, Scenario, SeriesDemand, SetAside, limits
from ..problem.settings import changed, with_nodes

LEAST_HISTORY = 4  # periods: fewer say next to nothing of how sales vary
LEAST_TESTED = 24

# A profile multiplies the mean. With this one, a shop that has yet to open holds no stock, and
# follows the others' profile as soon as its forecast finds a level.
_PLACEHOLDER_MEAN = 0.001

Series = dict[str, SeriesDemand]  # by node


@dataclass(frozen=True)
class Learned:
    """`scenario` has each series' spans, mean and profile, and the forecast.

    `recorded` flags the stock nodes with a series, which are the rows of `history` and of its
    profile's `factors`. `season` is the profile if it was learned, and not typed. `drift` is the
    evidence that the level moves, from 0 to 1.
    """

    scenario: Scenario
    recorded: Flags
    history: History
    factors: Floats
    season: Season | None
    drift: float
    is_short: bool


def series_of(scenario: Scenario) -> Series:
    return {n.id: n.demand for n in scenario.stock_nodes if isinstance(n.demand, SeriesDemand)}


def with_series(scenario: Scenario, series: Series) -> Scenario:
    return with_nodes(scenario, {node: {"demand": demand} for node, demand in series.items()})


def recorded_periods(scenario: Scenario) -> int:
    """How many every series has, even past the run's end, as far as one run may be long."""
    length = min(len(demand.values) for demand in series_of(scenario).values())
    most = min(
        limits.NODE_PERIODS // len(scenario.nodes),
        limits.EDGE_PERIODS // max(len(scenario.edges), 1),
    )
    return max(scenario.periods, min(length, most))


def cumulative_lead_time(network: Network, selling: Flags) -> int:
    """About how long goods take from a source to these nodes."""
    return int(network.depth[selling].mean())


def is_short(model: Model, periods: float) -> bool:
    """Whether so many periods are too few for forward tests, and give only a mean and a spread."""
    return periods < max(LEAST_TESTED, 3 * cumulative_lead_time(model.network, model.has_demand))


def learn(
    scenario: Scenario, end: int, choose_forecast: bool = True, keep: bool = False
) -> Learned:
    """Learns the periods to set aside, the profile and the forecast from those before `end`.

    With `keep`, the scenario's kind of profile and its smoothing are an earlier plan's, and stand
    unless others are clearly better. A backtest must choose afresh, as that plan saw its periods.
    """
    model, noun = Model(scenario), Labels(scenario).noun
    network = model.network
    series = _with_spans(series_of(scenario), end, noun)
    history, recorded = _history(series, end), np.isin(network.nodes, list(series))
    _require_length(scenario, series, history)

    own_lead_time = (network.mean_lead_time + network.review_period)[recorded].mean()
    horizons = (int(own_lead_time), cumulative_lead_time(network, recorded))
    short = is_short(model, history.length)
    typed = any(demand.profile and not demand.profile_learned for demand in series.values())
    profiles, smoothing = (_profiles(series), _alpha(scenario)) if keep else (None, None)
    season = None if typed or short else best_season(history, CYCLES[noun], horizons, profiles)
    series = _with_profiles(series, season)
    factors = np.array([profile_factors(demand, range(end)) for demand in series.values()])
    for (node, demand), mean in zip(series.items(), history.level(factors)[:, 0], strict=True):
        series[node] = demand.model_copy(update={"mean": float(f"{mean:.6g}")})

    alpha, drift = (
        (0.0, 0.0) if short else best_smoothing(history, factors, season, horizons, smoothing)
    )
    learned = changed(with_series(scenario, series), anticipate=scenario.anticipate or bool(season))
    if choose_forecast:
        chosen = Exponential(kind="exponential", alpha=alpha) if alpha else None
        learned = changed(learned, forecast=chosen)
    if season and learned.forecast:
        waiting = {n: d for n, d in series.items() if not (d.mean or has_stopped(d))}
        placeholders = {
            node: _updated(demand, mean=_PLACEHOLDER_MEAN) for node, demand in waiting.items()
        }
        learned = with_series(learned, placeholders)
    return Learned(learned, recorded, history, factors, season, drift, short)


def _profiles(series: Series) -> Profiles | None:
    learned = {row: d for row, d in enumerate(series.values()) if d.profile and d.profile_learned}
    shapes = {(d.profile_period or len(d.profile), len(d.profile)) for d in learned.values()}
    if len(shapes) != 1:
        return None
    cycle, phases = shapes.pop()
    by_row = {row: demand.profile for row, demand in learned.items()}
    return Profiles(cycle, by_row) if round(cycle) == phases else None


def _alpha(scenario: Scenario) -> float | None:
    """0 for no forecast, and None for one that no plan chooses."""
    if isinstance(scenario.forecast, Exponential):
        return scenario.forecast.alpha
    return None if scenario.forecast else 0.0


def is_planned(scenario: Scenario) -> bool:
    """Whether a plan from a history has been here. It leaves a goal, targets and means."""
    return scenario.goal is not None and any(
        node.target is not None
        and isinstance(node.demand, SeriesDemand)
        and node.demand.mean is not None
        for node in scenario.stock_nodes
    )


def _history(series: Series, end: int) -> History:
    periods = range(end)
    return History(
        np.array([demand.values[:end] for demand in series.values()], float),
        np.array(
            [counted_periods(d, periods) & (np.arange(end) >= d.start) for d in series.values()]
        ),
    )


def _with_spans(series: Series, end: int, noun: str) -> Series:
    """The user's spans stay. The others are found anew, except where the user counts them."""
    kept = {
        node: _updated(demand, set_aside=tuple(s for s in demand.set_aside if s.given or s.counted))
        for node, demand in series.items()
    }
    found = find_spans(_history(kept, end), noun)
    for (node, demand), spans in zip(kept.items(), found, strict=True):
        counted = [span for span in demand.set_aside if span.counted]
        new = [span for span in spans if not any(_overlap(span, other) for other in counted)]
        every = (*demand.set_aside, *new[: limits.SPANS - len(demand.set_aside)])
        kept[node] = _updated(demand, set_aside=tuple(sorted(every, key=lambda span: span.start)))
    return kept


def _overlap(one: SetAside, other: SetAside) -> bool:
    return one.start < other.start + other.periods and other.start < one.start + one.periods


def _with_profiles(series: Series, season: Season | None) -> Series:
    result = dict(series)
    for row, (node, demand) in enumerate(series.items()):
        if season:
            cycle = season.cycle if season.cycle % 1 else None
            profile = tuple(season.profile[row].tolist())
            result[node] = _updated(
                demand, profile=profile, profile_period=cycle, profile_learned=True
            )
        elif demand.profile_learned:
            result[node] = _updated(demand, profile=(), profile_period=None, profile_learned=False)
    return result


def _updated(demand: SeriesDemand, **fields: Any) -> SeriesDemand:
    return demand.model_copy(update=fields)


def has_stopped(demand: SeriesDemand) -> bool:
    return any(span.reason == "stopped" and not span.counted for span in demand.set_aside)


class ShortHistoryError(ScenarioError):
    """A backtest does without a plan of the earlier periods, where they are too few."""


def _require_length(scenario: Scenario, series: Series, history: History) -> None:
    if history.length >= LEAST_HISTORY or all(map(has_stopped, series.values())):
        return
    labels = Labels(scenario)
    that_count = "" if history.length == history.periods else ", without what is set aside"
    raise ShortHistoryError(
        f"The history is too short to plan from: it has {labels.length(history.length)}"
        f"{that_count}, and a plan needs {LEAST_HISTORY}. Add more sales, or give the demand as "
        "a mean and a spread."
    )
