"""Idle edges and re-routing, as the browser stores and plays them."""

from playwright.sync_api import expect

import netout_core as netout
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "v3"


def test_a_stored_backup_opens_and_takes_the_orders_in_an_outage(board):
    record = (FIXTURES / "backups-browser-record.json").read_text("utf-8")
    board.page.evaluate("(record) => sessionStorage.setItem('netout.tab', record)", record)
    board.reload()
    assert board.scenario() == netout.load(FIXTURES / "backups.json")
    board.assert_charts_match_the_core()

    board.press("Play")
    board.page.keyboard.press("Space")
    board.field("Period", "#playback").fill("7")
    east_orders = netout.simulate(board.scenario()).orders[7, 0]
    # Five of the six edges carry an order. East's goes to West, and none to the mill, which is out.
    orders = board.page.locator("#canvas-overlay .order:not(:empty)")
    expect(orders).to_have_count(5)
    expect(orders.first).to_contain_text(f"{east_orders:.0f}")
