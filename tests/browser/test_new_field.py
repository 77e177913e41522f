"""A field that is only declared reaches every place where fields appear."""

import json
import shutil
import subprocess
import sys

import openpyxl
from playwright.sync_api import expect

from tests.servers import ROOT, Web

DECLARATION = """
    emissions: Annotated[Amount, About(
        "Emissions", "Kilograms for each unit shipped.",
        section="deliveries", words="carbon", since=2,
    )] = 0
"""
LESSON = """
title = "Carbon"
summary = "A new field as a control."

[[step]]
scenario = "one-shop"
question = "How much?"
instruction = "Raise it."
control = { edge = ["Supplier", "Shop"], field = "emissions", to = 7 }
explanation = "That much."
"""


def test_a_new_plain_field_costs_only_its_declaration(visit, tmp_path):
    # Python finds this copy of the product first, as it is started there.
    for folder in ("netout_core", "components", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    program = [sys.executable, shutil.copy(ROOT / "app.py", tmp_path)]
    with (tmp_path / "netout_core/scenario/network.py").open("a", encoding="utf-8") as edge_class:
        edge_class.write(DECLARATION)
    (tmp_path / "lessons").mkdir()
    (tmp_path / "lessons/carbon.toml").write_text(LESSON)
    (tmp_path / "lanes.csv").write_text("From,To,Lead time,Carbon\nMill,Shop,2,3.5\n")

    def imported(*arguments):
        command = [sys.executable, "-m", "netout_core", "import", *arguments, "-o", "out.json"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return json.loads((tmp_path / "out.json").read_text())

    assert imported("--edges", "lanes.csv")["edges"][0]["emissions"] == 3.5

    with Web(program=program, lessons_dir=tmp_path / "lessons") as server:
        board = visit(server.url)
        board.example("one-shop")
        board.tab("What-if")
        board.press("Pin")
        board.click_edge("Supplier", "Shop")
        board.page.locator("summary", has_text="Lateness").click()
        board.type("Emissions", -1)
        expect(board.page.locator("#inspector")).to_contain_text("at least 0")
        board.type("Emissions", 2.5)
        expect(board.page.locator("#baseline-strip")).to_contain_text("Emissions: 0 → 2.5")
        board.settle()
        report = board.download(lambda: board.menu("Share", "Report (HTML)"))
        assert "<th>Emissions</th>" in report.path().read_text(encoding="utf-8")

        board.tab("Tables")
        board.press("Edges")
        expect(board.page.locator("#grid [row-id='edge 0'] [col-id=emissions]")).to_have_text("2.5")
        board.download(lambda: board.menu("Share", "Workbook (Excel)")).save_as(
            tmp_path / "book.xlsx"
        )
        header, row = openpyxl.load_workbook(tmp_path / "book.xlsx")["Edges"].values
        assert row[header.index("Emissions")] == 2.5
        assert imported("book.xlsx")["edges"][0]["emissions"] == 2.5

        board.press("Lessons")
        board.page.locator("#lessons-dialog").get_by_text("Carbon").click()
        board.press("Explain")
        expect(board.field("Emissions, Supplier → Shop", "#lesson")).to_have_value("7")
        board.page.close()
