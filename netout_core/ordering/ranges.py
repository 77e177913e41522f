"""The order list of a scenario, with or without products."""

import warnings
from dataclasses import replace
from functools import partial

from ..errors import ScenarioError, quoted
from ..products import Dispatch, by_sentence, each_product
from ..products.cores import in_turn
from ..risk import Progress
from ..scenario import POLICIES, PolicyName, Scenario, require_scenario
from .lists import OrderList, joined
from .today import order_list


def orders(scenario: Scenario, policy: PolicyName = "networked") -> OrderList:
    """What each site should order now, to bring its inventory position up to its target.

    The position comes from the site's `stock_now` and `open_orders`. A site without a count gets
    no order, and is named under `attention`. A product that cannot run is left out, with a warning.

    Parameters
    ----------
    scenario : Scenario
        With or without products, and best planned first.
    policy : {"networked", "local"}

    Returns
    -------
    OrderList

    Examples
    --------
    >>> planned = netout.plan(netout.example("weekly-round").product("Decaf"), scope="network")
    >>> line = netout.orders(planned).lines[0]
    >>> line.node, line.supplier, line.quantity % 12, line.unit
    ('Depot', 'Roastery', 0.0, 'bags')
    """
    found = orders_with_faults(scenario, policy)
    if found.faults:
        failure = ScenarioError(by_sentence(found.faults))
        if len(found.faults) == len(found.products):
            raise failure
        warnings.warn(f"Some products have no orders.\n{failure}", stacklevel=2)
    return found


def orders_with_faults(
    scenario: Scenario, policy: str, progress: Progress | None = None, dispatch: Dispatch = in_turn
) -> OrderList:
    """As `orders`, and leaves it to the caller to tell of the products that cannot run."""
    require_scenario(scenario)
    if policy not in POLICIES:
        raise ScenarioError(f'Unknown policy {quoted(policy)}. Use "networked" or "local".')
    if not scenario.products:
        return order_list(scenario, policy)
    outcomes = each_product(scenario, partial(order_list, policy=policy), progress, dispatch)
    products = [product.id for product in scenario.products]
    return replace(joined(policy, outcomes.answers), products=products, faults=outcomes.faults)
