"""The one sentence that answers a tuning. It treats both policies alike."""

from ..risk import Estimate, clear_sign
from ..scenario import Goal, PolicyName
from .problem.settings import required_percent

# Two searches end this far apart by chance, however many draws then measure them.
_SEARCH_PRECISION = 0.005
_NAMES = {
    "cost": "cost",
    "on_hand": "stock",
    "holding_cost": "holding cost",
    "stocking_cost": "holding and ordering cost",
}


def headline(
    goal: Goal | None,
    optimised: str,
    reached: dict[PolicyName, bool],
    difference: dict[str, Estimate],
    local: dict[str, float],
    overloaded: bool,
) -> str:
    """It leads with the `optimised` measure.

    `difference` is networked less local, and `local` holds the local policy's means.
    """
    answer = _answer(optimised, difference[optimised], local[optimised])
    if goal is None:
        if overloaded:
            return "No targets keep up with demand, since an edge cannot carry what is asked of it."
        return f"With each policy's own best targets, {answer}."
    stock = _change(difference["on_hand"], local["on_hand"])
    if optimised != "on_hand" and stock:
        answer += (
            f". It holds {stock} stock"
            if answer.startswith("networked")
            else (f". Networked holds {stock} stock")
        )
    rate = f"{required_percent(goal.fill_rate)} fill rate"
    whole = " for the network as a whole" if goal.scope == "network" else ""
    if all(reached.values()):
        return f"At {rate}{whole}, {answer}."
    failed = [policy for policy, met in reached.items() if not met]
    who = "Neither policy reaches" if len(failed) > 1 else f"The {failed[0]} policy misses"
    where = whole or (" at every node" if len(failed) > 1 else " at some nodes")
    if overloaded:
        return f"{who} {rate}{where}, since an edge cannot carry what is asked of it."
    return f"{who} {rate}{where}. As tuned, and not at equal service, {answer}."


def _answer(measure: str, difference: Estimate, base: float) -> str:
    name = _NAMES[measure]
    if not (change := _change(difference, base)):
        if clear_sign(difference, base):
            return f"the difference in {name} is under {_SEARCH_PRECISION:.1%}"
        return f"there is no clear difference in {name}"
    if measure == "cost":
        return f"networked costs {change} than local"
    return f"networked {'holds' if measure == 'on_hand' else 'has'} {change} {name} than local"


def _change(difference: Estimate, base: float) -> str | None:
    """Such as "12% less". None where there is no clear difference, or only a slight one."""
    sign, size = clear_sign(difference, base), abs(difference.mean or 0)
    if not sign or size < _SEARCH_PRECISION * base:
        return None
    direction = "more" if sign > 0 else "less"
    if base < 1e-9:
        return direction
    return f"{size / base:.{0 if 0.1 <= size / base < 0.99 else 1}%} {direction}"
