"""The import dialog. Each change of a file or an option previews the whole import afresh."""

import base64
import re
from dataclasses import asdict

from dash import html
from pydantic import Base64Bytes, Field

from netout_core.examples.samples import sample_tables_zip
from netout_core.files import loads
from netout_core.scenario import find_problems, limits, with_positions
from netout_core.tables import MAX_CELLS, Choice, ImportOptions, Question, Upload, preview_import

from ..channels import Channel, Reply, Request
from ..server.settings import Settings
from ..widgets import button, dialog, icon

MOST_FILES = 20
_MOST_WARNINGS = 5
_MOST_NAMES = 5_000
# The page packs large text files, so that they may be this many times the size of a request.
_PACKED = 4
# Reading the largest table takes longer than any run that is answered at once.
_TIME_FACTOR = 6


class File(Request):
    name: str = Field(max_length=300)
    content: Base64Bytes


class ImportRequest(Request):
    """With `into_unless_edges`, tables that have edges start a new scenario."""

    files: list[File] = Field(max_length=MOST_FILES)
    options: ImportOptions = ImportOptions()
    into: str | None = None
    into_unless_edges: bool = False


def layout() -> html.Dialog:
    start = html.Div(
        [
            button("Choose files…", "chooseTables", symbol="upload"),
            html.Div(id="import-paste"),
            button(
                "Template workbook", "exportFile", symbol="download", look="quiet", value="template"
            ),
            # Small enough to travel with the page.
            html.A(
                [icon("download"), "Sample tables"],
                href=f"data:application/zip;base64,{base64.b64encode(sample_tables_zip()).decode()}",
                download="NetOUT sample tables.zip",
                title="Two weeks of invented lanes, sales, stock and open orders",
                className="button quiet",
            ),
        ],
        className="row",
    )
    introduction = (
        "An edge table (from, to, lead time) is enough. Add sales, and for an order list today's "
        "stock and open orders. Use CSV, a workbook, a zip or pasted cells. Nothing changes until "
        "you import."
    )
    body = [html.P(introduction), start, html.Div(id="import-preview")]
    return dialog("import", "Import spreadsheets", body)


def preview(request: ImportRequest, settings: Settings) -> Reply:
    found = preview_import(
        [Upload(file.name, file.content) for file in request.files],
        request.options,
        loads(request.into) if request.into else None,
        max_bytes=min(_PACKED * settings.max_request_bytes, limits.FILE_BYTES),
        max_cells=min(settings.max_live_work, MAX_CELLS),
        into_unless_edges=request.into_unless_edges,
    )
    faults = find_problems(found.scenario) if found.scenario else []
    warnings = [fault for fault in faults if fault.warning][:_MOST_WARNINGS]
    asked = [problem for problem in found.problems if isinstance(problem, Question)]
    routine = [notice for notice in found.notices if not notice.doubt]
    return {
        "tables": [asdict(table) for table in found.tables],
        "problems": [_without_flags(problem) for problem in found.problems if problem not in asked],
        "questions": [_with_choices(one.text, one.choices) for one in asked],
        "doubts": [_with_choices(doubt, doubt.choices) for doubt in found.notices if doubt.doubt],
        "notices": [_without_flags(notice) for notice in (*routine, *warnings)],
        "history": found.history and asdict(found.history),
        "merged": found.merged,
        "appended": found.appended,
        "nodes": found.nodes[:_MOST_NAMES],
        "products": found.products[:_MOST_NAMES],
        "scenario": found.scenario and with_positions(found.scenario).to_dict(),
        "runs": all(fault.warning for fault in faults),
    }


def _with_choices(message: object, choices: tuple[Choice, ...]) -> Reply:
    answers = [{"label": choice.label, "options": choice.options} for choice in choices]
    return {"text": _without_flags(message), "choices": answers}


def _without_flags(message: object) -> str:
    """A message names an option in words, and then by the command's flag."""
    return re.sub(r" \(--[a-z-]+\)", "", str(message))


CHANNEL = Channel("import", ImportRequest, preview, time_factor=_TIME_FACTOR)
