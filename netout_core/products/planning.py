"""A plan for a scenario, with or without products."""

import warnings
from functools import partial

from .. import tuning
from ..errors import ScenarioError
from ..scenario import Product, Scenario, require_scenario
from .merging import with_products
from .outcomes import by_sentence, each_product


def plan(scenario: Scenario, fill_rate: float = 0.98, scope: str = "node") -> Scenario:
    """The scenario with each policy's own base-stock levels for a fill rate, at least holding cost.

    The result has the goal, a running start, and backorders in place of the linear model. Its
    targets follow what is known of coming demand, but outages and surprises are not foreseen.
    Recorded demand also gets its mean, any season and forecast, and the periods that say nothing of
    demand set aside.

    Whatever `netout plan` would point out gives a warning, such as a goal out of reach. For the
    headline and the figures too, use `make_plan`.

    Parameters
    ----------
    scenario : Scenario
        Products are planned one by one. Any that cannot be are left as they were, with a warning.
    fill_rate : float
        The share of demand to serve in the period that it comes.
    scope : {"node", "network"}
        Whether that must hold at each node with demand, or for the network as a whole.

    Returns
    -------
    Scenario

    Examples
    --------
    Under the networked policy, a supplier hears of sales sooner, and needs a lower target:

    >>> warehouse = netout.plan(netout.example("dual-sourcing")).stock_nodes[0]
    >>> warehouse.target < warehouse.local_target
    True
    """
    require_scenario(scenario)
    if not scenario.products:
        found = tuning.make_plan(scenario, fill_rate, scope)
        missed = [found.backtest.sentence] if found.backtest and not found.backtest.met else []
        _warn([*found.shortfalls, *found.remarks, *missed, *replaced_goals([scenario], found)])
        return found.scenario
    outcomes = each_product(scenario, partial(tuning.make_plan, fill_rate=fill_rate, scope=scope))
    if outcomes.faults:
        failure = ScenarioError(by_sentence(outcomes.faults))
        if not outcomes.answers:
            raise failure
        _warn([f"Some products were not planned.\n{failure}"])
    replaced = replaced_goals([scenario, *scenario.products], next(iter(outcomes.answers.values())))
    _warn(_range_warnings(outcomes.answers, fill_rate) + replaced)
    planned = {product: found.scenario for product, found in outcomes.answers.items()}
    return with_products(scenario, planned)


def _range_warnings(plans: dict[str, tuning.Plan], fill_rate: float) -> list[str]:
    """The warnings for a range: each once, with its products, and one on all the backtests."""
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


def replaced_goals(owners: list[Scenario | Product], found: tuning.Plan) -> list[str]:
    """A notice for each earlier goal that the plan replaces, as the default arguments easily do."""
    earlier = dict.fromkeys(o.goal for o in owners if o.goal and o.goal != found.scenario.goal)
    return [
        f'This replaces the goal fill_rate={goal.fill_rate:g}, scope="{goal.scope}".'
        for goal in earlier
    ]


def _warn(sentences: list[str]) -> None:
    if sentences:
        warnings.warn("\n".join(sentences), stacklevel=3)
