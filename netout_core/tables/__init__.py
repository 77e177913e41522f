"""Spreadsheets in and out. docs/spreadsheets.md tells what is understood.

An import keeps nothing, so a preview is simply run again. `meaning/importing.py` runs its stages
in this order, as each needs what the earlier ones found:

1. `reading/`: files become grids of cells.
2. `meaning/uploads.py`, `meaning/layout/`: each grid gets a role, a header and a field for each
   column, which makes it a `Table`. `headers.py` and `vocabulary.py` know the words.
3. `meaning/network/`: the edges, which give the nodes' names. With those the other tables are laid
   out again, and the node tables are read.
4. `meaning/history/`: the sales, which give the length of a period, and today's date.
5. `meaning/today/`: stock counts and open orders, which are dated against the history.
6. `meaning/network/durations.py`: lead times and rates are converted to periods.
7. `meaning/product_overrides.py`: which products there are, and what they share.
8. `meaning/assembly.py`: the `Draft` that stages 3 to 7 filled becomes a checked scenario.

Every stage reports to `findings.py`. A function named `doubt_…` warns of a likely misreading,
`note_…` says what was assumed, and `ask_…` stops until the user answers. `writing/` goes the other
way, from a scenario and its results to workbooks and CSV.
"""

from .findings import Choice, Notice, Question
from .meaning.importing import Preview, TablePreview, import_tables, list_tables, preview_import
from .options import MAX_CELLS, ImportOptions, Role, RowFilter, TableRole, Upload
from .writing.exporting import csv_by_product, series_csv, workbook_bytes
from .writing.targets import targets_bytes
from .writing.template import template_bytes

__all__ = [
    "MAX_CELLS",
    "Choice",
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
