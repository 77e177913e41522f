// Trying one of the stress test's outages in the scenario, and ending it again, also after edits.

import { laneOf } from "../canvas/advice.js";
import { withNewNames } from "../scenario/changes.js";
import { setSetting, withValue } from "../scenario/edits.js";
import { planKey } from "../scenario/plans.js";
import { modelText } from "../scenario/reading.js";
import { currentPlan, edit, state, update } from "../store.js";

/**
 * @typedef {object} Failure
 * @property {string} node the supplier
 * @property {{start: number, periods: number}} outage
 * @property {number | null} longerRun the periods that the recovery needs, if the run has fewer
 * @property {boolean} reroute
 */
/** @typedef {Failure & {untried: Untyped, text: string}} Trial `text` is its model text. */

/**
 * By the very outage object that its edges hold, which edits carry over and undo brings back.
 * @type {WeakMap<object, Trial>}
 */
const trials = new WeakMap();
let anyStarted = false;

/** @returns {Trial | undefined} */
export function currentTrial() {
  for (const { outages = [] } of anyStarted ? state.scenario.edges : [])
    for (const outage of outages) if (trials.has(outage)) return trials.get(outage);
  return undefined;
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

/** The scenario with the outages and settings from before its trial, if it has one. */
function withoutTrial() {
  const [{ scenario }, trial] = [state, currentTrial()];
  if (!trial) return scenario;
  const untried = withNewNames(trial.untried, scenario);
  /** @type {Map<string, object[] | undefined>} */
  const own = new Map(untried.edges.map((/** @type {Untyped} */ e) => [laneOf(e), e.outages]));
  const edges = scenario.edges.map((/** @type {Untyped} */ edge) => {
    const added = (edge.outages ?? []).filter((/** @type {object} */ o) => o !== trial.outage);
    const outages = [...(own.get(laneOf(edge)) ?? []), ...added];
    return withValue(edge, "outages", outages.length ? outages : undefined);
  });
  const periods = scenario.periods === trial.longerRun ? untried.periods : scenario.periods;
  return setSetting(
    setSetting({ ...scenario, edges }, "periods", periods),
    "reroute",
    untried.reroute,
  );
}

/**
 * Shows the scenario behind a row of the test: one supplier's outage, and no other.
 * @param {Failure} failure
 */
export function startTrial({ node, outage: span, longerRun, reroute }) {
  const [untried, outage] = [withoutTrial(), { ...span }];
  const edges = untried.edges.map((/** @type {Untyped} */ edge) =>
    withValue(edge, "outages", edge.from === node ? [outage] : undefined),
  );
  const lengthened = setSetting({ ...untried, edges }, "periods", longerRun ?? untried.periods);
  const failing = setSetting(lengthened, "reroute", reroute || undefined);
  const trial = { node, outage, longerRun, reroute, untried, text: modelText(failing) };
  trials.set(outage, trial);
  anyStarted = true;
  showWithSameTargets(failing);
  return trial;
}

export const endTrial = () => showWithSameTargets(withoutTrial());
