"""How targets from the earlier part of a recorded history did on the rest of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ... import wording
from ...analysis import listed
from ...arrays import Floats, by_node, ratio
from ...model import Model, draw
from ...risk import Estimate
from ...scenario import POLICIES, Goal, Labels, PolicyName, Scenario
from ...simulation import run_paths
from ..problem.settings import changed, required_percent

LEAST_PERIODS = 9

_STRETCHES = 6  # of the tested periods, which count as independent


@dataclass(frozen=True)
class Served:
    """One policy's figures. `fill_rate` is the network's, with a 95% interval.

    `missed` names the nodes below the goal, which a goal for the network allows.
    """

    fill_rate: Estimate
    on_hand: float
    holding_cost: float
    node_fill_rate: Floats
    missed: list[str]
    met: bool


@dataclass(frozen=True)
class Backtest:
    """Targets were chosen for `goal` on the periods before `periods`, and then run on those."""

    goal: Goal
    periods: range
    nodes: list[str]
    served: dict[PolicyName, Served]
    noun: str  # what a period is called

    @property
    def met(self) -> bool:
        return all(served.met for served in self.served.values())

    @property
    def ran_short(self) -> bool:
        """Without a shortage, the test cannot tell how unsure it is."""
        return any((served.fill_rate.mean or 0) < 1 - 1e-9 for served in self.served.values())

    @property
    def reach(self) -> float:
        """How far below its figure either fill rate may be, and at least what can be written."""
        rates = [served.fill_rate for served in self.served.values()]
        return max(0.001, *((rate.mean or 0) - (rate.low or 0) for rate in rates))

    @property
    def sentence(self) -> str:
        """What was promised, what was served, how unsure that is, and which nodes missed."""
        rates = [self.served[policy].fill_rate for policy in POLICIES]
        networked, local = (wording.percent(rate.mean) for rate in rates)
        doubt = f", give or take {100 * self.reach:.1f} points" if self.ran_short else ""
        text = (
            f"Planned for {required_percent(self.goal.fill_rate)} on the first "
            f"{self.periods.start:,} {self.noun}s, networked served {networked} over the next "
            f"{len(self.periods):,} and local {local}{doubt}."
        )
        if self.met:
            return text
        failed = [policy for policy, served in self.served.items() if not served.met]
        who = "Both" if len(failed) > 1 else failed[0].capitalize()
        missed = np.isin(self.nodes, [n for policy in failed for n in self.served[policy].missed])
        if self.goal.scope == "network":
            return f"{text} {who} missed the goal."
        return f"{text} The goal was missed at {listed(self.nodes, missed)}."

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


def backtest(scenario: Scenario, goal: Goal, first: int, nodes: list[str]) -> Backtest | None:
    """Measure the scenario's targets from period `first` on. None if nothing is demanded then."""
    model = Model(changed(scenario, warmup=first))
    draws = draw(model)
    demand = draws.demand[first:, :, 0]
    if not demand.any():
        return None
    results = {}
    for policy in POLICIES:
        paths = run_paths(model, policy, draws)
        served, on_hand = paths.served[first:, :, 0], paths.on_hand[first + 1 :, :, 0].mean(axis=0)
        rates = ratio(served.sum(axis=0), demand.sum(axis=0), demand.sum(axis=0) > 0)
        rate, least = float(served.sum() / demand.sum()), goal.fill_rate - 1e-9
        reach = _reach((served - rate * demand).sum(axis=1) / demand.sum())
        missed = [nodes[place] for place in np.flatnonzero(rates < least)]
        results[policy] = Served(
            Estimate(rate, max(rate - reach, 0), min(rate + reach, 1)),
            float(on_hand.sum()),
            float(model.holding_cost @ on_hand),
            rates,
            missed,
            met=not missed if goal.scope == "node" else rate >= least,
        )
    return Backtest(goal, range(first, scenario.periods), nodes, results, Labels(scenario).noun)


def _reach(residuals: Floats) -> float:
    """Half the 95% interval of a sum over time, by batch means, since shortages come in runs."""
    sums = [part.sum() for part in np.array_split(residuals, min(_STRETCHES, len(residuals)))]
    return float(special.stdtrit(len(sums) - 1, 0.975) * np.std(sums, ddof=1) * len(sums) ** 0.5)
