"""`netout stress`."""

from functools import partial
from typing import Annotated

import typer

from .. import failures
from ..risk import Progress
from ..scenario import POLICIES, Labels, Scenario
from ..wording import DASH, counted, number
from .answers import Answer, ProductId, answer
from .console import AsJson, ScenarioFile, print_table
from .progress import when_slow

_MOST_SHOPS = 3

Start = Annotated[
    int | None, typer.Option(help="Its first period. By default, once the network has settled.")
]


def stress(
    file: ScenarioFile,
    periods: Annotated[int, typer.Option(help="How long each outage lasts.")] = 8,
    start: Start = None,
    as_json: AsJson = False,
    product: ProductId = None,
) -> None:
    """Take each supplier out in turn, and rank them by the demand that is then late."""
    answer(partial(_study, periods, start), "Testing", file, product, as_json)


def _study(periods: int, start: int | None, scenario: Scenario, progress: Progress) -> Answer:
    test = failures.stress(scenario, periods, start=start, progress=when_slow(progress))
    return Answer(test.notices, test.to_dict, partial(_print_summary, test))


def _print_summary(test: failures.StressTest) -> None:
    labels = Labels(test.scenario)
    print(
        f"{test.scenario.name}: each supplier out for {labels.length(test.periods)} from "
        f"{labels.moment(test.start)}, in {counted(test.runs, 'run')} of "
        f"{labels.length(test.scenario.periods)}"
    )
    print(test.headline, *test.remarks, sep="\n", end="\n\n")
    late, noun = labels.titled("Late", "goods"), labels.noun
    print_table(
        ["Supplier", "Policy", "Who suffers", late, "Re-routed", f"From {noun}", f"To {noun}"],
        (
            [failure.node, policy, *_cells(failure[policy], test.start)]
            for failure in test.failures
            for policy in POLICIES
        ),
        labels=3,
    )


def _cells(impact: failures.Impact, start: int) -> list[str]:
    shops = list(impact.shops)
    more = f" and {len(shops) - _MOST_SHOPS:,} more" if len(shops) > _MOST_SHOPS else ""
    return [
        ", ".join(shops[:_MOST_SHOPS]) + more or DASH,
        number(impact.late_units),
        number(impact.late_units_rerouted),
        *(DASH if after is None else str(start + after) for after in (impact.begins, impact.ends)),
    ]
