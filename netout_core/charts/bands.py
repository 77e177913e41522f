"""Outages and demand events, as bands behind a chart."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from ..scenario import Event, Scenario
from . import style

_MOST_LABELLED = 3
_OUTAGE, _EVENT = "#808a99", "#e6b400"


@dataclass(frozen=True, order=True)
class Band:
    start: int
    stop: int
    label: str
    colour: str


def find_bands(scenario: Scenario, nodes: Container[str]) -> list[Band]:
    """Outages anywhere, and the demand events of `nodes`."""
    end = scenario.periods
    bands = {
        Band(outage.start, min(outage.start + outage.periods, end), "outage", _OUTAGE)
        for edge in scenario.edges
        for outage in edge.outages
    }
    bands |= {
        Band(e.start, min(e.start + (e.periods or end), end), _event_label(e, scenario), _EVENT)
        for node in scenario.stock_nodes
        if node.demand and node.id in nodes
        for e in node.demand.events
    }
    return sorted(band for band in bands if band.start < end)


def _event_label(event: Event, scenario: Scenario) -> str:
    word = ("known" if event.known else "surprise") if scenario.anticipate else "demand"
    return f"{word} ×{event.factor:g}"


def are_labelled(bands: list[Band]) -> bool:
    return 0 < len(bands) <= _MOST_LABELLED


def band_shapes(bands: list[Band], cell: str, labelled: bool) -> Iterator[dict[str, Any]]:
    """A few bands get a shape and a label each. Many share a path, as shapes are slow to draw."""
    common = {
        "xref": f"x{cell}",
        "yref": f"y{cell} domain",
        "line": {"width": 0},
        "layer": "below",
    }
    if are_labelled(bands):
        for band in bands:
            label = {"text": band.label if labelled else "", "textposition": "top center"}
            box = {"type": "rect", "x0": band.start, "x1": band.stop, "y0": 0, "y1": 1}
            fill = style.faded(band.colour, 0.17)
            yield common | box | {"name": band.label, "label": label, "fillcolor": fill}
        return
    for colour in (_OUTAGE, _EVENT):
        spans = _merged([band for band in bands if band.colour == colour])
        if path := "".join(f"M{a},0L{b},0L{b},1L{a},1Z" for a, b in spans):
            yield common | {"type": "path", "path": path, "fillcolor": style.faded(colour, 0.17)}


def _merged(bands: list[Band]) -> list[list[int]]:
    spans: list[list[int]] = []
    for band in bands:
        if spans and band.start <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], band.stop)
        else:
            spans.append([band.start, band.stop])
    return spans
