"""Planning again once new sales have been added."""

import itertools

import numpy as np
import pytest

import netout_core as netout
from netout_core.model import Model
from netout_core.simulation import next_targets
from netout_core.tuning import make_plan
from netout_core.tuning.history.learning import learn
from tests.support import command
from tests.tuning.histories import depot_with, with_values

WEEKS = {"calendar": {"period": "week"}}


def until(scenario, sales, end):
    return with_values(scenario, {f"Shop {n}": row[:end].tolist() for n, row in enumerate(sales)})


def faint_season(seed):
    rng, week = np.random.default_rng(seed), np.arange(130)
    return rng.poisson(30 + 4 * np.sin(2 * np.pi * week / 52) + 0.02 * week, (3, 130))


def test_quiet_weeks_do_not_flip_the_forecast_back_and_forth():
    """These histories are near a threshold, so a choice made afresh each week does flip."""
    flips = {False: 0, True: 0}
    for seed, keep in itertools.product((4, 9, 11), flips):
        sales, choices = faint_season(seed), []
        scenario = depot_with(sales, **WEEKS)
        for end in range(110, 122):
            learned = learn(until(scenario, sales, end), end, keep=keep and bool(choices))
            scenario = learned.scenario
            choices.append((scenario.forecast, learned.season and learned.season.cycle))
        runs = [choice for choice, _ in itertools.groupby(choices)]
        flips[keep] += len(runs) - len(set(runs))
    assert flips[False] > 0
    assert flips[True] == 0


@pytest.mark.parametrize("seed", range(2))
def test_a_plan_that_was_brought_up_to_date_stays_as_it_is(seed):
    sales = faint_season(seed)
    planned = make_plan(
        until(make_plan(depot_with(sales[:, :110], **WEEKS)).scenario, sales, 116)
    ).scenario
    again = make_plan(planned)
    assert (again.scenario, again.moved) == (planned, [])


def test_a_clear_change_unseats_the_forecast_and_the_largest_move_is_named(tmp_path):
    sales = np.random.default_rng(0).poisson(20, (3, 100))
    sales[1, 80:] *= 2
    earlier = make_plan(depot_with(sales[:, :80])).scenario
    appended = until(earlier, sales, 100)
    plan = make_plan(appended)
    assert (earlier.forecast, plan.scenario.forecast.kind) == (None, "exponential")
    move = plan.moved[0]
    assert (move.node, move.before["local"]) == ("Shop 1", earlier.stock_nodes[1].local_target)
    level = next_targets(Model(plan.scenario), "networked")[1]
    assert move.after["networked"] == pytest.approx(level, abs=0.01)
    netout.save(appended, file := tmp_path / "plan.json")
    assert 'moved most: "Shop 1" from' in command("plan", file).stdout
    assert not make_plan(depot_with(sales)).moved


def test_a_shop_with_only_its_first_week_is_named():
    sales = np.random.default_rng(0).poisson(30, (3, 40))
    sales[0, :-1] = 0
    notices = make_plan(depot_with(sales, **WEEKS)).notices
    assert any('only sales at node "Shop 0" are in the last week' in said for said in notices)
