"""Each policy's own best targets, and how they do on demand that the search never saw.

Targets are tuned on long runs where nothing depends on the date, and otherwise on the scenario's
own periods. They are reported on fresh draws. Recorded demand is tuned on the first two thirds
after the warm-up, which also fix each series' mean and profile, and reported on the last third.
For a fill rate it gets a plan's safety stock, but keeps the scenario's forecast.
"""

import warnings
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import wording
from ..analysis import listed
from ..arrays import Floats, by_node
from ..comparing import Pair, clearly_lower, more_or_less, service_and_stock, stock_against_stock
from ..errors import ScenarioError, quoted
from ..model import Model
from ..risk import Estimate, Progress, Totals, clear_sign, one_path_notices, part_of
from ..scenario import POLICIES, Goal, Labels, PolicyName, Scenario
from .history.backtest import LEAST_PERIODS, Backtest, backtest
from .history.from_history import targets_from_history
from .history.learning import learn
from .problem.horizon import (
    first_test_period,
    is_recorded,
    is_steady,
    report_model,
    trial_model,
    with_ample_capacity,
)
from .problem.settings import (
    ByPolicy,
    changed,
    checked_goal,
    each_policy,
    in_operation,
    is_below,
    required_percent,
    with_targets,
)
from .search.lots import best_lots, with_lots
from .search.refinement import MOST_FREE_NODES, refined_targets
from .search.service import Requirement
from .search.trials import REPORT, SEARCH, Outcome, Sample, SampleSize

Objective = Literal["cost", "fill_rate"]
TUNING_MEASURES = ("cost", "holding_cost", "on_hand", "fill_rate")

_COMPARED = (*TUNING_MEASURES, "holding_and_ordering_cost")
_MISS_ERRORS = 3  # standard errors by which a fill rate must fall short to count as missed
_REPORT_SAMPLE = SampleSize(periods=300_000, most_steps=4e8, least_replications=10)
_SMALL_SAMPLE = SampleSize(periods=10_000, most_steps=1e6)  # enough to see whether there is demand


@dataclass(frozen=True)
class TuningReport:
    """How one policy's tuned targets did on held-out demand. `node_fill_rate` is by node."""

    cost: Estimate
    holding_cost: Estimate
    on_hand: Estimate
    fill_rate: Estimate
    worst_fill_rate: Estimate
    worst_node: str | None
    node_fill_rate: Floats


@dataclass(frozen=True, repr=False)
class Tuning:
    """The result of `tune`: each policy's best base-stock levels, tested on held-out demand.

    Attributes
    ----------
    scenario : Scenario
        With the targets, and the settings that they were tuned with.
    nodes : list of str
        The stock nodes. Every array has an entry for each.
    objective : {"cost", "fill_rate"}
    fill_rate : float or None
        The goal, if there is one.
    targets, min_orders : dict of arrays
        By policy. `min_orders` is None unless lot sizes were chosen.
    reports : dict
        By policy: `cost`, `holding_cost`, `on_hand`, `fill_rate` and `worst_fill_rate`, each with a
        `mean` and its 95% interval from `low` to `high`, and `worst_node` and `node_fill_rate`.
    difference : dict
        By measure, networked less local on the same draws.
    reached : dict
        By policy, whether it met the fill rate on held-out demand. True without a goal.
    headline : str
    notices : list of str
        What the tuning assumed, changed or doubts.
    backtest : Backtest or None
        Where recorded demand was tuned for a fill rate.

    Examples
    --------
    >>> tuning = netout.tune(netout.example("one-shop"), fill_rate=0.95)
    >>> tuning.reached
    {'networked': True, 'local': True}
    >>> round(tuning.reports["local"].fill_rate.mean, 2)
    0.95
    """

    scenario: Scenario
    nodes: list[str]
    objective: Objective
    fill_rate: float | None
    targets: dict[PolicyName, Floats]
    reports: dict[PolicyName, TuningReport]
    difference: dict[str, Estimate]
    reached: dict[PolicyName, bool]
    headline: str
    notices: list[str]
    min_orders: dict[PolicyName, Floats] | None = None
    backtest: Backtest | None = None

    def __repr__(self) -> str:
        return f"<Tuning: {self.headline}>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `netout tune --json` prints it.

        Examples
        --------
        >>> list(netout.tune(netout.example("one-shop")).to_dict())
        ['networked', 'local', 'difference', 'headline', 'notices']
        """
        policies: dict[str, Any] = {
            policy: {
                "targets": by_node(self.nodes, self.targets[policy]),
                "reached": self.reached[policy],
                **{name: getattr(report, name).to_dict() for name in TUNING_MEASURES},
                "worst_fill_rate": report.worst_fill_rate.to_dict(),
                "worst_node": report.worst_node,
            }
            for policy, report in self.reports.items()
        }
        for policy, lots in (self.min_orders or {}).items():
            policies[policy]["min_orders"] = by_node(self.nodes, lots)
        if self.backtest:
            policies["backtest"] = self.backtest.to_dict()
        difference = {name: estimate.to_dict() for name, estimate in self.difference.items()}
        return policies | {
            "difference": difference,
            "headline": self.headline,
            "notices": self.notices,
        }


def tune(
    scenario: Scenario,
    objective: Objective | None = None,
    fill_rate: float | None = None,
    progress: Progress | None = None,
    *,
    scope: str = "node",
    lots: bool = False,
) -> Tuning:
    """Search each policy's base-stock levels for least cost, or least holding cost at a fill rate.

    It takes longer than `plan`, and may find somewhat cheaper targets. The same scenario always
    gives the same result. A goal that is not reached also gives a warning.

    Parameters
    ----------
    scenario : Scenario
    objective : {"cost", "fill_rate"}, optional
        "cost" is that of holding, shortage, ordering and transport. It is the default, unless a
        fill rate is given.
    fill_rate : float, optional
        The share of demand to serve in the period that it comes.
    progress : callable, optional
        Called with the share of the work that is done.
    scope : {"node", "network"}
        Whether the fill rate must hold at each node with demand, or for the network as a whole.
    lots : bool
        Also choose the minimum order of each node that has an order cost, for an (s, S) policy.

    Returns
    -------
    Tuning

    Examples
    --------
    >>> netout.tune(netout.example("five-node-mesh"))
    <Tuning: With each policy's own best targets, networked costs ...% less than local (...).>
    """
    goal = _goal(objective, fill_rate, scope)
    scenario, notices = in_operation(scenario, goal)
    scenario, known, overload = _split_for_testing(scenario, notices)
    if lots and not any(node.order_cost for node in scenario.stock_nodes):
        notices.append("No node has an order cost, so there are no minimum orders to choose.")
        lots = False
    min_orders = best_lots(known, goal, part_of(progress, 0, 0.5)) if lots else None
    if min_orders:
        scenario, known = (with_lots(part, min_orders) for part in (scenario, known))
    targets = _targets(known, goal, part_of(progress, 0.5 * lots, 0.94), notices)
    scenario = with_targets(scenario, targets)

    fresh = Sample(report_model(scenario), REPORT, _REPORT_SAMPLE)
    outcomes = {
        policy: fresh.run(policy, targets[policy][:, None], part)
        for policy, part in each_policy(part_of(progress, 0.94, 1))
    }
    nodes = list(fresh.model.network.nodes)
    misses = {
        policy: _miss(policy, outcome, fresh.model, bool(overload))
        for policy, outcome in outcomes.items()
    }
    reached = {policy: miss is None for policy, miss in misses.items()}
    failures = list(filter(None, (*misses.values(), overload)))
    notices = [*failures, *notices]
    if failures:
        warnings.warn(" ".join(failures), stacklevel=2)
    tested = None
    if goal and is_recorded(scenario):
        tested = backtest(scenario, goal, first_test_period(scenario), nodes)
    notices += [tested.sentence] if tested else one_path_notices(scenario, fresh.replications)
    difference = _difference(outcomes["networked"], outcomes["local"])
    headline = _headline(scenario, _means(outcomes), difference, reached, lots)
    if overload and not (goal and all(reached.values())):
        headline = "No targets keep up with demand, since an edge cannot carry what is asked of it."
    part_of(progress)(1)
    return Tuning(
        scenario=scenario,
        nodes=nodes,
        objective="fill_rate" if goal else "cost",
        fill_rate=goal.fill_rate if goal else None,
        targets=targets,
        reports={policy: _report(outcome, nodes) for policy, outcome in outcomes.items()},
        difference={name: difference[name] for name in TUNING_MEASURES},
        reached=reached,
        headline=headline,
        notices=notices,
        min_orders=min_orders,
        backtest=tested,
    )


def _goal(objective: Objective | None, fill_rate: float | None, scope: str) -> Goal | None:
    if objective not in (None, "cost", "fill_rate"):
        raise ScenarioError(f'Unknown objective {quoted(objective)}. Use "cost" or "fill_rate".')
    if fill_rate is None:
        if objective == "fill_rate" or scope != "node":
            raise ScenarioError("Say which fill rate to reach, such as 0.98.")
        return None
    if objective == "cost":
        raise ScenarioError('The objective "cost" takes no fill rate. Leave out one of the two.')
    return checked_goal(fill_rate, scope)


def _split_for_testing(
    scenario: Scenario, notices: list[str]
) -> tuple[Scenario, Scenario, str | None]:
    """The scenario to save, what the search may know of it, and any lack of capacity."""
    given, end = Model(scenario), scenario.periods
    if is_recorded(scenario):
        if scenario.periods - scenario.warmup < LEAST_PERIODS:
            raise ScenarioError(
                f"Recorded demand needs {LEAST_PERIODS} periods after the warm-up, to tune on "
                "some and report on the rest. Add periods, or shorten the warm-up."
            )
        end = first_test_period(scenario)
        scenario = learn(scenario, end, choose_forecast=False).scenario
        notices.append(
            f"Demand is recorded, so the targets were tuned on the periods before {end:,}, and "
            f"these figures are for periods {end:,} to {scenario.periods - 1:,}. A plan uses "
            "the whole history, and chooses a forecast for it."
        )
    elif not is_steady(scenario):
        notices.append(
            "Trends, seasons, events and outages depend on the date, so the targets and these "
            f"figures are for periods {scenario.warmup:,} to {end - 1:,} of this scenario, not "
            "for the long run."
        )
    elif not given.mean_demand.any():
        raise ScenarioError("No node has any demand, so there is nothing to tune. Add some.")
    else:
        notices.append(
            "The targets and these figures are for the long run, and come with a running start."
        )
    known, overload = with_ample_capacity(Model(changed(scenario, periods=end)))
    model = trial_model(known)
    if not Sample(model, SEARCH, _SMALL_SAMPLE).pilot.demand[model.scenario.warmup :].any():
        raise ScenarioError(
            "No demand falls in the periods that tuning measures. Start it earlier, or raise it."
        )
    return scenario, known, overload


def _targets(
    known: Scenario, goal: Goal | None, progress: Progress, notices: list[str]
) -> ByPolicy:
    if goal and is_recorded(known):
        learned = learn(known, known.periods, choose_forecast=False)
        return targets_from_history(learned, goal, progress)
    model = trial_model(known)
    if model.network.size > MOST_FREE_NODES:
        notices.append(
            f"Past {MOST_FREE_NODES} nodes, suppliers at a like depth share one safety factor, so "
            "somewhat better targets may exist for both policies."
        )
    found = refined_targets(model, goal, progress)
    notices += filter(None, [found.roughness(model)])
    return found.targets


def _means(outcomes: dict[PolicyName, Outcome]) -> dict[str, Pair]:
    return {
        name: {policy: float(outcome.total(name).mean()) for policy, outcome in outcomes.items()}
        for name in _COMPARED
    }


def _headline(
    scenario: Scenario,
    means: dict[str, Pair],
    difference: dict[str, Estimate],
    reached: dict[PolicyName, bool],
    lots: bool,
) -> str:
    """An opening for the objective, and then the phrases of every other comparison."""
    goal, labels = scenario.goal, Labels(scenario)
    ahead = {n: clearly_lower(means[n]) if clear_sign(difference[n]) else None for n in means}

    def costs(name: str, purpose: str = "") -> str:
        size = f"{more_or_less(means[name])} than" if ahead[name] else "about as much as"
        networked, local = (labels.figure("cost", means[name][policy]) for policy in POLICIES)
        return f"networked costs {size} local{purpose} ({networked} against {local})"

    if goal is None:
        return f"With each policy's own best targets, {costs('cost')}."
    rate = required_percent(goal.fill_rate)
    if short := [policy for policy in POLICIES if not reached[policy]]:
        who = "Both fall" if len(short) > 1 else f"{short[0].capitalize()} falls"
        where = " at some nodes" if goal.scope == "node" else ""
        facts = service_and_stock(means["fill_rate"], means["on_hand"], labels)
        return f"{who} short of the goal of {rate}{where}. Overall, {facts}."
    compared = stock_against_stock(means, ahead, labels, "needs")
    if lots:
        compared = costs("holding_and_ordering_cost", " in holding and ordering")
    return f"To serve {rate} on time, {compared}."


def _report(outcome: Outcome, nodes: list[str]) -> TuningReport:
    totals = Totals(TUNING_MEASURES)
    totals.add({name: outcome.total(name) for name in TUNING_MEASURES})
    rates = outcome.fill_rates()[0][:, 0]
    worst = int(np.argmin(np.nan_to_num(rates, nan=2)))
    lowest = Totals(("fill_rate",))
    lowest.add({"fill_rate": outcome.fill_rate_samples()[worst]})
    return TuningReport(
        **totals.estimates(),
        worst_fill_rate=lowest.estimates()["fill_rate"],
        worst_node=None if np.isnan(rates[worst]) else nodes[worst],
        node_fill_rate=rates,
    )


def _difference(networked: Outcome, local: Outcome) -> dict[str, Estimate]:
    totals = Totals(_COMPARED, differences=True)
    totals.add({name: networked.total(name) - local.total(name) for name in _COMPARED})
    return totals.estimates()


def _miss(policy: PolicyName, outcome: Outcome, model: Model, overloaded: bool) -> str | None:
    """Why the policy does not reach the goal, if it does not."""
    if (goal := model.scenario.goal) is None:
        return None
    rates, errors = (figure[:, 0] for figure in Requirement(goal).fill_rates(outcome))
    missed = np.array([is_below(rate, goal.fill_rate) for rate in rates + _MISS_ERRORS * errors])
    subject = f"The {policy} policy does not reach {required_percent(goal.fill_rate)}"
    if not missed.any():
        # A lack of capacity sinks any fill rate in the end, however well this run went.
        must_fail = overloaded and is_steady(model.scenario)
        return f"{subject} in the long run, for lack of capacity." if must_fail else None
    subject += " on the later periods" if is_recorded(model.scenario) else ""
    lowest = wording.percent(np.nanmin(rates))
    if goal.scope == "network":
        return f"{subject}. Its fill rate is {lowest}."
    return f"{subject} at {listed(model.network.nodes, missed)}. Its lowest fill rate is {lowest}."
