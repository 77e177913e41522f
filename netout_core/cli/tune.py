"""`netout tune`."""

import warnings
from functools import partial
from typing import Annotated

import typer

from .. import tuning, wording
from ..risk import Progress, describe
from ..scenario import POLICIES, Labels, Scenario
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .plan import Output, Scope


def tune(
    file: ScenarioFile,
    fill_rate: Annotated[
        float | None, typer.Option(help="Least holding cost at this fill rate, such as 0.98.")
    ] = None,
    scope: Scope = "node",
    lots: Annotated[
        bool, typer.Option("--lots", help="Also choose minimum orders, where an order has a cost.")
    ] = False,
    output: Output = None,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Find each policy's own best targets: for least cost, or for a fill rate."""
    answer(partial(_study, fill_rate, scope, lots), "Tuning", file, product, as_json, output)


def _study(
    fill_rate: float | None, scope: str, lots: bool, scenario: Scenario, progress: Progress
) -> Answer:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the notices say it
        result = tuning.tune(
            scenario, fill_rate=fill_rate, progress=progress, scope=scope, lots=lots
        )
    return Answer(result.notices, result.to_dict, partial(_print_summary, result), result.scenario)


def _print_summary(result: tuning.Tuning) -> None:
    reports = result.reports.values()
    print(f"{result.scenario.name}: tuned targets, judged on demand that tuning did not see")
    print(result.headline, end="\n\n")
    rows = [
        [
            Labels(result.scenario).measure(name),
            *(describe(name, getattr(report, name)) for report in reports),
            describe(name, result.difference[name], difference=True),
        ]
        for name in tuning.TUNING_MEASURES
    ]
    lowest = (describe("fill_rate", report.worst_fill_rate) for report in reports)
    print_table(
        ["Network", *POLICIES, "networked less local"],
        [*rows, ["Worst node's fill rate", *lowest, ""]],
    )
    print()
    columns = {"Target": result.targets}
    if result.min_orders:
        columns["Minimum order"] = result.min_orders
    print_table(
        ["Node", *(f"{label}, {p}" for label in (*columns, "Fill rate") for p in POLICIES)],
        (
            [
                node,
                *(
                    wording.number(values[p][place])
                    for values in columns.values()
                    for p in POLICIES
                ),
                *(wording.percent(report.node_fill_rate[place]) for report in reports),
            ]
            for place, node in enumerate(result.nodes)
        ),
    )
