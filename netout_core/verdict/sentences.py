"""The headline: a saving where one is shown at equal service, and otherwise the facts."""

from dataclasses import replace

import numpy as np

from .. import wording
from ..comparing import more_or_less, stock_against_stock
from ..errors import Mend, quoted
from ..failures import outage_headline
from ..model import Model
from ..scenario import POLICIES, Goal, Labels, PolicyName
from ..tuning import required_percent
from .figures import Figures
from .flaws import flawed_verdict, invents_goods
from .phrases import PLAN, Verdict, what_each_did
from .plans import PlanNote
from .service import serve_alike, slack

_REFINE = Mend("Refine the plan", "refine", ())
_ONE_POLICY = "The policies differ only where one stock node supplies another."


def verdict(figures: Figures, plan: PlanNote | None = None) -> Verdict:
    """Give `plan` if the targets are known to be planned for this very scenario."""
    said = _on_average(figures, plan)
    plan_fell_short = plan and (plan.failure or plan.shortfall)
    has_demand = figures.estimate("fill_rate", "networked").mean is not None
    # An average over the run would thin one outage out, the more so the longer the run is.
    if plan_fell_short or not has_demand or not (headline := outage_headline(figures.model)):
        return said
    caveat = said.caveat
    if figures.ahead("on_hand") and not invents_goods(figures):
        # Late units alone would favour whichever policy has more on its shelves.
        caveat = f"Networked holds {more_or_less(figures.pair('on_hand'))} stock. {caveat}".strip()
    return replace(said, headline=headline, caveat=caveat)


def _on_average(figures: Figures, plan: PlanNote | None) -> Verdict:
    if plan and plan.failure:
        return Verdict("The targets could not be planned.", plan.failure)
    if plan and plan.shortfall and plan.shortfall.rests_on == "nothing":
        return plan.shortfall
    if flawed := flawed_verdict(figures):
        return flawed
    model = figures.model
    goal = model.scenario.goal
    if plan and plan.shortfall:
        return plan.shortfall
    if plan and plan.backtest:
        return _after_backtest(figures, plan.backtest)
    if figures.in_hindsight:
        test = (
            "It is too short, or ends too quietly, for a test."
            if plan
            else "A new plan reports a test on later periods."
        )
        return Verdict(
            f"On the recorded demand, {what_each_did(figures)}.",
            f"Targets do best on the history that they were planned on. {test}",
        )
    if surprise := _surprise(model):
        if not goal:
            return _facts(figures, f"With {surprise}")
        caveat = f"The goal is {_named(goal)} in usual times. Plans do not foresee this."
        return _facts(figures, f"With {surprise}", caveat, None)
    if goal and (miss := _miss(figures, goal, by_node=not plan)):
        return _facts(figures, "As planned" if plan else "With these targets", miss)
    if plan and plan.needless_forecast:
        return plan.needless_forecast
    if goal and plan:
        said = _at_equal_service(figures, f"To serve {_named(goal)} on time", "needs")
        return replace(said, caveat=plan.rough, step=_REFINE) if plan.rough else said
    low, high = sorted(figures.mean("fill_rate", policy) for policy in POLICIES)
    if not serve_alike(low, high):
        return _facts(figures, "With these targets")
    on_goal = goal and high <= goal.fill_rate + slack(goal.fill_rate)
    rate = _named(goal) if goal and on_goal else wording.percent((low + high) / 2)
    return _at_equal_service(figures, f"Serving {rate} on time", "holds")


def waiting(figures: Figures) -> str:
    """How much of the customers' demand is not served on time, and how often."""
    model, risk = figures.model, figures.risk
    if figures.estimate("fill_rate", "networked").mean is None:
        return "No demand falls in the measured periods."
    runs = "On this one path" if risk.replications == 1 else f"Over {risk.replications:,} runs"
    unmet = [wording.percent(1 - figures.mean("fill_rate", policy)) for policy in POLICIES]
    often = [wording.percent(risk[p].short_share[model.has_demand].mean()) for p in POLICIES]
    fate = "is lost" if model.scenario.shortage == "lost_sales" else "waits"
    return (
        f"{runs}, {unmet[0]} of demand {fate} under networked and {unmet[1]} under local. "
        f"A shop is short in {often[0]} and {often[1]} of {Labels(model.scenario).noun}s."
    )


def _after_backtest(figures: Figures, backtest: Verdict) -> Verdict:
    """A backtest leaves surprises out, as the plan does, so it would hide what they did."""
    if not (surprise := _surprise(figures.model)):
        return backtest
    return Verdict(
        f"With {surprise}, {what_each_did(figures)}.",
        "That is in hindsight: the targets were planned on this same history.",
    )


def _at_equal_service(figures: Figures, opening: str, verb: str) -> Verdict:
    step = None if figures.model.scenario.goal else PLAN
    labels = Labels(figures.model.scenario)
    means = {name: figures.pair(name) for name in ("on_hand", "holding_cost", "cost")}
    if _are_one_policy(figures):
        amount = labels.quantity(wording.number(figures.mean("on_hand", "networked")))
        headline = f"{opening}, either policy {verb} {amount} of stock."
        return Verdict(headline, _ONE_POLICY, step, compared=means)
    ahead = {name: figures.ahead(name) for name in (*means, "amplification")}
    headline = f"{opening}, {stock_against_stock(means, ahead, labels, verb)}."
    return Verdict(headline, "", step, ahead, means)


def _facts(figures: Figures, opening: str, caveat: str = "", step: Mend | None = PLAN) -> Verdict:
    ahead = {name: figures.ahead(name) for name in ("fill_rate", "amplification")}
    # Less stock or cost is no merit in the policy that serves less.
    for name in ("on_hand", "cost"):
        ahead[name] = (
            figures.ahead(name) if ahead["fill_rate"] in (None, figures.ahead(name)) else None
        )
    if not caveat and _are_one_policy(figures):
        caveat = _ONE_POLICY
    elif not caveat and figures.ahead("cost"):
        caveat = (
            f"Networked costs {more_or_less(figures.pair('cost'))} at these targets. "
            "Others may suit either policy better."
        )
    return Verdict(f"{opening}, {what_each_did(figures)}.", caveat, step, ahead)


def _are_one_policy(figures: Figures) -> bool:
    return not figures.model.network.supplies.any() and not figures.ahead("on_hand")


def _surprise(model: Model) -> str | None:
    """What befalls the run that no plan foresees."""
    scenario = model.scenario
    outages = {o for edge in scenario.edges for o in edge.outages if o.start < scenario.periods}
    events = {
        event
        for node in model.stock_nodes
        if node.demand
        for event in node.demand.events
        if event.start < scenario.periods and event.factor != 1
        if not (event.known and scenario.anticipate)
    }
    ordered = [node for node in model.stock_nodes if node.orders]
    named = [
        one if len(found) == 1 else several
        for found, one, several in (
            (outages, "the outage", "the outages"),
            (events, "the change in demand", "the changes in demand"),
            (ordered, "the recorded orders", "the recorded orders"),
        )
        if found
    ]
    return " and ".join(named) or None


def _noise(figures: Figures, policy: PolicyName) -> float:
    fill_rate = figures.estimate("fill_rate", policy)
    return (fill_rate.mean or 0) - (fill_rate.low or fill_rate.mean or 0)


def _named(goal: Goal) -> str:
    return required_percent(goal.fill_rate)


def _miss(figures: Figures, goal: Goal, by_node: bool) -> str | None:
    """Where the goal is missed by more than chance explains."""
    floor = goal.fill_rate - slack(goal.fill_rate)
    short = [p for p in POLICIES if figures.mean("fill_rate", p) + _noise(figures, p) < floor]
    if short:
        who = "Both fall" if len(short) > 1 else f"{short[0].capitalize()} falls"
        return f"{who} short of the goal of {_named(goal)}."
    if not by_node or goal.scope == "network":
        return None
    for policy in POLICIES:
        rates = figures.risk[policy].node_fill_rate
        missed = np.flatnonzero(figures.short_shops(policy))
        if len(missed):
            worst = missed[rates[missed].argmin()]
            return (
                f"Under {policy}, node {quoted(figures.model.network.nodes[worst])} serves only "
                f"{wording.percent(rates[worst])}, against a goal of {_named(goal)}."
            )
    return None
