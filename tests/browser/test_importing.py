"""The import dialog's questions, filters and picture of the history."""

from playwright.sync_api import expect

import netout_core as netout
from tests.tables.support import EDGES, imported, node

WITHIN = "#import-preview"


def written(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in tables]


def test_answer_a_question_filter_rows_and_choose_what_becomes_of_products(board, tmp_path):
    lines = [
        f"2025-03-0{day},A,{flavour},{till},{amount * day}\n"
        for day in (3, 4, 5)
        for flavour, till, amount in (("<b>Plain</b>", "x", 100), ("Mint", "test" * (day == 5), 1))
    ]
    sales = "Date,Store,Flavour,Note,Quantity\n" + "".join(lines)
    board.choose_files(*written(tmp_path, lanes=EDGES, sales=sales))
    page, preview = board.page, board.page.locator(WITHIN)
    expect(preview.locator(".doubts")).to_contain_text('differ in "Flavour" ("<b>Plain</b>"')
    expect(preview.get_by_role("button", name="Import", exact=True)).to_be_disabled()

    board.press("They are products", WITHIN)
    expect(page.locator("#import-outcome")).to_contain_text("2 products")
    expect(preview.locator(".doubts")).to_have_count(0)
    expect(preview.get_by_role("img", name="Mint at A: from 3 to 5 a period")).to_be_visible()

    preview.get_by_role("button", name="Filter rows").last.click()
    board.field("Column to filter by", WITHIN).select_option("Note")
    board.field("Test", WITHIN).select_option("is not")
    board.field("Value", WITHIN).fill("te*")
    page.keyboard.press("Enter")
    expect(page.locator("#import-totals")).to_have_text(
        "Total in the tables 1,212, imported 1,207 (−5 left out by filters)."
    )

    board.field("Products", WITHIN).select_option("Add them up")
    expect(page.locator("#import-outcome")).not_to_contain_text("products")
    board.press("Import", WITHIN)
    assert board.scenario().stock_nodes[1].demand.values == (303, 404, 500)


def test_a_table_larger_than_a_request_is_packed_and_read_again_only_when_asked(board, tmp_path):
    remark = "x" * 9_000
    lines = (f"{day},A,{remark},1\n" for day in range(1, 2_101))
    sales = "Day,Store,Remark,Quantity\n" + "".join(lines)
    assert len(sales) > 16 * 2**20
    board.choose_files(*written(tmp_path, lanes=EDGES, sales=sales))
    outcome = board.page.locator("#import-outcome")
    expect(outcome).to_contain_text("2100 periods", timeout=60_000)
    asked = len(board.callbacks("import"))
    board.field("Period to sum by", WITHIN).select_option("week")
    board.field("Lead time unit", WITHIN).select_option("working_day")
    board.press("Read again", WITHIN)
    expect(outcome).to_contain_text("300 periods", timeout=60_000)
    assert len(board.callbacks("import")) == asked + 1


def test_files_of_one_name_are_all_read_and_a_short_history_is_a_doubt(board, tmp_path):
    years = []
    for year in (2023, 2024, 2025):
        (tmp_path / str(year)).mkdir()
        rows = "".join(f"{year}-{month:02}-01,A,{month}\n" for month in range(1, 13))
        years += written(tmp_path / str(year), sales=f"Date,Store,Quantity\n{rows}")
    page, outcome = board.page, board.page.locator("#import-outcome")
    board.choose_files(*written(tmp_path, lanes=EDGES), *years[:2])
    expect(outcome).to_contain_text("24 periods")
    with page.expect_file_chooser() as chooser:
        board.press("Choose files…")
    chooser.value.set_files(years[2])
    expect(page.locator(WITHIN)).to_contain_text("The new sales.csv took the place of the earlier")
    board.press("Read both", WITHIN)
    expect(outcome).to_contain_text("36 periods")
    board.press("Import", WITHIN)

    board.choose_files(years[2])
    expect(outcome).to_contain_text("36 periods")
    board.field("Append to its history", WITHIN).uncheck()
    expect(page.locator(".doubts")).to_contain_text("only 12 periods, and the scenario's has 36")


def test_a_table_of_yes_and_no_is_asked_about_and_sets_periods_aside(board, tmp_path):
    tables = {"sales": "Week,A\n1,5\n2,1\n3,6\n", "marks": "Week,A\n1,no\n2,yes\n3,no\n"}
    board.choose_files(*written(tmp_path, lanes=EDGES, **tables))
    board.press("Yes means out of stock", WITHIN)
    expect(board.page.locator(".notices")).to_contain_text("1 period was set aside as out of stock")
    board.press("Import", WITHIN)
    demand = board.scenario().stock_nodes[1].demand
    assert (demand.values, [span.start for span in demand.set_aside]) == ((5, 1, 6), [1])


def test_a_scenario_and_a_table_that_are_opened_together_are_both_read(board, tmp_path):
    netout.save(imported(EDGES), tmp_path / "plan.json")
    board.choose_files(tmp_path / "plan.json", *written(tmp_path, sales="Week,A\n1,5\n2,6\n"))
    expect(board.page.locator("#import-outcome")).to_contain_text("4 nodes (1 with demand)")


def test_the_second_week_is_appended_and_asks_nothing(board, tmp_path):
    def sales(*days):
        lines = (
            f"{day:02}/03/2025,{site},{flavour},{day}\n"
            for day in days
            for site in "AB"
            for flavour in ("Plain", "Mint")
        )
        return "Date,Store,Flavour,Quantity\n" + "".join(lines)

    count = "Shop,Flavour,On hand,Unit cost\nA,Plain,{},4\nA,Mint,2,4\n".format
    page, outcome = board.page, board.page.locator("#import-outcome")
    first = written(tmp_path, lanes=EDGES, week_09=sales(*range(1, 21)), stock_09=count(9))
    board.choose_files(*first)
    board.press("They are products", WITHIN)
    board.press('"Flavour" holds products', WITHIN)
    expect(outcome).to_contain_text("Stock counts: 2.")
    board.type("Holding, % a year", "25", WITHIN)
    expect(page.locator(WITHIN)).to_contain_text("worked out from a value")
    board.press("Import", WITHIN)
    board.settle()
    replanning = board.script("store.js", "m.state.replanning")
    assert replanning

    board.choose_files(*written(tmp_path, week_10=sales(21), stock_10=count(5)))
    expect(outcome).to_contain_text("21 periods")
    expect(page.locator(".doubts")).to_have_count(0)
    board.press("Import", WITHIN)
    board.settle()
    shop = node(netout.load(board.script("store.js", "m.state.range")).product("Plain"), "A")
    assert (shop.demand.values, shop.stock_now) == (tuple(range(1, 22)), 5)
    assert board.script("store.js", "m.state.replanning") == replanning
