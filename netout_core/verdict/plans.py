"""What a plan knows that no run of its targets shows."""

from dataclasses import dataclass, field

from .. import wording
from ..errors import Mend, ScenarioError
from ..scenario import POLICIES, Labels, PolicyName, Scenario
from ..tuning import Backtest, Plan, make_plan, planning_seconds, required_percent
from .figures import SLIGHT_SHARE
from .measured import Measured, from_backtest
from .phrases import Pair, Verdict, service_and_stock, stock_against_stock
from .service import SATURATED

# One history ties fill rates down no closer than this.
_ALIKE = 0.005
_MOST_SECONDS_TO_RECOGNISE = 1


@dataclass(frozen=True)
class PlanNote:
    """Plain data, which the browser keeps beside the targets. The default is a plan that holds.

    `backtest` words the figures in `tested`. `rough` says why the plan may cost more than it need.
    """

    failure: str | None = None
    shortfall: Verdict | None = None
    backtest: Verdict | None = None
    tested: Measured | None = None
    needless_forecast: Verdict | None = None
    rough: str | None = None
    notices: list[str] = field(default_factory=list)


def plan_note(plan: Plan) -> PlanNote:
    assert plan.scenario.goal
    goal, labels = required_percent(plan.scenario.goal.fill_rate), Labels(plan.scenario)
    if plan.misses:
        policy, reason = next(iter(plan.misses.items()))
        who = "Neither policy can" if len(plan.misses) > 1 else f"{policy.capitalize()} cannot"
        return PlanNote(shortfall=Verdict(f"{who} serve {goal} on time.", reason))
    savings, test = plan.cheaper_without_forecast, plan.backtest
    return PlanNote(
        backtest=_tested(test, labels) if test else None,
        tested=from_backtest(test, labels) if test else None,
        needless_forecast=_needless_forecast(savings, goal) if savings else None,
        rough=plan.rough,
        notices=plan.notices,
    )


def own_plan(scenario: Scenario) -> Plan | None:
    """The plan of a scenario whose targets are the very ones that planning gives it.

    A file keeps its targets but not their backtest, which planning again brings back.
    """
    if not (goal := scenario.goal):
        return None
    try:
        if planning_seconds(scenario) > _MOST_SECONDS_TO_RECOGNISE:
            return None
        plan = make_plan(scenario, goal.fill_rate, goal.scope)
    except ScenarioError:
        return None
    return plan if plan.scenario == scenario else None


def _needless_forecast(savings: Pair, goal: str) -> Verdict:
    """Local forecasts compound upstream, so a forecast that nobody needs inflates the saving."""
    networked, local = (
        f"{abs(saved):.0%} {'less' if saved > 0 else 'more'}"
        for saved in map(savings.__getitem__, POLICIES)
    )
    return Verdict(
        f"It is cheaper without a forecast: serving {goal} then takes {networked} holding cost "
        f"under networked, and {local} under local.",
        "The forecast only chases noise, so it is no fair ground for comparing the policies.",
        Mend("Drop the forecast", "setSetting", ("forecast",)),
    )


def _tested(test: Backtest, labels: Labels) -> Verdict:
    """The figures of periods that the plan had not seen, and a saving only at like service."""
    rates = {policy: served.fill_rate.mean or 0 for policy, served in test.served.items()}
    means = {
        name: {policy: getattr(served, name) for policy, served in test.served.items()}
        for name in ("on_hand", "holding_cost")
    }
    opening = f"In a test on the last {labels.length(len(test.periods))}"
    low, high = sorted(rates.values())
    same_outcome = test.served["networked"].met == test.served["local"].met
    if high - low > _ALIKE or high >= SATURATED or not same_outcome:
        facts = service_and_stock(rates, means["on_hand"], labels, ("served", "served"))
        compared = {"on_hand": means["on_hand"]}
        return Verdict(f"{opening}, {facts}.", test.outcome, compared=compared, rests_on="backtest")
    ahead = {name: _clearly_lower(pair) for name, pair in means.items()}
    networked, local = (wording.percent(rates[policy]) for policy in POLICIES)
    stock = stock_against_stock(means, ahead, labels, "held")
    headline = f"{opening}, networked served {networked} and local {local}, and {stock}."
    return Verdict(headline, test.outcome, None, ahead, means, "backtest")


def _clearly_lower(pair: Pair) -> PolicyName | None:
    low, high = sorted(pair.values())
    written_alike = wording.number(low) == wording.number(high)
    clear = high - low > SLIGHT_SHARE * high and not written_alike
    return min(POLICIES, key=pair.__getitem__) if clear else None
