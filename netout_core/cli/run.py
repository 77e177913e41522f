"""`netout run`."""

from functools import partial
from typing import Any

from .. import wording
from ..arrays import Floats
from ..model import Model
from ..risk import Progress
from ..scenario import POLICIES, Labels, Scenario
from ..simulation import NODE_MEASURES, Comparison
from ..verdict import Figures
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .verdicts import print_verdict


def run(file: ScenarioFile, as_json: AsJson = False, product: ProductId = None) -> None:
    """Simulate both policies on the same demand. The verdict rests on many such runs."""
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
    labels = Labels(scenario)
    print(f"{scenario.name}: {labels.measured()}")
    figures = Figures(comparison.model)
    print_verdict(figures)
    print(figures.basis)
    print_table(
        ["Network", *POLICIES],
        (
            [
                labels.measure(name),
                *(wording.measure(name, figures.shown(name, p).mean) for p in POLICIES),
            ]
            for name in (*figures.listed_measures, "amplification")
        ),
    )
    print("\nBy node, in the first run." if figures.risk.replications > 1 else "")
    print_table(
        ["Node", "Policy", *(labels.measure(name) for name in NODE_MEASURES)],
        (
            [node, policy, *(wording.measure(*pair) for pair in found["nodes"][node].items())]
            for node in comparison.model.network.nodes
            for policy, found in metrics.items()
        ),
        labels=2,
    )
