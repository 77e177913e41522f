"""`netout fractions`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..errors import ScenarioError, quoted
from ..risk import Progress
from ..scenario import Scenario
from ..sourcing import Split, best_fractions, cost_rows
from ..sourcing.sentences import share_text
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table

_ARROW = "->"


def fractions(
    file: ScenarioFile,
    fill_rate: Annotated[
        float | None,
        typer.Option(help="The share of demand to serve on time: the file's goal, or else 0.98."),
    ] = None,
    scope: Annotated[
        str | None,
        typer.Option(
            metavar="node|network", help="Where that holds: as in the file, or else at each node."
        ),
    ] = None,
    buyer: Annotated[
        str | None, typer.Option(metavar="NODE", help="Choose this node's fractions alone.")
    ] = None,
    lock: Annotated[
        list[str] | None,
        typer.Option(metavar='"FROM->TO"', help="Keep this edge's fraction. It may be repeated."),
    ] = None,
    max_share: Annotated[
        float | None, typer.Option(help="The most that one supplier may get of a buyer, as 0.8.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Save the scenario with its fractions and targets."),
    ] = None,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Find the split among suppliers that costs least at the goal."""
    search = partial(
        best_fractions, fill_rate=fill_rate, scope=scope, buyer=buyer, max_share=max_share
    )
    answer(partial(_study, search, lock or []), "Searching", file, product, as_json, output)


def _study(
    search: Callable[..., Split], locks: list[str], scenario: Scenario, progress: Progress
) -> Answer:
    split = search(scenario, locked=[_ends(text, scenario) for text in locks], progress=progress)
    return Answer(split.notices, split.to_dict, partial(_print_summary, split), split.scenario)


def _ends(text: str, scenario: Scenario) -> tuple[str, str]:
    """A name may itself hold an arrow, so the edges say where to cut."""
    parts = text.replace("→", _ARROW).split(_ARROW)
    cuts = [
        (_ARROW.join(parts[:cut]).strip(), _ARROW.join(parts[cut:]).strip())
        for cut in range(1, len(parts))
    ]
    if not cuts:
        raise ScenarioError(
            f'Cannot lock {quoted(text)}. Name an edge in quotes, such as --lock "Mill->Shop".'
        )
    edges = {(edge.supplier, edge.buyer) for edge in scenario.edges}
    return next((ends for ends in cuts if ends in edges), cuts[0])


def _print_summary(split: Split) -> None:
    print(f"{split.scenario.name}: the best split under the networked policy")
    print(*filter(None, (split.headline, split.risk)), sep="\n")
    if split.changes:
        print()
        print_table(
            ["Buyer", "Supplier", "Now", "Proposed"],
            (
                [c.buyer, c.supplier, share_text(c.before), share_text(c.after)]
                for c in split.changes
            ),
            labels=2,
        )
    if rows := cost_rows(split):
        print()
        print_table(rows[0], rows[1:])
        print(f"\n{split.basis}")
