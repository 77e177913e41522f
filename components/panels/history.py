"""What a plan made of recorded sales: a sentence, a picture, and the periods that it set aside."""

import json
from typing import Any

import numpy as np
from dash import html

from netout_core.model import Model
from netout_core.verdict import Finding, Results

from ..figures.history import history_figure
from ..widgets import button, graph


def history_view(model: Model, found: Results, selection: list[str]) -> list[Any]:
    """The sales of the selected shops, or else of all."""
    recorded = np.array([bool(n.demand and n.demand.kind == "series") for n in model.stock_nodes])
    if not recorded.any():
        return []
    chosen = recorded & np.isin(model.network.nodes, selection)
    shown = chosen if chosen.any() else recorded
    count, note = int(shown.sum()), found.note
    title = model.network.nodes[shown.argmax()] if count == 1 else f"{count:,} shops together"
    figure = history_figure(model, shown, title, found.measured.first_period)
    return [
        *([html.P(note.pattern, id="pattern")] if note and note.pattern else []),
        graph(figure, "Recorded sales and their forecast", 210),
        *([html.Ul([*map(_row, note.findings)], id="findings")] if note and note.findings else []),
    ]


def finding_step(finding: Finding) -> dict[str, str]:
    """The label of the button that reverses a finding, and what it tells the script."""
    label = "Set it aside" if finding.counted else "Count it after all"
    value = [finding.nodes, finding.start, finding.reason, not finding.counted]
    return {"label": label, "value": json.dumps(value)}


def _row(finding: Finding) -> html.Li:
    step = finding_step(finding)
    reverse = button(step["label"], "countPeriods", look="mend", value=step["value"])
    return html.Li([html.Span(finding.sentence), reverse])
