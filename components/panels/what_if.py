"""The What-if tab: the edits since the baseline, and three questions about the network."""

from typing import Any

from dash import html

from ..widgets import choices
from . import split, stress, sweep

_QUESTIONS = {
    "split": ("Best split", split.layout),
    "stress": ("Weakest link", stress.layout),
    "sweep": ("Sweep a setting", sweep.layout),
}
JOBS = (split.JOB, stress.JOB, sweep.JOB)


def layout() -> list[Any]:
    labels = {name: label for name, (label, _) in _QUESTIONS.items()}
    panels = (
        html.Div(panel(), id=f"{name}-tab", className="job")
        for name, (_, panel) in _QUESTIONS.items()
    )
    bar = [choices("question", "Question", labels), html.Span(id="advice-for")]
    return [html.Div(id="baseline"), html.Div(bar, className="row"), *panels]
