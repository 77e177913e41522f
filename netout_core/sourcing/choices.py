"""Which fractions may move, and how far. Fractions are arrays by edge."""

from collections.abc import Iterable, Iterator
from itertools import permutations
from numbers import Real

import numpy as np

from ..arrays import Floats, Ints
from ..errors import ScenarioError, edge_place, node_place, quoted
from ..model import Model
from ..scenario import Scenario, suggestion
from ..tuning import required_percent

MOST_FREE_FRACTIONS = 50
MOST_NODES_AND_EDGES = 1_000

_ROUNDING = 1e-9


def with_fractions(scenario: Scenario, fractions: Floats) -> Scenario:
    """A fraction that is only the typed one rescaled to sum to 1 stays as it was typed."""
    edges = tuple(
        edge.model_copy(update={"fraction": fraction})
        if abs(edge.fraction - fraction) > 1e-5 or (edge.fraction and not fraction)
        else edge
        for edge, fraction in zip(scenario.edges, fractions.tolist(), strict=True)
    )
    return scenario.model_copy(update={"edges": edges})


class Choices:
    """`groups` has the edges that may move, for each buyer that has two or more of those.

    Raises ScenarioError for limits that no split can keep, and for a search that is too large.
    """

    def __init__(
        self,
        model: Model,
        buyer: str | None,
        locked: Iterable[tuple[str, str]],
        max_share: float | None,
    ) -> None:
        network = model.network
        self._model, self.typed = model, network.fraction
        self.max_share = _checked_share(max_share)
        self.locked = _locked_edges(model.scenario, locked)
        if buyer is not None and buyer not in network.index:
            hint = suggestion(str(buyer), network.nodes) or " Name a node that buys goods."
            raise ScenarioError(f"There is no stock node {quoted(buyer)}.{hint}")
        self.groups: list[Ints] = []
        for place in np.flatnonzero(np.bincount(network.buyer) > 1):
            if buyer in (None, network.nodes[place]):
                edges = np.flatnonzero(network.buyer == place)
                free = np.array([edge for edge in edges if edge not in self.locked], np.intp)
                self._require_room(edges, free)
                if len(free) > 1 and self.typed[free].sum() > _ROUNDING:
                    self.groups.append(free)
        self.free_fractions = sum(len(edges) - 1 for edges in self.groups)
        self._require_within_limits()

    def allows(self, fractions: Floats) -> bool:
        return all(fractions[edges].max() <= self.max_share + _ROUNDING for edges in self.groups)

    def tidied(self, fractions: Floats) -> Floats:
        """Within the cap, and in whole percent at the buyers whose split is not the typed one."""
        tidy = fractions.copy()
        for edges in self.groups:
            shares = self._capped(fractions[edges])
            is_typed = np.allclose(shares, self.typed[edges], rtol=0, atol=_ROUNDING)
            tidy[edges] = self.typed[edges] if is_typed else self._in_whole_percent(shares)
        return tidy

    def moves(self, fractions: Floats, edges: Ints, step: float) -> Iterator[Floats]:
        """`step` of the buyer's orders, or as much as can be, from each edge to each other one."""
        for giver, taker in permutations(edges, 2):
            amount = min(step, fractions[giver], self.max_share - fractions[taker])
            if amount > _ROUNDING:
                moved = fractions.copy()
                moved[[giver, taker]] += (-amount, amount)
                yield self.tidied(moved)

    def _capped(self, shares: Floats) -> Floats:
        """What is over the cap goes to the others, by the room that each has left."""
        excess = np.maximum(shares - self.max_share, 0).sum()
        shares = np.minimum(shares, self.max_share)
        room = self.max_share - shares
        return np.asarray(shares + excess * room / max(room.sum(), _ROUNDING))

    def _in_whole_percent(self, shares: Floats) -> Floats:
        """By largest remainder, so the sum stays."""
        whole = np.floor(100 * shares + 1e-6) / 100
        for edge in np.argsort(whole - shares, kind="stable"):
            whole[edge] += np.clip(
                shares.sum() - whole.sum(), 0, min(0.01, self.max_share - whole[edge])
            )
        return np.asarray(whole.round(9))

    def _require_room(self, edges: Ints, free: Ints) -> None:
        scenario, cap = self._model.scenario, required_percent(self.max_share)
        for place in np.setdiff1d(edges, free):
            if self.typed[place] > self.max_share + _ROUNDING:
                edge = scenario.edges[place]
                raise ScenarioError(
                    f"{edge_place(edge.supplier, edge.buyer)} is locked at "
                    f"{100 * edge.fraction:.4g}%, above the cap of {cap}. Unlock it, or raise the "
                    "cap."
                )
        if (needed := self.typed[free].sum()) > len(free) * self.max_share + _ROUNDING:
            least = np.ceil(100 * needed / len(free) - 1e-6)
            unlock = ", or unlock an edge" if len(free) < len(edges) else ""
            raise ScenarioError(
                f"{node_place(scenario.edges[edges[0]].buyer)} cannot place all its orders with at "
                f"most {cap} at each supplier. Raise the cap to {least:.0f}%{unlock}."
            )

    def _require_within_limits(self) -> None:
        size = self._model.network.size + len(self.typed)
        if self.groups and size > MOST_NODES_AND_EDGES:
            raise ScenarioError(
                f"There are {size:,} stock nodes and edges, and the limit for a search of "
                f"fractions is {MOST_NODES_AND_EDGES:,}. Take a part of the network."
            )
        if self.free_fractions > MOST_FREE_FRACTIONS:
            raise ScenarioError(
                f"There are {self.free_fractions:,} fractions to choose, and the limit is "
                f"{MOST_FREE_FRACTIONS}. Take one buyer at a time, or lock some edges."
            )


def _checked_share(max_share: float | None) -> float:
    if max_share is None:
        return 1
    if not isinstance(max_share, Real) or not 0 < max_share <= 1:
        raise ScenarioError(
            f"The largest share is {quoted(max_share)}. Give a share above 0 and up to 1, such as "
            "0.8 for 80%."
        )
    return float(max_share)


def _locked_edges(scenario: Scenario, locked: Iterable[tuple[str, str]]) -> set[int]:
    places = {(edge.supplier, edge.buyer): place for place, edge in enumerate(scenario.edges)}
    found = set()
    for ends in locked:
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise ScenarioError(
                f"Cannot lock {quoted(ends)}. List edges as (supplier, buyer), such as "
                '[("Mill", "Shop")].'
            )
        supplier, buyer = map(str, ends)
        if (supplier, buyer) not in places:
            raise ScenarioError(
                f"{edge_place(supplier, buyer)} does not exist, so it cannot be locked. Name its "
                "supplier first, and then its buyer."
            )
        found.add(places[supplier, buyer])
    return found
