"""Pivot tables and reports, beyond those that `test_layouts` draws."""

from datetime import date

import pytest

from .support import (
    EDGES,
    answer,
    by_product,
    doubts,
    imported,
    lanes,
    notice,
    preview,
    refused,
    series,
    workbook,
)

EXPECTED = {"A": [1, 2, 3], "B": [4, 5, 6]}
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@pytest.mark.parametrize(
    "table",
    [
        "Store,2023,,2024\n,Nov,Dec,Jan\nA,1,2,3\nB,4,5,6",
        "Year,2023,,2024\nWeek,51,52,1\nA,1,2,3\nB,4,5,6",
        "Sales report\n,2023,2023,2024\nStore,11,12,1\nA,1,2,3\nB,4,5,6",
        "Jahr;2023;;2024\nFiliale;KW 51;KW 52;KW 1\nA;1;2;3\nB;4;5;6",
        "Year,2023,2023,2024\nMonth,Nov,Dec,Jan\nStore,,,\nA,1,2,3\nB,4,5,6",
        ",Jan-24,,Feb-24\nStore,30,31,1\nA,1,2,3\nB,4,5,6",
        ",Jan-24,,Feb-24,,Mar-24,\nStore,Qty,Revenue,Qty,Revenue,Qty,Revenue\n"
        "A,1,9,2,9,3,9\nB,4,9,5,9,6,9",
        ",A,,B,\nWeek,Forecast,Actual,Forecast,Actual\n1,9,1,9,4\n2,9,2,9,5\n3,9,3,9,6",
        ",East,West\nDate,A,B\n2024-01-01,1,4\n2024-01-02,2,5\n2024-01-03,3,6",
        "Store,Nov-23,Dec-23,2023,Jan-24,YTD,FY24\nA,1,2,3,3,3,3\nB,4,5,9,6,6,6",
        "Store,Feb,Mar,Q1,Apr,Q2,H1,Year\nA,1,2,3,3,3,6,6\nB,4,5,9,6,6,15,15",
        "Store,2024-W04,2024-W05,Jan 2024,2024-W06\nA,1,2,3,3\nB,4,5,9,6",
        "Month,A,B\nFeb-24,1,4\nMar-24,2,5\nQ1 2024,3,9\nApr-24,3,6",
        "Store,Year,Nov,Dec,Jan\nA,2023,1,2,\nA,2024,,,3\nB,2023,4,5,\nB,2024,,,6",
        "Store,Month,2023,2024\nA,Jan,,3\nA,Nov,1,\nA,Dec,2,\nB,Jan,,6\nB,Nov,4,\nB,Dec,5,",
        "Year,Month,A,B\n2023,Nov,1,4\n,Dec,2,5\n2023 Total,,3,9\n2024,Jan,3,6",
        "Year,Quarter,A,B\n23,3,1,4\n23,4,2,5\n24,1,3,6",
        "Years,Date,A,B\n2023,31-Dec,1,4\n2024,1-Jan,2,5\n,2-Jan,3,6",
        "Store,Week,Qty\nA,1,1\nA,2,2\nA,3,3\nA,,6\nB,1,4\nB,2,5\nB,3,6\nB,,15\n,,21",
        "Store,Week,Qty\nA,1,1\nA,2,2\nA,3,3\n,,6\nB,1,4\nB,2,5\nB,3,6\n,,15",
        "Week,Store,Qty\n1,A,1\n1,B,4\n1,All stores,5\n2,A,2\n2,B,5\n2,,7\n3,A,3\n3,B,6",
        "Region,Store,W1,W2,W3\nEast,A,1,2,3\n,B,4,5,6\nEast Total,,5,7,9",
        "Row Labels,W1,W2,W3\nEast,1,2,3\nA,1,2,3\nWest,9,9,9\nB,4,5,6\nElsewhere,5,4,3",
        "Row Labels,W1,W2,W3\nDepot,5,7,9\nA,1,2,3\nB,4,5,6\nGrand Total,5,7,9",
        "Store,W1,W2,W3\nA,1,2,3\nZed,1,2,3\nB,4,5,6\nYon,4,5,6",
        "Row Labels,W1,W2,W3\nA,1,2,3\nB,4,5,6\nGrand Total,5,7,9",
        "Product,(All)\n\nRow Labels,Sum of Qty\nA,6\nW1,1\nW2,2\nW3,3\nB,15\nW1,4\nW2,5\nW3,6",
        "Booked,Store,Qty\n"
        + "".join(f"2024010{d},A,{d}\n2024010{d},B,{d + 3}\n" for d in (1, 2, 3)),
        "Week,A,B\n2351,1,4\n2352,2,5\n2401,3,6",
        "Week,A,B\n23-W51,1,4\n23W52,2,5\n24-W01,3,6",
        "Date,A,B\n240130,1,4\n240131,2,5\n240201,3,6",
        "Date,A,B\n30012024,1,4\n31012024,2,5\n1022024,3,6",
        "Date,A,B\n24.01.30,1,4\n24.01.31,2,5\n24.02.01,3,6",
        "Date,A,B\n24-01-01,1,4\n24-01-02,2,5\n24-01-03,3,6",
        "Date,A,B\n24-Jan-01,1,4\n24-Jan-02,2,5\n24-Jan-03,3,6",
        "Month,A,B\n11/23,1,4\n12/23,2,5\n01/24,3,6",
        "Month,A,B\n23-Nov,1,4\n23-Dec,2,5\n24-Jan,3,6",
    ],
)
def test_three_periods_of_two_stores(table):
    for result in (preview(EDGES, table), preview(EDGES, demand=table)):
        assert not doubts(result)
        assert series(result.scenario) == EXPECTED


def test_a_compact_pivot_of_regions_stores_groups_and_products():
    rows = "East,10,12|A,10,12|Tools,7,8|Bolts,3,4|Nuts,4,4|Oil,3,4|Can,3,4|"
    rows += "West,5,6|B,5,6|Tools,5,6|Nuts,5,6"
    found = by_product(imported(EDGES, "Row Labels,Jan-24,Feb-24\n" + rows.replace("|", "\n")))
    assert found == {
        "Bolts": {"A": [3, 4]},
        "Nuts": {"A": [4, 4], "B": [5, 6]},
        "Can": {"A": [3, 4]},
    }


def test_a_compact_pivot_that_does_not_add_up_is_named():
    table = "Row Labels,A,B\n2024-01-01,9,9\nBolts,1,1\nNuts,2,2\n2024-01-02,9,9\nBolts,1,1\n"
    assert "compact form" in refused(EDGES, table)


def test_a_column_of_remarks_changes_nothing():
    compact = "Row Labels,W1,W2,Remarks\nA,3,3,ok\nx,1,1,\ny,2,2,see Jo\n"
    assert by_product(imported(EDGES, compact)) == {"x": {"A": [1, 1]}, "y": {"A": [2, 2]}}
    years = f",2024\nStore,{','.join(MONTHS)},Remarks\nA,{'1,' * 12}ok\n"
    assert series(imported(EDGES, years)) == {"A": [1] * 12}
    assert len(imported("From,A,B,Remarks\nP,1,2,ok\n", matrix="volumes").edges) == 2


def test_rows_that_are_left_out_but_may_matter_are_doubts():
    assert "tabular form" in str(doubts(preview(EDGES, "Row Labels,W1,W2\nA,9,9\nx,1,1\ny,2,2"))[0])
    assert 'much like "A"' in str(doubts(preview(EDGES, "Week,Store,Qty\n1,A.,5\n2,A,6"))[0])


def test_stores_that_stand_twice_in_a_table_of_dates_are_not_summed():
    assert "same node and period" in refused(EDGES, "Store,W1,W2\nA,1,2\nB,1,2\nA,3,4\nB,3,4\n")


def test_weeks_start_again_each_year():
    weeks = [*range(1, 54), *range(1, 53), 1, 2]
    rows = [f"{week},A,{at}" for at, week in enumerate(weeks)]
    assert series(imported(EDGES, "\n".join(["Week,Store,Qty", *rows])))["A"] == [*range(107)]
    across = ",".join(map(str, ["Store", *weeks])) + "\nA," + ",".join(map(str, range(107)))
    assert series(imported(EDGES, across))["A"] == [*range(107)]
    # Sorted by week, nothing tells the years apart.
    mixed = sorted(rows, key=lambda row: int(row.split(",")[0]))
    (doubt,) = doubts(preview(EDGES, "\n".join(["Week,Store,Qty", *mixed])))
    assert "column of years" in str(doubt)


def test_weeks_that_start_again_for_another_kind_of_row_are_no_second_year():
    rows = (f"{colour},{week},A,1\n" for colour in ("Red", "Blue") for week in range(1, 53))
    assert 'differ in "Colour"' in refused(EDGES, "Colour,Week,Store,Qty\n" + "".join(rows))


def test_a_fiscal_year_keeps_its_months_in_order():
    months = ",".join([*MONTHS[6:], *MONTHS[:6]] * 2)
    table = f",FY23{',' * 12}FY24\nStore,{months}\nA,{','.join(map(str, range(24)))}\n"
    result = preview(EDGES, table)
    assert series(result.scenario)["A"] == [*range(24)]
    assert result.scenario.calendar.start == date(2022, 7, 1)
    assert "start in July" in str(doubts(result)[0])


def test_the_first_date_of_a_few_short_years_and_of_months_under_quarters():
    sparse = imported(EDGES, "Date,A\n24/03/05,1\n24/04/17,1\n24/06/02,4\n24/06/09,4")
    assert (sparse.calendar.start, sparse.periods) == (date(2024, 3, 5), 97)
    quarters = imported(EDGES, ",Q4 2023,,Q1 2024\nStore,Nov,Dec,Jan\nA,1,2,4")
    assert quarters.calendar.start == date(2023, 11, 1)


def test_a_quarter_that_follows_the_months_is_no_subtotal():
    assert "is a whole quarter" in refused(EDGES, "Store,Jan-24,Feb-24,Mar-24,Q2 2024\nA,1,2,3,9")


def test_an_empty_label_in_a_plain_list_is_not_filled_in():
    result = preview(EDGES, "Store,Week,Qty\nA,1,1\nB,1,2\n,2,9\nB,2,4\nA,3,1\n")
    assert "row 4" in str(result.problems[0])
    options = answer(result.problems[0], "Leave such rows out")
    assert notice(
        preview(EDGES, "Store,Week,Qty\nA,1,1\nB,1,2\n,2,9\nB,2,4\n", **options), "filter"
    )


def test_merged_figures_stand_for_each_row_unless_they_are_sums():
    def merge(book):
        book["Edges"].merge_cells("C2:C3")
        book["Sales"].merge_cells("B2:B3")

    edges = [["From", "To", "Lead time"], ["P", "A", 4], ["P", "B"]]
    found = imported(workbook(merge, Edges=edges, Sales=[["Week", "A"], [1, 8], [2], [3, 1]]))
    assert (lanes(found), series(found)) == ([("P", "A", 1, 4), ("P", "B", 1, 4)], {"A": [8, 0, 1]})


def test_a_supplier_that_is_written_once_is_taken_with_a_doubt():
    result = preview("From,To\nP,A\n,B\nQ,C\n")
    assert [edge.supplier for edge in result.scenario.edges] == ["P", "P", "Q"]
    assert "read as the name above" in str(doubts(result)[0])
