"""Tables with a product column."""

import numpy as np
import pytest

from netout_core.scenario import limits

from .support import (
    EDGES,
    answer,
    by_product,
    doubts,
    imported,
    lanes,
    node,
    notice,
    preview,
    refused,
    series,
)

ROWS = "1,A,Bolts,10\n1,A,Pumps,1\n2,A,Bolts,20\n2,A,Pumps,2\n2,B,Pumps,3\n"
SALES = "Week,Store,SKU,Qty\n" + ROWS
EXPECTED = {"Bolts": {"A": [10, 20]}, "Pumps": {"A": [1, 2], "B": [0, 3]}}


@pytest.mark.parametrize(
    "header",
    [
        *("Item", "Product ID", "item_nbr", "StockCode", "Part number", "Material", "MATNR", "EAN"),
        *("Artikel-Nr.", "Art.-Nr.", "Référence article", "Código del producto", "Codice articolo"),
        *("Produto", "Artikelcode", "Indeks towaru", "Nazwa produktu", "Artikelbezeichnung"),
    ],
)
def test_headers_of_products(header):
    assert by_product(imported(EDGES, f"Week,Store,{header},Qty\n{ROWS}")) == EXPECTED


def test_a_code_is_preferred_to_a_description_and_a_group_is_no_product():
    table = (
        "Week,Store,Product group,Product name,Product code,Qty\n1,A,g,Bolt,1,5\n1,A,g,Bolt,2,6\n"
    )
    result = preview(EDGES, table)
    assert (by_product(result.scenario), doubts(result)) == ({"1": {"A": [5]}, "2": {"A": [6]}}, [])


def test_numbered_products_are_not_taken_for_numbered_nodes():
    edges, table = "from,to\nP,1\nP,2\n", "Week,Item,Qty\n1,1,5\n1,2,6\n2,1,7\n2,2,8\n"
    (question,) = preview(edges, table).problems
    found = by_product(imported(edges, table, **answer(question, 'for "2"')))
    assert found == {"1": {"2": [5, 7]}, "2": {"2": [6, 8]}}
    assert series(imported(edges, table, **answer(question, "holds the nodes")))["2"] == [6, 8]


@pytest.mark.parametrize(
    "table",
    ["Week,SKU,Qty\n1,X,1\n2,X,2\n1,Y,3\n2,Y,4", "SKU,W1,W2\nX,1,2\nY,3,4"],
)
def test_products_alone_are_for_the_only_shop(table):
    expected = {"X": {"Shop": [1, 2]}, "Y": {"Shop": [3, 4]}}
    assert by_product(imported("from,to\nP,Hub\nHub,Shop\n", table)) == expected
    assert series(imported("from,to\nP,X\nP,Y\n", table)) == {"X": [1, 2], "Y": [3, 4]}
    assert "--node A" in refused(EDGES, table)


def test_a_column_for_each_product():
    table = "Week,Store,Bolts,Pumps\n1,A,10,1\n2,A,20,2\n2,B,,3\n"
    (question,) = preview(EDGES, table).problems
    assert by_product(imported(EDGES, table, **answer(question, "Each column"))) == EXPECTED
    found = imported(EDGES, "Week,Bolts,Bolts Plus\n1,1,2\n", node="b")
    assert by_product(found) == {"Bolts": {"B": [1]}, "Bolts Plus": {"B": [2]}}


def test_one_product_is_a_plain_scenario_and_the_same_as_among_the_others():
    assert imported(EDGES, SALES, product="bolts") == imported(EDGES, SALES).product("Bolts")
    assert series(imported(EDGES, "Week,Store,SKU,Qty\n1,A,x,4\n")) == {"A": [4]}
    assert 'Did you mean "Bolts"' in refused(EDGES, SALES, product="Bolt")
    assert "no column holds products" in refused(EDGES, product="Bolts")


def test_products_are_summed_when_asked():
    for options in ({"sum_products": True}, {"columns": {"table1.csv": {2: None}}}):
        result = preview(EDGES, SALES, **options)
        assert (series(result.scenario), doubts(result)) == ({"A": [11, 22], "B": [0, 3]}, [])


def test_lines_without_a_product_are_left_out_with_a_doubt():
    result = preview(EDGES, SALES + "1,B,,77\n2,B,Bolts,0\n")
    assert "without a product" in str(doubts(result)[0])
    assert result.history.changes == {"without a product": -77}


def test_each_table_may_have_rows_for_one_product_or_for_all():
    edges = "Item,From,To,LT\n,Plant,Depot,3\n,Depot,A,2\n,Depot,B,\n007,Works,Depot,9\n"
    nodes = "Item,Node,Holding cost,Lead time\n,A,2,\n7,A,50,\nBolts,B,,4\n"
    found = imported(edges, nodes, SALES.replace("Pumps", "7"))
    bolts, pumps = found.product("Bolts"), found.product("007")
    assert lanes(bolts) == [("Plant", "Depot", 1, 3), ("Depot", "A", 1, 2), ("Depot", "B", 1, 4)]
    assert lanes(pumps) == [("Works", "Depot", 1, 9), ("Depot", "A", 1, 2), ("Depot", "B", 1, 1)]
    assert (node(bolts, "A").holding_cost, node(pumps, "A").holding_cost) == (2, 50)
    assert (node(pumps, "Works").kind, series(pumps)) == ("source", EXPECTED["Pumps"])


def test_a_node_table_gives_each_product_its_demand():
    found = imported(EDGES, "SKU,Location,Mean demand,SD\nX,A,5,1\nY,A,50,9\nY,Plant,0,0\n")
    assert [node(found.product(name), "A").demand.sd for name in "XY"] == [1, 9]


def test_edges_that_all_products_share_stand_once_and_serve_the_others_with_a_doubt():
    result = preview("SKU,From,To\nBolts,P,A\nBolts,P,B\nNuts,P,A\nNuts,P,B\n", SALES)
    assert [product.edges for product in result.scenario.products] == [None] * 3
    assert '"Pumps"' in str(doubts(result)[0])
    assert '"Nuts"' in notice(result, "given no demand").example


def test_products_go_into_a_plain_scenario_in_place_of_its_demand():
    before = imported(EDGES, "node,mean,holding cost\nA,5,3\nB,6,\n")
    after = imported(SALES, into=before)
    assert (by_product(after), node(after.product("Bolts"), "A").holding_cost) == (EXPECTED, 3)
    one = imported(SALES, into=before, product="Pumps")
    assert (one.name, series(one)) == (before.name, EXPECTED["Pumps"])


def test_tables_change_only_their_products_of_the_open_scenario():
    before = imported(EDGES, SALES)
    after = imported("Week,Store,SKU,Qty\n1,A,pumps,8\n2,A,Nuts,9\n", into=before)
    changed = {"Pumps": {"A": [8, 0], "B": [0, 3]}, "Nuts": {"A": [0, 9]}}
    assert by_product(after) == EXPECTED | changed

    (question,) = preview("Week,A\n1,7\n2,7\n", into=before).problems
    after = imported("Week,A\n1,7\n2,7\n", into=before, **answer(question, "Bolts"))
    assert by_product(after) == EXPECTED | {"Bolts": {"A": [7, 7]}}

    after = imported("SKU,From,To,LT\nPumps,Works,Depot,9\n", into=before)
    assert lanes(after.product("Pumps"))[:2] == [("Works", "Depot", 1, 9), ("Depot", "A", 1, 2)]
    assert after.product("Bolts") == before.product("Bolts")

    after = imported("from,to\nPlant,A\n", into=before)
    assert by_product(after) == {"Bolts": {"A": [10, 20]}, "Pumps": {"A": [1, 2]}}


def test_too_many_products_are_refused_unless_one_is_taken(monkeypatch):
    monkeypatch.setattr(limits, "PRODUCTS", 1)
    assert "the limit is 1" in refused(EDGES, SALES)
    monkeypatch.setattr(limits, "PRODUCT_PARTS", 5)
    assert "the limit for this network is 1" in refused(EDGES, SALES)
    assert series(imported(EDGES, SALES, product="Bolts")) == EXPECTED["Bolts"]


def test_a_fit_finds_how_far_each_products_demand_moves_together():
    rng, shops = np.random.default_rng(1), "ABCDEF"
    rows = ["Week,Store,SKU,Qty"]
    for name, together in (("Ice", 0.4), ("Salt", 0)):
        scores = together**0.5 * rng.normal(size=(300, 1))
        scores = scores + (1 - together) ** 0.5 * rng.normal(size=(300, len(shops)))
        rows += [
            f"{k},{shops[at]},{name},{100 + 10 * z:.0f}" for (k, at), z in np.ndenumerate(scores)
        ]
    edges = "from,to\n" + "".join(f"P,{shop}\n" for shop in shops)
    found = imported(edges, "\n".join(rows), fit="normal")
    assert found.product("Ice").demand_correlation == pytest.approx(0.4, abs=0.06)
    assert found.product("Salt").demand_correlation == 0
    assert imported(edges, "\n".join(rows)).product("Ice").demand_correlation == 0


def test_products_that_only_name_the_stages_of_one_chain_are_a_doubt():
    table = "From,To,Product\nMill,Works,Steel\nWorks,Shop,Cars\n"
    options = answer(doubts(preview(table))[0], "one product")
    assert len(imported(table, **options).edges) == 2


def test_products_under_an_unknown_header_are_offered_in_every_kind_of_table():
    edges = "Sort,From,To,Share\nx,East,Hub,100%\ny,West,Hub,100%\nx,Hub,A,100%\ny,Hub,A,100%\n"
    options = answer(doubts(preview(edges))[0], "holds products")
    assert lanes(imported(edges, **options).product("y"))[0] == ("West", "Hub", 1, 1)
    for table in ("Sort,Node,Mean\nx,A,1\ny,A,2\n", "Store,Code,W1,W2\nA,71,1,2\nA,72,3,4\n"):
        (question,) = preview(EDGES, table).problems
        assert len(imported(EDGES, table, **answer(question, "products")).products) == 2


def test_a_lines_number_in_its_order_is_no_product():
    table = "Week,Store,Item,Product name,Qty\n1,A,1,x,1\n1,A,2,y,2\n2,A,1,y,3\n2,A,2,x,4\n"
    assert by_product(imported(EDGES, table)) == {"x": {"A": [1, 4]}, "y": {"A": [2, 3]}}
