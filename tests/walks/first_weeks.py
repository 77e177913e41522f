"""docs/first-weeks.md, on the page."""

import zipfile

from tests.walks.camera import picture

_LISTED = "#orders-result:not(.old) #order-lines"


def take_pictures(board, folder):
    board.menu("File", "Spreadsheets…")
    link = board.page.get_by_role("link", name="Sample tables")
    zipfile.ZipFile(board.download(link.click).path()).extractall(folder)
    with board.page.expect_file_chooser() as chooser:
        board.press("Choose files…")
    chooser.value.set_files(sorted(folder.glob("week-1/*")))
    board.type("Holding, % a year", 26, "#import-preview")
    board.page.get_by_text("holding costs were worked out").wait_for()
    picture(board, "first-weeks-import", "#import-dialog")
    board.press("Import", "#import-preview")
    board.page.wait_for_selector(_LISTED)
    board.settle()
    picture(board, "first-weeks-orders")
    board.tab("Products")
    picture(board, "first-weeks-products", "#workbench", height=336)

    board.choose_files(*sorted(folder.glob("week-2/*")))
    board.press("Import", "#import-preview")
    board.tab("Orders")
    board.page.wait_for_selector("#level-moves")
    board.settle()
    picture(board, "first-weeks-second", "#workbench", height=316)
