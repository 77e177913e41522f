"""Putting an outage into a scenario: when it starts, and how long the run must be to show it."""

from numbers import Integral

from ..errors import ScenarioError, quoted
from ..model import Model, settling_time, spare_capacity
from ..scenario import Outage, Scenario, SeriesDemand, suggestion

LONGEST_OUTAGE = 1_000
# So many ordinary periods come first, so that a chart shows what the outage changes.
_LEAD_IN = 5
# Periods beyond these would take the place of runs, and add nothing on the outage.
_LONGEST_RUN = 1_000
_LONGEST_CATCHING_UP = 500


def with_outage(scenario: Scenario, node: str, start: int, periods: int) -> Scenario:
    """`node` ships nothing to other nodes for `periods` from `start`. Other outages are dropped."""
    suppliers = {edge.supplier for edge in scenario.edges}
    if node not in suppliers:
        hint = suggestion(str(node), suppliers) or " Name a node that an edge leaves."
        raise ScenarioError(f"There is no supplier {quoted(node)}.{hint}")
    outages = (Outage(start=start, periods=periods),)
    usual = without_outages(scenario)
    edges = tuple(
        edge.model_copy(update={"outages": outages}) if edge.supplier == node else edge
        for edge in usual.edges
    )
    return usual.model_copy(update={"edges": edges})


def without_outages(scenario: Scenario) -> Scenario:
    edges = tuple(
        edge.model_copy(update={"outages": ()}) if edge.outages else edge for edge in scenario.edges
    )
    return scenario.model_copy(update={"edges": edges})


def schedule(model: Model, periods: int, start: int | None) -> tuple[int, int]:
    """When an outage of `periods` starts, and a length of run in which the network recovers.

    The run keeps its own length where that will do, and never outlasts recorded demand.
    """
    scenario, settling = model.scenario, settling_time(model)
    demands = [node.demand for node in model.stock_nodes if node.demand]
    recorded = [len(demand.values) for demand in demands if isinstance(demand, SeriesDemand)]
    _require_whole("The outage's length", periods, 1, LONGEST_OUTAGE)
    if recorded and periods > (measured := min(recorded) - scenario.warmup):
        raise ScenarioError(
            f"An outage of {periods:,} periods outlasts the recorded demand, which has "
            f"{measured:,} after the warm-up. Choose a shorter outage."
        )
    if start is None:
        opening = max((demand.start for demand in demands), default=0)
        settled = opening + settling if opening or not model.starts_running else 0
        start = max(settled, scenario.warmup + _LEAD_IN)
        if recorded:
            # In a short record, the recovery needs the room more than the start-up does.
            start = min(start, scenario.warmup + (measured - periods) // 2)
    else:
        latest = min(recorded) - periods if recorded else scenario.periods - 1
        _require_whole("The outage's start", start, scenario.warmup, latest)
    needed = start + periods + settling + _catching_up(model, periods)
    return int(start), int(min([max(needed, min(scenario.periods, _LONGEST_RUN)), *recorded]))


def _catching_up(model: Model, periods: int) -> int:
    """At most how long capacities take to pass on what buyers went without for `periods`."""
    network = model.network
    # An idle edge has all of its capacity to spare, for when its buyer re-routes.
    spare = spare_capacity(model).clip(max=model.capacity)
    missed, has_room = periods * model.mean_flow[network.buyer], spare > 1e-9
    return int(min((missed[has_room] / spare[has_room]).max(initial=0), _LONGEST_CATCHING_UP))


def _require_whole(name: str, value: object, least: int, most: int) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not (whole and least <= int(value) <= most):  # type: ignore[call-overload]
        raise ScenarioError(
            f"{name} cannot be {quoted(value)}. Give a whole number from {least:,} to {most:,}."
        )
