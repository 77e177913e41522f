"""Lines as an ERP system exports them, and the doubts that they raise."""

from datetime import date, timedelta

import pytest

from netout_core.tables import RowFilter

from .support import EDGES, answer, by_product, doubts, imported, notice, preview, refused, series


def lines(header, *middle):
    """A's lines on three days, of which those on the second are given."""
    plain = middle[0].rpartition(",")[0]
    rows = [f"03,A,{plain},12", *(f"04,A,{line}" for line in middle), f"05,A,{plain},11"]
    return f"Date,Store,{header},Qty\n" + "".join(f"2025-03-{row}\n" for row in rows)


@pytest.mark.parametrize(
    "table",
    [
        lines("Order status", "Shipped,9", "Cancelled by customer,400", "VOID,7"),
        lines("Status", "offen,9", "storniert,400"),
        lines("Estado", "entregado,9", "anulado,400"),
        lines("Status", "delivered,9", "returned,400"),
        lines("Status", "ok,409", "cancelled,-400"),
        lines("Status", "not cancelled,9", "cancelled,400", "cancelled,-400"),
        lines("Cancelled", "no,9", "yes,400"),
        lines("is_canceled", "0,9", "1,400"),
        lines("Storniert", ",9", "X,400"),
        lines("Is return", "FALSE,409", "TRUE,400"),
        lines("Document type", "Invoice,409", "Credit note,400"),
        lines("Belegart", "Rechnung,409", "Gutschrift,400-"),
        lines("Type,Status", "Sale,closed,19", "Return,closed,10", "Return,cancelled,5"),
        lines("Returns", "0,5", "400,404"),
        lines("Invoice no,Unit price", "1,2.5,409", "C2,2.75,(400)"),
    ],
)
def test_what_was_cancelled_or_came_back_does_not_count(table):
    result = preview(EDGES, table)
    assert not doubts(result)
    assert series(result.scenario) == {"A": [12, 9, 11]}
    assert result.history.total_in + sum(result.history.changes.values()) == 32


def test_a_return_is_netted_within_the_period_that_is_summed_by():
    table = "Date,Store,Qty\n2025-03-03,A,5000\n2025-03-04,A,-4990\n2025-03-10,A,7\n"
    result = preview(EDGES, table)
    assert series(result.scenario)["A"][:2] == [5000, 0]
    options = answer(doubts(result)[0], "by week")
    assert series(imported(EDGES, table, **options)) == {"A": [10, 7]}


def test_an_export_with_a_plant_and_a_customer_is_no_second_edge_table():
    header = "Sales document;Item;Created on;Plant;Customer;Ship-to name;Material;Order quantity"
    rows = ["1;10;30.01.2024;Depot;9;A;000017;3", "1;20;30.01.2024;Depot;9;A;000018;1.000,5"]
    result = preview(EDGES, "\n".join([header, *rows, "2;10;31.01.2024;Depot;8;B;000017;4"]))
    expected = {"000017": {"A": [3, 0], "B": [0, 4]}, "000018": {"A": [1000.5, 0]}}
    assert by_product(result.scenario) == expected


def test_two_columns_of_nodes_are_a_doubt():
    table = "Date,Warehouse,Delivered at,Qty\n2024-01-01,Depot,A,3\n2024-01-02,Depot,B,4\n"
    options = answer(doubts(preview(EDGES, table))[0], "Delivered at")
    assert series(imported(EDGES, table, **options)) == {"A": [3, 0], "B": [0, 4]}


def test_numbered_nodes_are_found_under_any_header():
    rows = "".join(f"2024-01-0{day},{site},{day}\n" for day in (1, 2) for site in (1000, 2000))
    found = imported("from,to\nP,1000\nP,2000\n", "Date,BU,Qty\n" + rows)
    assert series(found) == {"1000": [1, 2], "2000": [1, 2]}


def test_rows_that_an_unknown_column_tells_apart_are_asked_about():
    table = "Week,Store,Flavour,Qty\n1,A,Mint,1\n1,A,Plain,10\n2,A,Mint,2\n2,A,Plain,20\n"
    (question,) = preview(EDGES, table).problems
    assert '"Flavour"' in str(question) and "--column Flavour=product" in str(question)
    separate = by_product(imported(EDGES, table, **answer(question, "products")))
    assert separate == {"Mint": {"A": [1, 2]}, "Plain": {"A": [10, 20]}}
    assert series(imported(EDGES, table, **answer(question, "Mint"))) == {"A": [1, 2]}
    summed = preview(EDGES, table, **answer(question, "Add them up"))
    assert (series(summed.scenario), doubts(summed)) == ({"A": [11, 22]}, [])


def test_customers_are_added_up_with_a_doubt_that_comes_first():
    result = preview(EDGES, lines("Customer", "Jo,4", "Al,5"))
    assert series(result.scenario) == {"A": [12, 9, 11]}
    assert doubts(result) == [result.notices[0]] and '"Customer"' in result.notices[0].message


def test_forecasts_and_purchases_among_the_lines_are_asked_about():
    table = "Week,Store,Version,Qty\n1,A,Actual,1\n2,A,Actual,2\n3,A,Forecast,9\n"
    (question,) = preview(EDGES, table).problems
    assert series(imported(EDGES, table, **answer(question, "Leave out"))) == {"A": [1, 2]}


def test_mostly_empty_periods_name_their_cause():
    stray = preview(EDGES, "Date,A\n2024-01-01,1\n2024-01-02,1\n2024-01-03,1\n2042-01-04,1\n")
    assert "nothing between 2024-01-03 and 2042-01-04" in str(doubts(stray)[0])
    days = (date(2024, 1, 1) + timedelta(5 * step) for step in range(20))
    sparse = "Date,A\n" + "".join(f"{day},1\n" for day in days)
    options = answer(doubts(preview(EDGES, sparse))[0], "week")
    assert not doubts(preview(EDGES, sparse, **options))


def test_filters():
    def filtered(key, column, *values, keep=True):
        filters = {key: {column: RowFilter(values=values, keep=keep)}}
        return preview(edges=EDGES, demand=lines("Region", "N[1],4", "S,5"), filters=filters)

    assert series(filtered("demand.csv", 2, "n[1]").scenario) == {"A": [12, 4, 11]}
    assert len(filtered("edges.csv", 1, "B", keep=False).scenario.edges) == 2
    assert 'No row has "West"' in str(doubts(filtered("demand.csv", 2, "West", keep=False))[0])
    assert "leaves no row" in str(filtered("demand.csv", 2, "West").problems[0])


@pytest.mark.parametrize(
    ("header", "labels", "options", "period", "start"),
    [
        ("Date", ("2024-01-03", "2024-01-10", "2024-01-17"), {}, "week", date(2024, 1, 3)),
        ("Week ending", ("2024-01-07", "2024-01-14"), {}, "week", date(2024, 1, 1)),
        ("Date", ("2024-01-31", "2024-02-29"), {}, "month", date(2024, 1, 1)),
        ("Date", ("2024-01-05", "2024-01-08"), {"period": "week"}, "week", date(2024, 1, 1)),
        ("Week", (1, 2), {}, "week", None),
    ],
)
def test_the_calendar_is_kept(header, labels, options, period, start):
    table = f"{header},A\n" + "".join(f"{label},1\n" for label in labels)
    calendar = imported(EDGES, table, **options).calendar
    assert (calendar.period, calendar.start) == (period, start)


def test_periods_that_no_calendar_names_have_none():
    assert imported(EDGES, "Period,A\n1,1\n2,1\n").version == 1
    assert imported(EDGES, "Date,A\n2024-Q1,1\n2024-Q2,1\n").calendar is None


def test_weeks_that_are_dated_by_their_end_are_shared_out_backwards():
    weeks = (date(2024, 1, 7) + timedelta(weeks=week) for week in range(9))
    table = "Week ending,A\n" + "".join(f"{day},7\n" for day in weeks)
    result = preview(EDGES, table, period="month")
    assert series(result.scenario) == {"A": [31, 29]}
    assert (result.history.total_in, result.history.changes) == (63, {"outside the months": -3})


def test_a_daily_history_in_a_weekly_scenario_is_a_doubt():
    weekly = imported(EDGES, "Week,A\n1,1\n2,1\n")
    daily = "Date,A\n2024-01-01,1\n2024-01-02,1\n"
    options = answer(notice(preview(daily, into=weekly), "A period is now"), "Sum by week")
    assert notice(preview(daily, into=weekly, **options), "summed into 1 week")


def test_a_history_without_a_date_for_each_line_is_refused():
    assert "The date is missing" in refused(
        EDGES, "Date,Store,Qty\n2024-01-01,A,1\n2024-01-01,B,1\n,A,5\n2024-01-03,A,1\n"
    )


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Return policy", "yes"), ("Notes", "promo cancelled"), ("Customer type", "Returning")],
)
def test_columns_that_only_mention_a_return_change_nothing(header, cell):
    assert series(imported(EDGES, lines(header, f"{cell},9"))) == {"A": [12, 9, 11]}


def test_pieces_among_cases_and_a_depot_with_its_stores_sum_are_doubts():
    mixed = "Week,Store,SKU,Qty,UoM\n1,A,x,1,EA\n2,A,x,1,CS\n1,A,y,1,KG\n"
    assert '"EA", "CS"' in str(doubts(preview(EDGES, mixed))[0])
    assert not doubts(preview(EDGES, mixed.replace("CS", "EA")))
    assert "counts twice" in str(doubts(preview(EDGES, "Week,Depot,A,B\n1,3,1,2\n2,7,3,4\n"))[0])
