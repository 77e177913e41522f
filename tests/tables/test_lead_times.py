"""Lead times in their many units, and edges in other forms than a list."""

import pytest

from .support import answer, doubts, imported, lanes, node, notice, preview, workbook


def times(scenario):
    return [edge.lead_time for edge in scenario.edges]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Lead time (business days)", "10"),
        ("Lieferzeit in Arbeitstagen", "10"),
        ("Délai (jours ouvrés)", "10"),
        ("Plazo de entrega (días hábiles)", "10"),
        ("lead_time_workdays", "10"),
        ("Lead time", "10 working days"),
        ("Lead time (calendar days)", "14"),
        ("Transit time (hrs)", "336"),
        ("Transit minutes", "20160"),
        ("Travel time (min)", "20160"),
        ("Lead time", "20160 min"),
        ("Lead time (periods)", "2"),
        ("Lead time (avg)", "2"),
        ("Lead time,Unit", "14,days"),
        ("Lead time,UoM", "10,WD"),
        ("Lead time unit,Lead time", "Tage,14"),
        ("Quantity,Unit,Lead time (days)", "5,pcs,14"),
        ("Min lead time (days),Mean lead time (days),Max lead time (days)", "1,14,99"),
        ("Lead time (min),Lead time (max),Lead time (avg)", "1,9,2"),
        ("LT max,LT min,LT", "9,1,2"),
        ("Lead time min (days),Mean,Max", "1,14,99"),
        ("Transit time min,Transit time,Transit time max,Unit", "1,14,99,d"),
    ],
)
def test_two_weeks(header, cells):
    assert times(imported(f"from,to,{header}\nP,A,{cells}\n", period="week")) == [2]


@pytest.mark.parametrize(
    ("header", "cells", "unit"),
    [
        ("Lead time (shifts)", "14", "shifts"),
        ("Lead time in Schichten", "14", "schichten"),
        ("Lead time min", "14", "min"),
        ("lead_time_ticks", "14", "ticks"),
        ("Lead time (working hours)", "14", "working hours"),
        ("Lead time,Unit", "14,shift", "shift"),
    ],
)
def test_a_unit_that_is_not_understood_is_asked_about(header, cells, unit):
    table = f"from,to,{header}\nP,A,{cells}\n"
    (question,) = preview(table, period="week").problems
    assert f'"{unit}" is not understood' in str(question)
    assert times(imported(table, period="week", **answer(question, "Days"))) == [2]
    assert times(imported(table, period="week", **answer(question, "Periods"))) == [14]


def test_a_minimum_and_a_maximum_alone_are_asked_about():
    table = "from,to,Lead time min,Lead time max\nP,A,2,6\n"
    (question,) = preview(table, period="day").problems
    assert times(imported(table, **answer(question, "max"))) == [6]
    assert times(imported(table, period="day", **answer(question, "min"))) == [2]


def test_without_a_history_the_period_follows_the_lead_times():
    working = imported("from,to,Lead time (working days)\nP,A,5\n", "node,Daily demand\nA,8\n")
    assert (times(working), node(working, "A").demand.mean, working.calendar) == ([5], 8, None)
    mixed = imported("from,to,lt,unit\nP,A,2,weeks\nP,B,48,hours\n")
    assert (times(mixed), mixed.calendar.period) == ([14, 2], "day")
    assert times(
        imported("from,to,Lead time (days)\nP,A,14\n", into=imported("from,to\nP,A", period="week"))
    ) == [2]


def test_a_sites_time_serves_the_edges_that_have_none():
    edges = "from,to,lt\nMill,Hub,\nPort,Hub,9\nHub,A,\nFar,B,\nHub,C,4\n"
    result = preview(edges, "Site,Lead time (days)\nHub,14\nA,7\nFar,35\nC,70\n", period="week")
    assert times(result.scenario) == [2, 9, 1, 5, 4]
    assert '"C"' in notice(result, "have their own").example
    assert times(imported("Site,Lead time\nA,3\n", into=imported("from,to\nP,A\nP,B"))) == [3, 1]


@pytest.mark.parametrize(
    "header", ["Location,Origin,Lead time", "Site,Source location,Transit time", "Node,Parent,LT"]
)
def test_a_location_beside_its_origin_is_an_edge(header):
    table = f"{header}\nMill,,\nHub,Mill,3\nA,Hub,2\n"
    for found in (imported(table), imported(edges=table)):
        assert lanes(found) == [("Mill", "Hub", 1, 3), ("Hub", "A", 1, 2)]


def test_sites_beside_their_origins_may_have_demand_too():
    result = preview("Location,Origin,Lead time,Mean demand\nHub,Mill,3,\nA,Hub,2,20\n")
    assert (times(result.scenario), node(result.scenario, "A").demand.mean) == ([3, 2], 20)
    assert not [found for found in result.notices if "ignored" in found.message]


def test_a_node_table_that_names_suppliers_stays_one_beside_an_edge_table():
    found = imported("from,to\nP,A\n", "Site,Supplier,Initial stock\nA,Q,40\n")
    assert (lanes(found), node(found, "A").initial_stock) == ([("P", "A", 1, 1)], 40)


@pytest.mark.parametrize(
    "table",
    [
        "From / To,A,B,Total\nP,30,10,40\nQ,,30,30\nTotal,30,40,70",
        "Origin,P,Q,A,B\nP,0,0,30,10\nQ,0,-,0,30\nA,0,0,0,0",
        "To \\ From,P,Q\nA,30,\nB,10,30",
        "Von;A;B\nP;100%;25%\nQ;;75%",
    ],
)
def test_matrices(table):
    expected = [("P", "A", 1, 1), ("P", "B", 0.25, 1), ("Q", "B", 0.75, 1)]
    assert lanes(imported(table, matrix="volumes")) == expected


def test_a_list_of_numbered_buyers_is_no_matrix():
    assert lanes(imported("Supplier,Customer,Km\nP,1,30\nQ,2,40\n"))[1] == ("Q", "2", 1, 1)


def test_a_matrix_of_numbered_nodes_and_one_of_marks():
    assert lanes(imported(edges="From,7,8\n1,3,\n7,,2", matrix="lead_times")) == [
        ("1", "7", 1, 3),
        ("7", "8", 1, 2),
    ]
    assert lanes(imported("From,A,B\nP,x,\nA,,X")) == [("P", "A", 1, 1), ("A", "B", 1, 1)]


def test_a_matrix_without_a_corner_may_run_either_way():
    table = ",North,South\nHub,2,3\n"
    result = preview(table, matrix="lead_times")
    assert lanes(result.scenario)[0] == ("Hub", "North", 1, 2)
    turned = imported(edges=table, matrix="lead_times", columns={"edges.csv": {0: "to"}})
    assert answer(doubts(result)[0], "buyers") == {"columns": {"table0.csv": {0: "to"}}}
    assert lanes(turned)[0] == ("North", "Hub", 0.5, 2)


def test_a_matrix_of_lead_times_serves_one_of_volumes():
    flows = [["From", "A", "B"], ["P", 30, 10], ["Q", None, 30]]
    days = [["Lead time (days)"], ["From", "A", "B"], ["P", 7, 14], ["Q", 70, 21]]
    found = imported(workbook(Volumes=flows, Sheet2=days), period="week")
    assert lanes(found) == [("P", "A", 1, 1), ("P", "B", 0.25, 2), ("Q", "B", 0.75, 3)]


def test_a_bad_cell_of_a_matrix_is_named():
    (problem,) = preview("From,A,B\nP,1,-2\n", matrix="lead_times").problems
    assert problem.place == 'table0.csv, row 2, column C "B"'
