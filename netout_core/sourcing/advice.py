"""The best split, checked on fresh draws against the typed one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..budget import OutOfTimeError
from ..errors import ScenarioError
from ..failures import stress
from ..model import Model, queueing_time
from ..risk import Progress, mean_of, part_of
from ..scenario import Goal, Scenario
from ..tuning import is_recorded, make_plan
from ..tuning.history.from_history import as_distributions
from ..tuning.history.learning import learn, recorded_periods
from ..tuning.problem.settings import changed, checked_goal, in_operation, with_targets
from . import sentences
from .choices import Choices, with_fractions
from .costing import Costed, Costing
from .search import Search
from .split import OUTAGE_PERIODS, Costs, FractionChange, Split, WorstOutage

_USUAL_GOAL = Goal(fill_rate=0.98, scope="node")
# Shares of the holding cost. Two searches for targets end the first apart, and a fit that leaves
# 1% more of the allowed shortage saves about the second times that.
_SEARCH_NOISE, _COST_OF_FIT_ERROR = 0.005, 0.25
_LEAST_SAVING = 0.001  # of the whole cost
_ROUGH_FIT, _LONG_QUEUE = 0.1, 400  # a share of the allowed shortage, and periods
_SEARCHING = 0.7  # its share of the progress


def best_fractions(
    scenario: Scenario,
    fill_rate: float | None = None,
    scope: str | None = None,
    *,
    buyer: str | None = None,
    locked: Iterable[tuple[str, str]] = (),
    max_share: float | None = None,
    progress: Progress | None = None,
) -> Split:
    """Find how each buyer should split its orders among its suppliers, for the least cost.

    Each split gets its own base-stock targets for the goal, under the networked policy. Its cost
    is that of holding, of units bought and of orders, plus the holding of goods that travel between
    stock nodes. Edges may go idle or be woken, and none is asked for more than its capacity. The
    search takes up to 50 free fractions, in up to 1,000 stock nodes and edges.

    Parameters
    ----------
    scenario : Scenario
    fill_rate : float, optional
        The share of demand to serve on time. By default that of the scenario's goal, or else 0.98.
    scope : {"node", "network"}, optional
        Where that rate must hold. By default as in the scenario's goal, or else at every node.
    buyer : str, optional
        Choose this node's fractions alone.
    locked : list of (supplier, buyer)
        Edges that keep their fractions.
    max_share : float, optional
        The most that one supplier may get of a buyer that has several.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    Split

    Examples
    --------
    >>> split = netout.best_fractions(netout.example("dual-sourcing"), max_share=0.8)
    >>> split.is_better, split.after.total < split.before.total
    (True, True)
    >>> [(edge.supplier, edge.after > edge.before) for edge in split.changes]
    [('Near and fast', True), ('Far and slow', False)]
    """
    typed, report = Model(scenario), part_of(progress)
    own = scenario.goal or _USUAL_GOAL
    goal = checked_goal(
        own.fill_rate if fill_rate is None else fill_rate, own.scope if scope is None else scope
    )
    choices = Choices(typed, buyer, locked, max_share)
    if not choices.groups:
        return _as_typed(scenario, goal, sentences.no_choice(typed, buyer), report)
    operating, notices = in_operation(scenario, goal)
    drawn = Model(_with_drawn_demand(operating))
    if not drawn.mean_demand.any():
        return _as_typed(scenario, goal, "No node has demand, so no split costs anything.", report)

    costing = Costing(drawn.scenario, goal)
    search = Search(drawn, choices, costing)
    best = search.run(part_of(report, 0, _SEARCHING))
    if not np.isfinite(best.cost):
        raise ScenarioError(_out_of_reach(choices, buyer))
    before = _confirm(costing, search.typed(), part_of(report, _SEARCHING, 0.8))
    after = before
    if not np.array_equal(best.fractions, choices.typed):
        after = _confirm(costing, best, part_of(report, 0.8, 0.9))
    assert after
    is_better = not before or _saves_clearly(before, after)
    if before and not is_better and choices.allows(choices.typed):
        after = before

    planned, remarks = _planned(operating, goal, costing, after, part_of(report, 0.9, 1))
    # With a plan's targets, which are those that a stress test of the present network has.
    late_before = (
        _late_units(make_plan(scenario, goal.fill_rate, goal.scope).scenario) if before else {}
    )
    late_after = late_before if after is before else _late_units(planned)
    if after.fit_error > _ROUGH_FIT or queueing_time(after.model) > _LONG_QUEUE:
        remarks.append(sentences.ROUGH)
    split = Split(
        planned,
        "",
        [*sentences.notices(typed, Model(planned), choices), *notices, *remarks],
        is_better,
        _changes(scenario, planned),
        before.costs if before else None,
        after.costs,
        _worst(late_before),
        _worst(late_after),
        basis=sentences.basis(after.model, len(after.by_run)),
    )
    report(1)
    headline = sentences.headline(split, goal, choices)
    risk = sentences.hidden_risk(split, late_before, late_after) + sentences.risk(split, choices)
    return replace(split, headline=headline, risk=risk)


def _as_typed(scenario: Scenario, goal: Goal, headline: str, progress: Progress) -> Split:
    plan = make_plan(scenario, goal.fill_rate, goal.scope, progress)
    return Split(plan.scenario, headline, [*plan.shortfalls, *plan.remarks])


def _with_drawn_demand(scenario: Scenario) -> Scenario:
    """On a single history the search would fit its accidents, and no draw would be fresh.

    Sales that drift are taken at the level of their last third, which capacities must carry.
    """
    if not is_recorded(scenario):
        return scenario
    learned = learn(scenario, recorded_periods(scenario))
    history = learned.history
    if learned.scenario.forecast:
        recent = np.arange(history.periods) >= history.periods - history.length // 3
        learned = replace(learned, history=replace(history, counted=history.counted & recent))
    whole = changed(learned.scenario, periods=history.periods, warmup=0)
    return as_distributions(Model(whole), learned)


def _out_of_reach(choices: Choices, buyer: str | None) -> str:
    mends = ["Raise a capacity", "add a supplier"]
    mends += ["raise the cap on shares"] * (choices.max_share < 1)
    mends += ["take the whole network"] * (buyer is not None)
    mends += ["unlock an edge"] * bool(choices.locked)
    return (
        "No split reaches the goal: each asks some edge for nearly all that it can carry, or more. "
        f"{', '.join(mends[:-1])}, or {mends[-1]}."
    )


@dataclass(frozen=True)
class _Confirmed:
    """A split with the networked policy's targets, and its costs by run on fresh draws."""

    fractions: Floats
    model: Model
    targets: Floats
    fit_error: float
    by_kind: dict[str, Floats]

    @property
    def costs(self) -> Costs:
        return Costs(**{kind: float(by_run.mean()) for kind, by_run in self.by_kind.items()})

    @property
    def by_run(self) -> Floats:
        return np.asarray(sum(self.by_kind.values()))


def _confirm(costing: Costing, split: Costed, progress: Progress) -> _Confirmed | None:
    """None for a split that overloads an edge."""
    if not (split.factors and (model := costing.model(split.fractions))):
        return None
    targets, error = costing.targets(model, "networked", split.factors, progress)
    return _Confirmed(
        split.fractions, model, targets, error, costing.on_fresh_draws(model, targets)
    )


def _saves_clearly(before: _Confirmed, after: _Confirmed) -> bool:
    """Chance is in the fresh draws, and also in the targets, which were fitted on other draws."""
    saving = mean_of(before.by_run - after.by_run)
    share = _SEARCH_NOISE + _COST_OF_FIT_ERROR * max(before.fit_error, after.fit_error)
    slight = max(share * before.costs.holding, _LEAST_SAVING * before.costs.total, 1e-9)
    return ((saving.mean if saving.low is None else saving.low) or 0) > slight


def _planned(
    operating: Scenario, goal: Goal, costing: Costing, split: _Confirmed, progress: Progress
) -> tuple[Scenario, list[str]]:
    """With the split and both policies' targets, and what a plan of its history remarks."""
    scenario = with_fractions(operating, split.fractions)
    if is_recorded(scenario):
        plan = make_plan(scenario, goal.fill_rate, goal.scope, progress)
        tested = [plan.backtest.sentence] if plan.backtest and not plan.backtest.met else []
        return plan.scenario, [*plan.shortfalls, *plan.remarks, *tested]
    factors = costing.best_factors(split.model, "local")
    local = costing.targets(split.model, "local", factors, progress)[0]
    return with_targets(scenario, {"networked": split.targets, "local": local}), []


def _late_units(planned: Scenario) -> dict[str, float]:
    """By supplier that is out. Empty where no stress test can be made, as on a short history."""
    try:
        failures = stress(planned, OUTAGE_PERIODS).failures
    except OutOfTimeError:
        raise
    except ScenarioError:
        return {}
    return {
        f.node: max((f.networked.rerouted if planned.reroute else f.networked).late_units, 0)
        for f in failures
    }


def _worst(late_units: dict[str, float]) -> WorstOutage | None:
    return WorstOutage(*max(late_units.items(), key=lambda row: row[1])) if late_units else None


def _changes(typed: Scenario, proposed: Scenario) -> list[FractionChange]:
    return [
        FractionChange(place, old.supplier, old.buyer, old.fraction, new.fraction)
        for place, (old, new) in enumerate(zip(typed.edges, proposed.edges, strict=True))
        if old.fraction != new.fraction
    ]
