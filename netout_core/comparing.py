"""When one figure is clearly lower than another, and the phrases that compare the two policies.

Every headline is made of these, whether of a run, a backtest or a tuning. Each treats both policies
alike.
"""

from . import wording
from .scenario import POLICIES, Labels, PolicyName

Pair = dict[PolicyName, float]
# By measure, the policy that is clearly the better, if either is.
Ahead = dict[str, PolicyName | None]

# A smaller difference is not reported: two searches for targets can end this far apart.
SLIGHT_SHARE = 0.01
# Savings in stock and in holding cost that differ by more than this are both given.
_APART = 0.025


def clear_excess(first: float, second: float) -> int:
    """1 where the first amount is clearly the higher, also as printed, −1 where lower, else 0."""
    is_slight = abs(first - second) <= SLIGHT_SHARE * max(first, second)
    if is_slight or wording.number(first) == wording.number(second):
        return 0
    return 1 if first > second else -1


def clearly_lower(pair: Pair) -> PolicyName | None:
    is_clear = clear_excess(pair["networked"], pair["local"])
    return min(POLICIES, key=pair.__getitem__) if is_clear else None


def more_or_less(pair: Pair) -> str:
    """The networked policy against the local one: "12% less". More than nothing has no size."""
    size = abs(_excess(pair))
    amount = f"{size:.{0 if 0.095 <= size < 0.99 or size > 1 else 1}%} " if size else ""
    return amount + ("less" if pair["networked"] < pair["local"] else "more")


def _excess(pair: Pair) -> float:
    return pair["networked"] / pair["local"] - 1 if pair["local"] > 1e-9 else 0.0


def service_and_stock(
    rates: Pair, amounts: Pair, labels: Labels, verbs: tuple[str, str] = ("serves", "serve")
) -> str:
    """What each policy did, with no claim about why. `verbs` are for one policy and for both."""
    served = [wording.percent(rates[policy]) for policy in POLICIES]
    held = [wording.number(amounts[policy]) for policy in POLICIES]
    first = f"{served[0]} on time with {labels.quantity(held[0])} of stock"
    if served[0] == served[1] and held[0] == held[1]:
        return f"both policies {verbs[1]} {first}"
    return f"networked {verbs[0]} {first}, and local {served[1]} with {held[1]}"


def stock_against_stock(means: dict[str, Pair], ahead: Ahead, labels: Labels, verb: str) -> str:
    """For policies that serve alike. Less stock is not called better where it costs more."""
    networked, local = (wording.number(means["on_hand"][policy]) for policy in POLICIES)
    leaner = ahead["on_hand"]
    size = f"{more_or_less(means['on_hand'])} stock than" if leaner else "about as much stock as"
    said = f"networked {verb} {size} local ({labels.quantity(networked)} against {local})"
    for measure, name in (("holding_cost", "holding cost"), ("cost", "cost")):
        # Total cost also counts shortages, which are equal by design, so only a reversal matters.
        if ahead.get(measure) not in (None, leaner) and (leaner or measure == "holding_cost"):
            return f"{said}, but at {more_or_less(means[measure])} {name}"
    if leaner and not ahead["holding_cost"]:
        return f"{said}, at about the same holding cost"
    if leaner and abs(_excess(means["holding_cost"]) - _excess(means["on_hand"])) > _APART:
        return f"{said}, at {more_or_less(means['holding_cost'])} holding cost"
    return said
