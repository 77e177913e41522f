"""`netout compare`."""

from functools import partial
from typing import Annotated

import typer

from .. import wording
from ..risk import RISK_MEASURES, Progress, RiskComparison, compare_risk, describe
from ..scenario import POLICIES, Scenario
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table


def compare(
    file: ScenarioFile,
    replications: Annotated[int, typer.Option(help="How many draws of demand to run.")] = 1000,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Run both policies on many draws of demand, and give 95% intervals."""
    answer(partial(_study, replications), "Running", file, product, as_json)


def _study(replications: int, scenario: Scenario, progress: Progress) -> Answer:
    comparison = compare_risk(scenario, replications, progress, fan_nodes=())
    summary = partial(_print_summary, scenario, comparison)
    return Answer(comparison.notices, comparison.to_dict, summary)


def _print_summary(scenario: Scenario, comparison: RiskComparison) -> None:
    print(f"{scenario.name}: periods {scenario.warmup} to {scenario.periods - 1}")
    print(comparison.verdict, end="\n\n")
    print_table(
        ["Network", *POLICIES, "networked less local"],
        (
            [
                wording.MEASURE_LABELS[name],
                *(describe(name, getattr(comparison[policy], name)) for policy in POLICIES),
                describe(name, comparison.difference[name], difference=True),
            ]
            for name in RISK_MEASURES
        ),
    )
    print()
    print_table(
        ["Node", "Policy", "Fill rate", "Runs with a stock-out", "Periods short"],
        (
            [
                node,
                policy,
                wording.percent(risk.node_fill_rate[place]),
                wording.percent(risk.stockout_chance[place]),
                wording.percent(risk.short_share[place]),
            ]
            for place, node in enumerate(comparison["local"].nodes)
            for policy, risk in comparison.risks.items()
        ),
        labels=2,
    )
