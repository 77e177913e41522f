"""Every file that is named is read, and a history is not lost to a shorter one without a doubt."""

from datetime import date, timedelta

import pytest

from netout_core import files

from .support import EDGES, doubts, imported, invoke, lanes, node, preview, series
from .test_faults import FAULTS, run, scenario


def weekly(weeks, name="A", product=None, first=date(2021, 1, 4)):
    column, cell = (",Product", f",{product}") if product else ("", "")
    rows = (f"{first + timedelta(weeks=week)},{name}{cell},{10 + week}\n" for week in range(weeks))
    return f"Date,Site{column},Quantity\n" + "".join(rows)


def test_a_history_in_two_files():
    folder = "repeated-flag-drops-file"
    values = series(scenario(folder, "--demand", FAULTS / folder / "later-sales.csv"))["Harbour"]
    assert (len(values), sum(values)) == (9, 1218)


def test_edges_and_nodes_in_two_files_of_one_name(tmp_path):
    flags = []
    for folder, edges, nodes in (
        ("north", "from,to,lead time\nP,A,2\n", "node,target\nA,7\n"),
        ("south", "from,to,lead time\nP,B,3\n", "node,target\nB,9\n"),
    ):
        (tmp_path / folder).mkdir()
        for role, text in (("edges", edges), ("nodes", nodes)):
            (path := tmp_path / folder / f"{role}.csv").write_text(text)
            flags += [f"--{role}", path]
    found = files.loads(invoke("import", *flags).stdout)
    assert lanes(found) == [("P", "A", 1, 2), ("P", "B", 1, 3)]
    assert [node(found, name).target for name in "AB"] == [7, 9]


RANGE = [weekly(171, product="Tea"), weekly(171, product="Rice")]


@pytest.mark.parametrize(
    ("old", "new", "options"),
    [
        ([weekly(171)], [weekly(1)], {}),
        ([weekly(171)], [weekly(1)], {"fit": "poisson"}),
        ([weekly(171)], [weekly(1, "B")], {}),
        ([weekly(171)], [weekly(1, product="Tea"), weekly(1, product="Rice")], {}),
        (RANGE, [weekly(1, product="Tea")], {}),
        (RANGE, [weekly(1, product="Salt")], {}),
        (RANGE, [weekly(1)], {"product": "Rice"}),
    ],
)
def test_a_much_shorter_history_is_a_doubt(old, new, options):
    (doubt,) = doubts(preview(*new, into=imported(EDGES, *old), **options))
    assert "has only 1 period, and the scenario's has 171 weeks" in str(doubt)


@pytest.mark.parametrize(("weeks", "options"), [(104, {}), (200, {}), (171, {"period": "month"})])
def test_a_history_of_about_the_same_time_is_none(weeks, options):
    found = doubts(preview(weekly(weeks), into=imported(EDGES, weekly(171)), **options))
    assert not [doubt for doubt in found if "new history" in str(doubt)]


def test_a_flag_that_takes_one_value_says_that_only_its_last_counts():
    done = run("products-summed", "--product", "screws", "--product", "pumps")
    assert series(files.loads(done.stdout))["Alder"] == [2, 1, 3]
    assert "--product takes one value, and was given 2. Only the last counts: pumps" in done.stderr
