"""The one sentence that answers a tuning. It treats both policies alike."""

from ..risk import Estimate, clear_sign
from ..scenario import PolicyName

# Two searches end this far apart by chance, however many draws then measure them.
_SEARCH_PRECISION = 0.005


def required_percent(fill_rate: float) -> str:
    """As it was typed: 98%, or 99.95%."""
    return f"{100 * fill_rate:.10g}%"


def headline(
    fill_rate: float | None,
    reached: dict[PolicyName, bool],
    difference: dict[str, Estimate],
    local: dict[str, float],
    overloaded: bool,
) -> str:
    """`difference` is networked less local, and `local` holds the local policy's means."""
    cost, stock, holding = (
        _change(difference[name], local[name]) for name in ("cost", "on_hand", "holding_cost")
    )
    if fill_rate is None:
        answer = f"networked costs {cost} than local" if cost else "there is no clear difference"
        return f"With each policy's own best targets, {answer}{'' if cost else ' in cost'}."
    answer = "there is no clear difference in stock"
    if stock:
        answer = f"networked holds {stock} stock than local"
    if holding and holding != stock:
        answer += f", and {'pays' if stock else 'networked pays'} {holding} to hold it"
    goal = required_percent(fill_rate)
    if all(reached.values()):
        return f"At {goal} fill rate, {answer}."
    failed = [policy for policy, met in reached.items() if not met]
    who = "Neither policy reaches" if len(failed) > 1 else f"The {failed[0]} policy misses"
    where = "every node" if len(failed) > 1 else "some nodes"
    missed = f"{who} {goal} fill rate at {where}"
    if overloaded:
        return f"{missed}, since an edge cannot carry what is asked of it."
    return f"{missed}. As tuned, and not at equal service, {answer}."


def _change(difference: Estimate, base: float) -> str | None:
    """Such as "12% less". None where there is no clear difference."""
    sign, size = clear_sign(difference, base), abs(difference.mean or 0)
    if not sign or size < _SEARCH_PRECISION * base:
        return None
    direction = "more" if sign > 0 else "less"
    if base < 1e-9:
        return direction
    return f"{size / base:.{0 if 0.1 <= size / base < 0.99 else 1}%} {direction}"
