"""Spreadsheets in and out. docs/spreadsheets.md tells what is understood.

An import runs one way: uploads → grids of cells → tables with a role and a column mapping →
edges, nodes and a history → a scenario. It keeps nothing, so a preview is simply run again.
"""

from .findings import Choice, Notice, Question
from .meaning.history.summary import HistoryPreview
from .meaning.importing import Preview, TablePreview, import_tables, list_tables, preview_import
from .options import MAX_CELLS, ImportOptions, Role, RowFilter, TableRole, Upload
from .writing.exporting import csv_by_product, series_csv, workbook_bytes
from .writing.targets import targets_bytes
from .writing.template import template_bytes

__all__ = [
    "MAX_CELLS",
    "Choice",
    "HistoryPreview",
    "ImportOptions",
    "Notice",
    "Preview",
    "Question",
    "Role",
    "RowFilter",
    "TablePreview",
    "TableRole",
    "Upload",
    "csv_by_product",
    "import_tables",
    "list_tables",
    "preview_import",
    "series_csv",
    "targets_bytes",
    "template_bytes",
    "workbook_bytes",
]
