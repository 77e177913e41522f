"""The same work for each product, where one that fails does not stop the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from ..errors import Problem, ScenarioError, in_products
from ..risk import Progress, part_of
from ..scenario import Scenario, plain_scenarios
from .cores import Dispatch, in_turn

Answer = TypeVar("Answer")

_LOST = "The process that worked on it was lost twice, perhaps for lack of memory. Try it alone."
_MOST_REASONS = 5


@dataclass(frozen=True)
class Outcomes(Generic[Answer]):
    """By product, in the scenario's order. Each has an answer, or the reasons why it has none."""

    answers: dict[str, Answer]
    faults: dict[str, list[str]]


def each_product(
    scenario: Scenario,
    work: Callable[[Scenario], Answer],
    progress: Progress | None = None,
    dispatch: Dispatch = in_turn,
) -> Outcomes[Answer]:
    """If `progress` raises a ScenarioError, as at a time limit, what was done by then is kept."""
    report, found, missing = part_of(progress), dict[int, Any](), _LOST
    try:
        found.update(dispatch(partial(_attempt, work), list(plain_scenarios(scenario)), report))
        report(1)
    except ScenarioError as stop:
        missing = str(stop)
    outcomes = Outcomes[Answer]({}, {})
    for index, product in enumerate(scenario.products):
        answer, reasons = found.get(index, (None, [missing]))
        if reasons:
            outcomes.faults[product.id] = reasons
        else:
            outcomes.answers[product.id] = answer
    return outcomes


def _attempt(work: Callable[[Scenario], Any], plain: Scenario) -> tuple[Any, list[str]]:
    try:
        return work(plain), []
    except ScenarioError as error:
        return None, [str(problem) for problem in error.problems[:_MOST_REASONS]]
    except Exception as error:
        return None, [f"NetOUT hit a fault of its own ({type(error).__name__}). Try it alone."]


def by_sentence(sentences: Mapping[str, Iterable[str]]) -> list[Problem]:
    """From each product's messages, each message once, with the products that it is about."""
    owners: defaultdict[str, list[str]] = defaultdict(list)
    for product_id, own in sentences.items():
        for sentence in own:
            owners[sentence].append(product_id)
    return [in_products(Problem(sentence), ids) for sentence, ids in owners.items()]
