"""Next week's tables, put into the scenario that has the weeks before."""

import random
from datetime import date, timedelta

import pytest

from netout_core import files
from netout_core.scenario import parse

from .support import doubts, imported, invoke, node, notice, refused, series
from .test_today import LANES, SALES, kettle, orders, read

HEADER = "Date,Site,Product,Quantity\n"
STOCK = "Site,Product,On hand,Min,Max\nNorth,Kettle,7,20,60\nSouth,Kettle,8,20,60\n"
ORDERS = "Site,Product,Due date,Open qty\nDepot,Kettle,2024-04-02,30\nDepot,Kettle,2024-04-16,90\n"


def week(*days, sold=5):
    sites = ("North", "South")
    return HEADER + "".join(f"{day},{site},Kettle,{sold}\n" for day in days for site in sites)


def appended(into=None, append=True, **tables):
    return read(into or read().scenario, {"append": append}, **tables)


def sold(result):
    return series(result.scenario.product("Kettle"))["North"]


@pytest.mark.parametrize("seed", range(9))
def test_appending_in_pieces_equals_importing_at_once(seed):
    rng = random.Random(seed)
    days = [
        [date(2024, 2, 20) + timedelta(days=at) for at in range(14)],
        [date(2023, 11, 1) + timedelta(weeks=at) for at in range(14)],
        [date(2023 + at // 12, at % 12 + 1, 1) for at in range(14)],
    ][seed % 3]
    starts = {("North", "Kettle"): 0, ("North", "Toaster"): 0, ("South", "Kettle"): 6}
    starts["South", "Whisk"] = rng.randrange(14)
    rows = [
        "".join(
            f"{day},{site},{product},{rng.randint(1, 9) / 10},{'no' if out else 'yes'}\n"
            for (site, product), start in starts.items()
            for out in [rng.random() < 0.2]
            if at == start or (at > start and (product == "Kettle" or rng.random() < 0.6))
        )
        for at, day in enumerate(days)
    ]
    header, end = "Date,Site,Product,Quantity,In stock\n", 4
    scenario = imported(LANES, header + "".join(rows[:end]))
    while end < len(rows):
        start, end = end - rng.randint(0, 2), end + rng.randint(1, 3)
        scenario = imported(header + "".join(rows[start:end]), into=scenario, append=True)
    assert scenario == imported(LANES, header + "".join(rows))


def test_newer_figures_stand_and_a_gap_is_a_doubt():
    result = appended(sales=week("2024-03-25", "2024-04-01"))
    assert (sold(result), doubts(result)) == ([10, 10, 10, 5, 5], [])
    assert notice(result, "1 week was in both histories")
    result = appended(sales=week("2024-04-15"))
    assert sold(result) == [10, 10, 10, 10, 0, 0, 5]
    assert "a gap of 2 weeks" in doubts(result)[0].message


def test_another_length_of_period_is_a_doubt():
    result = appended(sales=week(*(f"2024-04-0{day}" for day in range(1, 8))))
    assert (sold(result)[4:], result.scenario.calendar.period) == ([35], "week")
    assert "one day long" in doubts(result)[0].message


def test_the_history_settles_the_order_of_one_weeks_dates():
    assert sold(appended(sales=week("01/04/2024"))) == sold(appended(sales=week("04/01/2024")))


def test_only_later_dates_are_appended_by_default():
    assert appended(append="later", sales=week("2024-04-01")).appended
    assert not appended(append="later", sales=week("2024-02-26", "2024-03-04")).appended


def test_a_new_site_joins_with_its_edge():
    sales = week("2024-04-01") + "2024-04-01,East,Kettle,3\n"
    assert '"East" were left out' in doubts(appended(sales=sales))[0].message
    result = appended(sales=sales, lanes="From,To,Lead time (days)\nDepot,East,7\n")
    assert kettle(result, "East").demand.values == (0, 0, 0, 0, 3)
    assert (len(result.scenario.edges), sold(result)) == (4, [10, 10, 10, 10, 5])


def test_a_new_count_and_list_replace_the_old_and_the_rest_stays(tmp_path):
    data = read(stock=STOCK, open=ORDERS).scenario.to_dict() | {"goal": {"fill_rate": 0.9}}
    north = data["products"][0]["nodes"]["North"]
    north["demand"] |= {"mean": 9, "set_aside": [{"start": 1, "reason": "freak", "counted": True}]}
    north["target"] = 44
    files.save(before := parse(data), plan := tmp_path / "plan.json")
    tables = {
        "--demand": week("2024-04-01"),
        "--stock": "Site,Product,Qty\nNorth,Kettle,3\n",
        "--open-orders": "Site,Product,Date,Qty\nNorth,Kettle,2024-04-08,12\n",
    }
    for flag, text in tables.items():
        (tmp_path / flag[2:]).write_text(text)
    flags = [part for flag in tables for part in (flag, tmp_path / flag[2:])]
    assert "Check:" not in invoke("import", *flags, "--into", plan, "--append", "-o", plan).stderr
    after = files.load(plan).product("Kettle")
    north, was = node(after, "North"), node(before.product("Kettle"), "North")
    assert (north.stock_now, node(after, "South").stock_now) == (3, None)
    assert (orders(north), orders(node(after, "Depot"))) == ([(12, 0, None)], [])
    assert (north.current_rule, north.target, after.goal) == (was.current_rule, 44, before.goal)
    assert (north.demand.mean, north.demand.set_aside) == (9, was.demand.set_aside)


def test_an_old_count_and_old_due_dates_do_not_pass_for_todays():
    before = read(stock=STOCK, open=ORDERS).scenario
    result = appended(before, sales=week("2024-04-01"))
    assert len(doubts(result)) == 2
    assert kettle(result, doubted=True).stock_now is None
    assert orders(kettle(result, "Depot", doubted=True)) == [(90, 1, None)]
    assert kettle(appended(before, sales=week("2024-03-25"))).stock_now == 7
    assert not kettle(read(before, open=ORDERS.splitlines()[0]), "Depot").open_orders


def test_what_cannot_be_appended_is_refused():
    assert "no scenario to append to" in refused(LANES, SALES, append=True)
    plain = imported(LANES, SALES, product="Kettle")
    assert "Which is it" in refused(SALES, into=plain, append=True)
    assert "too far" in refused(week("2020-01-06"), into=plain, append=True)


def test_a_late_correction_wipes_out_no_other_sales():
    result = appended(sales=week("2024-04-01") + "2024-03-18,North,Kettle,0\n")
    assert series(result.scenario.product("Kettle")) == {
        "North": [10, 10, 0, 10, 5],
        "South": [10, 10, 10, 10, 5],
    }
    assert notice(result, "3 earlier figures were kept")


@pytest.mark.parametrize("day", ["2024-04-01", "2024-W14", "1 Apr 2024"])
def test_next_week_may_be_the_only_date_across(day):
    result = appended(sales=f"Product,Site,{day}\nKettle,North,4\nKettle,South,6\n")
    assert (sold(result), doubts(result)) == ([10, 10, 10, 10, 4], [])


def test_one_date_across_may_be_a_count_unless_it_is_called_sales():
    result = appended(export="Product,Site,2024-04-01\nKettle,North,4\nKettle,South,6\n")
    assert "may be today's stock" in doubts(result)[0].message
