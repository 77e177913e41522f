"""Archives, web pages and other files that stand where a table is expected."""

import bz2
import gzip
import lzma

import pytest

from netout_core.tables import Upload, preview_import

from .support import (
    EDGES,
    answer,
    doubts,
    imported,
    notice,
    preview,
    refused,
    series,
    workbook,
    zipped,
)

SALES = "Week,A\n1,5\n2,6\n"


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_packed_table_is_read_within_the_limit(packer):
    assert imported(packer.compress(EDGES.encode())) == imported(EDGES)
    large = preview_import([Upload("a.gz", packer.compress(b"0" * 10**6))], max_bytes=10**5)
    assert "Unpacked, the files are larger" in str(large.problems[0])
    assert "archive is damaged" in refused(packer.compress(EDGES.encode())[:-9])


def test_a_zip_of_tables():
    book = workbook(Nodes=[["Node", "Target"], ["A", 9]])
    clutter = {"__MACOSX/._a.csv": "x", "README.txt": "Ask Jo", "map.png": "x"}
    result = preview(zipped({"x/a.csv": EDGES, "b.csv": SALES, "c.xlsx": book} | clutter))
    assert (series(result.scenario), result.scenario.stock_nodes[0].target) == ({"A": [5, 6]}, 9)
    assert notice(result, "no table").count == 2
    large = preview_import([Upload("a.zip", zipped({"a.csv": "0" * 10**6}))], max_bytes=10**5)
    assert "Unpacked, the files are larger" in str(large.problems[0])


def test_a_web_page_that_is_saved_as_a_workbook():
    page = """<html xmlns:x="urn:schemas-microsoft-com:office:excel"><style>td {}</style>
        <table><tr><td>Sales report</td></tr></table><!-- <table> -->
        <TABLE><tr><th rowspan=2>Store<th colspan="2">2023<th>2024
        <tr><th>Nov<th>Dec<th>Jan
        <tr><td><b>A</b>&nbsp;</td><td>1&#160;200</td><td>&nbsp;</td>
        <td><!-- x -->3</td></tr></TABLE>"""
    assert series(imported(EDGES, page)) == {"A": [1200, 0, 3]}
    wide = "<table><tr>" + '<td colspan="9999">x' * 200
    assert "too large" in str(
        preview_import([Upload("a", wide.encode())], max_cells=10**5).problems
    )


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (b"Rar!\x1a\x07", "RAR"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"%PDF-1.7", "PDF"),
        (gzip.compress(bytes(257) + b"ustar\x00"), "tar archive"),
        (b'<?xml?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "2003"),
        (b"<html><p>Please log in", "web page with no table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(content, named):
    assert named in refused(content)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("mac_roman", "Köln Orléans Málaga"),
        ("mac_roman", "München"),
        ("cp850", "München Köln"),
        ("cp437", "Düsseldorf Genève"),
        ("cp852", "Łódź Kraków Poznań"),
        ("cp866", "Москва Казань"),
        ("cp1257", "Klaipėda Šiauliai Panevėžys"),
        ("cp1257", "Rīga Liepāja Jūrmala"),
        ("cp1255", "ירושלים חיפה"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp1256", "القاهرة دبي"),
        ("big5", "台北倉庫 高雄"),
    ],
)
def test_code_pages(encoding, names):
    table = "from,to\n" + "".join(f"P,{name}\n" for name in names.split())
    assert [edge.buyer for edge in imported(table.encode(encoding)).edges] == names.split()


def test_a_close_call_between_code_pages_offers_each_reading():
    table = "from,to\nP,Rīga\n".encode("cp1257")
    options = answer(doubts(preview(table))[0], "Rīga")
    assert imported(table, **options).edges[0].buyer == "Rīga"


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr("netout_core.tables.meaning.layout.tidying.MAX_NETWORK_ROWS", 2)
    assert "has 3 edges" in refused(EDGES)
    assert "has 3 edges" in refused("From,A,B\nP,1,0\nQ,1,1\n")
    monkeypatch.setattr("netout_core.tables.reading.cells.MAX_ROWS", 2)
    assert "the limit is 2 rows" in refused(EDGES)
