"""The bundled examples.

Lessons name them and quote their figures, so the files in this folder never change. The page and
the library show the file of the same name in gallery/, where there is one, and else take from
there only the positions that suit the canvas.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from ..errors import ScenarioError, quoted
from ..files import load
from ..scenario import Goal, Position, Scenario, with_positions
from .generated import generated_network
from .samples import first_week

RECONSTRUCTION = "The paper gives this example's numbers; its edges are our reconstruction."

_FOLDER = Path(__file__).parent
_GOAL = Goal(fill_rate=0.98)
_NO_TARGETS = {"target": None, "local_target": None}


@dataclass(frozen=True)
class Example:
    """An entry of the page's list. One that is `planned` opens without its typed targets."""

    key: str
    title: str
    summary: str
    planned: bool = True

    def scenario(self) -> Scenario:
        """As a lesson gets it."""
        if self.key == "generated":
            return with_positions(generated_network())
        if self.key == "weekly-round":
            return first_week()
        return load(_FOLDER / f"{self.key}.json")

    def opening(self) -> Scenario:
        """As the page opens it: with a goal, for which the page then plans."""
        scenario = self.shown()
        if self is GALLERY[0] or scenario.products:
            return scenario
        return scenario.model_copy(update={"goal": _GOAL})

    def shown(self) -> Scenario:
        """Already running, and without targets until it is planned.

        The paper's experiment keeps its published numbers, and the beer game the board's targets,
        since a plan for its steady demand would hold no stock at all.
        """
        own = _FOLDER / "gallery" / f"{self.key}.json"
        scenario = load(own) if own.exists() else self._redrawn()
        if self is GALLERY[0]:
            return scenario
        nodes = tuple(
            node.model_copy(update=_NO_TARGETS) if node.kind == "stock" and self.planned else node
            for node in scenario.nodes
        )
        shortage = "backorder" if scenario.shortage == "linear" else scenario.shortage
        settings = {"shortage": shortage, "start": "running", "warmup": 0}
        return scenario.model_copy(update=settings | {"nodes": nodes})

    def _redrawn(self) -> Scenario:
        scenario = self.scenario()
        known = json.loads((_FOLDER / "gallery" / "positions.json").read_text(encoding="utf-8"))
        if self.key not in known:
            return scenario
        nodes = tuple(
            node.model_copy(update={"position": Position(**known[self.key][node.id])})
            for node in scenario.nodes
        )
        return scenario.model_copy(update={"nodes": nodes})


GALLERY = (
    Example(
        "five-node-mesh",
        "The paper's five-node mesh",
        f"Two shops and three depots. {RECONSTRUCTION}",
        planned=False,
    ),
    Example(
        "beer-game",
        "Beer game",
        "Four stages, and demand that steps from 4 cases to 8.",
        planned=False,
    ),
    Example("distribution-tree", "Distribution tree", "One central store, two regions, six shops."),
    Example("dual-sourcing", "Dual sourcing", "One supplier is near and dear, one far and cheap."),
    Example(
        "weekly-orders", "Weekly orders", "Pallets once a week, packs of six, a late supplier."
    ),
    Example(
        "weekly-round",
        "This week's orders",
        "A coffee roaster's sales, stock and min-max rules, and what to order today.",
    ),
    Example("lateral-ring", "Ring with lateral supply", "Four depots that also supply each other."),
    Example("supplier-outage", "Supplier outage", "The main supplier stops for eight periods."),
    Example("promotion", "Promotion", "A known promotion, then a surprise. Unmet sales are lost."),
    Example("generated", "A hundred nodes", "A generated mesh of four tiers, over a year of days."),
    Example("one-shop", "One shop", "The smallest network: a supplier and a shop."),
)


def example(name: str) -> Scenario:
    """One of the dashboard's examples, before it is planned.

    Parameters
    ----------
    name : str
        "five-node-mesh" (the paper's), "beer-game", "distribution-tree", "dual-sourcing",
        "weekly-orders", "weekly-round" (products with sales and stock), "lateral-ring",
        "supplier-outage", "promotion", "generated" (a hundred nodes) or "one-shop".

    Returns
    -------
    Scenario

    Examples
    --------
    >>> [node.id for node in netout.example("one-shop").nodes]
    ['Supplier', 'Shop']
    """
    return find_example(name).shown()


def lesson_scenario(key: str) -> Scenario:
    return find_example(key).scenario()


def beer_game() -> Scenario:
    """As it is played on the board: each stage starts with 12 cases, under either policy."""
    return load(_FOLDER / "gallery" / "beer-game.json")


def find_example(key: str) -> Example:
    for found in GALLERY:
        if found.key == key:
            return found
    known = ", ".join(found.key for found in GALLERY)
    raise ScenarioError(f"There is no example {quoted(key)}. Choose one of {known}.")
