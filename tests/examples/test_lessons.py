"""Every claim that a lesson makes, checked against the engine."""

import re

import numpy as np
import pytest

import netout_core as netout
from netout_core.examples import example
from netout_core.examples.lessons import BUNDLED, Change, read_lesson
from netout_core.model import Model
from netout_core.risk import compare_risk
from netout_core.wording import percent

POLICIES = ("networked", "local")


class Claims:
    """A step's runs `before` and `after` its control moves, each networked and then local."""

    def __init__(self, lesson, number):
        self.step = read_lesson(BUNDLED / f"{lesson}.toml").steps[number - 1]
        self.start = self.step.start(BUNDLED)
        moves = isinstance(self.step.control, Change)
        self.end = self.step.control.applied(self.start) if moves else self.start
        self.before, self.after = (
            [netout.simulate(s, p) for p in POLICIES] for s in (self.start, self.end)
        )

    def quotes(self, *figures):
        """The explanation's numbers are exactly these, in this order."""
        assert re.findall(r"−?\d+(?:\.\d+)?%?", self.step.explanation) == [
            str(f).replace("-", "−") for f in figures
        ]


def whole(value):
    return f"{value:.0f}"


def share(value):
    return f"{value:.0%}"


def of(runs, measure):
    return [run.metrics[measure] for run in runs]


def below_zero(run):
    return [
        node
        for node, lowest in zip(run.nodes, run.stock.min(axis=0), strict=True)
        if lowest < -1e-6
    ]


def lead_time_1(c):
    was, now = c.before[0].stock[-1, 0], c.after[0].stock[-1, 0]
    assert (c.start.edges[0].lead_time, c.before[0].targets[0], c.before[0].demand.mean()) == (
        2,
        50,
        10,
    )
    c.quotes(whole((was - now) / (6 - 2)), whole(now), whole(was))
    assert of(c.after, "fill_rate") == [0, 0]


def lead_time_2(c):
    c.quotes(whole(Model(c.end).bound("local")[0]), c.end.edges[0].lead_time)
    assert (of(c.after, "fill_rate"), of(c.after, "on_hand")) == ([1, 1], [0, 0])
    lower = c.step.control.model_copy(update={"to": 69}).applied(c.start)
    assert netout.simulate(lower).metrics["backlog"] > 0


def lead_time_3(c):
    c.quotes(
        *(
            f
            for run in (c.before[0], c.after[0])
            for f in (whole(run.targets[0]), percent(run.metrics["fill_rate"]))
        )
    )
    np.testing.assert_allclose(c.after[0].orders, c.after[1].orders)


def paper_1(c):
    assert [bool(below_zero(run)) for run in (*c.before, *c.after)] == [False, True, True, True]
    c.quotes(
        *(whole(s.stock_nodes[0].demand.mean) for s in (c.start, c.end)),
        *map(whole, of(c.after, "cost")[::-1]),
    )
    assert of(c.after, "backlog")[1] > 10 * of(c.after, "backlog")[0]
    first_sale = np.flatnonzero(c.after[0].demand.any(axis=1))[0]
    reorders = [np.flatnonzero(run.orders[first_sale:, 3] > 1e-6)[0] for run in c.after]
    assert reorders[0] == 1 < reorders[1]


def paper_2(c):
    assert Model(c.start).rounded_bound("local")[3] == c.after[1].targets[3]
    c.quotes(whole(c.after[1].targets[3]), whole(c.after[0].targets[3]))
    assert [below_zero(run) for run in (c.before[1], *c.after)] == [["3", "4", "5"], [], ["3", "5"]]


def paper_3(c):
    assert of(c.after, "backlog") == [0, 0]
    c.quotes(share(1 - of(c.after, "cost")[1] / of(c.after, "cost")[0]))
    assert of(c.after, "on_hand")[0] > of(c.after, "on_hand")[1]
    assert (Model(c.end).bound("networked") <= Model(c.end).bound("local") + 1e-9).all()


def one_run_1(c):
    runs = (netout.simulate(c.start.model_copy(update={"seed": seed})) for seed in range(600))
    low, high = np.quantile([run.metrics["nodes"]["1"]["bullwhip"] for run in runs], [0.025, 0.975])
    c.quotes(c.start.periods - c.start.warmup - 1, f"{low:.1f}", f"{high:.1f}", "95%")
    assert low < 0.974 < 1.024 < high


def one_run_2(c):
    exact = netout.analyze(c.end)
    for run in c.after:
        c.quotes(f"{exact[run.policy].bullwhip[0]:.2f}")
        assert run.metrics["nodes"]["1"]["bullwhip"] == pytest.approx(1.04, abs=0.025)
    assert (exact["networked"].order_variance[2:] > exact["local"].order_variance[2:]).all()


def one_run_3(c):
    risk = compare_risk(c.start, 1000)
    c.quotes(*(share(risk[policy].any_stockout_chance) for policy in POLICIES[::-1]))


def amplification(scenario):
    exact = netout.analyze(scenario)
    assert (exact.nodes[0], exact.nodes[-1], exact.caveats) == ("Retailer", "Brewery", [])
    return np.array([exact[policy].amplification for policy in POLICIES[::-1]])


def forecasts_1(c):
    np.testing.assert_allclose(amplification(c.start), 1)
    c.quotes(*map(whole, amplification(c.end)[:, -1]))
    assert (np.diff(amplification(c.end)) > 0).all()


def forecasts_2(c):
    falls = zip(amplification(c.start)[:, -1], amplification(c.end)[:, -1], strict=True)
    c.quotes(*(figure for was, now in falls for figure in (whole(was), f"{now:.1f}")))
    assert (amplification(c.end) < amplification(c.start) / 2).all()


def forecasts_3(c):
    forecasts_2(c)
    np.testing.assert_allclose(amplification(c.end)[:, 0], 1, atol=0.05)


def fair_comparison_1(c):
    c.quotes(share(1 - of(c.after, "cost")[1] / of(c.after, "cost")[0]))
    assert of(c.after, "fill_rate") == pytest.approx([1, 1])
    assert of(c.after, "cost") == pytest.approx(of(c.after, "on_hand"))


def fair_comparison_2(c):
    c.quotes()
    tuned = netout.tune(c.start, fill_rate=0.98)
    assert all(tuned.reached.values())
    assert tuned.targets["networked"].sum() < 0.9 * c.before[0].targets.sum()
    assert 0.08 < -tuned.difference["on_hand"].mean / tuned.reports["local"].on_hand.mean < 0.14
    shop = Change(nodes=("Shop",), field="demand.kind", to="poisson").applied(example("one-shop"))
    assert "no clear difference" in netout.tune(shop, fill_rate=0.98).headline


def outage_1(c):
    assert (c.start.edges[0].outages[0].periods, of(c.before, "fill_rate")) == (
        8,
        pytest.approx([1, 1]),
    )
    c.quotes(*map(percent, of(c.after, "fill_rate")))
    for before, after in zip(c.before, c.after, strict=True):
        np.testing.assert_allclose(after.orders, before.orders, atol=1e-6)
        first_short = (after.stock < -1e-6).argmax(axis=0)
        assert 0 < first_short[0] < first_short[1:].min()
    assert c.after[0].on_hand[30].sum() > c.after[1].on_hand[30].sum()


def outage_2(c):
    assert of(c.after, "fill_rate") == pytest.approx([1, 1])
    for before, after in zip(c.before, c.after, strict=True):
        c.quotes(whole(after.targets[0]), whole(after.on_hand[25].sum() - before.on_hand[25].sum()))


def outage_3(c):
    c.quotes(share(c.end.edges[1].fraction))
    assert of(c.after, "fill_rate") == pytest.approx([1, 1])
    np.testing.assert_array_equal(c.after[0].targets, c.before[0].targets)


STEPS = [
    (path.stem, number + 1)
    for path in sorted(BUNDLED.glob("*.toml"))
    for number in range(len(read_lesson(path).steps))
]


@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_the_claims_of_each_step(lesson, number):
    globals()[f"{lesson[2:].replace('-', '_')}_{number}"](Claims(lesson, number))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Main supplier", "Depot"', '"Main", "Depot"', "step 1: The scenario has no edge"),
        ("question", "qestion", "step 1 question"),
        ('"supplier-outage"', '"outage"', "no example"),
        ('field = "target"', 'field = "id"', "step 2: Its control must be one of"),
        ("[[step]]", "[[step]", "not valid TOML"),
    ],
)
def test_a_teachers_slip_is_named(tmp_path, old, new, words):
    path = tmp_path / "mine.toml"
    path.write_text(
        (BUNDLED / "6-outage.toml").read_text(encoding="utf-8").replace(old, new, 1),
        encoding="utf-8",
    )
    with pytest.raises(netout.ScenarioError, match=words):
        read_lesson(path)
