"""`netout export`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import ScenarioError
from ..files import load, refuse_to_overwrite, write_bytes
from ..model import Model
from ..products import by_sentence, each_product, on_cores
from ..scenario import Scenario, find_problems
from ..simulation import Comparison
from ..tables import csv_by_product, series_csv, workbook_bytes
from .answers import ProductId, chosen
from .console import ScenarioFile, print_notices
from .progress import progress_on_stderr

# More than the page writes, since nobody is waiting on a request here.
_MOST_SERIES_ROWS = 250_000

Output = Annotated[
    Path, typer.Option("-o", "--output", metavar="OUT", help="The .xlsx or .csv file to write.")
]


def export(file: ScenarioFile, output: Output, product: ProductId = None) -> None:
    """Write a workbook with the scenario and its results, or the series as tidy CSV."""
    suffix = output.suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        raise ScenarioError(f"Cannot tell what to write to {output}. End it in .xlsx or .csv.")
    refuse_to_overwrite(output, [file])
    scenario = chosen(load(file), product)
    if suffix == ".csv":
        _write_series(scenario, output)
        return
    write_bytes(output, workbook_bytes(scenario, _MOST_SERIES_ROWS))
    faults = [problem for problem in find_problems(scenario) if not problem.warning]
    if scenario.products:
        print_notices(faults)
    elif faults:
        print_notices([f"The workbook has no results, as the scenario cannot run. {faults[0]}"])
    elif 2 * scenario.periods * len(scenario.stock_nodes) > _MOST_SERIES_ROWS:
        print_notices(["The results by period are too long for the workbook. Export them as CSV."])


def _write_series(scenario: Scenario, output: Path) -> None:
    if not scenario.products:
        write_bytes(output, _series(scenario))
        return
    with progress_on_stderr("Running") as progress:
        outcomes = each_product(scenario, _series, progress, on_cores)
    if outcomes.answers:
        write_bytes(output, csv_by_product(outcomes.answers))
    if outcomes.faults:
        raise ScenarioError(by_sentence(outcomes.faults))


def _series(scenario: Scenario) -> bytes:
    return series_csv(Comparison(Model(scenario)))
