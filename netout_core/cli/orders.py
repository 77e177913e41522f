"""`netout orders`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import ScenarioError
from ..files import load, refuse_to_overwrite, write_bytes
from ..ordering import OrderList, figure, joined, orders_with_faults
from ..products import by_sentence, on_cores
from ..scenario import Labels, Scenario
from ..wording import counted
from .answers import ProductId, chosen
from .console import AsJson, ScenarioFile, print_json, print_notices, print_table
from .progress import progress_on_stderr

_MOST_CONCERNS = 30

Policy = Annotated[str, typer.Option(metavar="networked|local", help="The policy to order by.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write the orders to a .csv or .xlsx file.")
]


def orders(
    file: ScenarioFile,
    policy: Policy = "networked",
    output: Output = None,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Say what each site should order now, from today's stock and open orders."""
    if output and output.suffix.lower() not in (".xlsx", ".csv"):
        raise ScenarioError(f"Cannot tell what to write to {output}. End it in .xlsx or .csv.")
    refuse_to_overwrite(output, [file])
    scenario = chosen(load(file), product)
    with progress_on_stderr("Ordering") as progress:
        found = orders_with_faults(scenario, policy, progress, on_cores)
    if output and not (found.faults and len(found.faults) == len(found.products)):
        _write(found if product is None else joined(found.policy, {scenario.name: found}), output)
    print_notices(found.notices)
    if as_json:
        print_json(found.to_dict())
    else:
        _print_summary(found, scenario, output)
    if found.faults:
        raise ScenarioError(by_sentence(found.faults))


def _write(found: OrderList, output: Path) -> None:
    from ..tables.writing.orders import orders_csv, orders_xlsx  # slow to import

    write = orders_csv if output.suffix.lower() == ".csv" else orders_xlsx
    write_bytes(output, write(found))


def _print_summary(found: OrderList, scenario: Scenario, output: Path | None) -> None:
    labels, first = Labels(scenario), 0 if found.products else 1
    periods = {site.period for site in found.sites}
    when = f", {labels.moment(periods.pop())}" if len(periods) == 1 else ""
    count = counted(len(found.lines), "order")
    print(f"{scenario.name}{when}: {count} under the {found.policy} policy")
    if found.attention:
        print("\nWhat needs attention")
    for entry in found.attention[:_MOST_CONCERNS]:
        print(f"  {', '.join(filter(None, (entry.product, entry.node)))}: {entry.message}")
    if (more := len(found.attention) - _MOST_CONCERNS) > 0:
        print(f"  … and {more:,} more, which --json and an .xlsx file list.")
    if found.lines and not output:
        print()
        rows = [
            [
                line.product or "",
                line.node,
                line.supplier,
                figure(line.quantity),
                str(line.arrival_date or f"in {labels.length(line.due)}"),
            ][first:]
            for line in found.lines
        ]
        print_table(["Product", "Site", "Supplier", "Quantity", "Arrives"][first:], rows, 3 - first)
