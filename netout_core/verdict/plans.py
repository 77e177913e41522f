"""What a plan knows that no run of its targets shows."""

from dataclasses import dataclass

import numpy as np

from .. import wording
from ..analysis import listed
from ..scenario import POLICIES, Labels, PolicyName
from ..tuning import Backtest, Plan, required_percent
from .figures import SLIGHT_SHARE
from .phrases import Verdict, share_of_local

# One history ties fill rates down no closer than this.
_ALIKE = 0.005


@dataclass(frozen=True)
class PlanNote:
    """Plain data, which the browser keeps beside the targets. All None is a plan that holds."""

    failure: str | None = None
    shortfall: Verdict | None = None
    backtest: Verdict | None = None


def plan_note(plan: Plan) -> PlanNote:
    assert plan.scenario.goal
    if plan.misses:
        policy, reason = next(iter(plan.misses.items()))
        who = "Neither policy can" if len(plan.misses) > 1 else f"{policy.capitalize()} cannot"
        goal = required_percent(plan.scenario.goal.fill_rate)
        return PlanNote(shortfall=Verdict(f"{who} serve {goal} on time.", reason))
    if plan.backtest:
        return PlanNote(backtest=_tested(plan.backtest, Labels(plan.scenario)))
    return PlanNote()


def _tested(test: Backtest, labels: Labels) -> Verdict:
    """The figures of periods that the plan had not seen, and a saving only at like service."""
    networked, local = (test.served[policy] for policy in POLICIES)
    rates = [served.fill_rate.mean or 0 for served in (networked, local)]
    alike = abs(rates[0] - rates[1]) <= _ALIKE
    compared = {
        name: {policy: getattr(test.served[policy], name) for policy in POLICIES}
        for name in (("on_hand", "holding_cost") if alike else ("on_hand",))
    }
    ahead = {name: _clearly_lower(pair) for name, pair in compared.items() if alike}
    stock = labels.quantity(wording.number(networked.on_hand))
    leaner = ahead.get("on_hand")
    if leaner and leaner == ahead["holding_cost"] and networked.met == local.met and local.on_hand:
        stock += f" ({share_of_local(networked.on_hand / local.on_hand - 1)})"
    headline = (
        f"In a test on the last {labels.length(len(test.periods))}, networked served "
        f"{wording.percent(rates[0])} with a stock of {stock}, and local "
        f"{wording.percent(rates[1])} with {wording.number(local.on_hand)}."
    )
    doubt = (
        f"A test of this length is good to ±{100 * test.reach:.1f} points."
        if test.ran_short
        else "Neither ran short, so less stock might have done."
    )
    return Verdict(headline, f"{_outcome(test)}. {doubt}", None, ahead, compared)


def _clearly_lower(pair: dict[PolicyName, float]) -> PolicyName | None:
    low, high = sorted(pair.values())
    return min(POLICIES, key=pair.__getitem__) if high - low > SLIGHT_SHARE * high else None


def _outcome(test: Backtest) -> str:
    goal = required_percent(test.goal.fill_rate)
    short = [policy for policy in POLICIES if not test.served[policy].met]
    if not short:
        return f"Both met the {goal} planned"
    if test.goal.scope == "network":
        who = "Both" if len(short) > 1 else short[0].capitalize()
        return f"{who} missed the {goal} planned"
    missed = np.isin(test.nodes, [node for policy in short for node in test.served[policy].missed])
    return f"The {goal} planned was missed at {listed(test.nodes, missed)}"
