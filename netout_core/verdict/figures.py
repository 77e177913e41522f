"""The figures behind a verdict: means over as many runs as fit in the time of one edit."""

import math
from functools import cached_property

from .. import wording
from ..arrays import Flags
from ..comparing import SLIGHT_SHARE
from ..model import Model, any_random
from ..risk import Estimate, RiskComparison, clear_sign, compare_risk, transit_measures
from ..scenario import POLICIES, PolicyName, Scenario
from ..simulation import COST_KINDS
from ..tuning import is_recorded
from .service import short_shops

# So many measured periods fix a fill rate to about 0.15 points, and stock to 1%.
_PERIODS_WANTED = 30_000
_ROUND_RUNS = (10, 20, 50, 100, 200, 500, 1_000)
_MOST_RUNS = _ROUND_RUNS[-1]
_BULLWHIP_RUNS = 128
_MOST_STEPS = 12_000_000

_SLIGHT_FILL_RATE = 0.001
_SLIGHT_BULLWHIP = 0.05


class Figures:
    """Both policies on the same draws. Give `risk` if the runs have been made already."""

    def __init__(self, model: Model, risk: RiskComparison | None = None) -> None:
        self.model = model
        self.risk = risk or _sample(model, _MOST_RUNS)

    def estimate(self, measure: str, policy: PolicyName) -> Estimate:
        return self._runs_for(measure)[policy].means[measure]

    def difference(self, measure: str) -> Estimate:
        """Networked less local, run by run."""
        return self._runs_for(measure).difference[measure]

    def mean(self, measure: str, policy: PolicyName) -> float:
        return self.estimate(measure, policy).mean or 0.0

    def pair(self, measure: str) -> dict[PolicyName, float]:
        return {policy: self.mean(measure, policy) for policy in POLICIES}

    @property
    def in_hindsight(self) -> bool:
        """Whether the targets are measured on the very history that they were planned on."""
        return self.model.scenario.goal is not None and is_recorded(self.model.scenario)

    @property
    def basis(self) -> str:
        runs = self.risk.replications
        if self.in_hindsight:
            return "In hindsight: on the recorded demand that the targets were chosen for."
        return f"Means of {runs:,} runs." if runs > 1 else "From one run."

    @property
    def cost_kinds(self) -> list[str]:
        """Holding and shortage, and those of the others that occur."""
        usual, others = COST_KINDS[:2], COST_KINDS[2:]
        return [*usual, *(kind for kind in others if any(self.mean(kind, p) for p in POLICIES))]

    @property
    def listed_measures(self) -> list[str]:
        """The rows of the network's table. Cost is broken down only if it has over two kinds."""
        kinds = self.cost_kinds if len(self.cost_kinds) > 2 else []
        return ["fill_rate", "on_hand", "backlog", "cost", *kinds, *transit_measures(self.model)]

    def ahead(self, measure: str) -> PolicyName | None:
        """The policy that clearly has the higher fill rate, or the lower of any other measure."""
        difference = self.difference(measure)
        size = max(self.mean(measure, "networked"), self.mean(measure, "local"))
        slight = {"fill_rate": _SLIGHT_FILL_RATE, "amplification": _SLIGHT_BULLWHIP * size}
        sign = clear_sign(difference, size)
        networked, local = (wording.measure(measure, self.mean(measure, p)) for p in POLICIES)
        if networked == local:
            return None
        if not sign or abs(difference.mean or 0) < slight.get(measure, SLIGHT_SHARE * size):
            return None
        return "networked" if (sign > 0) == (measure == "fill_rate") else "local"

    def short_shops(self, policy: PolicyName) -> Flags:
        """The shops that miss the goal. One run of random demand is too little to flag any."""
        risk, scenario = self.risk[policy], self.model.scenario
        found = short_shops(scenario.goal, risk.node_fill_rate, risk.node_means["fill_rate_reach"])
        return found & (risk.replications > 1 or not any_random(scenario))

    def excess(self, measure: str) -> float:
        """How much more the networked policy has, as a share of the local one's."""
        local = self.mean(measure, "local")
        return self.mean(measure, "networked") / local - 1 if local > 1e-9 else 0.0

    @cached_property
    def running(self) -> "Figures":
        """The figures of the same draws with a running start: `self`, if it has one already."""
        model = self._running_model
        if model is self.model:
            return self
        return Figures(model, _sample(model, min(self.risk.replications, _MOST_RUNS)))

    def _runs_for(self, measure: str) -> RiskComparison:
        return self._runs_with_variances if measure == "amplification" else self.risk

    @cached_property
    def _runs_with_variances(self) -> RiskComparison:
        """For the bullwhip, which needs fewer runs. A start-up's jump in orders would swamp it."""
        runs = min(self.risk.replications // 3, _BULLWHIP_RUNS)
        return _sample(self._running_model, runs, variances=True)

    @cached_property
    def _running_model(self) -> Model:
        scenario = _already_running(self.model.scenario)
        return self.model if scenario == self.model.scenario else Model(scenario)


def usual_runs(model: Model) -> int:
    """How many runs the page's figures rest on."""
    wanted = _PERIODS_WANTED / (model.scenario.periods - model.scenario.warmup)
    runs = min(_ROUND_RUNS, key=lambda count: abs(math.log(count / wanted)))
    return max(1, min(runs, _MOST_STEPS // model.steps_per_run))


def _sample(model: Model, most_runs: int, variances: bool = False) -> RiskComparison:
    runs = min(usual_runs(model), max(most_runs, 1))
    return compare_risk(model, runs, fan_nodes=(), variances=variances)


def _already_running(scenario: Scenario) -> Scenario:
    """The scenario without its start-up, which includes a late start that all demand shares.

    A shop that opens after the others keeps its date, and so does a recorded history.
    """
    stock_nodes = scenario.stock_nodes
    starts = [node.demand.start for node in stock_nodes if node.demand]
    first = 0 if is_recorded(scenario) else min(starts, default=0)
    opened = {
        node.id: node.model_copy(update={"demand": node.demand.model_copy(update={"start": 0})})
        for node in stock_nodes
        if node.demand and 0 < node.demand.start == first
    }
    nodes = tuple(opened.get(node.id, node) for node in scenario.nodes)
    return scenario.model_copy(update={"start": "running", "nodes": nodes})
