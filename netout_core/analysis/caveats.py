"""Where a scenario departs from the linear system that the exact analysis assumes."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..arrays import Flags, Floats
from ..errors import quoted
from ..model import Model, moments
from ..scenario import Ar1Demand, Demand, GeneratedDemand, NormalDemand, PolicyName, SeriesDemand

# A limit this many standard deviations from the mean is met in about one period in 160.
_SAFE_SDS = 2.5
_MOST_NAMED = 3


def listed(nodes: Sequence[str], chosen: Flags) -> str:
    """For a sentence: `node "A"`, or `nodes "A", "B", "C" and 4 more`."""
    places = np.flatnonzero(chosen)
    names = [quoted(nodes[place]) for place in places[:_MOST_NAMED]]
    if len(places) == 1:
        return f"node {names[0]}"
    last = f"{len(places) - _MOST_NAMED:,} more" if len(places) > _MOST_NAMED else names.pop()
    return f"nodes {', '.join(names)} and {last}"


def has_moving_mean(demand: Demand) -> bool:
    """Whether a trend, a season, a profile or an event moves it."""
    if isinstance(demand, GeneratedDemand) and (
        demand.trend or (demand.season and demand.season.amplitude)
    ):
        return True
    return any(factor != 1 for factor in (*demand.profile, *(e.factor for e in demand.events)))


def _often_cut_off(demand: Demand) -> bool:
    mean, sd = moments(demand)
    return isinstance(demand, NormalDemand | Ar1Demand) and mean < _SAFE_SDS * sd


def affected_by_ordering_rules(model: Model) -> Flags:
    """The nodes with order days, a minimum or packs, and all that supply them."""
    return model.network.carried(model.has_rules.astype(float)) > 1e-12


def demand_caveats(model: Model) -> list[str]:
    """The caveats on demand, ordering rules and capacities, which hold under either policy."""
    settled_by = model.scenario.warmup - model.network.longest_lead_time.max()
    rules: list[tuple[Callable[[Demand], bool], str]] = [
        (
            lambda demand: isinstance(demand, SeriesDemand),
            "Demand at {} is recorded. The exact figures treat it as independent draws with the "
            "same variance, which real sales seldom are.",
        ),
        (
            has_moving_mean,
            "Demand at {} has a trend, a season, a profile or events, which the exact figures "
            "leave out.",
        ),
        (
            _often_cut_off,
            "Demand at {} is often cut off at zero, so it varies less than the exact figures "
            "assume.",
        ),
        (
            lambda demand: demand.start > max(0, settled_by),
            "Demand at {} starts late, and the warm-up ends before the network has settled. "
            "Sampled figures include that jump, and the exact ones do not.",
        ),
    ]
    caveats = []
    for applies, sentence in rules:
        found = np.array([bool(n.demand and applies(n.demand)) for n in model.stock_nodes])
        if found.any():
            caveats.append(sentence.format(listed(model.network.nodes, found)))
    if model.has_rules.any():
        caveats.append(
            "The exact analysis does not apply to order days, minimum orders or packs, so it has "
            f"no figures for {listed(model.network.nodes, affected_by_ordering_rules(model))}."
        )
    if model.capped:
        caveats.append("Edges have capacities or outages, which the exact figures leave out.")
    return caveats


def policy_caveats(
    model: Model, policy: PolicyName, order_variance: Floats, stock_variance: Floats
) -> list[str]:
    """Where a policy's orders or stock often hit zero, as clauses for `under_policies`."""
    scenario, network = model.scenario, model.network
    caveats = []
    # Without a forecast, orders are averages of past demand and never need to be negative.
    if scenario.forecast and not scenario.negative_orders:
        floored = model.mean_flow < _SAFE_SDS * np.sqrt(order_variance) - 1e-9
        if floored.any():
            caveats.append(
                f"orders at {listed(network.nodes, floored)} are often cut off at zero. "
                "The exact figures allow negative orders."
            )
    safety_stock = model.targets(policy) - model.mean_cover(policy)
    short = safety_stock < _SAFE_SDS * np.sqrt(stock_variance) - 1e-9
    if scenario.shortage == "lost_sales" and (losing := short & model.has_demand).any():
        caveats.append(
            f"the network often loses sales at {listed(network.nodes, losing)}. "
            "The exact figures assume that customers wait."
        )
    if scenario.shortage != "linear" and (owing := short & network.supplies).any():
        caveats.append(
            f"buyers often wait for goods from {listed(network.nodes, owing)}. "
            "The exact stock variances assume that suppliers always ship."
        )
    return caveats


def under_policies(found: Mapping[PolicyName, list[str]]) -> list[str]:
    """What holds under both policies is said once."""
    holders: dict[str, list[PolicyName]] = {}
    for policy, caveats in found.items():
        for caveat in caveats:
            holders.setdefault(caveat, []).append(policy)
    return [
        f"Under {'both policies' if len(policies) > 1 else f'the {policies[0]} policy'}, {caveat}"
        for caveat, policies in holders.items()
    ]
