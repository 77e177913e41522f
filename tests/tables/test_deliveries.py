"""Ordering rules and deliveries, from node and edge tables."""

import pytest

from .support import EDGES, imported, node, notice, preview, refused


def timings(table, **options):
    return [(edge.lead_time, edge.late) for edge in imported(edges=table, **options).edges]


def test_ordering_rules_come_from_a_node_table():
    nodes = (
        "Site,Review period (days),MOQ,Case pack,Order cost,Recorded orders\nA,14,30,6,€25,4;;6\n"
    )
    found = node(imported(edges=EDGES, nodes=nodes, period="week"), "A")
    assert (found.review_period, found.min_order, found.order_multiple) == (2, 30, 6)
    assert (found.order_cost, found.orders) == (25, (4, 0, 6))


def test_deliveries_come_from_an_edge_table():
    header = "From\tTo\tUnit cost\tIn transit\tChances of being late\n"
    (edge,) = imported(edges=header + "Mill\tA\t1,5\t40; 0; 3,5\t30%; 0,2\n").edges
    assert (edge.unit_cost, edge.in_transit, edge.late) == (1.5, (40, 0, 3.5), (0.3, 0.2))


@pytest.mark.parametrize("shares", [("80%", "100%"), ("80", "100"), ("0.8", "1"), ("80%", "100")])
def test_a_share_on_time_and_a_delay_become_chances(shares):
    table = "from,to,Lead time (weeks),On time %,Days late\nMill,A,3,{},14\nMill,B,2,{},\n"
    assert timings(table.format(*shares)) == [(3, (0, 0.2)), (2, ())]


def test_what_is_assumed_of_a_delay_is_said():
    result = preview(edges="from,to,lead time,OTD\nMill,A,3,90\n")
    assert result.scenario.edges[0].late == (0.1,)
    assert notice(result, "missing delay was taken to be one period")
    assert "90.0%, 10.0%" in str(notice(result, "turned into chances"))
    assert "between 0 and 100%" in refused(edges="from,to,lead time,OTD\nMill,A,3,120\n")


@pytest.mark.parametrize("header", ["Lead time sd", "lead_time_std", "LT std dev (days)"])
def test_a_spread_in_the_lead_times_unit_becomes_chances_around_the_mean(header):
    table = f"from,to,Mean lead time (days),{header}\nMill,A,28,2.8\nMill,B,10,0\nMill,C,5,2\n"
    assert timings(table, period="week") == [(3, (0.84, 0.08)), (2, ()), (1, ())]
    assert notice(preview(edges=table, period="week"), "1 lead time spread was ignored")
