import requests

from tests.servers import Web


def test_it_works_under_a_prefix_with_a_password_and_outlives_its_workers(visit):
    with Web(gunicorn=True, url_prefix="/tools/netout/", password="chalk") as server:
        credentials = {"username": "class", "password": "chalk"}
        board = visit(server.url, http_credentials=credentials, tolerates="Failed to load resource")
        board.type("Mean demand", 17)
        board.settle()
        for worker in server.process.children():
            worker.kill()
        board.press("New random draw")
        board.assert_charts_match_the_core()
        assert (board.scenario().seed, board.scenario().stock_nodes[0].demand.mean) == (2, 17)

        board.tab("Risk")
        board.press("Run", "#risk-tab")
        board.page.wait_for_selector("#risk-result .headline")
        assert board.download(lambda: board.menu("Share", "Workbook (Excel)")).path().stat().st_size
        board.menu("Share", "Link…")
        assert board.field("Link", "#link-box").input_value().startswith(f"{server.url}#s1.")
        assert all(
            request.url.startswith((server.url, "blob:", "data:")) for request in board.requests
        )
        assert requests.get(f"{server.url}healthz", timeout=30).ok


def test_an_edit_made_while_a_request_dies_is_sent_again(visit):
    board = visit(tolerates="Failed to load resource")
    board.page.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    board.type("Mean demand", 22)
    board.assert_charts_match_the_core()
    assert board.errors
