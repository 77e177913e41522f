"""The result in words. A player who beat a policy is told so, and what it cost the others."""

from ..arrays import NEGLIGIBLE
from ..scenario import POLICIES, Labels
from .debrief import Debrief, Divergence
from .rules import Game

# Costs this close are a draw: orders that were copied to a few decimals give no more.
_DRAW = 5e-4


def amount(value: float, precise: bool = False) -> str:
    """A quantity without needless decimals. With `precise` it has four, so that a player who copies
    a policy's orders draws with it."""
    size = abs(value)
    decimals = 4 if precise or NEGLIGIBLE < size < 0.01 else 2 if size < 10_000 else 0
    whole, _, fraction = f"{value:z,.{decimals}f}".replace("-", "−").partition(".")
    return f"{whole}.{fraction.rstrip('0')}".rstrip(".")


def money(value: float, labels: Labels) -> str:
    """Money to the cent below 10,000, and to four decimals for a smaller price that needs them."""
    if value < 1 and round(value, 2) != round(value, 4):
        return labels.money(amount(value, precise=True))
    return labels.money(f"{value:z,.{2 if value < 10_000 else 0}f}")


def _compared(cost: float, other: float) -> int:
    """−1 if `cost` is the lower one, 0 for a draw, and 1 if it is the higher."""
    close = abs(cost - other) <= _DRAW * max(cost, other) + NEGLIGIBLE
    return 0 if close else 1 if cost > other else -1


def headline(result: Debrief) -> str:
    player, policies = result.player, result.policies
    outcomes = {name: _compared(player.cost, policies[name].cost) for name in POLICIES}
    verbs = {-1: "beat", 0: "matched", 1: "cost more than"}
    if outcomes["networked"] == outcomes["local"]:
        lead = f"You {verbs[outcomes['local']]} both policies in your seat"
    else:
        first, second = (
            f"{verbs[outcomes[name]]} the {name}"
            for name in sorted(POLICIES, key=outcomes.__getitem__)
        )
        lead = f"You {first} policy in your seat, and {second} one"
    # A seat can save by leaving others short, or pay for stock that spares them.
    for outcome, word in ((-1, "more"), (1, "less")):
        named = [name for name in POLICIES if outcomes[name] == outcome]
        against = [
            name
            for name in named
            if _compared(player.network_cost, policies[name].network_cost) == -outcome
        ]
        if against:
            rival = "either" if len(against) > 1 else f"the {against[0]} policy"
            return f"{lead}. But the whole network cost {word} with you than with {rival}."
    return f"{lead}."


def explain_divergence(game: Game, divergence: Divergence) -> tuple[str, str]:
    """Two sentences: how the orders differed, and how the policy arrived at its own."""
    labels, terms = Labels(game.scenario), divergence.terms
    figures = {name: amount(abs(value)) for name, value in terms.items()}
    plays = {name: abs(value) > NEGLIGIBLE for name, value in terms.items()}
    seasonal = terms["target"] + terms["pattern"]
    target, buyers = seasonal + terms["forecast"], terms["promised"] + terms["downstream"]
    need = target + terms["stock"] + terms["on_order"]
    stock = "a backlog of {}" if terms["stock"] > NEGLIGIBLE else "{} in stock"
    left = f"{amount(abs(need))} {'short of' if need > 0 else 'over'} that"
    steps = {
        f"It fills up to a target of {amount(terms['target'])}": True,
        f"What it knew of coming demand had moved that to {amount(seasonal)}": plays["pattern"],
        f"Its forecast had moved that to {amount(target)}": plays["forecast"],
        f"With {stock.format(figures['stock'])} and {figures['on_order']} on the way, you were "
        f"{left if abs(need) > NEGLIGIBLE else 'right on it'}": True,
        f"It added {amount(buyers)} that your buyers were ordering but that was not yet due"
        f"{', which your own books did not show' * (game.view == 'own')}": buyers > NEGLIGIBLE,
        f"Its gain smoothed the order {'up' if terms['damping'] > 0 else 'down'} by "
        f"{figures['damping']}": plays["damping"],
        "So it had nothing to order": plays["floor"],
        "That is under its minimum order, so it waited": plays["minimum"],
        "It rounded up to whole packs": plays["pack"],
    }
    difference = (
        f"{labels.moment(divergence.period)}: you ordered {amount(divergence.order)}, where the "
        f"{game.policy} policy, with your books, would have ordered {figures['order']}."
    )
    return difference, " ".join(f"{step}." for step, holds in steps.items() if holds)
