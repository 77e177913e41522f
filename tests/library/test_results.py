"""Plans, plots, reprs and `replace`."""

import numpy as np
import pytest
from netout_ui.panels.summary import SummaryRequest
from netout_ui.server.settings import Settings

import netout_core as netout
from netout_core.examples import find_example
from netout_core.files import dumps
from netout_core.tuning import make_plan
from netout_core.verdict import plan_note
from tests.support import command


@pytest.fixture(scope="module")
def tree():
    return netout.make_plan(netout.example("distribution-tree"))


@pytest.mark.parametrize("key", ["dual-sourcing", "weekly-round"])
def test_a_plan_says_what_the_page_says(key):
    def plain(scenario):
        return scenario.product("Decaf") if scenario.products else scenario

    opened = plain(find_example(key).opening())
    goal = (opened.goal.fill_rate, opened.goal.scope)
    on_page = make_plan(opened, *goal)
    request = SummaryRequest(scenario=dumps(on_page.scenario), plan=plan_note(on_page))
    shown = request.results(Settings())[1]

    plan = netout.make_plan(plain(netout.example(key)), *goal)
    assert plan.scenario == on_page.scenario
    assert (plan.headline, plan.caveat) == (shown.verdict.headline, shown.verdict.caveat)
    assert (plan.backtest is not None) == (key == "weekly-round")
    for policy, rows in plan.to_pandas().groupby("policy"):
        assert rows.on_hand.sum() == pytest.approx(shown.measured.mean("on_hand", policy))
        run = netout.simulate(plan.scenario, policy)
        assert rows.target.tolist() == run.targets.tolist()
        assert rows.next_target.tolist() == pytest.approx(run.moving_targets[-1], abs=0.005)


def test_a_plan_says_what_the_command_says(tree, tmp_path):
    netout.save(netout.example("distribution-tree"), path := tmp_path / "tree.json")
    assert tree.headline in command("plan", path).stdout


def test_a_goal_out_of_reach_leads_the_plan():
    graph = netout.example("one-shop").to_networkx()
    graph.edges["Supplier", "Shop"]["capacity"] = 5
    plan = netout.make_plan(netout.from_networkx(graph))
    assert plan.reached == {"networked": False, "local": False}
    assert plan.headline == "Neither policy can serve 98% on time."
    assert plan.notices == [plan.caveat]


def test_a_range_is_told_how_to_choose_a_product_and_a_replaced_goal_is_said():
    scenario = netout.example("weekly-round")
    with pytest.raises(netout.ScenarioError, match=r'scenario.product\("Espresso beans"\)'):
        netout.make_plan(scenario)
    assert 'scope="network"' in netout.make_plan(scenario.product("Decaf")).notices[-1]


@pytest.mark.parametrize("policy", ["networked", "local"])
def test_a_plot_has_the_runs_own_figures(tree, policy):
    run = netout.simulate(tree.scenario, policy)
    for figure in (run.plot(["Riga", "North"]), tree.plot(["Riga", "North"])):
        lines = {(t.meta["node"], t.meta.get("series"), t.meta["policy"]): t for t in figure.data}
        for series in ("orders", "stock"):
            expected = getattr(run, series)[:, run.nodes.index("Riga")]
            assert lines["Riga", series, policy].y.tolist() == expected.tolist()
        assert [trace.name for trace in figure.data if trace.showlegend] == ["Riga", "North"]


def test_a_plot_says_when_it_leaves_nodes_out(tree):
    assert "3 of 9 nodes" in tree.plot().layout.annotations[-1].text
    with pytest.raises(netout.ScenarioError, match=r'no stock node "Rig". Did you mean "Riga"'):
        tree.plot("Rig")


def test_names_stay_text_in_a_plot():
    figure = netout.simulate(netout.example("one-shop").replace(name="<i>$x$")).plot()
    assert figure.layout.title.text == "<b>&lt;i&gt;&#36;x&#36;</b>"


def test_reprs_are_short(tree):
    scenario = netout.example("weekly-round")
    plan = netout.make_plan(scenario.product("Decaf"))
    things = [scenario, *scenario.products, plan.scenario.nodes[2], *scenario.edges, plan.backtest]
    things += [tree, netout.simulate(tree.scenario), netout.analyze(tree.scenario)]
    things += [netout.orders(plan.scenario), netout.monte_carlo(tree.scenario, replications=5)]
    for thing in things:
        assert str(thing) == repr(thing)
        assert len(repr(thing)) < 450, repr(thing)


def test_replace_takes_parts_and_numpy_numbers_and_checks_them():
    scenario, other = netout.example("one-shop"), netout.example("promotion")
    changed = scenario.replace(nodes=other.nodes, edges=list(other.edges), periods=np.int64(80))
    assert (changed.nodes, changed.edges, changed.periods) == (other.nodes, other.edges, 80)
    assert (scenario.periods, changed.version) == (50, 3)
    assert netout.example("weekly-round").replace() == netout.example("weekly-round")
    with pytest.raises(netout.ScenarioError, match='There is no node "Depot"'):
        scenario.replace(edges=other.edges)


def test_a_newcomers_slips_are_told_their_mend(tree):
    with pytest.raises(netout.ScenarioError, match=r"scenario\.replace"):
        tree.scenario.periods = 200
    for call in (netout.simulate, netout.orders, netout.tune, lambda x: netout.save(x, "none")):
        with pytest.raises(netout.ScenarioError, match=r"not this Plan\. Pass its \.scenario"):
            call(tree)
    with pytest.raises(netout.ScenarioError, match="from_networkx"):
        netout.make_plan(tree.scenario.to_networkx())
