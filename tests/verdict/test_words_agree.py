"""Each word of direction, saving or miss agrees with the figures that stand beside it."""

import re
from collections import Counter

import numpy as np
import pytest

import netout_core as netout
from netout_core import wording
from netout_core.model import Model
from netout_core.scenario import POLICIES
from netout_core.tuning import make_plan
from netout_core.verdict import Figures, plan_note, results
from tests.tuning.histories import depot_with, with_fields
from tests.tuning.networks import FEATURES, SHAPES, random_network

pytestmark = pytest.mark.slow

FIGURE = r"([\d,]+(?:\.\d+)?)%?"
MEASURES = {"service": "fill_rate", "stock": "on_hand", "cost": "cost", "backlog": "backlog"}
SIGNS = {"raises": 1, "lowers": -1, "rise": 1, "fall": -1, "more": 1, "less": -1}


def read(text):
    return float(text.replace(",", "").rstrip("%"))


def shown(measured, name, policy):
    return read(wording.measure(name, measured.mean(name, policy)))


def edited(scenario, rng):
    """An edit that often moves one policy alone, or the two in opposite directions."""
    data = scenario.to_dict()
    if rng.random() < 0.4:
        rng.choice(data["edges"])["lead_time"] += int(rng.integers(1, 3))
    factors = {field: rng.choice([0.93, 1, 1, 1.1]) for field in ("target", "local_target")}
    for node in (node for node in data["nodes"] if "target" in node):
        node |= {field: float(node[field] * factor) for field, factor in factors.items()}
    return netout.load(data)


def verdicts():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        if seed < 12:
            scenario = random_network(seed, SHAPES[seed % 4], FEATURES[seed % 7], size=4)
        else:
            sales = rng.poisson(20, (3, 90))
            sales[:, 60:] = rng.poisson(20 * rng.uniform(0.85, 1.15), (3, 30))
            scenario = depot_with(sales)
        plan = make_plan(scenario, 0.98, "node" if seed % 3 == 1 else "network")
        before = Figures(Model(plan.scenario))
        yield results(before, plan_note(plan))
        for _ in range(3):
            now = Figures(Model(edited(plan.scenario, rng)))
            yield results(now)
            yield results(now, baseline=before)


def check_savings(found, text):
    pattern = (
        rf"networked \w+ {FIGURE} (less|more) stock than local \({FIGURE} \w+ against {FIGURE}\)"
    )
    for size, word, networked, local in re.findall(pattern, text):
        pair = [shown(found.measured, "on_hand", policy) for policy in POLICIES]
        assert [read(networked), read(local)] == pair
        assert np.sign(pair[0] - pair[1]) == SIGNS[word]
        assert read(size) == pytest.approx(100 * abs(pair[0] / pair[1] - 1), abs=1)
        yield f"{word} stock"
    for word in re.findall(r"Networked costs \S+ (less|more)", text):
        costs = [shown(found.measured, "cost", policy) for policy in POLICIES]
        assert np.sign(costs[0] - costs[1]) == SIGNS[word]
        yield "cost"


def check_changes(found, text):
    step = rf"{FIGURE} to {FIGURE}"
    both = re.findall(rf"(raises|lowers) (\w+): networked from {step}, local from {step}", text)
    claims = [
        (v, name, p, *ends[2 * i : 2 * i + 2])
        for v, name, *ends in both
        for i, p in enumerate(POLICIES)
    ]
    for verb, name, policy, *rest in re.findall(
        rf"(raises|lowers|barely moves) (\w+) under (\w+) \({step}\)", text
    ):
        claims.append((verb, claims[-1][1] if name == "it" else name, policy, *rest))
    for verb, name, policy, old, new in claims:
        ends = [shown(at, MEASURES[name], policy) for at in (found.before, found.measured)]
        assert [read(old), read(new)] == ends
        if verb == "barely moves":
            assert ends[1] == pytest.approx(ends[0], rel=0.015)
        else:
            assert np.sign(ends[1] - ends[0]) == SIGNS[verb]
        yield verb
    in_a_word = (
        r"(\w+)(?: and (\w+))? (rise|fall)s?(?: under (\w+))?(?: but (rise|fall)s under (\w+))?[,.]"
    )
    for first, second, verb, policy, other_verb, other in re.findall(in_a_word, text.lower()):
        moves = [(verb, own) for own in ([policy] if policy else POLICIES)]
        for name in filter(None, (first, second)):
            for word, own in moves + ([(other_verb, other)] if other else []):
                old, new = (shown(at, MEASURES[name], own) for at in (found.before, found.measured))
                assert np.sign(new - old) == SIGNS[word]
                yield "in a word"


def check_misses(found, text):
    rates = {policy: shown(found.measured, "fill_rate", policy) for policy in POLICIES}
    for who, verb in re.findall(
        r"(Both|Networked|Local) (met|missed|fall)\w* [^.]*?98%[ a-z]*\.", text
    ):
        named = POLICIES if who == "Both" else [who.lower()]
        assert all((rates[policy] >= 98) == (verb == "met") for policy in named)
        yield "met" if verb == "met" else "missed"
    for rate in re.findall(rf"(?:serves only|as little as) {FIGURE}", text):
        assert read(rate) < 98
        yield "missed"


def check_ticks(found, _):
    for name, policy in found.verdict.ahead.items():
        if policy and name in found.telling:
            best = (max if name == "fill_rate" else min)(
                shown(found.measured, name, p) for p in POLICIES
            )
            assert [p for p in POLICIES if shown(found.measured, name, p) == best] == [policy]
            yield "tick"


# By what a sentence opens with, the plan's gains (1) and losses (−1) in service and cost.
AGAINST_RULE = {
    "The plan does better": [(1, 0), (0, 1), (1, 1)],
    "The current rule does better": [(-1, 0), (0, -1), (-1, -1)],
    "Neither does better": [(0, 0)],
    "The plan pays for its service": [(1, -1)],
    "No saving at equal service": [(-1, 1)],
}


def check_against_rule(sentence, plan, current):
    pattern = (
        rf"(.*?): (?:the plan has )?(\w+) service, (?:{FIGURE} )?(\w+) stock, "
        rf"(?:{FIGURE} a period )?(\w+)(?: in)? costs\."
    )
    opening, service, size, stock, money, cost = re.match(pattern, sentence).groups()
    service, stock, cost = (SIGNS.get(word, 0) for word in (service, stock, cost))
    gap = plan.fill_rate - current.fill_rate
    assert np.sign(gap) == service if service else abs(gap) <= 0.005
    change = 100 * (plan.on_hand / current.on_hand - 1)
    assert change == pytest.approx(stock * read(size or "0"), abs=1.02)
    said = current.cost + cost * read(money or "0")
    assert plan.cost == pytest.approx(said, rel=0.011)
    assert (service, -cost) in AGAINST_RULE[opening]
    return opening


def test_what_is_said_of_the_current_rule_agrees_with_its_figures():
    bare, openings = depot_with(np.random.default_rng(0).poisson(20, (2, 90))), set()
    *shops, depot = (node.target for node in make_plan(bare).backtest.scenario.stock_nodes)
    for share, spare, lot in [(1, 0, 0), (1, 40, 0), (0.8, 0, 0), (1.5, 0, 0), (0.7, 0, 150)]:
        points = [*(share * target for target in shops), depot + 40 + spare]
        rules = {
            node.id: {"current_rule": {"reorder_point": point, "up_to": point + lot}}
            for node, point in zip(bare.stock_nodes, points, strict=True)
        }
        plan = make_plan(with_fields(bare, rules))
        found = results(Figures(Model(plan.scenario)), plan_note(plan))
        current, planned = plan.current.current, plan.current.planned
        texts = {"networked": found.verdict.headline, "local": found.verdict.caveat}
        for policy, text in texts.items():
            facts, sentence = text.split("served", 1)[1].split(". ", 1)
            stated = [shown(found.measured, name, policy) for name in ("fill_rate", "on_hand")]
            if policy == "networked":
                own = wording.percent(current.fill_rate), wording.number(current.on_hand)
                stated += map(read, own)
            assert list(map(read, re.findall(rf" {FIGURE}", facts))) == stated
            if policy == "networked" or len(set(plan.current.better.values())) > 1:
                openings.add(check_against_rule(sentence, planned[policy], current))
    assert set(AGAINST_RULE) - openings <= {"Neither does better"}


def test_every_verdict_agrees_with_its_figures():
    checked = Counter()
    for found in verdicts():
        for check in (check_savings, check_changes, check_misses, check_ticks):
            try:
                checked.update(check(found, str(found.verdict)))
            except AssertionError as error:
                raise AssertionError(str(found.verdict)) from error
    kinds = (
        "less stock",
        "cost",
        "raises",
        "lowers",
        "barely moves",
        "in a word",
        "met",
        "missed",
        "tick",
    )
    assert [kind for kind in kinds if not checked[kind]] == []
