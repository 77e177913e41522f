import pytest

import netout_core as netout
from netout_core.scenario import Labels

BLANK = {"version": 2, "nodes": [], "edges": []}


def labels(**settings):
    return Labels(netout.load(BLANK | settings))


@pytest.mark.parametrize(
    ("period", "start", "number", "moment", "length"),
    [
        ("week", "2021-12-13", 3, "week of 3 Jan 2022", "3 weeks"),
        ("day", "2024-02-28", 1, "29 Feb 2024", "1 day"),
        ("month", "2023-10-31", 4, "Feb 2024", "4 months"),
        ("week", None, 3, "week 3", "3 weeks"),
        ("month", "9999-01-01", 12, "month 12", "12 months"),
        ("week", "2024-01-01", 10**6, "week 1000000", "1,000,000 weeks"),
    ],
)
def test_periods_are_named_by_the_calendar(period, start, number, moment, length):
    named = labels(calendar={"period": period, "start": start})
    assert (named.moment(number), named.length(number)) == (moment, length)


def test_figures_carry_the_unit_and_the_currency():
    named = labels(calendar={"period": "week"}, unit="cases", currency="€")
    assert (named.quantity("44"), named.money("−4.50")) == ("44 cases", "−€4.50")
    assert labels(currency="CHF").money("12") == "12 CHF"
    titles = [named.measure(name) for name in ("on_hand", "cost", "short_periods", "fill_rate")]
    assert titles == ["Stock on hand (cases)", "Cost per week (€)", "Weeks short", "Fill rate"]


def test_a_scenario_without_labels_keeps_the_plain_words():
    plain = labels()
    assert (plain.moment(3), plain.length(3)) == ("period 3", "3 periods")
    assert (plain.money("4"), plain.measure("cost")) == ("4", "Cost per period")


@pytest.mark.parametrize(
    "start", ["2023-02-29", "31/01/2024", "20240131", "2024-W01-1", 1704067200, 0, "", "٢٠٢٤-01-01"]
)
def test_a_first_date_must_be_a_real_iso_date(start):
    with pytest.raises(netout.ScenarioError, match=r'"calendar.start" must be a real date'):
        labels(calendar={"period": "day", "start": start})


def test_sentences_and_axes_name_what_is_measured():
    named = labels(calendar={"period": "month", "start": "2022-01-01"}, periods=24, currency="$")
    assert named.measured() == "Jan 2022 to Dec 2023"
    assert labels(warmup=15).measured() == "periods 15 to 49"
    assert [named.figure(name, 0.5) for name in ("cost", "on_hand")] == ["$0.50", "0.50"]
    assert (named.axis("stock"), labels(unit="kg").axis("stock")) == ("stock (units)", "stock (kg)")
