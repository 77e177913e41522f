"""A plan for a scenario, with or without products."""

import warnings
from functools import partial

from .. import tuning
from ..errors import ScenarioError
from ..scenario import Scenario
from .merging import with_products
from .outcomes import by_sentence, each_product


def plan(scenario: Scenario, fill_rate: float = 0.98, scope: str = "node") -> Scenario:
    """The scenario with each policy's own targets for serving `fill_rate` of demand on time.

    That must hold at each "node" with demand, or for the "network" as a whole. The result has
    backorders in place of the linear model, a running start and the goal. Recorded demand also
    gets its mean, and a forecast or none. Outages and demand events are not foreseen.

    Products are planned one by one. Any that cannot be are left as they were, with a warning.
    """
    if not isinstance(scenario, Scenario) or not scenario.products:
        return tuning.make_plan(scenario, fill_rate, scope).scenario
    outcomes = each_product(scenario, partial(plan, fill_rate=fill_rate, scope=scope))
    if outcomes.faults:
        failure = ScenarioError(by_sentence(outcomes.faults))
        if not outcomes.answers:
            raise failure
        warnings.warn(f"Some products were not planned.\n{failure}", stacklevel=2)
    return with_products(scenario, outcomes.answers)
