import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netout_core as netout
from netout_core.examples.samples import sample_tables
from tests.support import command

WEEKS = pd.date_range("2024-01-01", periods=12, freq="7D")
WIDE = pd.DataFrame(np.random.default_rng(1).poisson(20, (12, 2)), WEEKS, ["North", "South"])
LONG = WIDE.rename_axis(index="date", columns="store").stack().rename("qty").reset_index()
LANES = pd.DataFrame({"from": ["Mill", "Mill"], "to": ["North", "South"], "lead_time": [3, 1]})
NETWORK = netout.read_tables(edges=LANES)


def sales_of(scenario):
    return {node.id: list(node.demand.values) for node in scenario.stock_nodes if node.demand}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "sales",
    [
        WIDE,
        WIDE.T,
        WIDE.to_period("W"),
        WIDE.tz_localize("Asia/Tokyo"),
        WIDE.stack(),
        [WIDE.North, WIDE.South],
        [WIDE[:5], WIDE[5:]],
        LONG.astype({"store": "category", "qty": "Int64"}),
        LONG.sample(frac=1, random_state=1),
        LONG.set_index("date", drop=False),
        LONG.groupby(["store", "date"]).qty.sum(),
        LONG.groupby(["store", "date"]).agg({"qty": ["sum"]}),
        LONG.pivot_table(index="date", columns="store"),
    ],
)
def test_sales_read_the_same_in_any_of_pandas_shapes(sales):
    scenario = netout.read_tables(demand=sales, into=NETWORK)
    assert sales_of(scenario) == WIDE.to_dict("list")
    assert (scenario.calendar.period, scenario.calendar.start) == ("week", WEEKS[0].date())


def test_levels_of_columns_may_be_products_and_nodes():
    sales = pd.concat({"Tea": WIDE, "Rice": 2 * WIDE}, axis=1, names=["sku", "store"])
    scenario = netout.read_tables(demand=sales, into=NETWORK)
    assert sales_of(scenario.product("Rice")) == (2 * WIDE).to_dict("list")


def test_cells_keep_their_values_whatever_the_options_for_text():
    lanes = pd.DataFrame({"from": ["A;B|C"] * 2, "to": [7, 2**60 + 1]})
    lanes["lead_time"] = pd.to_timedelta([14, 7], "D")
    sales = pd.DataFrame({7: [1.234, np.nan, 0.1], 2**60 + 1: 5}, WEEKS[:3]).astype("float32")
    scenario = netout.read_tables(edges=lanes, demand=sales, decimal_mark="comma")
    assert sales_of(scenario) == {"7": [1.234, 0, 0.1], str(2**60 + 1): [5, 5, 5]}
    assert [(edge.supplier, edge.lead_time) for edge in scenario.edges] == [
        ("A;B|C", 2),
        ("A;B|C", 1),
    ]


def test_paths_and_data_frames_give_what_the_command_gives(tmp_path):
    for name, content in sample_tables().items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    paths = sorted(tmp_path.glob("week-1/*"))
    assert command("import", *paths, "-o", tmp_path / "plan.json").returncode == 0
    assert netout.read_tables(*paths) == netout.load(tmp_path / "plan.json")

    LONG.to_csv(path := tmp_path / "sales.csv", index=False)
    assert netout.read_tables(edges=LANES, demand=path) == netout.read_tables(LANES, LONG)


def test_a_week_is_appended_with_todays_stock_and_orders():
    before = netout.read_tables(edges=LANES, demand=WIDE[:11])
    due = WEEKS[-1] + pd.Timedelta(days=14)
    scenario = netout.read_tables(
        demand=WIDE[11:],
        stock=pd.Series({"North": 30, "South": 12}),
        open_orders=pd.DataFrame({"node": ["North"], "quantity": [50], "due": [due]}),
        into=before,
        append=True,
    )
    north = scenario.stock_nodes[0]
    assert sales_of(scenario) == WIDE.to_dict("list")
    assert (north.stock_now, north.open_orders[0].quantity, north.open_orders[0].due) == (30, 50, 1)


def test_a_doubt_is_a_warning_and_a_notice_is_printed_on_request(capsys):
    with pytest.warns(UserWarning, match='"Nrth" was left out') as caught:
        netout.read_tables(demand=WIDE.rename(columns={"North": "Nrth"}), into=NETWORK)
    assert (caught[0].filename, capsys.readouterr().out) == (__file__, "")
    netout.read_tables(edges=LANES[["from", "to"]], verbose=True)
    assert "2 missing lead times were set to 1" in capsys.readouterr().out


def test_a_question_offers_arguments_that_answer_it():
    sales = pd.concat({"Tea": WIDE, "Rice": 2 * WIDE})
    with pytest.raises(netout.ScenarioError) as asked:
        netout.read_tables(demand=sales, into=NETWORK)
    offered = dict(line.strip().split(": ") for line in str(asked.value).splitlines()[1:])
    for label, factor in (('Keep only "Rice"', 2), ("Add them up", 3)):
        answer = eval(f"dict({offered[label]})")
        scenario = netout.read_tables(demand=sales, into=NETWORK, **answer)
        assert sales_of(scenario) == (factor * WIDE).to_dict("list")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give a workbook"),
        ({"demand": WIDE}, r"into a scenario \(into=\)"),
        ({"edges": nx.DiGraph()}, "from_networkx"),
        ({"demand": WIDE, "into": nx.DiGraph()}, "from_networkx"),
        ({"edges": LANES, "stock": pd.Series({7: 30, 9: 12})}, r'rename_axis\("node"\)'),
        ({"edges": LANES.to_dict()}, "edges: This dict is no table"),
        ({"edges": LANES, "period": "weekly"}, "period= cannot be \"weekly\".*'week'"),
        ({"edges": LANES.assign(lead_time=[1, "soon"])}, 'edges, row 3, column C "lead_time"'),
    ],
)
def test_bad_input_is_told_in_pythons_terms(arguments, message):
    with pytest.raises(netout.ScenarioError, match=message):
        netout.read_tables(**arguments)


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match=r'"demands". Did you mean "demand"'):
        netout.read_tables(edges=LANES, demands=WIDE)
