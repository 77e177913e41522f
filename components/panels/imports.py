"""The import dialog. Each change of a file or an option previews the whole import afresh."""

import re
from dataclasses import asdict

from dash import html
from pydantic import Base64Bytes, Field

from netout_core.files import loads
from netout_core.scenario import find_problems, with_positions
from netout_core.tables import ImportOptions, Upload, preview_import

from ..channels import Channel, Reply, Request
from ..server.settings import Settings
from ..widgets import button, dialog

MOST_FILES = 20
_MOST_WARNINGS = 5
# Reading a cell takes about as long as this many steps of a run.
_STEPS_PER_CELL = 10


class File(Request):
    name: str = Field(max_length=300)
    content: Base64Bytes


class ImportRequest(Request):
    files: list[File] = Field(max_length=MOST_FILES)
    options: ImportOptions = ImportOptions()
    into: str | None = None


def layout() -> html.Dialog:
    start = html.Div(
        [
            button("Choose files…", "chooseTables", symbol="upload"),
            html.Div(id="import-paste"),
            button(
                "Template workbook", "exportFile", symbol="download", look="quiet", value="template"
            ),
        ],
        className="row",
    )
    introduction = (
        "An edge table (from, to, lead time) is enough. A node table and a demand history are "
        "optional. Use CSV, TSV, a workbook or pasted cells. Nothing changes until you import."
    )
    body = [html.P(introduction), start, html.Div(id="import-preview")]
    return dialog("import", "Import spreadsheets", body)


def preview(request: ImportRequest, settings: Settings) -> Reply:
    found = preview_import(
        [Upload(file.name, file.content) for file in request.files],
        request.options,
        loads(request.into) if request.into else None,
        max_bytes=settings.max_request_bytes,
        max_cells=settings.max_live_work // _STEPS_PER_CELL,
    )
    faults = find_problems(found.scenario) if found.scenario else []
    warnings = [fault for fault in faults if fault.warning][:_MOST_WARNINGS]
    return {
        "tables": [asdict(table) for table in found.tables],
        "notices": [_without_flags(notice) for notice in (*found.notices, *warnings)],
        "problems": [_without_flags(problem) for problem in found.problems],
        "scenario": found.scenario and with_positions(found.scenario).to_dict(),
        "runs": all(fault.warning for fault in faults),
    }


def _without_flags(message: object) -> str:
    """A message names an option in words, and then by the command's flag."""
    return re.sub(r" \(--[a-z-]+\)", "", str(message))


CHANNEL = Channel("import", ImportRequest, preview)
