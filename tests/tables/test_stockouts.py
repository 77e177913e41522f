"""Periods that say nothing of demand: flagged as out of stock, or before a launch."""

import numpy as np
import pytest

from netout_core import files
from netout_core.model import Model
from netout_core.simulation import next_targets
from netout_core.tables import ImportOptions, Upload, preview_import, workbook_bytes

from .support import EDGES, answer, doubts, imported, node, notice, preview, series, workbook
from .test_faults import run, scenario

DATES = [f"2024-01-{day:02}" for day in (1, 8, 15, 22, 29)]
SALES = {"A": [5, 0, 0, 7, 6], "B": [3, 4, 2, 5, 0]}
OUT = {"A": [(1, 2)], "B": [(4, 1)]}


def spans(scenario):
    found = {n.id: n.demand.set_aside for n in scenario.stock_nodes if n.demand}
    assert all(s.given and s.reason == "out_of_stock" for own in found.values() for s in own)
    return {name: [(s.start, s.periods) for s in own] for name, own in found.items() if own}


def lines(header, cell):
    rows = (
        f"{day},{name},{cell(sold)}\n"
        for name, values in SALES.items()
        for day, sold in zip(DATES, values, strict=True)
    )
    return f"Date,Site,{header}\n" + "".join(rows)


def across(cell=str):
    rows = (",".join([name, *map(cell, values)]) for name, values in SALES.items())
    return "\n".join([",".join(["Store", *DATES]), *rows])


def down(cell=str):
    rows = zip(DATES, *(map(cell, values) for values in SALES.values()), strict=True)
    return "\n".join(["Date,A,B", *map(",".join, rows)])


def words(sold, unsold):
    return lambda quantity: sold if quantity else unsold


def beside(sales, name, flags, role=None, **options):
    tables = [("edges.csv", EDGES, None), (name, flags, role), ("sales.csv", sales, role)]
    uploads = [Upload(name, text.encode(), role) for name, text, role in tables]
    return preview_import(uploads, ImportOptions(**options))


@pytest.mark.parametrize(
    ("header", "sold", "unsold"),
    [
        ("In stock", "yes", "no"),
        ("is_in_stock", "TRUE", "FALSE"),
        ("Available?", "1.0", "0.0"),
        ("OOS", "0", "1"),
        ("Stock-out flag", "", "x"),
        ("Not in stock", "N", "Y"),
        ("Ausverkauft", "nein", "ja"),
        ("Stock status", "In stock", "Out of stock"),
    ],
)
def test_a_column_of_flags(header, sold, unsold):
    table = lines(f"Quantity,{header}", lambda q: f"{q},{sold if q else unsold}")
    result = preview(EDGES, table)
    assert (spans(result.scenario), series(result.scenario), doubts(result)) == (OUT, SALES, [])
    assert notice(result, "3 periods were set aside as out of stock")


def test_a_count_of_stock_is_no_flag():
    assert spans(imported(EDGES, lines("Quantity,In stock", lambda q: f"{q},{3 * q}"))) == {}


@pytest.mark.parametrize("role", [None, "demand"])
@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("Week 0 - In Stock.csv", across(words("True", "False"))),
        ("stockouts.csv", across(words("0", "1"))),
        ("availability.csv", down(words("1", "0"))),
        ("flags.csv", down(words("yes", "no"))),
        ("flags.csv", across(words("False", "True"))),
        ("shelves.csv", lines("In stock", words("1", "0"))),
    ],
)
def test_a_table_of_flags(name, flags, role):
    result = beside(across(), name, flags, role)
    assert not doubts(result)
    assert (spans(result.scenario), series(result.scenario)) == (OUT, SALES)
    assert result.history.total_in == result.history.total_out == 32


def test_a_sheet_of_flags_by_product_that_reaches_past_the_sales():
    head = ["Store", "Product", *DATES]
    sales = [head, ["A", "Tea", *SALES["A"]], ["A", "Rice", *SALES["B"]]]
    flags = [
        [*head, "2024-02-05"],
        *([*row[:2], *map(bool, row[2:]), False] for row in sales[:0:-1]),
    ]
    found = imported(EDGES, workbook(**{"In stock": flags, "Sales": sales}))
    assert found.periods == 5
    assert {one.id: spans(found.product(one.id)) for one in found.products} == {
        "Tea": {"A": OUT["A"]},
        "Rice": {"A": OUT["B"]},
    }
    assert imported(workbook_bytes(found)) == found


def test_flags_that_the_sales_do_not_explain_are_a_question():
    promotions = across(lambda sold: str(sold > 5))
    (question,) = beside(across(), "flags.csv", promotions).problems
    for label, expected in (("Ignore", {}), ("means out of stock", {"A": [(3, 2)]})):
        result = beside(across(), "flags.csv", promotions, **answer(question, label))
        assert (spans(result.scenario), doubts(result)) == (expected, [])


def test_flags_the_wrong_way_round_are_a_doubt():
    column = lines("Quantity,In stock", lambda q: f"{q},{'no' if q else 'yes'}")
    (doubt,) = doubts(preview(EDGES, column))
    assert spans(imported(EDGES, column, **answer(doubt, "out of stock"))) == OUT
    (doubt,) = doubts(preview(EDGES, never := lines("Quantity,Available", "{},0".format)))
    assert spans(imported(EDGES, never, **answer(doubt, "Ignore"))) == {}
    tables = across(), "in stock.csv", across(words("no", "yes"))
    (doubt,) = doubts(beside(*tables))
    assert spans(beside(*tables, **answer(doubt, "out of stock")).scenario) == OUT


def test_flags_without_their_sales_are_not_taken_in_silence():
    flags = across(words("True", "False"))
    assert "Import it with the sales" in str(preview(EDGES, flags).problems[0])
    (doubt,) = doubts(beside(across(), "in stock.csv", flags.replace("2024", "2023")))
    assert "match no product, node and date" in str(doubt)


def test_a_summed_week_is_set_aside_from_two_days_out_of_stock():
    out = (3, 9, 10)
    rows = (f"2024-01-{d:02},A,{int(d not in out)},{d not in out}\n" for d in range(1, 22))
    found = imported(EDGES, "Date,Site,Qty,In stock\n" + "".join(rows), period="week")
    assert (series(found), spans(found)) == ({"A": [6, 5, 7]}, {"A": [(1, 1)]})


def test_weeks_out_of_stock_do_not_lower_the_next_level():
    found = scenario("stockout-weeks-as-zero")
    assert spans(found.product("K")) == {"Harbour": [(96, 8)]}
    data = found.product("K").to_dict() | {"forecast": {"kind": "exponential", "alpha": 0.2}}
    after, before = (Model(files.load(data | {"periods": weeks})) for weeks in (104, 96))
    assert next_targets(after, "local") == pytest.approx(next_targets(before, "local"))


def test_a_fit_leaves_out_the_time_before_a_launch_and_out_of_stock():
    def mean(folder, product):
        done = run(folder, "--fit", "normal")
        return node(files.loads(done.stdout).product(product), "Harbour").demand.mean

    assert mean("new-product-padded", "New") == pytest.approx(38.75)
    weeks = series(scenario("stockout-weeks-as-zero").product("K"))["Harbour"]
    assert mean("stockout-weeks-as-zero", "K") == pytest.approx(np.mean(weeks[:96]))


def test_a_slow_movers_first_zeros_count_and_a_shared_launch_is_no_correlation():
    slow = "Week,A\n" + "".join(f"{week},{int(week % 5 == 0)}\n" for week in range(1, 41))
    assert node(imported(EDGES, slow, fit="poisson"), "A").demand.mean == pytest.approx(0.2)
    sales = np.random.default_rng(1).poisson(20, (60, 2)) * (np.arange(60) >= 20)[:, None]
    late = "Week,A,B\n" + "".join(f"{at + 1},{a},{b}\n" for at, (a, b) in enumerate(sales))
    assert imported(EDGES, late, fit="normal").demand_correlation == 0
