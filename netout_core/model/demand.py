"""Outside demand: its moments and its draws.

Every draw is a quantile of one uniform number. So moving a mean or a spread moves the same
path smoothly, and a longer run only adds to its end. With a trend or a season, negative binomial
demand keeps its ratio of variance to mean. With a `demand_correlation` ρ, the normal score behind a
draw is √ρ times a score that all nodes share, plus √(1 − ρ) times the node's own.
"""

from collections.abc import Sequence
from typing import assert_never

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from ..scenario import (
    Ar1Demand,
    ConstantDemand,
    Demand,
    Event,
    GeneratedDemand,
    NegativeBinomialDemand,
    NormalDemand,
    PoissonDemand,
    Scenario,
    SeriesDemand,
    UniformDemand,
)
from .quantiles import count_quantiles
from .recurrence import accumulate
from .streams import uniforms

_Drawn = PoissonDemand | NegativeBinomialDemand | UniformDemand | NormalDemand | Ar1Demand
_BELOW_ONE = 1 - 2**-53


def moments(demand: Demand | None) -> tuple[float, float]:
    """The nominal mean and standard deviation, before modifiers and the floor at zero."""
    match demand:
        case None:
            return 0.0, 0.0
        case SeriesDemand():
            values = np.array(demand.values)
            if demand.set_aside:
                counted = counted_periods(demand, range(len(values)))
                values = values[counted] if counted.any() else np.zeros(1)
            return float(values.mean() if demand.mean is None else demand.mean), float(values.std())
        case UniformDemand():
            return (demand.low + demand.high) / 2, (demand.high - demand.low) / 12**0.5
        case ConstantDemand():
            return demand.mean, 0.0
        case PoissonDemand():
            return demand.mean, demand.mean**0.5
        case NormalDemand() | NegativeBinomialDemand() | Ar1Demand():
            return demand.mean, demand.sd
        case _:
            assert_never(demand)


def counted_periods(demand: Demand | None, periods: range) -> Flags:
    """False in the periods that are set aside. One that is counted after all wins an overlap."""
    counted = np.ones(len(periods), bool)
    spans = demand.set_aside if isinstance(demand, SeriesDemand) else ()
    for span in sorted(spans, key=lambda span: span.counted):
        # What sold before sales stopped says nothing of demand now.
        first = 0 if span.reason == "stopped" and not span.counted else span.start
        counted[_within(periods, first, span.start + span.periods - first)] = span.counted
    return counted


def has_pattern(demand: Demand | None) -> bool:
    """Whether something that is known ahead moves its mean."""
    if isinstance(demand, GeneratedDemand) and (demand.trend or demand.season):
        return True
    return demand is not None and bool(demand.profile or any(e.known for e in demand.events))


def expected_path(demand: Demand | None, periods: range) -> Floats:
    """What can be known ahead: the mean, with its trend, season, profile and known events."""
    if demand is None:
        return np.zeros(len(periods))
    known = [event for event in demand.events if event.known]
    return np.asarray(np.maximum(_moving_mean(demand, periods), 0) * _event_factors(known, periods))


def profile_factors(demand: Demand, periods: range) -> Floats:
    """The factors lie evenly over the cycle, with a straight line from each to the next."""
    count = len(demand.profile)
    if not count:
        return np.ones(len(periods))
    step = count / (demand.profile_period or count)
    place = np.arange(periods.start, periods.stop) * step % count
    return np.asarray(np.interp(place, range(count + 1), [*demand.profile, demand.profile[0]]))


def upper_estimate(demand: Demand | None) -> float:
    """d_max: as typed, or the mean plus two standard deviations."""
    if demand is not None and demand.max is not None:
        return demand.max
    mean, sd = moments(demand)
    return mean + 2 * sd


def is_random(demand: Demand | None) -> bool:
    if isinstance(demand, PoissonDemand | NegativeBinomialDemand):
        return bool(demand.mean or demand.trend or demand.season)
    return isinstance(demand, GeneratedDemand) and moments(demand)[1] > 0


def any_random(scenario: Scenario) -> bool:
    """Whether replications can differ."""
    return any(is_random(node.demand) for node in scenario.stock_nodes) or any(
        0 < chance < 1 for edge in scenario.edges for chance in edge.late
    )


def demand_rows(scenario: Scenario, replications: range, periods: range) -> Floats:
    """Demand by (stock node, replication, period). `periods` may begin before 0."""
    nodes, common = scenario.stock_nodes, _common_score(scenario, replications, periods)
    drawn = np.zeros((len(nodes), len(replications), len(periods)))
    for paths, node in zip(drawn, nodes, strict=True):
        if node.demand is not None:
            paths[:] = _draw(scenario, node.id, node.demand, replications, periods, common)
    return drawn


def draw_node(scenario: Scenario, node_id: str, demand: Demand, replications: range) -> Floats:
    """One node's demand by (replication, period). A fixed path has a single row."""
    periods = range(scenario.periods)
    common = _common_score(scenario, replications, periods)
    return _draw(scenario, node_id, demand, replications, periods, common)


def score_loadings(demand: Demand | None, terms: int) -> Floats:
    """How demand follows its normal score: its weights on the first unit Hermite polynomials."""
    loadings = np.zeros(terms)
    if isinstance(demand, NormalDemand | Ar1Demand):
        loadings[0] = demand.sd
    elif isinstance(demand, _Drawn):
        chance = special.ndtr(edges := np.linspace(-7, 7, 14_001))
        score = (edges[1:] + edges[:-1]) / 2
        values = _quantiles(demand, special.ndtr(score), moments(demand)[0])
        hermite = np.polynomial.hermite_e.hermevander(score, terms)[:, 1:]
        weighted = (values - moments(demand)[0]) * np.diff(chance)
        loadings[:] = weighted @ hermite / np.sqrt(np.arange(1.0, terms + 1).cumprod())
    return loadings


def _common_score(scenario: Scenario, replications: range, periods: range) -> Floats | None:
    """√ρ z(k): the part of the normal score that all nodes share."""
    if not scenario.demand_correlation:
        return None
    shared = special.ndtri(uniforms(scenario.seed, "\0", replications, periods))
    return np.asarray(scenario.demand_correlation**0.5 * shared)


def _draw(
    scenario: Scenario,
    node_id: str,
    demand: Demand,
    replications: range,
    periods: range,
    common: Floats | None,
) -> Floats:
    run_in = -periods.start
    if isinstance(demand, SeriesDemand):
        # Nothing is known of the time before the record, and its later part must not be seen.
        paths = np.empty((1, len(periods)))
        if run_in and scenario.anticipate:
            paths[0, :run_in] = _moving_mean(demand, range(-run_in, 0))
        elif run_in:
            paths[0, :run_in] = moments(demand)[0]
        paths[0, run_in:] = demand.values[: periods.stop]
    elif isinstance(demand, ConstantDemand):
        paths = np.zeros((1, len(periods))) + _moving_mean(demand, periods)
    else:
        chance = uniforms(scenario.seed, node_id, replications, periods)
        paths = _from_chance(demand, chance, periods, common, scenario.demand_correlation)
    np.maximum(paths, 0, out=paths)
    if demand.start:
        paths[:, : run_in + demand.start] = 0
    if demand.events:
        paths *= _event_factors(demand.events, periods)
    return paths


def _within(periods: range, start: int, length: int | None) -> slice:
    """Where a span lies among `periods`. Without a length it lasts to the end."""
    first = start - periods.start
    return slice(max(first, 0), None if length is None else max(first + length, 0))


def _event_factors(events: Sequence[Event], periods: range) -> Floats:
    factors = np.ones(len(periods))
    for event in events:
        span = factors[_within(periods, event.start, event.periods)]
        # Events multiply where they overlap, and a pile of them must not reach infinity.
        np.minimum(span * event.factor, 1e12, out=span)
    return factors


def _moving_mean(demand: Demand, periods: range) -> float | Floats:
    level: float | Floats = float(moments(demand)[0])
    if isinstance(demand, GeneratedDemand) and (demand.trend or demand.season):
        period = np.arange(periods.start, periods.stop, dtype=np.float64)
        level = level + demand.trend * period
        if demand.season is not None:
            level += demand.season.amplitude * np.sin(2 * np.pi * period / demand.season.period)
    return level * profile_factors(demand, periods) if demand.profile else level


def _from_chance(
    demand: _Drawn, chance: Floats, periods: range, common: Floats | None, correlation: float
) -> Floats:
    level = _moving_mean(demand, periods)
    # A profile scales the variance with the mean, as it does for counts. A closed day has neither.
    widening = np.sqrt(profile_factors(demand, periods)) if demand.profile else 1.0
    if common is None and not isinstance(demand, NormalDemand | Ar1Demand):
        return _quantiles(demand, chance, level, widening)
    score: Floats = special.ndtri(chance, out=chance)
    if common is not None:
        score *= (1 - correlation) ** 0.5
        score += common
    if not isinstance(demand, NormalDemand | Ar1Demand):
        return _quantiles(demand, np.clip(special.ndtr(score), 1e-17, _BELOW_ONE), level, widening)
    if isinstance(demand, Ar1Demand):
        # The path is grown both ways from period 0, so that a run-in leaves the run as it is.
        run_in = -periods.start
        for part in (np.s_[:, run_in:], np.s_[:, run_in::-1])[: 2 if run_in else 1]:
            score[part] = _autoregress(score[part].copy(), demand.correlation)
    score *= demand.sd * widening
    score += level
    return score


def _quantiles(
    demand: PoissonDemand | NegativeBinomialDemand | UniformDemand,
    chance: Floats,
    level: float | Floats,
    widening: float | Floats = 1.0,
) -> Floats:
    if isinstance(demand, UniformDemand):
        return level + widening * (demand.high - demand.low) * (chance - 0.5)
    if not isinstance(demand, PoissonDemand | NegativeBinomialDemand):
        assert_never(demand)
    mean, sd = moments(demand)
    dispersion = max(1.0, min(sd**2 / mean, 1e15)) if mean else 1.0
    level = np.maximum(level, 0) if isinstance(level, np.ndarray) else float(level)
    return count_quantiles(chance, level, dispersion)


def _autoregress(shocks: Floats, correlation: float) -> Floats:
    """A stationary AR(1) path of unit variance."""
    shocks[:, 1:] *= (1 - correlation**2) ** 0.5
    return accumulate(shocks, correlation)
