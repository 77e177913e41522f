// The weakest link: how long each supplier is out, the ranking, and trying one outage in the charts.

import { job } from "../panels/jobs.js";
import { setSetting, withValue } from "../scenario/edits.js";
import { periodNoun } from "../scenario/labels.js";
import { planKey } from "../scenario/plans.js";
import { modelText } from "../scenario/reading.js";
import { currentPlan, edit, setView, state, undoAction, update, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { numberField } from "../ui/fields.js";
import { clearToasts, toast } from "../ui/messages.js";
import { option, options } from "../ui/options.js";

const USUAL_PERIODS = 8;

const periods = option("outagePeriods", "Each supplier is out for", USUAL_PERIODS, {
  min: 1,
  max: 1000,
  whole: true,
  suffix: () => periodNoun(state.scenario) + (periods.value() === 1 ? "" : "s"),
});

/** The settings that trying a failure may change, and that the test does not depend on. */
const SETTINGS = ["reroute", "negative_orders", "periods"];

/**
 * `scenario`, with the outages and those settings of `other`, which has the same edges.
 * @param {Untyped} scenario
 * @param {Untyped} other
 */
const withOutagesOf = (scenario, other) => ({
  ...SETTINGS.reduce((changed, name) => setSetting(changed, name, other[name]), scenario),
  edges: scenario.edges.map((/** @type {Untyped} */ edge, /** @type {number} */ index) =>
    withValue(edge, "outages", other.edges[index].outages),
  ),
});

/**
 * The scenario behind a row of the test: one supplier's outage, and no other.
 * @param {Untyped} scenario
 * @param {Untyped} test the reply of components/panels/stress.py
 * @param {string} node
 * @param {boolean} reroute
 */
function withFailure(scenario, test, node, reroute) {
  const edges = scenario.edges.map((/** @type {Untyped} */ { from }) => ({
    outages: from === node ? [test.outage] : undefined,
  }));
  const length = test.longerRun ?? scenario.periods;
  return withOutagesOf(scenario, { edges, periods: length, reroute: reroute || undefined });
}

/**
 * The test's figures are for these very targets, so a longer run is not planned anew.
 * @param {Untyped} scenario
 */
function showWithSameTargets(scenario) {
  const plan = currentPlan();
  edit(() => scenario, { replan: state.replan });
  // A backtest belongs to one length of history.
  if (plan && !plan.note.tested) update({ plan: { ...plan, key: planKey(scenario) } });
}

/** @param {() => boolean} isOpen */
export function startStress(isOpen) {
  options(
    "stress-options",
    () => [state.scenario.calendar],
    () => [numberField(periods)],
  );
  const last = job("stress", () => ({ periods: periods.value() }));

  /**
   * By model text, the scenarios that have one of the test's outages. The test holds for them too.
   * @type {Map<string, {node: string, reply: object, untried: Untyped}>}
   */
  const tries = new Map();
  function currentTry() {
    const found = tries.get(modelText(state.scenario));
    return found?.reply === last.reply ? found : undefined;
  }
  last.isFresh = () => last.validFor === modelText(state.scenario) || Boolean(currentTry());
  const holds = () => last.opening === state.opening && last.isFresh();

  /** @type {(node: string, reroute: boolean) => void} */
  function tryFailure(node, reroute) {
    if (!holds()) {
      toast("This test was run on another scenario. Run it again first.");
      return;
    }
    const { reply } = last;
    const untried = currentTry()?.untried ?? state.scenario;
    const failing = withFailure(state.scenario, reply, node, reroute);
    tries.set(modelText(failing), { node, reply, untried });
    showWithSameTargets(failing);
    setView({ tab: "charts" });
    const longer = reply.longerRun ? " The run is longer, to show the recovery." : "";
    const text = `${node} is out, and buyers ${reroute ? "re-route" : "order as usual"}.${longer}`;
    toast(text, { action: undoAction() });
  }

  function endFailure() {
    showWithSameTargets(withOutagesOf(state.scenario, currentTry()?.untried));
    clearToasts();
  }

  onActions({
    tryFailure: (/** @type {string} */ node) => tryFailure(node, false),
    tryRerouted: (/** @type {string} */ node) => tryFailure(node, true),
    endFailure,
  });
  // The ranks stay beside the charts of an outage, so that the next one is a click away.
  const ranks = () =>
    holds() && (isOpen() || (currentTry() && state.view.tab === "charts")) && last.reply.ranking;
  watch(
    () => [ranks(), last.reply && currentTry()],
    () => {
      const ranking = ranks() ? { ...ranks(), tried: currentTry()?.node } : null;
      if (ranking || state.ranking) update({ ranking });
    },
  );
}
