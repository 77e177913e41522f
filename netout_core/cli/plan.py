"""`netout plan`."""

from pathlib import Path
from typing import Annotated

import typer

from .. import wording
from ..files import load, save
from ..tuning import make_plan
from .console import ScenarioFile, print_notices, print_table
from .progress import progress_on_stderr


def plan(
    file: ScenarioFile,
    fill_rate: Annotated[float, typer.Option(help="The share of demand to serve on time.")] = 0.98,
    scope: Annotated[
        str, typer.Option(help='Where the fill rate must hold: at each "node", or the "network".')
    ] = "node",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the planned scenario.")
    ] = None,
) -> None:
    """Give each policy its own targets for a fill rate, as the dashboard does."""
    scenario = load(file)
    with progress_on_stderr("Planning") as progress:
        result = make_plan(scenario, fill_rate, scope, progress)
    if output:
        save(result.scenario, output)
    print_notices([*result.misses.values(), *result.notices])
    print_table(
        ["Node", "Target, networked", "Target, local"],
        (
            [node.id, wording.number(node.target), wording.number(node.local_target)]
            for node in result.scenario.stock_nodes
        ),
    )
