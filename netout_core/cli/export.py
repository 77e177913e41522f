"""`netout export`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import ScenarioError
from ..files import load, refuse_to_overwrite, write_bytes
from ..model import Model
from ..scenario import find_problems
from ..simulation import Comparison
from ..tables import series_csv, workbook_bytes
from .console import ScenarioFile, print_notices

# More than the page writes, since nobody is waiting on a request here.
_MOST_SERIES_ROWS = 250_000

Output = Annotated[
    Path, typer.Option("-o", "--output", metavar="OUT", help="The .xlsx or .csv file to write.")
]


def export(file: ScenarioFile, output: Output) -> None:
    """Write a workbook with the scenario and its results, or the series as tidy CSV."""
    suffix = output.suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise ScenarioError(f"Cannot tell what to write to {output}. End it in .xlsx or .csv.")
    refuse_to_overwrite(output, [file])
    scenario = load(file)
    if suffix == ".csv":
        write_bytes(output, series_csv(Comparison(Model(scenario))))
        return
    write_bytes(output, workbook_bytes(scenario, _MOST_SERIES_ROWS))
    faults = [problem for problem in find_problems(scenario) if not problem.warning]
    if faults:
        print_notices([f"The workbook has no results, as the scenario cannot run. {faults[0]}"])
    elif 2 * scenario.periods * len(scenario.stock_nodes) > _MOST_SERIES_ROWS:
        print_notices(["The results by period are too long for the workbook. Export them as CSV."])
