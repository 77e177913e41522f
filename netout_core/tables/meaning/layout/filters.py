"""The user's filters on a table's rows."""

import fnmatch
import re

from ....errors import quoted
from ....scenario import folded_name
from ...findings import listed
from ...reading.cells import cells_in, text_of
from ..table import Table


def filter_rows(table: Table) -> None:
    for column, rule in table.state.options.filters.get(table.key, {}).items():
        if not (0 <= column < len(table.header) and rule.values):
            continue
        cells = dict.fromkeys(cells_in(table.rows, column))
        texts = {cell: folded_name(text_of(cell)) for cell in cells}
        hit = set()
        for value in rule.values:
            pattern = re.compile(
                fnmatch.translate(re.sub(r"[?\[]", r"[\g<0>]", folded_name(value)))
            )
            found = {cell for cell, text in texts.items() if pattern.match(text)}
            if not found:
                table.state.findings.doubt(
                    f"No row has {quoted(value)} in {table.title(column)}",
                    table.place(),
                    f"It holds {listed(map(text_of, cells))}.",
                )
            hit |= found
        left_out = [row for row in table.rows if (row.cells[column] in hit) != rule.keep]
        table.rows = [row for row in table.rows if (row.cells[column] in hit) == rule.keep]
        table.filtered += left_out
        if left_out:
            done = f"left out by the filter on {table.title(column)}"
            table.note(left_out[0], None, "row", done, count=len(left_out))
        if left_out and not table.rows:
            table.refuse(None, column, "The filter (--where) leaves no row. Change or remove it.")
