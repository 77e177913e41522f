"""What a plan would change against the reorder rules in use now, in service, stock and money.

A side does better if it is ahead in service or in cost (of holding and ordering), and behind in
neither. The plan is never called better while a supplier of a site with a rule has none.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ... import wording
from ...analysis import listed
from ...comparing import clear_excess
from ...forecasting import PERIODS_IN_YEAR
from ...model import Model, draw
from ...scenario import POLICIES, Labels, PolicyName
from ...simulation import Measures, run_measures
from .backtest import Backtest
from .replay import replay

# "unclear": the two serve too differently, or the rules cover too little, to claim a saving.
Better = Literal["plan", "current", "neither", "unclear"]

# Fill rates are alike within this, and within this share of what the lower one leaves unmet.
_ALIKE, _ALIKE_SHARE = 0.005, 0.25
_WORD = {1: "more", 0: "similar", -1: "less"}


@dataclass(frozen=True)
class RuleFigures:
    """Means over the test. `cost` is of holding and ordering, and `value` that of the stock.

    Both are None where the scenario has no figures for them.
    """

    fill_rate: float
    on_hand: float
    cost: float | None
    value: float | None


@dataclass(frozen=True)
class AgainstRule:
    """The `current` rules and each policy's plan, on the backtest's periods.

    Costs are `per` year or period. `headline` is of the networked plan, and `detail` of the local.
    """

    current: RuleFigures
    planned: dict[PolicyName, RuleFigures]
    better: dict[PolicyName, Better]
    per: str
    without_rule: list[str]
    headline: str
    detail: str


def against_rule(test: Backtest) -> AgainstRule | None:
    """None if no site has a rule."""
    if not any(node.current_rule for node in test.scenario.stock_nodes):
        return None
    model, labels = Model(test.scenario), Labels(test.scenario)
    ruled = np.array([node.current_rule is not None for node in model.stock_nodes])
    lacking, draws = ~ruled & (model.mean_flow > 0), draw(model)
    current = _figures_of(model, replay(model))
    planned = {
        policy: _figures_of(model, run_measures(model, policy, draws)) for policy in POLICIES
    }
    # The plan's level at a supplier is not made for the rules' lots, and may let them down.
    supplier_lacks_rule = bool(model.network.passed_up(1.0 * ruled)[lacking].any())
    per = "year" if labels.noun in PERIODS_IN_YEAR else labels.noun
    judged = {p: _judged(planned[p], current, supplier_lacks_rule, labels, per) for p in POLICIES}
    better = {policy: side for policy, (side, _) in judged.items()}

    differ, networked = model.network.supplies.any(), planned["networked"]
    headline = (
        f"In a test on the last {labels.length(len(test.periods))}, the "
        f"{'networked ' if differ else ''}plan served {wording.percent(networked.fill_rate)} with "
        f"{labels.quantity(wording.number(networked.on_hand))} of stock, and your current rule "
        f"{_briefly(current)}. {judged['networked'][1]}"
    )
    detail = [f"The local plan served {_briefly(planned['local'])}."] if differ else []
    if better["local"] != better["networked"]:
        detail.append(judged["local"][1])
    if lacking.any():
        detail.append(f"For lack of a rule, {listed(test.nodes, lacking)} followed the local plan.")
    without_rule = [node for node, lacks in zip(test.nodes, lacking, strict=True) if lacks]
    return AgainstRule(current, planned, better, per, without_rule, headline, " ".join(detail))


def _briefly(figures: RuleFigures) -> str:
    return f"{wording.percent(figures.fill_rate)} with {wording.number(figures.on_hand)}"


def _figures_of(model: Model, measures: Measures) -> RuleFigures:
    scenario, stock = model.scenario, measures.on_hand[:, 0]
    periods = PERIODS_IN_YEAR.get(Labels(scenario).noun)
    values = np.array([node.value for node in model.stock_nodes], float)
    value = None if np.isnan(values).any() else float(values @ stock)
    holding, ordering = (
        (periods or 1) * float(measures.total(kind)[0])
        for kind in ("holding_cost", "ordering_cost")
    )
    cost: float | None = holding + ordering
    if value is not None and scenario.holding_rate and periods:
        cost = value * scenario.holding_rate + ordering
    elif (model.holding_cost == 1).all() and not model.order_cost.any():
        cost = None  # the default holding cost counts units, and is no money
    return RuleFigures(float(measures.total("fill_rate")[0]), float(stock.sum()), cost, value)


def _judged(
    plan: RuleFigures, current: RuleFigures, supplier_lacks_rule: bool, labels: Labels, per: str
) -> tuple[Better, str]:
    """Which does better, and a sentence. Each sign is 1 where the plan has clearly more."""
    low, high = sorted((plan.fill_rate, current.fill_rate))
    alike = high - low <= min(_ALIKE, _ALIKE_SHARE * (1 - low))
    alike |= wording.percent(low) == wording.percent(high)
    service = 0 if alike else 1 if plan.fill_rate > current.fill_rate else -1
    cost = stock = clear_excess(plan.on_hand, current.on_hand)
    size = f"{abs(plan.on_hand / current.on_hand - 1):,.0%} " if current.on_hand > 1e-9 else ""
    changes = [f"{_WORD[service]} service", f"{size * abs(stock)}{_WORD[stock]} stock"]
    if plan.cost is not None and current.cost is not None:
        cost = clear_excess(plan.cost, current.cost)
        amount = f"{_money(plan.cost - current.cost, labels)} a {per} {_WORD[cost]}"
        changes.append(f"{amount} in costs" if cost else "similar costs")
    better: Better = "unclear"
    if service == cost != 0:
        opening = "The plan pays for its service:" if cost > 0 else "No saving at equal service:"
    elif service < cost:
        better, opening = "current", "The current rule does better: the plan has"
    elif service == cost:
        better, opening = "neither", "Neither does better:"
    elif supplier_lacks_rule:
        opening = "No saving can be claimed while a supplier has no rule:"
    else:
        better, opening = "plan", "The plan does better:"
    return better, f"{opening} {', '.join(changes)}."


def _money(change: float, labels: Labels) -> str:
    return labels.money(f"{abs(change):,.{0 if abs(change) >= 100 else 2}f}")


def range_against_rule(products: Sequence[AgainstRule], labels: Labels) -> str:
    """The networked plans of a range. Money is summed where one side is better, either one."""
    counts = Counter(product.better["networked"] for product in products)
    said = (
        f"Against the current rules of {wording.counted(len(products), 'product')}, the networked "
        f"plan does better for {counts['plan']:,} and the current rule for {counts['current']:,}."
    )
    pairs = [
        (product.planned["networked"].cost, product.current.cost)
        for product in products
        if product.better["networked"] in ("plan", "current")
    ]
    changes = [new - old for new, old in pairs if new is not None and old is not None]
    if changes and len(changes) == len(pairs):
        money = _money(sum(changes), labels)
        word = "more" if sum(changes) > 0 else "less"
        said += f" Over those, the plan costs {money} a {products[0].per} {word}."
    if counts["unclear"]:
        said += f" For {counts['unclear']:,}, no saving can be claimed."
    return said
