"""What a plan knows that no run of its targets shows."""

from dataclasses import dataclass, field, replace

from .. import wording
from ..comparing import Pair, clearly_lower, service_and_stock, stock_against_stock
from ..errors import Mend, ScenarioError
from ..scenario import POLICIES, Labels, Scenario
from ..tuning import (
    AgainstRule,
    Backtest,
    Plan,
    has_stopped,
    make_plan,
    planning_seconds,
    required_percent,
)
from .measured import Measured, from_backtest
from .phrases import Verdict
from .service import SATURATED

# One history ties fill rates down no closer than this.
_ALIKE = 0.005
_MOST_SECONDS_TO_RECOGNISE = 1
_MOST_FINDINGS = 12


@dataclass(frozen=True)
class Finding:
    """Periods that the plan did not take for demand, unless they are `counted` after all."""

    sentence: str
    nodes: list[str]
    start: int
    reason: str
    counted: bool


@dataclass(frozen=True)
class PlanNote:
    """Plain data, which the browser keeps beside the targets. The default is a plan that holds.

    `backtest` words the figures in `tested`. `rough` says why the plan may cost more than it need.
    `pattern` and `findings` are what it made of a history. `current` has the figures of
    the rules in use now, which `backtest` then leads with.
    """

    failure: str | None = None
    shortfall: Verdict | None = None
    backtest: Verdict | None = None
    tested: Measured | None = None
    needless_forecast: Verdict | None = None
    rough: str | None = None
    notices: list[str] = field(default_factory=list)
    pattern: str | None = None
    findings: list[Finding] = field(default_factory=list)
    current: AgainstRule | None = None


def plan_note(plan: Plan) -> PlanNote:
    assert plan.scenario.goal
    goal, labels = required_percent(plan.scenario.goal.fill_rate), Labels(plan.scenario)
    note = PlanNote(
        rough=plan.rough, notices=plan.notices, pattern=plan.pattern, findings=_findings(plan)
    )
    if plan.misses:
        policy, reason = next(iter(plan.misses.items()))
        who = "Neither policy can" if len(plan.misses) > 1 else f"{policy.capitalize()} cannot"
        return replace(note, shortfall=Verdict(f"{who} serve {goal} on time.", reason))
    if _has_stopped(plan):
        said = Verdict("Sales have stopped, so the plan holds no stock.", rests_on="nothing")
        return replace(note, shortfall=said)
    if test := plan.backtest:
        said = _tested(test, labels)
        if rule := plan.current:
            # A planner's rival is what runs now, and not the other policy.
            said = replace(
                said, headline=rule.headline, caveat=f"{rule.detail} {said.caveat}".strip()
            )
        return replace(note, backtest=said, tested=from_backtest(test, labels), current=rule)
    if savings := plan.cheaper_without_forecast:
        return replace(note, needless_forecast=_needless_forecast(savings, goal))
    return note


def _findings(plan: Plan) -> list[Finding]:
    found: dict[str, Finding] = {}
    for node, span, sentence in plan.set_aside:
        new = Finding(sentence, [], span.start, span.reason, span.counted)
        found.setdefault(sentence, new).nodes.append(node)
    # The user's own choices stay in view, so that they can be taken back.
    kept = list(found.values())
    return kept[:_MOST_FINDINGS] + [finding for finding in kept[_MOST_FINDINGS:] if finding.counted]


def _has_stopped(plan: Plan) -> bool:
    """Whether sales have stopped at every node that had any."""
    demands = [node.demand for node in plan.scenario.stock_nodes if node.demand]
    sold = [demand for demand in demands if demand.kind != "series" or any(demand.values)]
    return bool(sold) and all(demand.kind == "series" and has_stopped(demand) for demand in sold)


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
    ahead = {name: clearly_lower(pair) for name, pair in means.items()}
    networked, local = (wording.percent(rates[policy]) for policy in POLICIES)
    stock = stock_against_stock(means, ahead, labels, "held")
    headline = f"{opening}, networked served {networked} and local {local}, and {stock}."
    return Verdict(headline, test.outcome, None, ahead, means, "backtest")
