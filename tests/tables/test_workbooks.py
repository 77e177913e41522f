"""Workbooks from other programs, and those that must be refused."""

import sys
from datetime import datetime

import pytest

from netout_core.tables import Upload, preview_import

from .support import (
    EDGES,
    imported,
    lanes,
    notice,
    preview,
    refused,
    series,
    unzipped,
    workbook,
    zipped,
)

LANES = [["From", "To", "Lead time"], ["Plant", 7, 2], ["Plant", "B", 3]]
SALES = [["Date", 7, "B"], [datetime(2024, 1, 1), 1.234, 4], [datetime(2024, 1, 2, 9, 30), 2, "5"]]


def open_document(rows):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Edges">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def open_row(*texts, repeats=1):
    cell = (
        '<table:table-cell office:value-type="string" table:number-columns-repeated="{}">'
        "<text:p>{}</text:p></table:table-cell>"
    )
    cells = "".join(cell.format(repeats, text) for text in texts)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def test_sheets_are_recognised_and_the_others_are_reported():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    rates = [["Date", "EUR"], [datetime(2024, 1, 1), 1.1]]
    book = workbook(hide, Notes=[["Ask Jo"]], Tab1=SALES, Tab2=LANES, Old=LANES, Rates=rates)
    result = preview(book)
    assert [table.role for table in result.tables] == ["ignore", "demand", "edges", *["ignore"] * 2]
    assert series(result.scenario) == {"7": [1.234, 2], "B": [4, 5]}
    assert 'sheet "Old"' in notice(result, "hidden").example
    assert notice(result, "holding no edges").count == 2


def test_a_role_picks_a_sheet_and_an_option_overrides_it():
    book = workbook(Notes=[["Ask Jo"]], Now=LANES, Sales=SALES)
    assert series(imported(edges=book)) == {}
    assert len(series(imported(edges=book, roles={"edges.csv, Sales": "demand"}))) == 2
    assert series(imported(book, roles={"table0.csv, Sales": "ignore"})) == {}


def test_merged_titles_and_names():
    def merge(book):
        book["Edges"].merge_cells("B2:D2")
        book["Edges"].merge_cells("B5:B6")

    rows = [["Our network"], [], LANES[0], LANES[1], [None, "B", 3]]
    book = workbook(merge, Edges=[[], *([None, *row] for row in rows)])
    assert lanes(imported(book)) == [("Plant", "7", 1, 2), ("Plant", "B", 1, 3)]


@pytest.mark.parametrize(
    ("cell", "expected"), [("#DIV/0!", "holds the error #DIV/0!"), ("=1+1", "no saved result")]
)
def test_errors_and_formulas_without_a_result_are_not_read_as_empty(cell, expected):
    message = refused(workbook(Edges=LANES, Sales=[*SALES, [datetime(2024, 1, 3), cell, 1]]))
    assert 'table0.csv, sheet "Sales", row 4, column B "7"' in message
    assert expected in message


def test_open_document():
    book = open_document(open_row("from", "to", "lt") + open_row("P", "A", "2"))
    assert lanes(imported(book)) == [("P", "A", 1, 2)]


def test_oversized_files_are_refused():
    def problem(content, **limit):
        return str(preview_import([Upload("big", content)], **limit).problems[0])

    assert "larger than the limit" in problem(EDGES.encode(), max_bytes=20)
    assert "limit is 8 cells" in problem(EDGES.encode(), max_cells=8)
    assert "limit is 8 cells" in problem(workbook(Edges=LANES), max_cells=8)
    assert "limit is 900 cells" in problem(b"a," * 400 + b"\n1" * 400, max_cells=900)


def test_a_workbook_that_unpacks_too_large_is_refused():
    parts = unzipped(workbook(Edges=LANES))
    parts["xl/worksheets/sheet1.xml"] += b" " * 40 * 2**20
    assert "unpacks to 40 MB" in refused(zipped(parts))


def test_a_far_cell_is_refused_but_a_huge_declared_range_is_harmless():
    def stray(book):
        book["Edges"]["XFD1048576"] = 1

    assert "Delete stray cells" in refused(workbook(stray, Edges=LANES))
    parts = unzipped(workbook(Edges=LANES))
    sheet = parts["xl/worksheets/sheet1.xml"]
    parts["xl/worksheets/sheet1.xml"] = sheet.replace(b'"A1:C3"', b'"A1:XFD1048576"')
    assert parts["xl/worksheets/sheet1.xml"] != sheet
    assert len(imported(zipped(parts)).edges) == 2


def test_a_small_file_that_repeats_a_cell_without_end_is_refused():
    assert "too large" in refused(open_document(open_row("x", repeats=16_000)))


@pytest.mark.skipif(sys.platform != "linux", reason="memory is only capped on Linux")
def test_a_reader_that_runs_out_of_memory_does_not_take_this_process_with_it():
    assert "too large" in refused(open_document(open_row("x" * 30_000, repeats=200)))


@pytest.mark.parametrize(
    "content",
    [workbook(Edges=LANES)[:900], zipped({"word/document.xml": "<a/>"}), b"\xd0\xcf\x11\xe0" * 300],
    ids=["cut off", "another zip", "old format"],
)
def test_a_damaged_workbook_is_refused(content):
    assert "not a workbook, or it is damaged" in refused(content)


def test_sheets_that_only_look_like_a_matrix_or_a_history_stay_aside():
    day = datetime(2024, 1, 1)
    sides = {
        "Km": [["From", "B", "C"], ["Plant", 30, 40]],
        "Staff": [["Store", "Date", "Early", "Late"], ["B", day, 1, 2], ["B", day, 3, 4]],
    }
    sites = [["Site", "Date", "Initial stock", "Holding cost"], ["B", day, 50, 2]]
    plain = imported(workbook(One=LANES, Two=SALES, Three=sites))
    assert plain.stock_nodes[0].initial_stock == 50
    assert imported(workbook(One=LANES, Two=SALES, Three=sites, **sides)) == plain
