"""`netout analyze`."""

from functools import partial

from .. import analysis, wording
from ..model import Model
from ..risk import Progress
from ..scenario import POLICIES, Scenario, limits
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .progress import when_slow

_LABELS = {
    "bound": "Target bound",
    "order_variance": "Order variance",
    "stock_variance": "Stock variance",
    "bullwhip": wording.MEASURE_LABELS["bullwhip"],
    "amplification": wording.MEASURE_LABELS["amplification"],
}


def analyze(file: ScenarioFile, as_json: AsJson = False, product: ProductId = None) -> None:
    """Work out both policies' long-run variances exactly, without sampling."""
    answer(_study, "Analysing", file, product, as_json)


def _study(scenario: Scenario, progress: Progress) -> Answer:
    result = analysis.analyze_model(
        Model(scenario), work_limit=limits.ANALYSIS_STEPS, progress=when_slow(progress)
    )
    return Answer(result.caveats, result.to_dict, partial(_print_summary, scenario, result))


def _print_summary(scenario: Scenario, result: analysis.Analysis) -> None:
    figures = result.to_dict()
    print(f"{scenario.name}: exact long-run figures of the linear system", end="\n\n")
    print_table(
        ["Node", "Policy", *_LABELS.values()],
        (
            [node, policy, *(wording.number(figures[policy][name][node]) for name in _LABELS)]
            for node in result.nodes
            for policy in POLICIES
        ),
        labels=2,
    )
