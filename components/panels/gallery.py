"""The lists of examples and lessons, and the scenarios behind them."""

from pathlib import Path
from typing import Any

from dash import html

from netout_core import ScenarioError, examples
from netout_core.examples.lessons import BUNDLED, read_lesson

from ..channels import Channel, Reply, Request
from ..server.settings import Settings
from ..widgets import attributes, dialog, notes


class GalleryRequest(Request):
    """An example's key, or else a lesson's."""

    example: str | None = None
    lesson: str | None = None


def dialogs(settings: Settings) -> list[html.Dialog]:
    shown = [
        _tile("openExample", found.key, found.title, found.summary) for found in examples.GALLERY
    ]
    lessons, faults = [], []
    for key, path in _lesson_files(settings).items():
        try:
            lesson = read_lesson(path)
            lessons.append(_tile("startLesson", key, lesson.title, lesson.summary))
        except ScenarioError as error:
            faults.append(f"A lesson was left out. {error}")
    games = [
        _tile(
            "beerGame", None, "Play the beer game", "Order for one of four stages, for 36 weeks."
        ),
        _tile("takeSeat", None, "Take a seat", "Order for any node of the scenario that is open."),
    ]
    promise = html.P("A lesson takes about two minutes. Your own work comes back when you leave.")
    return [
        dialog("examples", "Examples", [html.Div(shown, className="tiles")]),
        dialog(
            "lessons",
            "Lessons",
            [
                html.Div(games, className="tiles"),
                promise,
                html.Div(lessons, className="tiles"),
                *notes(faults),
            ],
        ),
    ]


def _tile(action: str, key: str | None, title: str, line: str) -> html.Button:
    return html.Button(
        [html.Strong(title), html.Span(line)],
        type="button",
        className="tile",
        **attributes(data_action=action, data_value=key),
    )


def _lesson_files(settings: Settings) -> dict[str, Path]:
    folders = [BUNDLED, *filter(None, [settings.lessons_dir])]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def fetch(request: GalleryRequest, settings: Settings) -> Reply:
    if request.example is not None:
        found = examples.find_example(request.example)
        return {"scenario": found.opening().to_dict(), "replan": found.planned}
    path = _lesson_files(settings).get(request.lesson or "")
    if path is None:
        raise ScenarioError("There is no such lesson. Reload the page.")
    lesson = read_lesson(path)
    steps: list[dict[str, Any]] = [
        step.model_dump(mode="json") | {"scenario": step.start(path.parent).to_dict()}
        for step in lesson.steps
    ]
    return {"title": lesson.title, "steps": steps}


CHANNEL = Channel("gallery", GalleryRequest, fetch)
