from datetime import date, timedelta

import numpy as np
import pytest

import netout_core as netout

from .support import EDGES, imported, node, notice, preview, refused, series

EXPECTED = {"A": [1, 2, 3], "B": [4, 5, 6]}


def dated(*labels, header="date"):
    return f"{header};A\n" + "".join(f"{label};{n}\n" for n, label in enumerate(labels, start=1))


def daily(first, days):
    return "date,A\n" + "".join(f"{first + timedelta(day)},1\n" for day in range(days))


@pytest.mark.parametrize(
    "table",
    [
        "date,A,B\n2024-01-03,3,6\n2024-01-01,1,4\n2024-01-02,2,5\n",
        "A,B\n1,4\n2,5\n3,6\n",
        ",A,B\n0,1,4\n1,2,5\n2,3,6\n",
        "When,a,b,Total\n2024-01-01,1,4,5\n2024-01-02,2,5,7\n2024-01-03,3,6,9\nTotal,6,15,21\n",
        "Sales\n\nweek,A,,B\n1,1,,4\n2,2,,5\n3,3,,6\n,6,,15\n",
        "qty,store,week\n6,B,3\n1,A,1\n2,A,2\n3,A,3\n5,B,2\n4,B,1\n",
        "Tag;Filiale;Absatz\n1;A;1\n2;A;2\n3;A;3\nA Ergebnis;;6\n1;B;4\n2;B;5\n3;B;6\n",
        "p,q,r\n" + "".join(f"2024-01-0{d},A,{d}\n2024-01-0{d},B,{d + 3}\n" for d in (1, 2, 3)),
        "".join(f"2024-01-0{d},A,{d}\n2024-01-0{d},B,{d + 3}\n" for d in (1, 2, 3)),
        "Store,Jan 2024,Feb 2024,Mar 2024,Total\nA,1,2,3,6\nB,4,5,6,15\nTotal,5,7,9,21\n",
        ",2024-01-01,2024-01-02,2024-01-03\nA,1,2,3\nB,4,5,6\n",
        "week,A demand,B (units)\n1,1,4\n2,2,5\n3,3,6\n",
        "Week,Store name,SKU,Sales,Qty\n"
        + "".join(f"{w},A,x,99,{w}\n{w},B,x,99,{w + 3}\n" for w in (1, 2, 3)),
        "Store,W1,W2,W3\nA,1,2,3\nB,4,5,6\n",
        "Year,Week,A,B\n2023,52,1,4\n2024,1,2,5\n2024,2,3,6\n",
        "Year,Month,A,B\n2023,Dec,1,4\n2024,Jan,2,5\n2024,Feb,3,6\n",
        "Year,Month,Day,A,B\n2024,1,31,1,4\n2024,2,1,2,5\n2024,2,2,3,6\n",
        "Date,Week,A,B\n2024-01-01,1,1,4\n2024-01-02,1,2,5\n2024-01-03,1,3,6\n",
    ],
)
def test_layouts(table):
    scenario = imported(EDGES, table)
    assert series(scenario) == EXPECTED
    assert scenario.periods == 3


@pytest.mark.parametrize(
    "labels",
    [
        ("31/01/2024", "01/02/2024", "02/02/2024"),
        ("1/31/24", "2/1/24", "2/2/24"),
        ("01.02.2024", "02.02.2024", "03.02.2024"),
        ("Mi, 31.01.24", "Do, 01.02.24", "Fr, 02.02.24"),
        ("2024/1/31", "2024/2/1", "2024/2/2"),
        ("20240131", "20240201", "20240202"),
        ("45322", "45323.5", "45324"),
        ("31-Jan-24", "1-Feb-24", "2-Feb-24"),
        ("Wednesday, January 31st, 2024", "Feb 1, 2024", "2 February 2024"),
        ("29. Februar 2024", "1. März 2024", "2 mars 2024"),
        ("31 de enero de 2024", "1 lutego 2024", "2 févr. 2024"),
        ("2024年1月31日", "2024年2月1日", "2024年2月2日"),
        ("2024-01-31T23:30:00-05:00", "2024-02-01 00:00:00", "2024-02-02T08:00:00.000Z"),
        ("1/31/2024 11:30 PM", "2/1/2024 0:00", "2/2/2024 9:15:00 AM"),
        ("2020-W52", "2020-W53", "2021-W01"),
        ("KW 52/2023", "KW 1/2024", "KW 2/2024"),
        ("202352", "202401", "202402"),
        ("Week 51", "Week 52", "Week 1"),
        ("2024-03-18", "2024-03-25", "2024-04-01"),
        ("2024-01-01", "2024-01-15", "2024-01-29"),
        ("2023-12", "2024-01", "2024-02"),
        ("2024-01-31", "2024-02-29", "2024-03-31"),
        ("2023-02-01", "2023-03-01", "2023-04-01"),
        ("Dec-23", "Jan-24", "Feb-24"),
        ("November", "December", "January"),
        ("Q4 2023", "2024-Q1", "2024Q2"),
        ("P1", "P2", "P3"),
    ],
)
def test_spellings_of_three_periods_in_a_row(labels):
    assert series(imported(EDGES, dated(*labels))) == {"A": [1, 2, 3]}


def test_day_and_month_in_doubt_are_settled_by_an_option():
    table = dated("01/01/2024", "01/02/2024", "01/03/2024")
    message = refused(EDGES, table)
    assert 'row 3, column A "date"' in message and "--date-order" in message
    assert "1 February 2024 or 2 January 2024" in message
    assert notice(preview(EDGES, table, date_order="dmy"), "3 periods of one month")
    assert notice(preview(EDGES, table, date_order="mdy"), "3 periods of one day")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (("2024-02-28", "2024-02-30"), 'row 3, column A "date": "2024-02-30" is not a date'),
        (("13/01/2024", "14/01/2024", "01/15/2024"), '"01/15/2024" is not a date'),
        (("2024-01-01", "", "2024-01-03"), "The date is missing"),
        (("30-Jan", "31-Jan", "01-Feb"), '"30-Jan" is not a date'),
        (("1", "2", "99999999"), "too many"),
    ],
)
def test_bad_dates_are_refused(labels, expected):
    assert expected in refused(EDGES, dated(*labels))


def test_every_change_to_a_history_is_counted():
    rows = ["01,A,5", "01,A,2", "02,A,-3", "04,A,", "05,A,1", "01,B,8", "01,Bee,9", "02,Bee,9"]
    result = preview(EDGES, "date,node,quantity\n" + "".join(f"2024-01-{row}\n" for row in rows))
    assert series(result.scenario) == {"A": [7, 0, 0, 0, 1], "B": [8, 0, 0, 0, 0]}
    for words, count, example in [
        ("repeated row", 1, "row 3"),
        ("negative sale", 1, 'row 4, column C "quantity": -3'),
        ("empty cell", 1, "row 5"),
        ("missing date", 1, "2024-01-03"),
        ("missing rows", 3, '"B" on 2024-01-02'),
        ("matching no node", 1, '"Bee"'),
    ]:
        assert notice(result, words).count == count
        assert example in notice(result, words).example


def test_summing_by_week_starts_on_monday_and_tells_of_part_weeks():
    result = preview(EDGES, daily(date(2024, 1, 5), 12), period="week")
    assert series(result.scenario) == {"A": [3, 7, 2]}
    assert notice(result, "only part").count == 2


def test_summing_by_month():
    result = preview(EDGES, daily(date(2023, 12, 1), 91), period="month")
    assert series(result.scenario) == {"A": [31, 31, 29]}
    assert not any("only part" in str(found) for found in result.notices)


def test_numbered_days_can_be_summed_by_week():
    scenario = imported(EDGES, dated(*range(1, 15), header="day"), period="week")
    assert series(scenario) == {"A": [28, 77]}


def test_periods_that_cannot_be_made_are_refused():
    assert "cannot be split" in refused(EDGES, dated("2024-01", "2024-02"), period="week")
    assert "numbered periods" in refused(EDGES, dated(1, 2, header="period"), period="week")


def test_a_weekly_date_moved_by_a_holiday_stays_weekly():
    table = dated(
        "2024-03-18", "2024-03-25", "2024-04-02", "2024-04-08", "2024-04-15", "2024-04-22"
    )
    assert series(imported(EDGES, table)) == {"A": [1, 2, 3, 4, 5, 6]}


def test_nodes_with_the_names_of_headers():
    edges = "from,to\nPlant,Warehouse\nWarehouse,Store\n"
    expected = {"Warehouse": [1, 3], "Store": [2, 4]}
    assert series(imported(edges, "week,Warehouse,Store\n1,1,2\n2,3,4\n")) == expected
    assert series(imported("Warehouse,Store\n1,2\n3,4\n", into=imported(edges))) == expected
    assert series(imported(edges, demand="Store\n2\n4\n")) == {"Store": [2, 4]}


def test_numeric_ids_are_found_in_any_header():
    edges = "from,to\nP,007\nP,1\nP,2\n"
    expected = {"007": [1, 2], "1": [2, 1], "2": [7, 7]}
    assert series(imported(edges, "week,7,1.0,2\n1,1,2,7\n2,2,1,7\n")) == expected
    assert series(imported(edges, demand="007,1,2\n1,2,7\n2,1,7\n")) == expected


@pytest.mark.parametrize("kind", ["normal", "negative_binomial", "ar1"])
def test_a_fit_has_the_historys_moments(kind):
    values = [2, 9, 14, 30, 25, 4]
    scenario = imported(EDGES, "A\n" + "\n".join(map(str, values)), fit=kind)
    demand = node(scenario, "A").demand
    assert (demand.kind, demand.mean) == (kind, 14)
    assert demand.sd == pytest.approx(np.std(values, ddof=1))
    assert netout.simulate(scenario).orders.shape == (6, 3)


def test_other_fits():
    def fitted(kind):
        scenario = imported(EDGES, "A\n9\n10\n11\n", fit=kind)
        return node(scenario, "A").demand.model_dump(exclude_defaults=True)

    assert fitted("negative_binomial") == fitted("poisson") == {"kind": "poisson", "mean": 10}
    assert (fitted("uniform")["low"], fitted("uniform")["high"]) == (10 - 3**0.5, 10 + 3**0.5)


def test_a_history_goes_into_the_open_scenario():
    data = imported(EDGES, "node,target,mean\nA,40,5\nB,,7\n").to_dict()
    before = netout.load(data | {"warmup": 10, "seed": 9})
    result = preview("week,A,Plant\n1,3,1\n2,4,1\n", into=before)
    after = result.scenario
    assert (after.periods, after.warmup, after.seed, after.edges) == (2, 0, 9, before.edges)
    assert (node(after, "A").target, node(after, "A").demand.values) == (40, (3, 4))
    assert node(after, "B") == node(before, "B")
    for words in ("replaced by the history", "warm-up", "a source has no"):
        assert notice(result, words)


def test_a_history_needs_a_network_with_its_names():
    assert "No edges were found" in refused(demand="week,A\n1,3\n")
    assert "No name in this history matches a node" in refused(EDGES, demand="week,X\n1,3\n")


def test_two_histories_may_continue_but_not_overlap():
    first = "week,A\n1,1\n2,2\n"
    assert series(imported(EDGES, first, "week,A\n3,3\n")) == {"A": [1, 2, 3]}
    assert "also in table1.csv, row 3" in refused(EDGES, first, "week,A\n2,9\n")
