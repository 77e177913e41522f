"""The periods over which targets are tried, and what is done about an edge that cannot keep up.

Where nothing depends on the date, targets are tried on a long run, which measures at least 200
periods and four times its run-in. Otherwise they are tried on the scenario's own periods.
"""

from typing import Any

import numpy as np

from ...analysis import has_moving_mean
from ...arrays import Flags
from ...errors import ScenarioError, edge_place
from ...model import Model, spare_capacity
from ...scenario import Scenario, SeriesDemand
from .settings import anonymous, changed, with_demands, with_nodes, without_surprises

MOST_STEPS_PER_RUN = 20_000_000  # periods × (nodes + edges)

_LEAST_LONG_RUN = 200
_RUN_INS_PER_LONG_RUN = 4
_DRAIN_PERIODS = 800


def is_recorded(scenario: Scenario) -> bool:
    return any(isinstance(node.demand, SeriesDemand) for node in scenario.stock_nodes)


def is_steady(scenario: Scenario) -> bool:
    """Whether nothing depends on the date."""
    moving = any(has_moving_mean(node.demand) for node in scenario.stock_nodes if node.demand)
    return not (moving or is_recorded(scenario) or any(edge.outages for edge in scenario.edges))


def first_test_period(scenario: Scenario) -> int:
    """Where the last third of a recorded history begins, not counting the warm-up."""
    return scenario.periods - (scenario.periods - scenario.warmup) // 3


def planning_scenario(scenario: Scenario) -> Scenario:
    """What a plan is made on: no surprises, no overloaded edge, and neither names nor seed."""
    return anonymous(with_ample_capacity(Model(without_surprises(scenario)))[0])


def trial_model(scenario: Scenario) -> Model:
    """`scenario`, which has a running start, as it is run to try targets.

    Its own targets and recorded orders play no part. If it is steady, nor does its length.
    """
    blank: dict[str, Any] = {"target": 0, "local_target": 0, "orders": ()}
    model = Model(with_nodes(scenario, {node.id: blank for node in scenario.stock_nodes}))
    if is_steady(scenario):
        model = Model(_long_run(model))
    check_size(model, MOST_STEPS_PER_RUN, "Take a part of the network, or use longer periods.")
    return model


def check_size(model: Model, most_steps: int, advice: str) -> None:
    size = model.network.size + len(model.network.buyer)
    if model.steps_per_run > most_steps:
        raise ScenarioError(
            f"The search needs runs of {model.steps_per_run // size:,} periods, and its limit for "
            f"this network of {size:,} nodes and edges is {most_steps // size:,}. {advice}"
        )


def report_model(scenario: Scenario) -> Model:
    """As `trial_model`, but a recorded history is measured on its last third alone."""
    if is_recorded(scenario):
        scenario = changed(scenario, warmup=first_test_period(scenario))
    return trial_model(scenario)


def _long_run(model: Model) -> Scenario:
    network, run_in = model.network, model.run_in.periods
    # A node whose target is negative starts above it, by about its processing time of flow.
    warmup = int(network.processing_time.max())
    if model.scenario.shortage == "lost_sales" and (spare_capacity(model) < 1e-9).any():
        warmup += _DRAIN_PERIODS  # or the starting stock would hide the lack of capacity
    room = MOST_STEPS_PER_RUN // (network.size + len(network.buyer)) - run_in - warmup
    measured = max(
        min(max(_LEAST_LONG_RUN, _RUN_INS_PER_LONG_RUN * (run_in + warmup)), room), run_in
    )
    scenario = with_demands(model.scenario, lambda _: {"start": 0})
    return changed(scenario, periods=warmup + measured, warmup=warmup)


def overloaded_edges(model: Model) -> Flags:
    """Those that cannot carry their mean flow, or with lost sales, the goal's share of it."""
    network, scenario = model.network, model.scenario
    spare = spare_capacity(model)
    if scenario.shortage == "lost_sales":
        spared = 1 - scenario.goal.fill_rate if scenario.goal else 1
        spare += spared * network.fraction * model.mean_flow[network.buyer]
    varies = network.carried(model.demand_sd)[network.buyer] > 1e-12
    return np.asarray(spare < np.where(varies, 1e-9, -1e-9))


def with_ample_capacity(model: Model) -> tuple[Scenario, str | None]:
    """Remove the capacity of overloaded edges, and say why if there are any.

    No target is high enough downstream of one, so a search would only raise them without end.
    """
    scenario, full = model.scenario, overloaded_edges(model)
    if not full.any():
        return scenario, None
    first = int(full.argmax())
    edge = scenario.edges[first]
    asked = model.capacity[first] - spare_capacity(model)[first]
    other_way = "lower its fraction" if edge.fraction < 1 else "add a second supplier"
    reason = (
        f"{edge_place(edge.supplier, edge.buyer)} is asked for {asked:.4g} units a period on "
        f"average, and can carry {edge.capacity:g}. No target makes up for that: raise its "
        f"capacity, or {other_way}."
    )
    edges = tuple(
        edge.model_copy(update={"capacity": None}) if is_overloaded else edge
        for edge, is_overloaded in zip(scenario.edges, full, strict=True)
    )
    return changed(scenario, edges=edges), reason
