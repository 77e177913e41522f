import pytest

from .support import EDGES, imported, node, notice, preview, refused


def demand_of(scenario, name):
    return node(scenario, name).demand.model_dump(exclude_defaults=True)


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("mean_demand,demand_sd", "20,4", {"kind": "normal", "mean": 20, "sd": 4}),
        ("Avg. demand,Std dev", "20,4", {"kind": "normal", "mean": 20, "sd": 4}),
        ("poisson_mean_demand", "20", {"kind": "poisson", "mean": 20}),
        ("demand", "20", {"kind": "poisson", "mean": 20}),
        ("distribution,mean", "Constant,20", {"kind": "constant", "mean": 20}),
        ("low,high", "2,9", {"kind": "uniform", "low": 2, "high": 9}),
    ],
)
def test_demand_from_a_node_table(columns, cells, expected):
    assert demand_of(imported(EDGES, f"node,{columns}\nA,{cells}\n"), "A") == expected


def test_a_node_with_stock_of_its_own_is_no_source():
    result = preview(EDGES, "node,initial stock\nPlant,500\n")
    assert node(result.scenario, "Plant").kind == "stock"
    assert "Nothing supplies it" in str(notice(result, "cannot run yet"))


def test_zeros_do_not_count_as_stock_or_demand():
    scenario = imported(EDGES, "node,stock,mean demand,sd\nPlant,0,0,0\nDepot,0,0,0\nA,5,3,1\n")
    assert node(scenario, "Plant").kind == "source"
    assert (node(scenario, "Depot").initial_stock, node(scenario, "Depot").demand) == (0, None)


def test_all_that_is_left_out_has_a_notice():
    table = "node,role,holding cost,capacity\nPlant,source,2,\nA,retailer,€ 1.5,90\nZ,,1,\n"
    result = preview(EDGES, table)
    assert node(result.scenario, "A").holding_cost == 1.5
    assert notice(result, "column was ignored").example == '"capacity"'
    assert "retailer" in notice(result, "kind was ignored").example
    assert '"Z"' in notice(result, "matching no node").example
    assert "holding_cost" in notice(result, "a source has no stock").example


def test_rates_are_brought_to_the_period_of_the_lead_times():
    result = preview("from,to,lead time (days)\nP,A,3\n", "node,Demand per week,sd\nA,70,7\n")
    demand = node(result.scenario, "A").demand
    assert (demand.mean, demand.sd) == pytest.approx((10, 7**0.5))
    assert notice(result, "converted from a week").count == 2


def test_a_rate_that_cannot_be_converted_has_a_notice():
    result = preview(EDGES, "node,Annual demand\nA,700\n")
    assert node(result.scenario, "A").demand.mean == 700
    assert notice(result, "per year were read as per period")


def test_the_column_that_holds_the_edges_names_is_the_nodes_name():
    assert node(imported(EDGES, "id,name,stock\n1,A,5\n2,B,6\n"), "B").initial_stock == 6


def test_a_node_given_twice_must_agree():
    assert node(imported(EDGES, "node,target\nA,5\na,5\n"), "A").target == 5
    assert "other values in table1.csv, row 2" in refused(EDGES, "node,target\nA,5\nA,6\n")


def test_a_totals_row_is_skipped_but_a_node_called_total_is_not():
    table = "node,target\nA,5\nTotal,9\n"
    assert notice(preview(EDGES, table), "skipped as a total")
    assert node(imported(EDGES + "Depot,Total,2\n", table), "Total").target == 9


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "node,holding_cost\nA,-5\n",
            'row 2, column B "holding_cost": "holding_cost" must be at least 0',
        ),
        ("node,distribution,mean\nA,gamma,5\n", '"gamma" is no kind of demand'),
        ("node,sd\nA,5\n", "has no mean, and no history"),
        ("node,mean,events\nA,5,Christmas\n", "from 10 for 4 x 1.5"),
    ],
)
def test_faults_name_the_cell_and_the_mend(table, expected):
    assert expected in refused(EDGES, table)


def test_a_node_table_changes_only_its_own_fields_of_the_open_scenario():
    before = imported(EDGES, "node,target,mean\nA,40,5\n")
    after = imported("node,holding cost\nA,3\n", into=before)
    assert node(after, "A") == node(before, "A").model_copy(update={"holding_cost": 3})
    assert after.edges == before.edges


def test_a_target_beside_a_node_is_its_stock_unless_it_names_nodes():
    drawn = imported(EDGES)
    assert node(imported("Node,Target\nA,55\nB,60\n", into=drawn), "B").target == 60
    ranged = imported("Product,Node,Target\nTea,A,55\nRice,A,60\n", into=drawn)
    assert node(ranged.product("Rice"), "A").target == 60
    chain = imported("Node,Target\n1,2\n2,3\n")
    assert [(edge.supplier, edge.buyer) for edge in chain.edges] == [("1", "2"), ("2", "3")]
