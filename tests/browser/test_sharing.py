import csv
from xml.etree import ElementTree

from playwright.sync_api import expect

import netout_core as netout
from netout_core.tables import Upload, import_tables

EDGES = "Quelle;Ziel;Dauer X;Anteil\nWerk;München;2,5;100 %\nWerk;007;3;60 %\nMünchen;007;2;40 %\n"


def imported(path):
    return import_tables([Upload("book.xlsx", path.read_bytes())])[0]


def test_upload_correct_a_mapping_and_import(board, tmp_path):
    before = board.data()
    path = tmp_path / "lanes.csv"
    path.write_bytes(EDGES.replace("Dauer X", "Zeit bis Rampe").encode("utf-16"))
    board.choose_files(path)
    preview = board.page.locator("#import-preview")
    expect(preview.locator(".import-table")).to_contain_text("München")
    expect(board.field("Zeit bis Rampe", "#import-preview")).to_have_value("")
    board.field("Zeit bis Rampe", "#import-preview").select_option("lead_time")
    expect(preview.locator(".notices")).to_contain_text("1 lead time was rounded up")
    assert board.data() == before
    board.press("Import", "#import-preview")
    edges = [(edge.buyer, edge.fraction, edge.lead_time) for edge in board.scenario().edges]
    assert edges == [("München", 1, 3), ("007", 0.6, 3), ("007", 0.4, 2)]
    board.press("Undo", "header")
    assert board.data() == before


def test_a_pasted_history_goes_into_the_open_scenario(visit):
    board = visit(permissions=["clipboard-read", "clipboard-write"])
    board.example("promotion")
    board.menu("File", "Spreadsheets…")
    rows = "".join(f"0{day}/02/2024\t{day}\t{2 * day}\n" for day in range(1, 10))
    board.page.evaluate(
        "(text) => navigator.clipboard.writeText(text)", f"date\tFlagship\tCorner shop\n{rows}"
    )
    board.field("Paste cells here", "#import-dialog").press("Control+v")
    expect(board.page.locator("#import-preview .import-table")).to_contain_text("9 rows")
    board.field("Date order", "#import-preview").select_option("dmy")
    expect(board.page.locator("#import-outcome")).to_contain_text("9 periods")
    expect(board.field("Put into the open scenario", "#import-preview")).to_be_checked()
    board.press("Import", "#import-preview")
    assert board.scenario().stock_nodes[2].demand.values == tuple(range(2, 20, 2))
    board.assert_charts_match_the_core()


def test_workbook_csv_and_template_download(board):
    board.click("Depot 4")
    board.type("Name", "=1+1")
    assert (
        imported(board.download(lambda: board.menu("Share", "Workbook (Excel)")).path())
        == board.scenario()
    )
    table = board.download(lambda: board.menu("Share", "Series (CSV)")).path()
    rows = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == 2 * 5 * 50
    assert not any(row["node"].startswith("=") for row in rows)
    board.menu("File", "Spreadsheets…")
    template = imported(board.download(lambda: board.press("Template workbook")).path())
    assert netout.simulate(template).orders.any()


def test_pictures_download(board):
    board.click("Depot 4")
    board.type("Name", "<b>x</b>")
    for subject in ("Charts", "Network"):
        png, svg = (
            board.download(lambda k=kind, s=subject: board.menu("Share", f"{s} ({k})")).path()
            for kind in ("PNG", "SVG")
        )
        assert png.read_bytes().startswith(b"\x89PNG")
        assert png.stat().st_size > 20_000
        assert "<b>x</b>" in "".join(ElementTree.parse(svg).getroot().itertext())


def test_the_report_opens_offline_and_prints(board, chromium, tmp_path):
    board.click("Depot 4")
    board.type("Name", "<script>alert(1)</script><!--charts-->")
    board.settle()
    board.download(lambda: board.menu("Share", "Report (HTML)")).save_as(
        path := tmp_path / "report.html"
    )
    context = chromium.new_context(offline=True)
    page, asked = context.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator(".verdict")).to_have_text(board.page.inner_text("#verdict"))
    expect(page.locator("h2")).to_contain_text(
        ["The plan by node", "Network", "Assumptions", "Charts", "Bullwhip"]
    )
    expect(page.locator("body")).to_contain_text("<script>alert(1)</script>")
    assert page.evaluate(
        "[document.scripts.length, document.images.length, document.images[0].naturalWidth]"
    ) == [0, 1, 1000]
    assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
    assert page.pdf().startswith(b"%PDF")
    context.close()


def test_a_link_opens_in_a_fresh_profile_and_spares_the_visitors_work(board, visit):
    board.example("lateral-ring")
    board.menu("Share", "Link…")
    link = board.field("Link", "#link-box").input_value()
    fresh = visit(link)
    assert fresh.scenario() == board.scenario()
    assert "#" not in fresh.page.url

    colleague = visit()
    colleague.type("Scenario name", "My own", "header")
    second_tab = visit(link, beside=colleague)
    assert second_tab.scenario() == board.scenario()
    second_tab.menu("File", "Recent work…")
    expect(second_tab.page.locator("#recent-list")).to_contain_text("My own")

    colleague.page.goto(link[:-40])
    expect(colleague.page.locator("#error-text")).to_contain_text("cut off")
    assert colleague.scenario().name == "My own"
