"""A product's row in the table of a range. Its figures are those of the product's own headline."""

from dataclasses import dataclass

from ..model import Model
from ..scenario import PolicyName
from ..tuning import AgainstRule, Plan
from ..verdict import Figures, plan_note, verdict

Pair = dict[PolicyName, float]


@dataclass(frozen=True)
class ProductRow:
    """Figures are means per period. `holding_cost` is None if the policies' service differs.

    `leaner` and `cheaper` name a policy that clearly takes less stock, or less holding cost.
    `served` has the backtest's fill rates, and `missed` the policies that fell short in it.
    `current` compares the plans with the min-max rules in use now.
    """

    demand: float
    goal: float
    stock: Pair | None
    holding_cost: Pair | None
    leaner: PolicyName | None
    cheaper: PolicyName | None
    served: Pair | None
    missed: list[PolicyName]
    verdict: str
    current: AgainstRule | None


def product_row(plan: Plan) -> ProductRow:
    assert plan.scenario.goal
    figures = Figures(Model(plan.scenario))
    note = plan_note(plan)
    said = verdict(figures, note)
    tested = plan.backtest.served if plan.backtest else {}
    return ProductRow(
        demand=float(figures.model.mean_demand.sum()),
        goal=plan.scenario.goal.fill_rate,
        stock=said.compared.get("on_hand"),
        holding_cost=said.compared.get("holding_cost"),
        leaner=said.ahead.get("on_hand"),
        cheaper=said.ahead.get("holding_cost"),
        served={policy: found.fill_rate.mean or 0 for policy, found in tested.items()} or None,
        missed=[policy for policy, found in tested.items() if not found.met],
        verdict=str(said),
        current=note.current,
    )
