"""`netout plan`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .. import wording
from ..model import Model
from ..risk import Progress, describe
from ..scenario import POLICIES, Scenario
from ..tuning import Backtest, Plan, make_plan, moves_sentence, required_percent
from ..verdict import Figures, plan_note, verdict
from .answers import Answer, ForRange, ProductId, answer
from .console import AsJson, ScenarioFile, print_table

Scope = Annotated[
    str,
    typer.Option(
        metavar="node|network", help="Whether the fill rate holds at each node, or for the whole."
    ),
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Save the scenario with its new targets.")
]


def plan(
    file: ScenarioFile,
    fill_rate: Annotated[float, typer.Option(help="The share of demand to serve on time.")] = 0.98,
    scope: Scope = "node",
    output: Output = None,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Give each policy its own targets for a fill rate, as the dashboard does."""
    answer(partial(_study, fill_rate, scope), "Planning", file, product, as_json, output)


def _study(fill_rate: float, scope: str, scenario: Scenario, progress: Progress) -> Answer:
    found = make_plan(scenario, fill_rate, scope, progress)
    summary = partial(_print_summary, found, fill_rate, scope)
    notices = found.remarks
    if (old := scenario.goal) and old != found.scenario.goal:
        flags = f"--fill-rate {old.fill_rate:g} --scope {old.scope}"
        notices.append(f"This replaces the scenario's goal. To keep that, give {flags}.")
    tested = found.backtest.fill_rates if found.backtest else None
    for_range = ForRange(tested, found.current, found.moved)
    return Answer(notices, found.to_dict, summary, found.scenario, for_range)


def _print_summary(found: Plan, fill_rate: float, scope: str) -> None:
    scenario = found.scenario
    where = "at every node" if scope == "node" else "in the network as a whole"
    print(f"{scenario.name}: targets to serve {required_percent(fill_rate)} on time {where}")
    for miss in dict.fromkeys(found.misses.values()):
        print(f"That goal cannot be reached. {miss}")
    if not (found.misses or found.backtest):
        print(verdict(Figures(Model(scenario)), plan_note(found)))
    print()
    header = ["Node", *(f"Target, {policy}" for policy in POLICIES)]
    rows = [
        [node.id, wording.number(node.target), wording.number(node.local_target)]
        for node in scenario.stock_nodes
    ]
    if found.pattern:
        print(found.pattern, end="\n\n")
    if moved := moves_sentence((None, move) for move in found.moved):
        print(moved, end="\n\n")
    if found.current:
        print(f"{found.current.headline} {found.current.detail}".strip(), end="\n\n")
    if found.backtest:
        _print_backtest(found.backtest)
        header += [f"Backtest, {policy}" for policy in POLICIES]
        for served in found.backtest.served.values():
            for row, rate in zip(rows, served.node_fill_rate, strict=True):
                row.append(wording.percent(rate))
    print_table(header, rows)


def _print_backtest(backtest: Backtest) -> None:
    results = backtest.served.values()
    print(backtest.sentence, end="\n\n")
    print_table(
        ["Backtest", *POLICIES],
        [
            ["Fill rate", *(describe("fill_rate", served.fill_rate) for served in results)],
            ["Stock on hand", *(wording.number(served.on_hand) for served in results)],
        ],
    )
    print()
