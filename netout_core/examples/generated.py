"""A mesh of a hundred stock nodes, the same each time."""

import random
from typing import Any

from ..scenario import Scenario, parse

_TIERS = (("Plant", 3), ("Hub", 4), ("Depot", 10), ("Store", 26), ("Shop", 60))


def generated_network() -> Scenario:
    """Each node buys from the nearest in the tier above, and one in three from a second too."""
    chance = random.Random(1).random  # the one method whose sequence Python keeps across versions
    nodes: list[dict[str, Any]] = []
    edges: list[dict[str, Any]] = []
    above: list[str] = []
    for title, count in _TIERS:
        tier = [f"{title} {number + 1}" for number in range(count)]
        for place, name in enumerate(tier):
            nodes.append({"id": name, "kind": "stock" if above else "source"})
            if title == "Shop":
                nodes[-1]["demand"] = {"kind": "poisson", "mean": 4 + int(12 * chance())}
            if above:
                nearest = place * len(above) // count
                second = nearest + 1 if nearest + 1 < len(above) else nearest - 1
                split = {nearest: 0.7, second: 0.3} if chance() < 1 / 3 else {nearest: 1.0}
                edges += [
                    {
                        "from": above[s],
                        "to": name,
                        "fraction": a,
                        "lead_time": 2 + int(4 * chance()),
                    }
                    for s, a in split.items()
                ]
        above = tier
    settings = {"name": "A hundred nodes", "periods": 365, "warmup": 30, "shortage": "backorder"}
    return parse({"version": 1, **settings, "nodes": nodes, "edges": edges})
