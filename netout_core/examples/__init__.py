"""The bundled examples."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import ScenarioError, quoted
from ..files import load
from ..scenario import Scenario, with_positions
from .generated import generated_network

RECONSTRUCTION = "The paper gives this example's numbers; its edges are our reconstruction."


@dataclass(frozen=True)
class Example:
    key: str
    title: str
    line: str

    def scenario(self) -> Scenario:
        if self.key == "generated":
            return with_positions(generated_network())
        return load(Path(__file__).with_name(f"{self.key}.json"))


GALLERY = (
    Example(
        "five-node-mesh",
        "The paper's five-node mesh",
        f"Two shops and three depots. {RECONSTRUCTION}",
    ),
    Example("beer-game", "Beer-game chain", "Four stages that forecast: the classic bullwhip."),
    Example("distribution-tree", "Distribution tree", "One central store, two regions, six shops."),
    Example("dual-sourcing", "Dual sourcing", "One supplier is near and fast, one far and slow."),
    Example("lateral-ring", "Ring with lateral supply", "Four depots that also supply each other."),
    Example("supplier-outage", "Supplier outage", "The main supplier stops for eight periods."),
    Example("promotion", "Promotion", "Demand at one shop jumps, and unmet sales are lost."),
    Example("generated", "A hundred nodes", "A generated mesh of four tiers, over a year of days."),
    Example("one-shop", "One shop", "The smallest network, with steady demand."),
)


def example(key: str) -> Scenario:
    for found in GALLERY:
        if found.key == key:
            return found.scenario()
    known = ", ".join(found.key for found in GALLERY)
    raise ScenarioError(f"There is no example {quoted(key)}. Choose one of {known}.")
