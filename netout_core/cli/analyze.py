"""`netout analyze`."""

from .. import analysis, wording
from ..files import load
from ..scenario import POLICIES
from .console import AsJson, ScenarioFile, print_json, print_notices, print_table

_LABELS = {
    "bound": "Target bound",
    "order_variance": "Order variance",
    "stock_variance": "Stock variance",
    "bullwhip": wording.MEASURE_LABELS["bullwhip"],
    "amplification": wording.MEASURE_LABELS["amplification"],
}


def analyze(file: ScenarioFile, as_json: AsJson = False) -> None:
    """Work out both policies' long-run variances exactly, without sampling."""
    scenario = load(file)
    result = analysis.analyze(scenario)
    print_notices(result.caveats)
    figures = result.to_dict()
    if as_json:
        print_json(figures)
        return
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
