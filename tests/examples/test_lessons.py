"""Every claim that a lesson makes: on nine draws in ten, and against the page beside it."""

import hashlib
import json
import re
from functools import cached_property

import numpy as np
import pytest

import netout_core as netout
from netout_core import wording
from netout_core.examples import lesson_scenario
from netout_core.examples.lessons import BUNDLED, Change, read_lesson
from netout_core.model import Model
from netout_core.verdict import Figures, results, verdict

POLICIES = ("networked", "local")


def redrawn(scenario, draws):
    """The lesson's own draw, and those that "New random draw" goes on to."""
    return [scenario.model_copy(update={"seed": scenario.seed + more}) for more in range(draws)]


def runs_of(scenario):
    return [netout.simulate(scenario, policy) for policy in POLICIES]


def nine_in_ten(outcomes):
    own, *others = map(bool, outcomes)
    assert own, "It fails on the lesson's own draw."
    assert np.mean([own, *others]) >= 0.9


def cards(scenario, measure):
    figures = Figures(Model(scenario))
    return np.array([figures.estimate(measure, policy).mean for policy in POLICIES])


def card(scenario, measure):
    """As the page prints it: networked, and then local."""
    found = results(Figures(Model(scenario)))
    assert measure in found.telling
    return [wording.measure(measure, found.measured.network[measure][p].mean) for p in POLICIES]


def headline(scenario):
    return str(verdict(Figures(Model(scenario))))


class Claims:
    """A step's runs `before` and `after` its control moves, each networked and then local."""

    def __init__(self, lesson, number):
        self.step = read_lesson(BUNDLED / f"{lesson}.toml").steps[number - 1]
        self.start = self.step.start(BUNDLED)
        moves = isinstance(self.step.control, Change)
        self.end = self.step.control.applied(self.start) if moves else self.start
        self.before, self.after = runs_of(self.start), runs_of(self.end)

    @cached_property
    def draws(self):
        pairs = zip(redrawn(self.start, 60), redrawn(self.end, 60), strict=True)
        return [(runs_of(start), runs_of(end)) for start, end in pairs]

    def usually(self, claim):
        """`claim(before, after)` holds for single runs, as the charts show them."""
        nine_in_ten(claim(*draw) for draw in self.draws)

    def quotes(self, *figures):
        """The explanation's numbers are exactly these, in this order."""
        assert re.findall(r"−?\d+(?:\.\d+)?%?", self.step.explanation) == [
            str(f).replace("-", "−") for f in figures
        ]


def whole(value):
    return f"{value:.0f}"


def of(runs, measure):
    return np.array([run.metrics[measure] for run in runs])


def below_zero(run):
    return [
        node
        for node, lowest in zip(run.nodes, run.stock.min(axis=0), strict=True)
        if lowest < -1e-6
    ]


def serve_all(runs):
    return (of(runs, "fill_rate") > 1 - 1e-9).all()


def worst_fill_rate(scenario):
    return cards(scenario, "fill_rate").min()


def local_saving(scenario):
    networked, local = cards(scenario, "cost")
    return 1 - local / networked


def lead_time_1(c):
    was, now = c.before[0].stock[-1, 0], c.after[0].stock[-1, 0]
    assert (c.start.edges[0].lead_time, c.before[0].targets[0]) == (2, 50)
    assert (c.before[0].demand == 10).all()
    stock = [card(scenario, "on_hand")[0] for scenario in (c.start, c.end)]
    c.quotes(whole((was - now) / (6 - 2)), *stock, card(c.end, "fill_rate")[0])
    assert cards(c.end, "fill_rate").tolist() == [0, 0]


def lead_time_2(c):
    c.quotes(whole(Model(c.end).bound("local")[0]), c.end.edges[0].lead_time)
    assert (worst_fill_rate(c.end), cards(c.end, "on_hand").max()) == (1, 0)
    lower = c.step.control.model_copy(update={"to": 69}).applied(c.start)
    assert netout.simulate(lower).metrics["backlog"] > 0


def lead_time_3(c):
    c.quotes(70, card(c.start, "fill_rate")[0], 85, card(c.end, "fill_rate")[0])
    assert [runs[0].targets[0] for runs in (c.before, c.after)] == [70, 85]
    c.usually(lambda was, now: of(was, "fill_rate")[0] < 0.85 < 0.95 < of(now, "fill_rate")[0])
    c.usually(lambda _, now: np.allclose(now[0].orders, now[1].orders))


def paper_1(c):
    def reorders(run):
        first_sale = np.flatnonzero(run.demand.any(axis=1))[0]
        return np.flatnonzero(run.orders[first_sale:, 3] > 1e-6)[0]

    means = (whole(scenario.stock_nodes[0].demand.mean) for scenario in (c.start, c.end))
    c.quotes(*means, *card(c.end, "backlog")[::-1])
    c.usually(lambda was, now: [bool(below_zero(run)) for run in was + now] == [0, 1, 1, 1])
    c.usually(lambda _, now: of(now, "backlog")[1] > 4 * of(now, "backlog")[0])
    c.usually(lambda _, now: reorders(now[0]) == 1 < reorders(now[1]))
    assert "Networked stays out of it" in headline(c.start)
    assert "both policies run" in headline(c.end)


def paper_2(c):
    assert Model(c.start).rounded_bound("local")[3] == c.after[1].targets[3]
    c.quotes(whole(c.after[1].targets[3]), whole(c.after[0].targets[3]))
    c.usually(
        lambda was, now: (
            [{"3", "4", "5"} & set(below_zero(run)) for run in (was[1], *now)]
            == [{"3", "4", "5"}, set(), {"3", "5"}]
        )
    )
    assert 'local runs nodes "3" and "5" into backlog' in headline(c.end)


def paper_3(c):
    c.quotes(*card(c.end, "cost")[::-1])
    c.usually(lambda _, now: not of(now, "backlog").any() and np.diff(of(now, "cost")) < 0)
    assert "does not show which needs less" in headline(c.end)


def one_run_1(c):
    runs = map(netout.simulate, redrawn(c.start, 600))
    low, high = np.quantile([run.metrics["nodes"]["1"]["bullwhip"] for run in runs], [0.1, 0.9])
    c.quotes()
    assert low < 0.974 < 1.024 < high
    assert "luck" in c.step.explanation


def one_run_2(c):
    def at(runs, node, measure):
        return np.array([run.metrics["nodes"][node][measure] for run in runs])

    exact = netout.analyze(c.end)
    for policy in POLICIES:
        c.quotes(f"{exact[policy].bullwhip[0]:.2f}")
    long_runs = [runs_of(scenario) for scenario in redrawn(c.end, 20)]
    nine_in_ten(
        np.allclose(at(runs, "1", "bullwhip"), 1.04, atol=0.025)
        and all(np.diff(at(runs, depot, "amplification")) < 0 for depot in "345")
        and all(map(below_zero, runs))
        for runs in long_runs
    )
    assert np.diff(cards(c.end, "amplification")) < 0


def one_run_3(c):
    c.quotes(*card(c.start, "clear_runs"))


def amplification(scenario):
    exact = netout.analyze(scenario)
    assert (exact.nodes[0], exact.nodes[-1], exact.caveats) == ("Retailer", "Brewery", [])
    return np.array([exact[policy].amplification for policy in POLICIES[::-1]])


def assert_only_the_bullwhip_differs(scenario):
    """Then neither the headline nor the cards tell of a saving that the targets have made."""
    assert worst_fill_rate(scenario) == pytest.approx(1)
    assert abs(local_saving(scenario)) < 0.01
    ahead = verdict(Figures(Model(scenario))).ahead
    assert [measure for measure, policy in ahead.items() if policy] == ["amplification"]


def forecasts_1(c):
    np.testing.assert_allclose(amplification(c.start), 1)
    assert abs(local_saving(c.start)) < 0.01
    c.quotes(*card(c.end, "amplification")[::-1])
    assert (np.diff(amplification(c.end)) > 0).all()
    c.usually(lambda _, now: (np.diff(now[1].orders[30:].var(axis=0)) > 0).all())
    c.usually(lambda _, now: now[1].orders[30:, -1].var() > 10 * now[0].orders[30:, -1].var())
    assert_only_the_bullwhip_differs(c.end)


def forecasts_2(c):
    networked, local = zip(*(card(s, "amplification") for s in (c.start, c.end)), strict=True)
    c.quotes(*local, *networked)
    assert (amplification(c.end).argmax(axis=1) == 3).all()
    assert (amplification(c.end) < amplification(c.start) / 2).all()
    c.usually(
        lambda was, now: all(
            calm.orders[30:, -1].var() < wild.orders[30:, -1].var() / 2
            for wild, calm in zip(was, now, strict=True)
        )
    )
    assert_only_the_bullwhip_differs(c.end)


def forecasts_3(c):
    forecasts_2(c)
    np.testing.assert_allclose(amplification(c.end)[:, 0], 1, atol=0.05)


def fair_comparison_1(c):
    c.quotes(*card(c.end, "cost")[::-1])
    c.usually(lambda _, now: of(now, "fill_rate").min() > 0.98 and np.diff(of(now, "cost")) < 0)
    assert "does not show which needs less" in headline(c.end)


def fair_comparison_2(c):
    c.quotes()
    planned = netout.plan(c.start)
    assert Model(planned).targets("networked").sum() < 0.9 * c.before[0].targets.sum()
    savings = (1 - np.divide(*cards(scenario, "on_hand")) for scenario in redrawn(planned, 10))
    nine_in_ten(0.07 < saving < 0.14 for saving in savings)
    assert re.search(r"networked \w+ (9|10|11|12)% less stock", headline(planned))
    assert "luck" in c.step.explanation
    shop = Change(nodes=("Shop",), field="demand.kind", to="poisson").applied(
        lesson_scenario("one-shop")
    )
    assert "either policy" in headline(netout.plan(shop))


def outage_1(c):
    def depot_first(run):
        first_short = (run.stock < -1e-6).argmax(axis=0)
        return 0 < first_short[0] < first_short[1:].min()

    assert c.start.edges[0].outages[0].periods == 8
    assert abs(local_saving(c.start)) < 0.01
    c.usually(lambda was, _: serve_all(was))
    c.usually(lambda _, now: all(map(depot_first, now)))
    c.usually(lambda was, now: np.allclose(*([run.orders for run in runs] for runs in (was, now))))
    c.usually(lambda _, now: np.ptp(of(now, "fill_rate")) < 0.02)
    c.quotes(
        *re.search(r"run short from period (\d+) for (\d+) periods, with", headline(c.end)).groups()
    )


def outage_2(c):
    c.usually(lambda was, now: not serve_all(was[:1]) and serve_all([was[1], *now]))
    stock = [card(scenario, "on_hand")[0] for scenario in (c.end, c.start)]
    c.quotes(*set(card(c.end, "fill_rate")), *stock)
    assert abs(local_saving(c.end)) < 0.01


def outage_3(c):
    assert c.end.edges[1].fraction > 0.5
    c.quotes(*set(card(c.end, "fill_rate")))
    c.usually(lambda was, now: of(was, "fill_rate").max() < 1 and serve_all(now))
    for before, after in zip(c.before, c.after, strict=True):
        np.testing.assert_array_equal(after.targets, before.targets)


def outage_4(c):
    c.quotes()
    c.usually(lambda was, now: of(was, "fill_rate").max() < 1 and serve_all(now))
    assert "no shop suffers under either policy" in headline(c.end)
    for field, to in (("lead_time", 30), ("capacity", 5)):
        poor = Change(edge=("Second supplier", "Depot"), field=field, to=to)
        assert worst_fill_rate(poor.applied(c.end)) < worst_fill_rate(poor.applied(c.start))


def known_ahead_1(c):
    def first_change(before, after):
        return (abs(after.orders - before.orders) > 1e-6).argmax(axis=0)[:2].tolist()

    # The promotion begins in period 35. The depot and the shop order for it in periods 30 and 33.
    c.usually(lambda was, now: list(map(first_change, was, now)) == [[30, 33]] * 2)
    assert cards(c.end, "on_hand") == pytest.approx(cards(c.start, "on_hand"), rel=0.1)
    assert abs(local_saving(c.end)) < 0.05
    c.quotes(card(c.start, "fill_rate")[0], *card(c.end, "fill_rate"))


def known_ahead_2(c):
    assert worst_fill_rate(c.end) > 0.985
    c.quotes(card(c.end, "fill_rate")[0], card(c.end, "on_hand")[0], card(c.start, "on_hand")[0])


def known_ahead_3(c):
    c.usually(lambda was, now: (of(now, "fill_rate") > of(was, "fill_rate")).all())
    c.usually(lambda was, now: (of(now, "on_hand") < of(was, "on_hand")).all())
    networked, local = zip(card(c.start, "on_hand"), card(c.end, "on_hand"), strict=True)
    c.quotes(*set(card(c.end, "fill_rate")), *networked, *local)


STEPS = [
    (path.stem, number + 1)
    for path in sorted(BUNDLED.glob("*.toml"))
    for number in range(len(read_lesson(path).steps))
]


@pytest.mark.slow
@pytest.mark.parametrize(("lesson", "number"), STEPS)
def test_the_claims_of_each_step(lesson, number):
    globals()[f"{lesson[2:].replace('-', '_')}_{number}"](Claims(lesson, number))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Main supplier", "Depot"', '"Main", "Depot"', "step 1: The scenario has no edge"),
        ("question", "qestion", "step 1 question"),
        ('"supplier-outage"', '"outage"', "no example"),
        (
            'field = "target", to = 340',
            'field = "id", to = 340',
            "step 2: Its control must be one of",
        ),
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


# Teachers' own lessons quote figures of these, so not even a position may move.
RELEASED_EXAMPLES = {
    "five-node-mesh": "b0b31970b04c",
    "beer-game": "eada177dbbf9",
    "distribution-tree": "ff212a3f9906",
    "dual-sourcing": "53e6c024a5b9",
    "lateral-ring": "ce3e4f1d971f",
    "supplier-outage": "6815144aa0ce",
    "promotion": "a73c38598b03",
    "generated": "d6d6d4b12954",
    "one-shop": "033408baf49f",
}


@pytest.mark.parametrize("key", RELEASED_EXAMPLES)
def test_a_teachers_lesson_gets_the_example_that_it_was_written_for(tmp_path, key):
    texts = "\n".join(f'{name} = "…"' for name in ("question", "instruction", "explanation"))
    (path := tmp_path / "mine.toml").write_text(
        f'title = "…"\nsummary = "…"\n[[step]]\nscenario = "{key}"\ncontrol = "tune"\n{texts}',
        encoding="utf-8",
    )
    scenario = json.dumps(read_lesson(path).steps[0].start(tmp_path).to_dict(), sort_keys=True)
    assert hashlib.sha256(scenario.encode()).hexdigest()[:12] == RELEASED_EXAMPLES[key]
