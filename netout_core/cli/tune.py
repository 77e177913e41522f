"""`netout tune`."""

from pathlib import Path
from typing import Annotated

import typer

from .. import tuning, wording
from ..errors import ScenarioError
from ..files import load, save
from ..risk import describe
from ..scenario import POLICIES
from .console import AsJson, ScenarioFile, print_json, print_notices, print_table
from .progress import progress_on_stderr


def tune(
    file: ScenarioFile,
    fill_rate: Annotated[
        float | None,
        typer.Option(help="Least holding cost at this fill rate, such as 0.98, at every node."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the scenario with its new targets.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find each policy's own best targets: for least cost, or for a fill rate."""
    scenario = load(file)
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise ScenarioError(f"Cannot write {output}. Name a file in a folder that exists.")
    with progress_on_stderr("Tuning") as progress:
        result = tuning.tune(scenario, fill_rate=fill_rate, progress=progress)
    if output:
        save(result.scenario, output)
    print_notices(result.notices)
    if as_json:
        print_json(result.to_dict())
    else:
        _print_summary(result)


def _print_summary(result: tuning.Tuning) -> None:
    reports = result.reports.values()
    print(f"{result.scenario.name}: tuned targets, judged on demand that tuning did not see")
    print(result.headline, end="\n\n")
    rows = [
        [
            wording.MEASURE_LABELS[name],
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
    print_table(
        ["Node", *(f"{label}, {p}" for label in ("Target", "Fill rate") for p in POLICIES)],
        (
            [
                node,
                *(wording.number(result.targets[policy][place]) for policy in POLICIES),
                *(wording.percent(report.node_fill_rate[place]) for report in reports),
            ]
            for place, node in enumerate(result.nodes)
        ),
    )
