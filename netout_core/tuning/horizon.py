"""Over which periods tuning tries targets, and over which it reports on them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis import has_moving_mean
from ..errors import ScenarioError, edge_place
from ..model import Model, forecast_memory, queueing_time, spare_capacity
from ..risk import steps_per_run
from ..scenario import Scenario, SeriesDemand

MOST_STEPS_PER_RUN = 4_000_000  # periods × (nodes + edges)
LEAST_RECORDED_PERIODS = 9

_LEAST_LONG_RUN = 250


@dataclass(frozen=True)
class Horizon:
    """`search` and `report` are the scenario as it is run to find targets, and to judge them.

    Demand is `steady` if nothing depends on the date, and `recorded` if any of it is a series.
    An `overloaded` network has an edge that cannot carry its mean flow.
    """

    search: Model
    report: Model
    steady: bool
    recorded: bool
    overloaded: bool
    notices: list[str]


def plan_horizon(given: Model) -> Horizon:
    scenario, notices = given.scenario, []
    demands = [node.demand for node in given.stock_nodes if node.demand]
    recorded = any(isinstance(demand, SeriesDemand) for demand in demands)
    dated = any(map(has_moving_mean, demands)) or any(edge.outages for edge in scenario.edges)
    steady = not (recorded or dated)
    if not any(given.mean_demand) and not dated:
        raise ScenarioError("No node has any demand, so there is nothing to tune. Add some.")

    if scenario.shortage == "linear":
        notices.append(
            "The linear model ships goods that it does not have, so the targets were tuned with "
            "backorders. They only make sense with those."
        )
        if scenario.negative_orders:
            notices.append("Negative orders need the linear model, so tuning left them out.")
        scenario = _changed(scenario, shortage="backorder", negative_orders=False)
    if steady:
        search = report = _long_run(scenario, given)
        notices.append(
            "The targets are for the long run. The scenario's length, warm-up, initial stocks and "
            "start of demand play no part in them or in these figures."
        )
    else:
        search, report = _own_periods(scenario, given, recorded, notices)

    overloaded = _overload(given, notices)
    if overloaded:
        # A run starts with its target on the shelf, and a huge one would hide the missing supply.
        search, report = (_with_fixed_start(part, given) for part in (search, report))
    _check_size(given, search.periods)
    return Horizon(Model(search), Model(report), steady, recorded, overloaded, notices)


def _changed(scenario: Scenario, **fields: Any) -> Scenario:
    return scenario.model_copy(update=fields)


def with_nodes(scenario: Scenario, updates: dict[str, dict[str, Any]]) -> Scenario:
    nodes = tuple(node.model_copy(update=updates.get(node.id)) for node in scenario.nodes)
    return _changed(scenario, nodes=nodes)


def _settling_time(model: Model) -> float:
    """About how long a run takes to forget that it started with empty pipelines."""
    network, scenario = model.network, model.scenario
    filling = float(network.depth.max() + network.lead_time.max())
    return filling + forecast_memory(scenario.forecast) + 3 / scenario.gain - 3


def _long_run(scenario: Scenario, given: Model) -> Scenario:
    settling = 1.5 * _settling_time(given) + queueing_time(given)
    warmup = int(min(settling, MOST_STEPS_PER_RUN)) + 1
    updates: dict[str, dict[str, Any]] = {
        node.id: {
            "initial_stock": None,
            "demand": node.demand and node.demand.model_copy(update={"start": 0}),
        }
        for node in given.stock_nodes
    }
    periods = max(_LEAST_LONG_RUN, 5 * warmup)
    return _changed(with_nodes(scenario, updates), periods=periods, warmup=warmup)


def _own_periods(
    scenario: Scenario, given: Model, recorded: bool, notices: list[str]
) -> tuple[Scenario, Scenario]:
    periods, end = scenario.periods, scenario.periods
    if recorded:
        if periods - scenario.warmup < LEAST_RECORDED_PERIODS:
            raise ScenarioError(
                f"Recorded demand needs {LEAST_RECORDED_PERIODS} periods after the warm-up, to "
                "tune on some and report on the rest. Add periods, or shorten the warm-up."
            )
        end -= (periods - scenario.warmup) // 3
    # The first periods live off the starting stock, which says little about a target.
    dates = [outage.start for edge in scenario.edges for outage in edge.outages]
    dates += [e.start for node in given.stock_nodes if node.demand for e in node.demand.events]
    first = max(scenario.warmup, int(min(_settling_time(given), end // 3, *dates)))
    search = _changed(scenario, periods=end, warmup=first)
    if recorded:
        notices.append(
            f"Demand is recorded, so the targets were tuned on periods {first:,} to {end - 1:,}, "
            f"and these figures are for periods {end:,} to {periods - 1:,}."
        )
        return search, _changed(scenario, warmup=end)
    notices.append(
        "Trends, seasons, events and outages depend on the date, so the targets and these figures "
        f"are for periods {first:,} to {end - 1:,} of this scenario, not for the long run."
    )
    return search, search


def _overload(model: Model, notices: list[str]) -> bool:
    network, spare = model.network, spare_capacity(model)
    varies = network.carried(model.demand_sd)[network.buyer] > 1e-12
    full = np.flatnonzero(spare < np.where(varies, 1e-9, -1e-9))
    if len(full):
        edge = model.scenario.edges[full[0]]
        notices.append(
            f"{edge_place(edge.supplier, edge.buyer)} is asked for "
            f"{(edge.capacity or 0) - spare[full[0]]:.4g} units a period on average, and can carry "
            f"{edge.capacity:g}. No target makes up for that: raise its capacity, or lower its "
            "fraction."
        )
    return bool(len(full))


def _with_fixed_start(scenario: Scenario, given: Model) -> Scenario:
    bounds = given.rounded_bound("local").tolist()
    starts = {
        node.id: {"initial_stock": bound}
        for node, bound in zip(scenario.stock_nodes, bounds, strict=True)
        if node.initial_stock is None
    }
    return with_nodes(scenario, starts)


def _check_size(model: Model, periods: int) -> None:
    size = steps_per_run(model) // model.scenario.periods
    most = MOST_STEPS_PER_RUN // size
    if periods > most:
        raise ScenarioError(
            f"Tuning this scenario needs runs of {periods:,} periods, and its limit for this "
            f"network of {size:,} nodes and edges is {most:,}. Tune a part of the network, or use "
            "longer periods so that runs and lead times take fewer of them."
        )
