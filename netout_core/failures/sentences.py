"""A stress test in words. Each sentence treats both policies alike."""

from collections.abc import Iterator, Sequence

from ..analysis import has_moving_mean
from ..errors import quoted
from ..model import Model
from ..scenario import POLICIES, Labels, PolicyName, Scenario, SeriesDemand
from ..wording import counted, number, percent
from .results import Failure
from .shortfalls import UsualTimes, clearly_more

_MOST_NAMED = 2
_UNEQUAL_SERVICE = 0.02
_LINEAR = (
    "In the linear model a node ships goods that it lacks, so only a shop's own suppliers can hurt "
    "it. Make a plan, or let customers wait, and test again: the ranking may change."
)


def headline(model: Model, failures: list[Failure], periods: int) -> str:
    if not model.has_demand.any():
        return "No node has customers yet, so no outage can hurt any."
    labels = Labels(model.scenario)
    worst = next((failure for failure in failures if failure.matters), None)
    if worst is None:
        return (
            f"Customers would not notice if any one supplier stopped for {labels.length(periods)}."
        )
    networked, local = (number(max(worst[policy].late_units, 0)) for policy in POLICIES)
    under = "either policy" if networked == local else f"networked, and {local} under local"
    return (
        f"The weakest link is {quoted(worst.node)}: if it stops for {labels.length(periods)}, an "
        f"extra {labels.quantity(networked)} are {fate_of(model.scenario)} under {under}."
    )


def remarks(model: Model, failures: list[Failure], usual: UsualTimes) -> list[str]:
    harmful = [failure for failure in failures if failure.matters]
    networked, local = (usual.fill_rate(policy) for policy in POLICIES)
    if model.shortage.ships_regardless and model.network.internal.any():
        first = _LINEAR
    elif abs(networked - local) > _UNEQUAL_SERVICE:
        # The policy that is often late anyway has less to lose, and would seem the safer one.
        first = (
            "These figures do not compare the policies: without any outage, networked serves "
            f"{percent(networked)} on time and local {percent(local)}."
        )
    else:
        first = _which_fares_worse(harmful, usual.leaner)
    return list(filter(None, [first, _what_rerouting_does(failures, harmful)]))


def fate_of(scenario: Scenario) -> str:
    return "lost" if scenario.shortage == "lost_sales" else "late"


def _which_fares_worse(harmful: list[Failure], leaner: PolicyName | None) -> str:
    worse = {
        policy: sum(clearly_more(failure[policy], failure[other]) for failure in harmful)
        for policy, other in (POLICIES, POLICIES[::-1])
    }
    first, second = sorted(POLICIES, key=lambda policy: -worse[policy])
    if not worse[first]:
        return ""
    stock = ", with its leaner stock," if first == leaner else ""
    count = f" in {worse[first]:,} of {counted(len(harmful), 'harmful outage')}"
    rest = f", and {second} in {worse[second]:,}" if worse[second] else ""
    if not rest and worse[first] < len(harmful):
        rest = ", and about the same in the rest"
    return f"{first.capitalize()}{stock} fares worse{count * (len(harmful) > 1)}{rest}."


def _what_rerouting_does(failures: list[Failure], harmful: list[Failure]) -> str:
    """Under the networked policy, by which the failures are ranked, and where local differs."""
    hurt, hurt_local = (
        [f.node for f in failures if clearly_more(f[p].rerouted, f[p])] for p in POLICIES
    )
    helped = [f.node for f in harmful if clearly_more(f.networked, f.networked.rerouted)]
    effects = []
    if harmful and (worst := harmful[0]).node in helped + hurt:
        verb = "cuts" if worst.node in helped else "raises"
        networked, local = (number(max(worst[p].late_units_rerouted, 0)) for p in POLICIES)
        aside = f" ({local} under local)" if local != networked else ""
        effects.append(f"{verb} the worst to {networked}{aside}")
    for verb, nodes in (("helps", helped), ("does harm", hurt)):
        if others := [node for node in nodes if not harmful or node != harmful[0].node]:
            effects.append(f"{verb} if {named(others, 'supplier', 'or')} fails")
    if effects or any(failure.can_reroute for failure in harmful):
        *first, last = effects or ["does not help"]
        said = ", ".join([*first, f"and {last}"]) if first else last
        helped_local = [f.node for f in harmful if clearly_more(f.local, f.local.rerouted)]
        if (hurt_local, helped_local) == (hurt, helped):
            return f"Re-routing {said}."
        if only_local := [node for node in hurt_local if node not in hurt]:
            said += f". Under local it does harm if {named(only_local, 'supplier', 'or')} fails"
        return f"Under networked, re-routing {said}."
    return "Buyers have no other supplier to turn to." if harmful else ""


def named(nodes: Sequence[str], noun: str, joint: str = "and") -> str:
    """Such as `"A" and "B"`, or `"A" or one of 3 other suppliers`."""
    names = [quoted(node) for node in nodes[:_MOST_NAMED]]
    if len(nodes) > _MOST_NAMED:
        names[1] = ("one of " if joint == "or" else "") + counted(len(nodes) - 1, f"other {noun}")
    return f" {joint} ".join(names)


def notices(given: Scenario, model: Model, failures: list[Failure], start: int) -> Iterator[str]:
    """`model` is that of the test, which was made from the `given` scenario."""
    labels, nodes = Labels(given), model.stock_nodes
    if any(edge.outages for edge in given.edges):
        yield "The scenario's own outages are left out, so that each supplier fails alone."
    if given.negative_orders:
        yield "Negative orders are turned off, since they cannot be combined with an outage."
    if any(node.target is None for node in nodes):
        yield "Some nodes have no target, and order up to the paper's bound. Make a plan first."
    elif model.network.supplies.any() and all(node.local_target is None for node in nodes):
        yield "The policies share their targets, so they do not start from equal service."
    demands = [node.demand for node in nodes if node.demand]
    if any(isinstance(demand, SeriesDemand) or has_moving_mean(demand) for demand in demands):
        yield (
            f"Demand changes over time, so the figures hold for this start only: "
            f"{labels.moment(start)}."
        )
    if lasting := [f.node for f in failures if any(f[p].unfinished for p in POLICIES)]:
        yield (
            f"If {named(lasting, 'supplier', 'or')} fails, customers are still short when the run "
            f"ends after {labels.length(model.scenario.periods)}. Later harm is not counted."
        )
    if any(
        min(f[p].late_units, f[p].late_units_rerouted) < -0.005 for f in failures for p in POLICIES
    ):
        yield "A figure below 0 is better than usual: by chance, or since the backup is quicker."
