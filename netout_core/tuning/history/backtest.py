"""How targets from the earlier part of a recorded history did on the rest of it.

A backtest states no range for the coming periods. Real sales jump, and a few jumps decide a fill
rate: an interval from the tested periods held the later fill rate only two times in three.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import wording
from ...analysis import listed
from ...arrays import Flags, Floats, by_node
from ...forecasting import runs_of
from ...model import Model, draw
from ...risk import Estimate, Progress
from ...scenario import POLICIES, Goal, Labels, PolicyName, Scenario, SetAside
from ...simulation import run_measures
from ..problem.settings import (
    anonymous,
    changed,
    is_below,
    required_percent,
    with_targets,
    without_surprises,
)
from .from_history import targets_from_history
from .learning import LEAST_HISTORY, Learned, ShortHistoryError, learn, series_of, with_series

LEAST_PERIODS = 9


@dataclass(frozen=True)
class BacktestFigures:
    """One policy's figures, as means per period. `fill_rate` is the network's.

    `missed` names the nodes below the goal, which a goal for the network allows.
    """

    fill_rate: Estimate
    on_hand: float
    holding_cost: float
    cost: float
    node_fill_rate: Floats
    node_on_hand: Floats
    missed: list[str]
    met: bool


@dataclass(frozen=True, repr=False)
class Backtest:
    """Targets were chosen for `goal` on the periods before `periods`, and then run on those.

    `scenario` is what was run: it has those targets, and its warm-up ends where the test begins.
    It `has_gaps` if sales that are set aside were left out.
    """

    goal: Goal
    periods: range
    nodes: list[str]
    served: dict[PolicyName, BacktestFigures]
    scenario: Scenario
    has_gaps: bool = False

    def __repr__(self) -> str:
        return f"<Backtest: {self.sentence}>"

    @property
    def met(self) -> bool:
        return all(served.met for served in self.served.values())

    @property
    def fill_rates(self) -> dict[PolicyName, float]:
        return {policy: served.fill_rate.mean or 0 for policy, served in self.served.items()}

    @property
    def ran_short(self) -> bool:
        return min(self.fill_rates.values()) < 1 - 1e-9

    @property
    def outcome(self) -> str:
        """Whether the goal was met, and how much that says."""
        met = self._who_met + (" What is set aside was left out." if self.has_gaps else "")
        if not self.ran_short:
            return f"{met} Neither ran short, so less stock might have done."
        return f"{met} The coming {Labels(self.scenario).noun}s may go better or worse."

    @property
    def _who_met(self) -> str:
        """A miss at a node comes with its figure: the network's may hide it."""
        goal = required_percent(self.goal.fill_rate)
        short = [policy for policy in POLICIES if not self.served[policy].met]
        if not short:
            return f"Both met the {goal} planned."
        missed = f"{'Both' if len(short) > 1 else short[0].capitalize()} missed the {goal} planned"
        if self.goal.scope == "network":
            return f"{missed}."
        where = np.isin(self.nodes, [n for policy in short for n in self.served[policy].missed])
        lowest = min(np.nanmin(self.served[policy].node_fill_rate) for policy in short)
        if len(short) > 1 and len({tuple(self.served[policy].missed) for policy in short}) > 1:
            missed = f"One policy or both missed the {goal} planned"
        return (
            f"{missed} at {listed(self.nodes, where)}, with as little as {wording.percent(lowest)}."
        )

    @property
    def sentence(self) -> str:
        """What was promised, what was served, and who missed."""
        networked, local = map(wording.percent, self.fill_rates.values())
        return (
            f"Planned for {required_percent(self.goal.fill_rate)} on the first "
            f"{Labels(self.scenario).length(self.periods.start)}, networked served {networked} "
            f"over the next {len(self.periods):,} and local {local}. {self.outcome}"
        )

    def to_dict(self) -> dict[str, Any]:
        policies: dict[str, Any] = {
            policy: {
                "fill_rate": served.fill_rate.to_dict(),
                "on_hand": served.on_hand,
                "holding_cost": served.holding_cost,
                "node_fill_rate": by_node(self.nodes, served.node_fill_rate),
                "missed": served.missed,
                "met": served.met,
            }
            for policy, served in self.served.items()
        }
        return {
            "promised": self.goal.fill_rate,
            "first_period": self.periods.start,
            "periods": len(self.periods),
            "met": self.met,
            **policies,
        }


def backtest_of(whole: Learned, goal: Goal, progress: Progress) -> Backtest | None:
    """Plan from the first two thirds of the time since the first sale, and run on the rest."""
    history = whole.history
    if history.length < LEAST_PERIODS:
        return None
    first = history.periods - (history.periods - history.first) // 3
    scenario = changed(without_surprises(whole.scenario), periods=history.periods, warmup=0)
    try:
        earlier = learn(scenario, first)
    except ShortHistoryError:
        return None
    planned = with_targets(earlier.scenario, targets_from_history(earlier, goal, progress))
    # A shop that was not yet or no longer selling then is no test of that plan.
    known = earlier.history.counted & history.counted[:, :first]
    fair = known.sum(axis=1, keepdims=True) >= LEAST_HISTORY
    left_out = ~(history.counted & fair) & (np.arange(history.periods) >= first)
    tested = anonymous(_without(planned, left_out))
    found = backtest(tested, goal, first, [node.id for node in scenario.stock_nodes])
    return found and replace(found, has_gaps=bool(left_out.any()))


def _without(scenario: Scenario, left_out: Flags) -> Scenario:
    """Sets aside the periods flagged by (series, period), and takes their demand away."""
    series = series_of(scenario)
    for (node, demand), own in zip(series.items(), left_out, strict=True):
        if own.any():
            values = np.where(own, 0, demand.values[: len(own)])
            spans = [
                SetAside(start=a, periods=b - a, reason="out_of_stock") for a, b in runs_of(own)
            ]
            fields = {"values": tuple(values.tolist()), "set_aside": (*demand.set_aside, *spans)}
            series[node] = demand.model_copy(update=fields)
    return with_series(scenario, series)


def backtest(scenario: Scenario, goal: Goal, first: int, nodes: list[str]) -> Backtest | None:
    """Measure the scenario's targets from period `first` on. None if nothing is demanded then."""
    model = Model(changed(scenario, warmup=first))
    draws = draw(model)
    if not draws.demand[first:].any():
        return None
    results = {}
    for policy in POLICIES:
        measures = run_measures(model, policy, draws)
        rates = measures.fill_rate[:, 0]
        rate, on_hand, holding_cost, cost = (
            float(measures.total(name)[0])
            for name in ("fill_rate", "on_hand", "holding_cost", "cost")
        )
        missed = [n for n, own in zip(nodes, rates, strict=True) if is_below(own, goal.fill_rate)]
        results[policy] = BacktestFigures(
            fill_rate=Estimate(rate),
            on_hand=on_hand,
            holding_cost=holding_cost,
            cost=cost,
            node_fill_rate=rates,
            node_on_hand=measures.on_hand[:, 0],
            missed=missed,
            met=not (missed if goal.scope == "node" else is_below(rate, goal.fill_rate)),
        )
    return Backtest(goal, range(first, scenario.periods), nodes, results, model.scenario)


def judge_range(fill_rates: Sequence[Mapping[PolicyName, float]], goal: float) -> tuple[bool, str]:
    """Whether products met `goal` as a whole, and a sentence, from each one's backtest.

    One product's test is mostly luck, and the mean of many is not. Products count alike, since
    their units may differ.
    """
    means = {p: float(np.mean([product[p] for product in fill_rates])) for p in POLICIES}
    short = [policy for policy in POLICIES if is_below(means[policy], goal)]
    who = short[0].capitalize() if len(short) == 1 else "Both"
    return not short, (
        f"In the backtests of {wording.counted(len(fill_rates), 'product')}, networked served "
        f"{wording.percent(means['networked'])} on average and local "
        f"{wording.percent(means['local'])}. {who} {'missed' if short else 'met'} the "
        f"{required_percent(goal)} planned for the range as a whole."
    )
