"""docs/what-if.md, on the page. It also saves docs/what-if.json, and takes the README's picture."""

from tests.support import ROOT
from tests.walks.camera import picture


def _draw(board):
    board.press("Draw your own")
    board.settle()
    board.add(0.1, 0.15, "Mill", source=True)
    board.add(0.1, 0.85, "Importer", source=True)
    board.add(0.42, 0.5, "Depot")
    for source in ("Mill", "Importer"):
        board.connect(source, "Depot")
    for shop, down in (("Town", 0.2), ("Mall", 0.8)):
        board.connect("Depot", board.spot(0.84, down))
        board.name(shop)
    board.settle()
    board.press("Add demand at the end nodes")
    for source, lead_time, price in (("Mill", 2, 1.6), ("Importer", 6, 1)):
        board.click_edge(source, "Depot")
        board.type("Lead time", lead_time)
        board.type("Cost per unit", price)
    board.type("Scenario name", "Two suppliers", "header")
    board.page.mouse.click(*board.spot(0.5, 0.03))
    board.settle()


def _ask(board, question, start):
    board.press(start)
    board.page.wait_for_selector(f"#{question}-tab.has-result:not(.running) .headline")


def take_pictures(board, _folder):
    board.press("Compare at equal service")
    board.settle()
    picture(board, "overview")

    _draw(board)
    saved = board.download(lambda: board.menu("File", "Save"))
    saved.save_as(ROOT / "docs/what-if.json")
    board.press("Pin")
    board.click_edge("Importer", "Depot")
    board.type("Lead time", 12)
    board.settle()
    picture(board, "what-if-pinned")
    board.press("Undo")
    board.press("Unpin")
    board.page.mouse.click(*board.spot(0.5, 0.03))
    board.settle()

    board.tab("What-if")
    _ask(board, "split", "Find the best split")
    picture(board, "what-if-split")
    board.press("Weakest link")
    _ask(board, "stress", "Run the stress test")
    picture(board, "what-if-stress")
