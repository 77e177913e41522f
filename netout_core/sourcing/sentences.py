"""A split in words."""

from collections.abc import Iterator

from ..analysis import listed
from ..errors import quoted
from ..failures import fate_of
from ..model import Model
from ..scenario import Goal, Labels
from ..tuning import is_recorded, required_percent
from ..wording import counted, number
from .choices import Choices
from .split import OUTAGE_PERIODS, Costs, Split

ROUGH = (
    "These costs and targets are rough. Shortages come in rare, long spells here, as they do "
    "behind a nearly full edge, and the targets may miss the goal."
)

_MOST_SUPPLIERS_NAMED = 3
_MOSTLY = 0.5
_SLIGHT_RISK = 0.05  # as a share of the late units


def share_text(fraction: float) -> str:
    return f"{100 * fraction:.3g}%"


def no_choice(model: Model, buyer: str | None) -> str:
    buyers = [edge.buyer for edge in model.scenario.edges if buyer in (None, edge.buyer)]
    if len(set(buyers)) < len(buyers):
        return "The locked edges leave no fraction to choose."
    who = "Every node" if buyer is None else quoted(buyer)
    return f"{who} has one supplier, so there is no split to choose. Add a second one to compare."


def headline(split: Split, goal: Goal, choices: Choices) -> str:
    assert split.after
    labels, rate = Labels(split.scenario), required_percent(goal.fill_rate)
    after = labels.figure("cost", split.after.total)
    if not split.changes:
        return (
            f"The present split is as good as any that was found: serving {rate} on time costs "
            f"{after} a {labels.noun}."
        )
    proposal = _proposal(split)
    if not split.before:
        return (
            f"The present split overloads an edge, and cannot serve {rate} on time. {proposal} "
            f"can, for {after} a {labels.noun}."
        )
    costs = f"{after} a {labels.noun} against {labels.figure('cost', split.before.total)}"
    excess = split.after.total / split.before.total - 1 if split.before.total else 0
    size = f"{abs(excess):.{0 if abs(excess) >= 0.095 else 1}%}"
    if split.is_better:
        said = f"{proposal} serves {rate} on time for {size} less: {costs}."
        return said + _saving_in_transit(split.before, split.after, labels)
    price = f"{size} more" if excess >= 0.005 else "about the same"
    cap = required_percent(choices.max_share)
    return f"{proposal} keeps every share within {cap}, and costs {price}: {costs}."


def _saving_in_transit(before: Costs, after: Costs, labels: Labels) -> str:
    """A scenario's cost leaves goods in transit out, so it does not show a saving in those."""
    was, becomes = (costs.total - costs.transit for costs in (before, after))
    if was - becomes > _MOSTLY * (before.total - after.total):
        return ""
    return (
        f" The saving is {'mostly ' * (becomes < was)}in goods on the road: other costs go from "
        f"{labels.figure('cost', was)} to {labels.figure('cost', becomes)}."
    )


def _proposal(split: Split) -> str:
    """The subject of a sentence."""
    buyers = list(dict.fromkeys(change.buyer for change in split.changes))
    used = [edge for edge in split.scenario.edges if edge.buyer == buyers[0] and edge.fraction]
    if len(buyers) > 1:
        return f"A new split at {counted(len(buyers), 'buyer')}"
    if len(used) > _MOST_SUPPLIERS_NAMED:
        return f"A new split at {quoted(buyers[0])}"
    *some, last = (f"{share_text(edge.fraction)} from {quoted(edge.supplier)}" for edge in used)
    shares = f"{', '.join(some)} and {last}" if some else f"only from {quoted(used[0].supplier)}"
    return f"Supplying {quoted(buyers[0])} {shares}"


def risk(split: Split, choices: Choices) -> str:
    """Plans do not foresee outages, so the cheapest split often leans on one supplier."""
    before, after, labels = split.worst_before, split.worst_after, Labels(split.scenario)
    if not (split.changes and after):
        return ""
    fate = fate_of(split.scenario)
    worst = (
        f"if {quoted(after.node)} stops for {labels.length(OUTAGE_PERIODS)}, an extra "
        f"{labels.quantity(number(after.late_units))} are {fate}"
    )
    if not before:
        return f"In the worst outage, {worst}."
    now = f"against {number(before.late_units)} in the worst outage now"
    gap = after.late_units - before.late_units
    if abs(gap) <= _SLIGHT_RISK * max(before.late_units, after.late_units):
        return f"The worst outage stays about as bad: {worst}."
    if gap < 0:
        return f"It softens the worst outage: {worst}, {now}."
    if _largest_share(split, "after") > _largest_share(split, "before"):
        cap = "A lower cap" if choices.max_share < 1 else "A cap"
        return f"But it concentrates risk: {worst}, {now}. {cap} on shares may limit that."
    return f"But it is more exposed to an outage: {worst}, {now}."


def hidden_risk(split: Split, before: dict[str, float], after: dict[str, float]) -> str:
    """The worst outage is often a depot's, which no split helps, and hides one that has grown.

    `before` and `after` have the late units of each supplier's outage.
    """
    if not (split.worst_before and split.worst_after):
        return ""
    worst = split.worst_after.late_units
    node = max(after, key=lambda supplier: after[supplier] - before[supplier])
    growth = after[node] - before[node]
    is_told = worst * (1 - _SLIGHT_RISK) > split.worst_before.late_units
    if is_told or growth <= max(2 * _SLIGHT_RISK * before[node], _SLIGHT_RISK * worst):
        return ""
    return (
        f"But an outage of {quoted(node)} then hurts more: {number(after[node])} "
        f"{fate_of(split.scenario)} against {number(before[node])}. "
    )


def _largest_share(split: Split, when: str) -> float:
    return float(max(getattr(change, when) for change in split.changes))


def basis(model: Model, runs: int) -> str:
    """`model` is the one that the fresh draws were run on."""
    periods = Labels(model.scenario).length(runs * (model.scenario.periods - model.scenario.warmup))
    return (
        f"Costs are the networked policy's means over {periods}, with targets fitted closely to "
        "the goal. Unlike the scenario's cost per period, they count goods in transit between "
        "stock nodes, and no shortage, since the goal takes its place."
    )


def notices(model: Model, proposed: Model, choices: Choices) -> Iterator[str]:
    """`model` is the scenario's as it was given."""
    scenario = model.scenario
    if not model.unit_cost.any():
        yield (
            "No edge has a cost per unit, so only stock decides. Give the suppliers' prices and "
            "freight before you act on this."
        )
    elif unpriced := [
        scenario.edges[edge]
        for edges in choices.groups
        if model.unit_cost[edges].any()
        for edge in edges
        if not model.unit_cost[edge]
    ]:
        first, others = unpriced[0], len(unpriced) - 1
        yield (
            f"{quoted(first.supplier)} → {quoted(first.buyer)}"
            + (f" and {others:,} more have" if others else " has")
            + " no cost per unit, beside a supplier that has one. That is right if the costs are "
            "differences in price."
        )
    if (
        bypassed := (model.mean_flow > 1e-9) & (proposed.mean_flow <= 1e-9) & ~model.has_demand
    ).any():
        yield f"No goods then pass through {listed(model.network.nodes, bypassed)}."
    if is_recorded(scenario):
        yield (
            "One history is too little to choose fractions on. The costs are those of draws with "
            "its level, spread and season, and the targets are planned on the history itself."
        )
    if any(edge.outages for edge in scenario.edges):
        yield "The costs are those of usual times: they leave the scenario's outages out."
