"""Which nodes the charts draw, and which of them lead: those are bold, and the rest faint."""

from typing import NamedTuple

import numpy as np

from ..arrays import NEGLIGIBLE
from ..model import Model
from ..simulation import Comparison
from . import style
from .linked import ChartView

MOST_NODES = len(style.NODE_COLOURS)
_MOST_AT_ONCE = 5
_LEADERS = 3


class Charted(NamedTuple):
    """Nodes, as columns of a run's arrays. Where some are not drawn, `note` says how many are."""

    drawn: list[int]
    leading: list[int]
    note: str = ""


def charted_nodes(
    comparison: Comparison, selection: list[str], view: ChartView, pointed: str | None = None
) -> Charted:
    network = comparison.model.network
    selected = [network.index[name] for name in dict.fromkeys(selection) if name in network.index]
    if view.overlay:
        first = selected[:1] or _worth_showing(comparison, view.blind)[:1]
        return Charted(first, first, f"{network.nodes[first[0]]}: networked solid, local dashed")
    if network.size <= MOST_NODES:
        every = list(range(network.size))
        few = network.size <= _MOST_AT_ONCE
        return Charted(every, every if few else _main_chain(comparison.model))
    if selected:
        leading = selected[: MOST_NODES - 1]
        note = f"{len(leading)} selected, of {network.size:,} nodes"
    else:
        leading = sorted(_worth_showing(comparison, view.blind))
        note = f"{len(leading)} of {network.size:,} nodes"
    pointed_at = [network.index[pointed]] if pointed in network.index else []
    return Charted(list(dict.fromkeys(leading + pointed_at)), leading, note)


def _main_chain(model: Model) -> list[int]:
    """The busiest shop and its main suppliers, then the next busiest shops.

    They show each echelon, and stay the same from one draw to the next.
    """
    network = model.network
    shops = np.lexsort((-model.mean_flow, ~model.has_demand)).tolist()
    chain = shops[:1]
    while len(chain) < _LEADERS:
        shares = network.fraction * (network.internal & (network.buyer == chain[-1]))
        shares[np.isin(network.supplier, chain)] = 0
        if not shares.any():
            break
        chain.append(int(network.supplier[shares.argmax()]))
    return list(dict.fromkeys(chain + shops))[:_LEADERS]


def _worth_showing(comparison: Comparison, blind: bool) -> list[int]:
    """The shops with the most unmet demand, and then the main chain.

    While the run's future is hidden (`blind`), naming those shops would give it away.
    """
    measures = comparison.measures.values()
    failed = np.sum([(found.demanded - found.served)[:, 0] for found in measures], axis=0)
    worst = np.argsort(-failed, kind="stable")[: _MOST_AT_ONCE - _LEADERS].tolist()
    failing = [] if blind else [column for column in worst if failed[column] > NEGLIGIBLE]
    return list(dict.fromkeys(failing + _main_chain(comparison.model)))
