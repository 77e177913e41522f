"""`netout run`."""

from functools import cache, partial
from typing import Any

from .. import wording
from ..arrays import Floats
from ..budget import reporting_to
from ..model import Model
from ..risk import Progress
from ..scenario import POLICIES, Labels, Scenario
from ..simulation import NODE_MEASURES, Comparison
from ..verdict import Figures, verdict
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .progress import over_runs, when_slow
from .verdicts import print_verdict


def run(file: ScenarioFile, as_json: AsJson = False, product: ProductId = None) -> None:
    """Simulate both policies on the same demand. The verdict rests on many such runs."""
    answer(partial(_study, as_json), "Running", file, product, as_json)


def _study(as_json: bool, scenario: Scenario, progress: Progress) -> Answer:
    model = Model(scenario)
    # Each policy runs once, and for a verdict also many times, without its start-up, and for
    # the bullwhip.
    samples = 1 if as_json else 3 if scenario.start == "running" else 4
    with reporting_to(over_runs(when_slow(progress), samples * len(POLICIES))):
        comparison = Comparison(model)
        figures = cache(partial(Figures, model))
        if not as_json:
            verdict(figures())
            figures().estimate("amplification", "local")  # the last to be worked out
    return Answer(
        model.warnings,
        partial(_as_dict, comparison),
        lambda: _print_summary(comparison, figures()),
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


def _print_summary(comparison: Comparison, figures: Figures) -> None:
    scenario = comparison.model.scenario
    metrics = {policy: run.metrics for policy, run in comparison.runs.items()}
    labels = Labels(scenario)
    print(f"{scenario.name}: {labels.measured()}")
    print_verdict(figures)
    print(figures.basis)
    print_table(
        ["Network", *POLICIES],
        (
            [
                labels.measure(name),
                *(wording.measure(name, figures.estimate(name, p).mean) for p in POLICIES),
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
