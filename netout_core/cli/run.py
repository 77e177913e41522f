"""`netout run`."""

from functools import partial
from typing import Any

from .. import wording
from ..arrays import Floats
from ..model import Model
from ..risk import Progress
from ..scenario import POLICIES, Scenario
from ..simulation import NETWORK_MEASURES, NODE_MEASURES, Comparison
from ..verdict import verdict
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table


def run(file: ScenarioFile, as_json: AsJson = False, product: ProductId = None) -> None:
    """Simulate both policies once, on the same demand."""
    answer(_study, "Running", file, product, as_json)


def _study(scenario: Scenario, _: Progress) -> Answer:
    comparison = Comparison(Model(scenario))
    return Answer(
        comparison.model.warnings,
        partial(_as_dict, comparison),
        partial(_print_summary, comparison),
    )


def _as_dict(comparison: Comparison) -> dict[str, Any]:
    def columns(series: Floats) -> dict[str, list[float]]:
        return dict(zip(comparison.model.network.nodes, series.T.tolist(), strict=True))

    names = ("stock", "on_hand", "orders", "served")
    results: dict[str, Any] = {
        policy: {name: columns(getattr(run, name)) for name in names} | {"metrics": run.metrics}
        for policy, run in comparison.runs.items()
    }
    return results | {"demand": columns(comparison.runs["networked"].demand)}


def _print_summary(comparison: Comparison) -> None:
    scenario = comparison.model.scenario
    metrics = {policy: run.metrics for policy, run in comparison.runs.items()}
    print(f"{scenario.name}: periods {scenario.warmup} to {scenario.periods - 1}")
    print(verdict(comparison), end="\n\n")
    print_table(
        ["Network", *POLICIES],
        (
            [
                wording.MEASURE_LABELS[name],
                *(wording.measure(name, m[name]) for m in metrics.values()),
            ]
            for name in NETWORK_MEASURES
        ),
    )
    print()
    print_table(
        ["Node", "Policy", *(wording.MEASURE_LABELS[name] for name in NODE_MEASURES)],
        (
            [node, policy, *(wording.measure(*pair) for pair in found["nodes"][node].items())]
            for node in comparison.model.network.nodes
            for policy, found in metrics.items()
        ),
        labels=2,
    )
