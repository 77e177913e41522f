"""A plan for a scenario, with or without products."""

import warnings
from functools import partial

from .. import tuning
from ..errors import ScenarioError
from ..scenario import Product, Scenario
from .merging import with_products
from .outcomes import by_sentence, each_product


def plan(scenario: Scenario, fill_rate: float = 0.98, scope: str = "node") -> Scenario:
    """The scenario with each policy's own targets for serving `fill_rate` of demand on time.

    That must hold at each "node" with demand, or for the "network" as a whole. The result has
    backorders in place of the linear model, a running start and the goal. Its targets follow what
    is known of coming demand, but outages and surprises are not foreseen. Recorded demand also
    gets its mean, any profile and forecast, and the periods that say nothing of demand set aside.

    Products are planned one by one. Any that cannot be are left as they were. That gives a
    warning, as does all else that `netout plan` would point out, such as a goal out of reach.
    """
    if not isinstance(scenario, Scenario) or not scenario.products:
        found = tuning.make_plan(scenario, fill_rate, scope)
        missed = [found.backtest.sentence] if found.backtest and not found.backtest.met else []
        _warn([*found.shortfalls, *found.remarks, *missed, *_replaced([scenario], found)])
        return found.scenario
    outcomes = each_product(scenario, partial(tuning.make_plan, fill_rate=fill_rate, scope=scope))
    if outcomes.faults:
        failure = ScenarioError(by_sentence(outcomes.faults))
        if not outcomes.answers:
            raise failure
        _warn([f"Some products were not planned.\n{failure}"])
    replaced = _replaced([scenario, *scenario.products], next(iter(outcomes.answers.values())))
    _warn(_of_range(outcomes.answers, fill_rate) + replaced)
    planned = {product: found.scenario for product, found in outcomes.answers.items()}
    return with_products(scenario, planned)


def _of_range(plans: dict[str, tuning.Plan], fill_rate: float) -> list[str]:
    """What many products share is said once, and their backtests are also judged as a whole."""
    said = {product: [*found.shortfalls, *found.remarks] for product, found in plans.items()}
    tests = {product: found.backtest for product, found in plans.items() if found.backtest}
    missed = [product for product, test in tests.items() if not test.met]
    for product in missed:
        said[product].append("The backtest missed the goal.")
    sentences = [str(problem) for problem in by_sentence(said)]
    if missed and len(tests) > 1:
        rates = [test.fill_rates for test in tests.values()]
        sentences.append(tuning.judge_range(rates, fill_rate)[1])
    return sentences


def _replaced(owners: list[Scenario | Product], found: tuning.Plan) -> list[str]:
    """The arguments' defaults may have taken the place of a goal that was chosen earlier."""
    earlier = dict.fromkeys(o.goal for o in owners if o.goal and o.goal != found.scenario.goal)
    return [
        f'This replaces the goal fill_rate={goal.fill_rate:g}, scope="{goal.scope}".'
        for goal in earlier
    ]


def _warn(sentences: list[str]) -> None:
    if sentences:
        warnings.warn("\n".join(sentences), stacklevel=3)
