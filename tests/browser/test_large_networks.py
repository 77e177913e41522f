import json

from playwright.sync_api import expect

from tests.support import public_data


def test_the_grocery_chain_is_readable(board):
    board.open(public_data("grocery/scenario.json"))
    assert board.canvas("cy.zoom() * parseFloat(cy.nodes()[0].style('font-size'))") >= 10
    boxes = board.page.locator(".face .stock").evaluate_all(
        "(all) => all.map((e) => [e.getBoundingClientRect().height, e.offsetWidth <= 47])"
    )
    assert len(boxes) == 48 and all(height > 11 and fits for height, fits in boxes)
    expect(board.page.locator("#canvas-key")).to_contain_text("networkedlocal")
    expect(board.page.locator("#chart-note")).to_contain_text("of 24")
    before = board.charted()
    board.page.mouse.move(*board.at("store_20"), steps=2)
    expect(board.page.locator("#chart .trace.forward")).to_have_count(4)
    assert board.charted() - before == {"store_20"}
    board.click("store_3")
    assert board.charted() == {"store_3"}
    board.assert_charts_match_the_core()


def test_a_large_network_is_searched_and_shown_by_neighbourhood(board, tmp_path):
    names = [f"n{index}" for index in range(700)]
    nodes = [{"id": name, "demand": {"kind": "poisson", "mean": 2}} for name in names]
    edges = [
        {
            "from": names[(index - 1) // 3] if index else "s",
            "to": name,
            "fraction": 1,
            "lead_time": 2,
        }
        for index, name in enumerate(names)
    ]
    path = tmp_path / "large.json"
    path.write_text(
        json.dumps(
            {
                "version": 1,
                "name": "Tree",
                "nodes": [*nodes, {"id": "s", "kind": "source"}],
                "edges": edges,
            }
        )
    )
    board.open(path)
    board.page.click("summary[title=Tools]")
    board.type("Find a node", "n100", "#canvas-tools")
    assert set(board.canvas("cy.nodes().map((n) => n.data('name'))")) == {
        "n33",
        "n100",
        "n301",
        "n302",
        "n303",
    }
    board.assert_charts_match_the_core()
    board.press("Show all 701")
    assert board.canvas("[cy.nodes().length, cy.edges().length]") == [701, 4]
    expect(board.page.locator(".face")).to_have_count(0)
    board.canvas("void (cy.zoom(1), cy.center(cy.nodes(':selected')))")
    expect(board.page.locator(".face.narrow[data-node=n100] .bar.local")).to_be_visible()
    board.page.mouse.move(*board.at("n100"), steps=2)
    expect(board.page.locator("#canvas-note")).to_contain_text("n100: networked holds")
