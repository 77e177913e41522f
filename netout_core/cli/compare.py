"""`netout compare`."""

from typing import Annotated

import typer

from .. import wording
from ..files import load
from ..risk import RISK_MEASURES, RiskComparison, compare_risk, describe
from ..scenario import POLICIES
from .console import AsJson, ScenarioFile, print_json, print_notices, print_table
from .progress import progress_on_stderr


def compare(
    file: ScenarioFile,
    replications: Annotated[int, typer.Option(help="How many draws of demand to run.")] = 1000,
    as_json: AsJson = False,
) -> None:
    """Run both policies on many draws of demand, and give 95% intervals."""
    scenario = load(file)
    with progress_on_stderr("Running") as progress:
        comparison = compare_risk(scenario, replications, progress, fan_nodes=())
    print_notices(comparison.notices)
    if as_json:
        print_json(comparison.to_dict())
    else:
        print(f"{scenario.name}: periods {scenario.warmup} to {scenario.periods - 1}")
        _print_summary(comparison)


def _print_summary(comparison: RiskComparison) -> None:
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
