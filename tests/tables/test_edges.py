import pytest

import netout_core as netout
from netout_core.tables import Upload, import_tables, workbook_bytes

from .support import EDGES, imported, lanes, node, notice, preview, refused

TWO_SUPPLIERS = [("P", "Shop", 0.6, 2), ("Q", "Shop", 0.4, 5)]


def test_an_edge_table_alone_runs_and_says_that_it_has_no_demand():
    result = preview(EDGES)
    assert netout.simulate(result.scenario).nodes == ["Depot", "A", "B"]
    assert notice(result, "taken for a source").example == '"Plant"'
    assert notice(result, "No demand was given")


@pytest.mark.parametrize(
    "header",
    [
        "Origin;Destination;Share;Lead time (days)",
        "SUPPLIER ;CUSTOMER ;SPLIT ;DELAY ",
        "source;target;weight;lead_time_days",
        "FromNode;ToNode;SharePct;LeadTime",
        "Supplier ID;Customer name;Share of orders [%];Avg. transit time in days",
        "Ship-From Location;Ship-To Location;Sourcing %;Std lead time",
        "Warehouse;Store;Annual volume;LT",
        "Plant;Warehouse;%;Days",
        "Origin DC;Destination store;Fraction of demand;Quoted lead time",
        "Von;Nach;Anteil (%);Lieferzeit (Tage)",
        "Fournisseur;Client;Part;Délai de livraison (jours)",
        "Origen;Destino;Porcentaje;Plazo de entrega (días)",
        "Dostawca;Odbiorca;Udział;Czas dostawy w dniach",
    ],
)
def test_usual_headers_are_recognised(header):
    table = f"{header}\nP;Shop;60;2\nQ;Shop;40;5\n"
    assert lanes(imported(table, period="day")) == TWO_SUPPLIERS


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ("0.6", "0.4", None),
        ("60%", "40 %", None),
        ("0,600", "0,400", None),
        ("60", "40", "2 shares were read as a percentage"),
        ("60%", "40", "read as a percentage"),
        ("1 500", "1 000", "2 volumes were turned into a fraction"),
        ("0.6", "", "1 missing fraction was filled"),
        ("60", "", "1 missing fraction was filled"),
        ("0.3", "0.2", "2 shares were rescaled"),
    ],
)
def test_shares_in_any_form(first, second, said):
    result = preview(f"from;to;share;lead time\nP;Shop;{first};2\nQ;Shop;{second};5\n")
    assert [edge.fraction for edge in result.scenario.edges] == pytest.approx([0.6, 0.4])
    assert notice(result, said) if said else len(result.notices) == 2


def test_missing_fractions_are_split_equally():
    result = preview("from,to\nP,Shop\nQ,Shop\nR,Shop\nP,Other\n")
    assert [edge.fraction for edge in result.scenario.edges] == [1 / 3, 1 / 3, 1 / 3, 1]
    assert notice(result, "equal split").count == 3
    assert notice(result, "missing lead times were set to 1").count == 4


def test_a_volume_cannot_be_filled_in():
    assert 'row 3, column C "volume"' in refused("from,to,volume\nP,Shop,500\nQ,Shop,\n")


def test_lead_times_are_rounded_up_and_raised_with_a_count_and_an_example():
    result = preview("from,to,lead_time\nP,A,1.2\nP,B,0\nP,C,3.0\nP,D,2.5\n")
    assert [edge.lead_time for edge in result.scenario.edges] == [2, 1, 3, 3]
    assert str(notice(result, "rounded up")) == (
        "2 lead times were rounded up to whole periods "
        '(such as table0.csv, row 2, column C "lead_time": 1.2 to 2).'
    )
    assert notice(result, "raised to 1").count == 1


@pytest.mark.parametrize(
    ("header", "cells", "options", "expected"),
    [
        ("Lead time (days)", (14, 15), {"period": "week"}, [2, 3]),
        ("Lead time (weeks)", (2, 0.5), {"period": "day"}, [14, 4]),
        ("Lead time [h]", (48, 49), {"period": "day"}, [2, 3]),
        ("Lead time", (14, 15), {"period": "week", "lead_time_unit": "day"}, [2, 3]),
        ("Lead time", (14, 15), {"period": "week"}, [14, 15]),
        ("Lead time", ("2 weeks", "3 days"), {}, [14, 3]),
        ("Délai d'approvisionnement", (14, 15), {"period": "week"}, [14, 15]),
    ],
)
def test_lead_time_units(header, cells, options, expected):
    result = preview(f"from,to,{header}\nP,A,{cells[0]}\nP,B,{cells[1]}\n", **options)
    assert [edge.lead_time for edge in result.scenario.edges] == expected
    assert notice(result, "name no unit" if expected == [14, 15] else "converted")


def test_lead_times_in_days_follow_a_weekly_history():
    history = "date,A\n2024-01-01,5\n2024-01-08,6\n2024-01-15,7\n"
    assert imported("from,to,Lead time (days)\nP,A,21\n", history).edges[0].lead_time == 3


def test_a_row_of_units_below_the_header_counts_as_part_of_it():
    scenario = imported("from,to,lead time\n,,weeks\nP,A,2\nP,B,1\n", period="day")
    assert lanes(scenario) == [("P", "A", 1, 14), ("P", "B", 1, 7)]


def test_nodes_with_the_names_of_units_are_no_row_of_units():
    assert lanes(imported("from,to,lt\nD,W,\nW,M,2\n")) == [("D", "W", 1, 1), ("W", "M", 1, 2)]


@pytest.mark.parametrize("last", ["Total,,5", "TOTAL,-,5", "Sum,Sum,5", ",,5"])
def test_a_totals_row_is_no_edge(last):
    result = preview(EDGES + last)
    assert result.scenario == imported(EDGES)
    assert "row 5" in notice(result, "skipped as a total").example


def test_repeated_edges_are_summed_unless_they_disagree():
    result = preview("from,to,volume,lt\nP,Shop,10,2\nQ,Shop,20,5\nP,Shop,20,2\n")
    assert lanes(result.scenario) == TWO_SUPPLIERS
    assert notice(result, "repeated edge").count == 1
    message = refused("from,to,lt\nP,Shop,2\nP,Shop,3\n")
    assert "row 3" in message and "also in table0.csv, row 2" in message


def test_a_fraction_of_0_is_an_idle_backup_and_travels_in_the_workbook():
    result = preview("from,to,share,lt\nP,Shop,1,2\nQ,Shop,0,5\n")
    assert lanes(result.scenario) == [("P", "Shop", 1, 2), ("Q", "Shop", 0, 5)]
    assert notice(result, "idle backup")
    rerouted = result.scenario.model_copy(update={"reroute": True})
    assert import_tables([Upload("book.xlsx", workbook_bytes(rerouted))])[0] == rerouted


@pytest.mark.parametrize(
    "table",
    ["from,to,volume,lt\nP,Shop,9,2\nQ,Shop,0,5\n", "from,to,share,lt\nP,Shop,1,2\nQ,Shop,0,\n"],
)
def test_an_edge_with_no_volume_or_with_no_share_and_no_time_is_left_out(table):
    result = preview(table)
    assert lanes(result.scenario) == [("P", "Shop", 1, 2)]
    assert notice(result, "left out for having a share of 0")


def test_spellings_of_one_name_are_one_node():
    result = preview("from,to\nP,Köln DC\nKO\u0308LN\u00a0 dc,7.0\n7,007\n007,NA\nNA,Total\n")
    assert [n.id for n in result.scenario.nodes] == ["P", "Köln DC", "7.0", "007", "NA", "Total"]
    assert notice(result, "another spelling").count == 2


def test_every_bad_cell_is_listed_with_its_place():
    message = refused("from,to,share,lt\nP,A,1,soon\nP,,1,2\nP,C,-1,2\nP,D,#REF!,2\nE,E,1,2\n")
    assert 'row 2, column D "lt": "soon" is not a number' in message
    assert 'row 3, column B "to": The name is missing' in message
    assert 'row 4, column C "share"' in message
    assert 'row 5, column C "share": The cell holds the error #REF!' in message
    assert 'row 6, column B "to": "E" cannot supply itself' in message


def test_a_value_past_the_formats_limit_is_reported_at_its_cell():
    assert 'row 3, column C "lt": "lead_time" must be at most' in refused(
        "from,to,lt\nP,A,1\nP,B,5000"
    )


def test_unknown_headers_still_list_the_table_and_a_mapping_mends_them():
    table = "Alpha,Beta,Gamma\nP,Shop,2\n"
    result = preview(edges=table)
    assert 'No column for "From" or "To"' in str(result.problems[0])
    shown = result.tables[0]
    assert (shown.header, shown.rows) == (("Alpha", "Beta", "Gamma"), (("P", "Shop", "2"),))
    assert shown.mapping == (None, None, None)
    assert shown.fields["lead_time"] == "Lead time"
    mapping = {shown.key: {"0": "from", "1": "to", "2": "lead_time"}}
    assert lanes(imported(edges=table, columns=mapping)) == [("P", "Shop", 1, 2)]


def test_a_mapping_moves_a_field_and_the_old_column_is_reported():
    result = preview(edges="from,to,lt,worst\nP,A,2,9\n", columns={"edges.csv": {3: "lead_time"}})
    assert result.scenario.edges[0].lead_time == 9
    assert notice(result, "column was ignored").example == '"lt"'


def test_cells_without_a_header_lose_no_row():
    mapping = {"edges.csv": {0: "from", 1: "to", 2: "lead_time"}}
    scenario = imported(edges="P\tA\t2\nP\tB\t3\n", columns=mapping)
    assert lanes(scenario) == [("P", "A", 1, 2), ("P", "B", 1, 3)]


def test_a_duplicated_header_is_refused_only_if_its_columns_differ():
    assert "same header" in refused("from,to,lt,lt\nP,A,2,3\n")
    assert imported("from,to,lt,lt\nP,A,2,2\n").edges[0].lead_time == 2


def test_a_network_that_cannot_run_yet_imports_and_says_why():
    result = preview("from,to\nA,B\nB,C\nC,A\n")
    assert "closed ring" in str(notice(result, "cannot run yet"))


def test_new_edges_keep_the_nodes_of_the_open_scenario():
    before = imported(EDGES, nodes="node,target\nA,40\n")
    result = preview(edges="from,to,lt\nPlant,a,4\n", into=before)
    assert lanes(result.scenario) == [("Plant", "A", 1, 4)]
    assert node(result.scenario, "A").target == 40
    assert notice(result, "removed").count == 2
