"""Files as people really save them read the same as clean ones."""

import re
import unicodedata

import pytest
from pydantic import ValidationError

from netout_core import files
from netout_core.files import decode
from netout_core.tables import ImportOptions

from .support import EDGES, imported, notice, preview, refused, sample, series

NAMES = ("edges.csv", "nodes.csv", "wide.csv", "long.csv")


def on_header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


def european(text, group=""):
    grouped = re.sub(r"(?<=,)(\d+)(\d{3})(?<!007)(?=[.,\n])", r"\1_\2", text)
    return re.sub(r"(?<=\d)_", group, grouped.replace(",", ";").replace(".", ","))


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "sep line": lambda text: "sep=^\r\n" + text.replace(",", "^"),
    "decimal comma": european,
    "thousands points": lambda text: european(text, "."),
    "thousands spaces": lambda text: european(text, "\u202f"),
    "thousands apostrophes": lambda text: european(text, "'"),
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "zeros kept for Excel": lambda text: text.replace("007", '="007"'),
    "whole lines in quotes": lambda text: re.sub(r".+", r'"\g<0>"', text),
    "spaces": lambda text: text.replace(",", " , "),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "capitals": on_header(str.upper),
    "title": lambda text: "Network, as of May\nSource:,SAP\nDate:,2024-05-01\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "totals": lambda text: text + "Grand Total,,12\n",
    "remark": lambda text: text + "\nSource: the planning team\n",
    "repeated header": lambda text: text + text.partition("\n")[0],
    "code fence": lambda text: f"```csv\n{text}```\n",
    "Markdown": lambda text: on_header(lambda line: f"{line}\n|---|---|---|")(
        "".join(f"| {line.replace(',', ' | ')} |\n" for line in text.splitlines())
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", NAMES)
def test_a_sample_reads_the_same(name, form):
    network = [] if name == "edges.csv" else [sample("edges.csv")]
    assert imported(*network, FORMS[form](sample(name))) == imported(*network, sample(name))


def test_the_samples_read_as_they_are_written():
    scenario = imported(sample("edges.csv"), sample("nodes.csv"), sample("long.csv"))
    assert [edge.capacity for edge in scenario.edges] == [2500.5, 1200, 800, 950.25, 1500]
    assert [node.id for node in scenario.nodes] == [
        "Plant",
        "München DC",
        "007",
        "NA",
        "North shop",
    ]
    assert [node.initial_stock for node in scenario.stock_nodes] == [12500, 1400.5, 300, 2200]
    assert scenario.nodes[-1].demand.values == (1150, 1320.25, 990)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1234.5) for text in ("1,234.5", "1.234,5", "1 234,5", "1’234.5", "1.2345E3")],
        *[(text, 1234567) for text in ("1.234.567", "1,234,567", "12,34,567")],
        *[(text, 12) for text in ("１２", "+12", "12 pcs", "12.", "'12")],
        *[(text, 0.125) for text in ("0,125", ".125", "1,25e-1")],
        *[(text, 0) for text in ("−5", "(5)", "5-", "n/a", "-")],
    ],
)
def test_spellings_of_a_number(text, value):
    assert series(imported(EDGES, f"week;A\n1;{text}\n")) == {"A": [value]}


@pytest.mark.parametrize(
    "text", ["1,2,3", "1 2", "3-5", "10²", "5k", "inf", "1e999", "1_000", "5%"]
)
def test_what_is_no_quantity_is_refused(text):
    assert 'row 2, column B "A"' in refused(EDGES, f"week;A\n1;{text}\n")


def test_an_ambiguous_number_is_settled_by_its_neighbours_or_an_option():
    table = "week;A;B\n1;1.234;5\n"
    message = refused(EDGES, table)
    assert 'row 2, column B "A": "1.234" is ambiguous' in message and "--decimal-mark" in message
    assert series(imported(EDGES, table, decimal_mark="point"))["A"] == [1.234]
    assert series(imported(EDGES, table, decimal_mark="comma"))["A"] == [1234]
    assert series(imported(EDGES, table + "2;1;0,5\n"))["A"] == [1234, 1]
    assert series(imported(EDGES, table + "2;1;0.5\n"))["A"] == [1.234, 1]


def test_a_comma_in_a_comma_separated_number_groups_thousands_with_a_notice():
    result = preview(EDGES, 'week,A\n1,"1,234"\n')
    assert series(result.scenario) == {"A": [1234]}
    assert notice(result, "thousands separator")


def test_an_unquoted_separator_does_not_shift_a_row():
    assert "row 3, column C: This row has more cells" in refused(EDGES, "week,A\n1,5\n2,1,200\n")


def test_an_unclosed_quote_does_not_swallow_rows():
    assert "row 2: A quotation mark" in refused('from,to\nP,"A\nP,B\n')


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Besançon L’Étoile", "cp1252"),
        ("São João", "cp1252"),
        ("Łódź Śródmieście", "cp1250"),
        ("Přerov Děčín", "cp1250"),
        ("İstanbul Şişli", "cp1254"),
        ("Склад Москва", "cp1251"),
        ("上海配送中心", "gbk"),
        ("北京仓库", "gbk"),
        ("東京センター", "cp932"),
        ("서울 물류센터", "cp949"),
    ],
)
def test_code_pages_are_guessed_aloud(name, encoding):
    result = preview(f"from,to\nP,{name}\n".encode(encoding))
    assert result.scenario.edges[0].buyer == name
    assert "--encoding" in str(notice(result, "is not UTF-8"))


def test_the_encoding_option_settles_a_code_page_and_leaves_unicode_alone():
    scenario = imported("from,to\nP,Plzeň\n".encode("cp1250"), "Plzeň\n4\n", encoding="cp1250")
    assert series(scenario) == {"Plzeň": [4]}
    assert "Unknown encoding" in refused(b"from,to\nP,\xe9\n", encoding="rot13")


def test_one_stray_byte_does_not_garble_the_rest_of_utf_8():
    assert decode("München,Noë Fölâ,".encode() + b"Caf\xe9") == "München,Noë Fölâ,Café"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_scenario_json_reads_in_any_encoding(encoding):
    scenario = imported(sample("edges.csv"))
    assert files.loads(files.dumps(scenario).encode(encoding)) == scenario


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b" \n\n", "The file is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 4, "not a text file"),
        (b'{"version": 1}', "not a table"),
        (b"lorem,ipsum\nsit,amet\n", "do not tell what this table holds"),
        (b"from,to\n", "No edges were found"),
    ],
)
def test_other_files_get_a_clear_message(content, expected):
    assert expected in refused(content)


def test_unknown_options_are_refused():
    with pytest.raises(ValidationError):
        ImportOptions.model_validate({"dayfirst": True})
