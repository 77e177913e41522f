"""How far a new plan moves the levels that an earlier plan would order up to next."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ... import wording
from ...comparing import SLIGHT_SHARE
from ...errors import quoted
from ...model import Model
from ...scenario import POLICIES, PolicyName, Scenario
from ...simulation import next_targets
from ..problem.settings import changed

MOST_MOVES = 5


@dataclass(frozen=True)
class Move:
    """A node's level for the coming period, with forecast and season, `before` and `after`.

    `share` is the networked move over the level, or over the flow that it covers if that is more:
    a supplier's level can lie near 0.
    """

    node: str
    before: dict[PolicyName, float]
    after: dict[PolicyName, float]
    share: float


def largest_moves(earlier: Scenario, planned: Scenario, periods: int) -> list[Move]:
    """Both plans run on the same `periods` of history, so this is what planning anew changes."""
    if earlier == planned:
        return []
    models = [Model(changed(plan, periods=periods, warmup=0)) for plan in (earlier, planned)]
    before, after = ({p: next_targets(model, p).round(2) for p in POLICIES} for model in models)
    size = np.maximum(abs(before["networked"]), models[1].mean_cover("networked")).clip(1)
    shares = abs(after["networked"] - before["networked"]) / size
    shares *= [node.target is not None for node in earlier.stock_nodes]
    return [
        Move(
            models[1].network.nodes[at],
            {policy: float(levels[at]) for policy, levels in before.items()},
            {policy: float(levels[at]) for policy, levels in after.items()},
            round(float(shares[at]), 4),
        )
        for at in np.argsort(-shares, kind="stable")[:MOST_MOVES]
        if shares[at] >= SLIGHT_SHARE
    ]


def moves_sentence(moves: Iterable[tuple[str | None, Move]]) -> str | None:
    """Of the largest among these, each with its product if there is one."""
    largest = sorted(moves, key=lambda entry: -entry[1].share)[:MOST_MOVES]
    said = [
        " at ".join(map(quoted, filter(None, (product, move.node))))
        + f" from {wording.number(move.before['networked'])}"
        + f" to {wording.number(move.after['networked'])}"
        for product, move in largest
    ]
    opening = "Against the last plan on the same sales, these networked levels moved most"
    return f"{opening}: {'; '.join(said)}." if said else None
