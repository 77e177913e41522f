"""Small tables, and ways to import them and look at the result."""

import io
import zipfile
from pathlib import Path

import openpyxl
from typer.testing import CliRunner

from netout_core.cli import build
from netout_core.tables import ImportOptions, Upload, preview_import

SAMPLES = Path(__file__).parent / "samples"
EDGES = "from,to,lead_time\nPlant,Depot,3\nDepot,A,2\nDepot,B,2\n"


def invoke(*arguments):
    """The command in this process, where bad input is still an exception."""
    return CliRunner().invoke(build(), list(map(str, arguments)), catch_exceptions=False)


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def preview(*unnamed, into=None, edges=None, nodes=None, demand=None, **options):
    """Unnamed tables are to be recognised. Each is text or bytes."""
    tables = [(f"table{index}.csv", table, None) for index, table in enumerate(unnamed)]
    named = {"edges": edges, "nodes": nodes, "demand": demand}
    tables += [(f"{role}.csv", table, role) for role, table in named.items() if table is not None]
    uploads = [
        Upload(name, table.encode() if isinstance(table, str) else table, role)
        for name, table, role in tables
    ]
    return preview_import(uploads, ImportOptions(**options), into)


def imported(*unnamed, **named):
    result = preview(*unnamed, **named)
    assert not result.problems, result.problems
    return result.scenario


def refused(*unnamed, **named):
    result = preview(*unnamed, **named)
    assert result.scenario is None
    return "\n".join(map(str, result.problems))


def notice(result, words):
    """The one notice that has `words`."""
    found = [notice for notice in result.notices if words in str(notice)]
    assert len(found) == 1, (result.notices, result.problems)
    return found[0]


def lanes(scenario):
    return [(edge.supplier, edge.buyer, edge.fraction, edge.lead_time) for edge in scenario.edges]


def series(scenario):
    return {node.id: list(node.demand.values) for node in scenario.stock_nodes if node.demand}


def by_product(scenario):
    return {product.id: series(scenario.product(product.id)) for product in scenario.products}


def doubts(result):
    assert not result.problems, result.problems
    return [notice for notice in result.notices if notice.doubt]


def answer(asked, label):
    """The options of the choice that a question or a doubt offers under `label`."""
    (choice,) = [choice for choice in asked.choices if label in choice.label]
    return choice.options


def node(scenario, name):
    return next(node for node in scenario.nodes if node.id == name)


def workbook(change=None, **sheets):
    """A workbook as another program writes it. `change` may alter it before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    return saved(book)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()
