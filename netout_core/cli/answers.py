"""How a command answers: for a plain scenario, for one product, or for each product in turn."""

import contextlib
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import ScenarioError
from ..files import load, save
from ..products import by_sentence, each_product, on_cores, with_products
from ..risk import Progress, part_of
from ..scenario import Labels, PolicyName, Scenario
from ..tuning import AgainstRule, Move, judge_range, moves_sentence, range_against_rule
from .console import print_json, print_notices
from .progress import progress_on_stderr

ProductId = Annotated[
    str | None,
    typer.Option("--product", metavar="ID", help="Take this product alone, as a plain scenario."),
]


@dataclass(frozen=True)
class ForRange:
    """What a product's plan adds to the sentences on its range. `tested` has fill rates."""

    tested: dict[PolicyName, float] | None = None
    current: AgainstRule | None = None
    moved: list[Move] = field(default_factory=list)


@dataclass(frozen=True)
class Answer:
    """What a command found. `scenario` is for --output to save."""

    notices: Iterable[object]
    as_dict: Callable[[], dict[str, Any]]
    print_summary: Callable[[], None]
    scenario: Scenario | None = None
    for_range: ForRange = field(default_factory=ForRange)


# It goes to other processes, so it is a module's function, or a `partial` of one.
Study = Callable[[Scenario, Progress], Answer]


@dataclass(frozen=True)
class _Written:
    """An answer as plain data, which can come back from another process."""

    notices: list[str]
    content: Any
    scenario: Scenario | None
    for_range: ForRange


def chosen(scenario: Scenario, product: str | None) -> Scenario:
    return scenario if product is None else scenario.product(product)


def answer(
    study: Study,
    label: str,
    file: Path,
    product: str | None,
    as_json: bool,
    output: Path | None = None,
) -> None:
    scenario = chosen(load(file), product)
    # Before the work, which may take minutes.
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise ScenarioError(f"Cannot write {output}. Name a file in a folder that exists.")
    if output and product is not None:
        _keep_other_products(file, output)
    if scenario.products:
        _answer_each(study, label, scenario, as_json, output)
        return
    with progress_on_stderr(label) as progress:
        found = study(scenario, progress)
    if output and found.scenario:
        save(found.scenario, output)
    print_notices(found.notices)
    if as_json:
        print_json(found.as_dict())
    else:
        found.print_summary()


def _keep_other_products(file: Path, output: Path) -> None:
    if output.exists() and output.samefile(file):
        raise ScenarioError(
            f"Writing one product over {output} would lose the others. Name another file."
        )


def _answer_each(
    study: Study, label: str, scenario: Scenario, as_json: bool, output: Path | None
) -> None:
    """Those that cannot run are named last, as an error, when all else is printed and saved."""
    with progress_on_stderr(label) as progress:
        outcomes = each_product(scenario, partial(_written, study, as_json), progress, on_cores)
    answers = outcomes.answers
    if output and answers:
        changed = {name: found.scenario for name, found in answers.items() if found.scenario}
        save(with_products(scenario, changed), output)
    print_notices(by_sentence({name: found.notices for name, found in answers.items()}))
    whole = _as_a_whole(scenario, answers)
    if as_json:
        errors = {name: {"error": "\n".join(why)} for name, why in outcomes.faults.items()}
        both = errors | {name: found.content for name, found in answers.items()}
        each = {product.id: both[product.id] for product in scenario.products}
        print_json({"products": each} | whole)
    else:
        print("\n".join(found.content for found in answers.values()), end="")
        for part in whole.values():
            print(f"\n{part['sentence']}")
    if outcomes.faults:
        raise ScenarioError(by_sentence(outcomes.faults))


def _as_a_whole(scenario: Scenario, answers: dict[str, _Written]) -> dict[str, dict[str, Any]]:
    """What the products' plans come to together. The command gave them all one goal."""
    parts, whole = {name: found.for_range for name, found in answers.items()}, {}
    rates = [part.tested for part in parts.values() if part.tested]
    planned = next((found.scenario for found in answers.values()), None)
    if len(rates) > 1 and planned and planned.goal:
        met, sentence = judge_range(rates, planned.goal.fill_rate)
        whole["backtest"] = {"met": met, "sentence": sentence}
    if rules := [part.current for part in parts.values() if part.current]:
        whole["current_rule"] = {"sentence": range_against_rule(rules, Labels(scenario))}
    if moved := moves_sentence((name, m) for name, part in parts.items() for m in part.moved):
        whole["moved"] = {"sentence": moved}
    return whole


def _written(study: Study, as_json: bool, plain: Scenario) -> _Written:
    found = study(plain, part_of(None))
    notices = [str(notice) for notice in found.notices]
    if as_json:
        return _Written(notices, found.as_dict(), found.scenario, found.for_range)
    with contextlib.redirect_stdout(io.StringIO()) as text:
        found.print_summary()
    return _Written(notices, text.getvalue(), found.scenario, found.for_range)
