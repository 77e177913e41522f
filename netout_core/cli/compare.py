"""`netout compare`."""

from functools import partial
from typing import Annotated

import typer

from .. import wording
from ..model import Model
from ..risk import Progress, compare_risk, describe
from ..scenario import POLICIES, Labels, Scenario
from ..verdict import Figures, waiting
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .verdicts import print_verdict


def compare(
    file: ScenarioFile,
    replications: Annotated[int, typer.Option(help="How many draws of demand to run.")] = 1000,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Run both policies on many draws of demand, and give 95% intervals."""
    answer(partial(_study, replications), "Running", file, product, as_json)


def _study(replications: int, scenario: Scenario, progress: Progress) -> Answer:
    model = Model(scenario)
    risk = compare_risk(model, replications, progress, fan_nodes=())
    summary = partial(_print_summary, Figures(model, risk))
    return Answer([*model.warnings, *risk.notices], risk.to_dict, summary)


def _print_summary(figures: Figures) -> None:
    scenario, comparison = figures.model.scenario, figures.risk
    labels = Labels(scenario)
    print(f"{scenario.name}: {labels.measured()}")
    print(waiting(figures))
    print_verdict(figures)
    print_table(
        ["Network", *POLICIES, "networked less local"],
        (
            [
                labels.measure(name),
                *(describe(name, figures.estimate(name, policy)) for policy in POLICIES),
                describe(name, comparison.difference[name], difference=True),
            ]
            for name in figures.listed_measures
        ),
    )
    print()
    print_table(
        ["Node", "Policy", "Fill rate", labels.measure("short_periods"), "Runs with a stock-out"],
        (
            [
                node,
                policy,
                wording.percent(risk.node_fill_rate[place]),
                wording.percent(risk.short_share[place]),
                wording.percent(risk.stockout_chance[place]),
            ]
            for place, node in enumerate(comparison["local"].nodes)
            for policy, risk in comparison.risks.items()
        ),
        labels=2,
    )
