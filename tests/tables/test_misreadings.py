"""Exports that have a second reading, which must be taken or offered."""

import pytest

from .support import EDGES, answer, by_product, doubts, lanes, preview, refused, series


def history(header, *cells):
    rows = (f"2025-03-0{day},A,{row}\n" for day, row in enumerate(cells, 3))
    return f"Date,Store,{header}\n{''.join(rows)}"


@pytest.mark.parametrize(
    "table",
    [
        history("Sales,Units Sold", "200,10", "220,11"),
        history("Amount,Qty Shipped", "200,10", "220,11"),
        history("Sales,Order quantity", "199.50,10", "219.45,11"),
        history("Sales (EUR),Order quantity", "200,10", "220,11"),
        history("Quantity,Sales,Units in stock,Units per case", "10,200,5,6", "11,220,5,6"),
    ],
)
def test_money_is_not_taken_for_the_quantity(table):
    result = preview(edges=EDGES, demand=table)
    assert series(result.scenario) == {"A": [10, 11]}
    assert not doubts(result)


def test_a_second_count_is_offered():
    table = history("Sales,Order quantity", "10,50", "11,0")
    result = preview(edges=EDGES, demand=table)
    assert series(result.scenario) == {"A": [10, 11]}
    (doubt,) = doubts(result)
    other = preview(edges=EDGES, demand=table, **answer(doubt, "Order quantity"))
    assert series(other.scenario) == {"A": [50, 0]}
    assert not doubts(other)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (history("Sales (€)", "10", "11"), "looks like money"),
        (history("Sales", "$10", "$11"), "looks like money"),
        (history("Revenue", "10", "11"), "looks like money"),
        (history("Stock on hand", "10", "11"), "looks like stock"),
        (history("Qty ('000)", "10", "11"), "is a thousand"),
        (history("Qty", "-10", "11-"), "goods going out"),
    ],
)
def test_figures_that_are_not_plain_units_are_a_doubt(table, words):
    result = preview(edges=EDGES, demand=table)
    assert series(result.scenario) == {"A": [10, 11]}
    (doubt,) = doubts(result)
    assert words in str(doubt)


def test_round_material_numbers_are_products_and_no_line_numbers():
    table = history("Material,Material description,Qty", "100,Bolt,1", "200,Bolt,2")
    assert list(by_product(preview(edges=EDGES, demand=table).scenario)) == ["100", "200"]


def test_a_shop_that_loses_its_sales_to_a_spelling_is_a_doubt():
    edges = "from,to\nPlant,Leeds\nPlant,York\n"
    table = "Week,Store,Qty\n1,Leeds,5\n1,York Store,500\n2,Leeds,5\n"
    (doubt,) = doubts(preview(edges=edges, demand=table))
    assert 'Did you mean "York"' in str(doubt)
    assert not doubts(preview(edges=edges, demand=table + "1,York,4\n"))


def test_a_stray_date_is_a_doubt_though_most_periods_have_a_row():
    table = "Week,Store,Qty\n" + "".join(f"{week},A,10\n" for week in (*range(1, 31), 52))
    (doubt,) = doubts(preview(edges=EDGES, demand=table))
    assert "stray" in str(doubt)


def test_lead_times_of_years_are_offered_as_days():
    edges, table = "from,to,lead time\nPlant,A,45\n", "Month,A\n2024-01,5\n2024-02,6\n"
    (doubt,) = doubts(preview(edges=edges, demand=table))
    result = preview(edges=edges, demand=table, **answer(doubt, "days"))
    assert lanes(result.scenario) == [("Plant", "A", 1, 2)]


def test_a_second_lead_time_is_offered():
    edges = "from,to,Production lead time (days),Transit time (days)\nPlant,A,20,5\n"
    (doubt,) = doubts(preview(edges=edges))
    result = preview(edges=edges, **answer(doubt, "Transit"))
    assert lanes(result.scenario) == [("Plant", "A", 1, 5)]
    assert not doubts(result)


@pytest.mark.parametrize("cells", [("Active", "Y", "N"), ("Priority", "Primary", "Backup")])
def test_an_edge_that_is_not_in_use_may_be_left_out(cells):
    edges = "from,to,lead time,{}\nPlant,A,4,{}\nMill,A,9,{}\n".format(*cells)
    (doubt,) = doubts(preview(edges=edges))
    result = preview(edges=edges, **answer(doubt, "Leave"))
    assert lanes(result.scenario) == [("Plant", "A", 1, 4)]
    assert not doubts(result)


def test_goods_going_out_are_read_before_those_coming_in():
    result = preview(edges=EDGES, demand=history("Qty In,Qty Out", "50,10", "0,11"))
    assert series(result.scenario) == {"A": [10, 11]}


def test_weeks_of_the_month_are_not_summed_as_weeks_of_the_year():
    def table(weeks):
        return "Year,Month,Week,Store,Qty\n" + "".join(f"2024,{m},{w},A,7\n" for m, w in weeks)

    monthly = table((month, week) for month in (1, 2) for week in (1, 2, 3, 4))
    assert "start again in each month" in refused(edges=EDGES, demand=monthly)
    yearly = table([(1, 2), (1, 3), (1, 4), (1, 5), (2, 5)])
    assert series(preview(edges=EDGES, demand=yearly).scenario) == {"A": [7, 7, 7, 14]}


def test_codes_that_a_spreadsheet_shortened_are_a_doubt():
    table = history("EAN,Qty", "4.00638E+12,1", "5.10221E+12,2")
    (doubt,) = doubts(preview(edges=EDGES, demand=table))
    assert "shortened" in str(doubt)
